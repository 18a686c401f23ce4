"""List what compiled programs may need, and a machine lacks."""

from __future__ import annotations

from collections import Counter

from vliwsched.codegen.backend.expand import NOTATION
from vliwsched.codegen.backend.select import Tiler
from vliwsched.codegen.backend.spell import HALVES
from vliwsched.codegen.target.machine import ANY_SYMBOL, Target
from vliwsched.codegen.target.memory import Transfer
from vliwsched.codegen.words.builder import Builder
from vliwsched.codegen.words.multiply import product
from vliwsched.isa.dialect import Dialect
from vliwsched.semantics.linear import Linear


def missing_operations(dialect: Dialect) -> list[str]:
    """Name each operation from which others are made, as a machine file would declare it."""
    target, build = Target(dialect, frozenset()), Builder()
    tiler = Tiler(build, target, Counter())
    a, b = (build.plain("argument", [], index) for index in range(2))
    nodes = [build.plain(op, [a, b]) for op in ("add", "sub", "and", "or", "xor")]
    nodes += [build.plain(op, [a, build("and", b, 31)]) for op in ("shl", "shr", "shru")]
    nodes += filter(lambda node: node.op == "mul", [product(tiler, a, b)])
    missing = [NOTATION[node.op] for node in nodes if not tiler.tile(node)]
    for bits in 8, 16, 32:
        size, cell = bits // 8, f"mem{bits}[ra + imm]"
        if not any(target.memory_form(Transfer(False, size, s), Linear()) for s in (False, True)):
            missing.append(f"rd = {cell}")
        if not target.memory_form(Transfer(True, size), Linear()):
            missing.append(f"{cell} = rb")
    move = target.operation("d = x")
    halves = (target.info.halves("symbol", bits) for bits in range(8, 25))
    inserts = all(target.catalogue.matches(target.effect(does), False) for does in HALVES)
    if not ((move and move.choose((ANY_SYMBOL,))) or inserts or any(halves)):
        missing.append("rd = imm, for an address")
    for does, named in _BRANCHES.items():
        if not any(target.catalogue.matches(target.effect(does), s) for s in (False, True)):
            missing.append(named)
    return missing


_BRANCHES = {
    "goto x": "goto label",
    "d = next; call x": "lr = next; call label",
    "return x": "return lr",
}
