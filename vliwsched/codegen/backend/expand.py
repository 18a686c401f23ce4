"""Make an operation that a machine lacks from others."""

from __future__ import annotations

from typing import TYPE_CHECKING, Final

from vliwsched.codegen.words.builder import Builder
from vliwsched.codegen.words.multiply import product
from vliwsched.codegen.words.node import INT_MIN, Node
from vliwsched.codegen.words.ranges import COMPARISONS, FLOAT_TESTS

if TYPE_CHECKING:
    from vliwsched.codegen.backend.select import Tiler

NOTATION: Final = {
    "add": "rd = ra + rb", "sub": "rd = ra - rb", "and": "rd = ra & rb", "or": "rd = ra | rb",
    "xor": "rd = ra ^ rb", "mul": "rd = ra * rb", "shl": "rd = ra << rb[4:0]",
    "shr": "rd = ra >> rb[4:0]", "shru": "rd = u32(ra) >> rb[4:0]", "mulh": "rd = ra * rb >> 32",
    "mulhu": "rd = u32(ra) * u32(rb) >> 32", "sdiv": "rd = ra / rb", "srem": "rd = ra % rb",
    "udiv": "rd = u32(ra) / u32(rb)", "urem": "rd = u32(ra) % u32(rb)",
}  # fmt: skip
"""How a machine file would say each operation that may have no expansion."""


def expansion(node: Node, tiler: Tiler) -> Node | None:
    """Return another node of the same value. Expanding again and again comes to an end.

    The builder would fold many of these back, so they are made with `Builder.plain`.
    """
    build, op, args = tiler.build, node.op, node.args
    if op in COMPARISONS:
        return _comparison(node, tiler)
    if op in FLOAT_TESTS:  # the form sets a predicate
        as_word = tiler.target.operation("d = p")
        if as_word is None and not tiler.target.operation("d = p ? x : y"):
            raise tiler.target.missing("rd = p ? ra : rb")
        one, zero = build.const(1), build.const(0)
        return (
            build.plain("machine", [node], as_word)
            if as_word
            else build.unshared("select", [node, one, zero])
        )
    if op in ("min", "max", "minu", "maxu"):
        less = build.plain("lt" + op[3:], args)
        return build.plain("select", [less, *(args if op[:3] == "min" else args[::-1])])
    if op == "select":
        test, a, b = args
        if a.value == 0:
            return build("and", build("add", test, -1), b)
        return build(
            "xor", b, build("and", build("xor", a, b), build.plain("sub", [build.const(0), test]))
        )
    if op == "sext":
        count = build.const(32 - node.attribute)
        return build.plain("shr", [build.plain("shl", [args[0], count]), count])
    if op in ("shl", "shr", "shru"):
        return _shift(build, op, *args)
    if op == "mul":
        other = product(tiler, *args)
        return None if other is node else other
    return None


def _shift(build: Builder, op: str, value: Node, count: Node) -> Node | None:
    """From 32 to 255, the word graph shifts everything out."""
    if count.range.fits(5, False):
        return None
    count = build("and", count, 255)
    if op == "shr":
        return build.plain(op, [value, build("minu", count, 31)])
    near = build("shr", build("add", count, -32), 31)
    return build("and", build.plain(op, [value, build("and", count, 31)]), near)


def _comparison(node: Node, tiler: Tiler) -> Node:
    build, op, (a, b) = tiler.build, node.op, node.args
    zero, one, opposite = build.const(0), build.const(1), tiler.negation(node)
    if tiler.test(opposite, "word", by_word=False):
        return build.plain("xor", [opposite, one])
    if any(tiler.test(each, "predicate", by_word=False) for each in (node, opposite)):
        if as_word := tiler.target.operation("d = p"):
            if tiler.test(node, "predicate", by_word=False):
                return build.plain("machine", [node], as_word)
            return build.plain("xor", [opposite, one])
        if tiler.target.operation("d = p ? x : y"):
            return build.unshared("select", [node, one, zero])
    if op in ("eq", "ne"):
        if b is not zero:
            return build.plain(op, [build("xor" if b.value is None else "sub", a, b), zero])
        return build.plain("ltu", [a, one] if op == "eq" else [zero, a])
    if op[1] == "e":
        return build.plain("xor", [opposite, one])
    a, b = (a, b) if op[0] == "l" else (b, a)
    flipped = [build("xor", each, INT_MIN) for each in (a, b)]
    other = build.plain("lt" if op[2:] else "ltu", flipped)
    if not op[2:] or other.op == "const" or tiler.test(other, "word", by_word=False):
        return other
    # The borrow out of a - b (Warren, Hacker's Delight, 2-12).
    same = build("xor", build("xor", a, b), -1)
    borrow = build(
        "or", build("and", build("xor", a, -1), b), build("and", same, build("sub", a, b))
    )
    return build("shru", borrow, 31)
