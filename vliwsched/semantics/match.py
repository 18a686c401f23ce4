"""Find whether two effects are the same but for their names.

>>> from vliwsched.semantics.parse import Symbol, parse_effect
>>> scope = dict.fromkeys("abxyz", Symbol(32))
>>> greater = parse_effect("if (a > b) goto a", scope)
>>> less = parse_effect("if (x < y) goto y", scope)
>>> list(renamings(greater, less))
[{'a': 'y', 'b': 'x'}]
"""

from __future__ import annotations

from collections.abc import Hashable, Iterator, Sequence

from vliwsched.semantics.effect import Effect
from vliwsched.semantics.expression import Expr
from vliwsched.semantics.simplify import COMMUTATIVE

Renaming = dict[str, str]


def outline(effect: Effect) -> Hashable:
    """Return a key that is equal for any two effects of one `shape` that `renamings` can match."""
    return tuple([frozenset([node.op for node in expr.walk()]) for expr in effect.expressions()])


def widths(effect: Effect) -> frozenset[int]:
    """Return the bits of each name that an effect reads. No renaming changes those."""
    nodes = (node for expr in effect.expressions() for node in expr.walk())
    return frozenset([node.high.bit_length() for node in nodes if node.op == "name"])


def shape(effect: Effect) -> Hashable:
    """Return a key for which parts an effect has."""
    jump = effect.jump and (effect.jump.kind, effect.jump.condition is None)
    return len(effect.results), effect.size, effect.loads, effect.stored is None, jump


def renamings(pattern: Effect, subject: Effect) -> Iterator[Renaming]:
    """Yield each way to rename what ``pattern`` reads that makes it ``subject``.

    Results pair up in their order. Names in angle brackets stand only for themselves.
    """
    if shape(pattern) == shape(subject):
        yield from _unify(list(zip(pattern.expressions(), subject.expressions(), strict=True)), {})


def _unify(pairs: Sequence[tuple[Expr, Expr]], names: Renaming) -> Iterator[Renaming]:
    if not pairs:
        yield names
        return
    (a, b), *rest = pairs
    if (a.op, a.low, a.high) != (b.op, b.low, b.high):
        return
    if a.op == "name":
        fixed = "<" in (a.value[0], b.value[0])
        if a.value == b.value if fixed else names.get(a.value, b.value) == b.value:
            yield from _unify(rest, names if fixed else {**names, a.value: b.value})
    elif a.value == b.value:
        for args in (b.args, b.args[::-1]) if a.op in COMMUTATIVE else (b.args,):
            yield from _unify([*zip(a.args, args, strict=True), *rest], names)
