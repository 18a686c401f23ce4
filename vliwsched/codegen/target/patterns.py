"""Turn what a form computes into a tree of the word graph's operations, and match such trees."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from vliwsched.codegen.words.builder import SWAPPED, low_bits
from vliwsched.codegen.words.node import MASK, Node, wrap
from vliwsched.semantics.expression import MAX_BITS, Expr
from vliwsched.semantics.floats import FLOATS
from vliwsched.semantics.simplify import truth


class Pattern(NamedTuple):
    """An operation of the word graph, or one of these:

    word, predicate: a source, whose name is the attribute;
    count: its argument, which must be known to lie from 0 to 255.
    """

    op: str
    args: tuple[Pattern, ...] = ()
    attribute: Any = None


class Cover(NamedTuple):
    """How a pattern lies on the graph."""

    sources: dict[str, Node]
    inner: tuple[Node, ...]
    """The nodes whose work it does, the root too."""


class _NoPatternError(Exception):
    """The word graph has no such operation."""


def pattern_of(expr: Expr) -> Pattern | None:
    """Return a tree that gives the low word of ``expr``, if there is one."""
    try:
        return _word(expr)
    except _NoPatternError:
        return None


def _word(expr: Expr) -> Pattern:
    op, args = expr.op, expr.args
    if op == "constant":
        return _const(expr.low)
    if op == "name" and expr.high in (1, MASK):
        return Pattern("word" if expr.high == MASK else "predicate", (), expr.value)
    if op in ("signed", "unsigned"):
        if expr.value >= 32:
            return _word(args[0])
        if op == "signed":
            return Pattern("sext", (_word(args[0]),), expr.value)
        return Pattern("and", (_word(args[0]), _const(expr.high)))
    if op in ("add", "sub", "mul", "and", "or", "xor"):
        return Pattern(op, tuple(map(_word, args)))
    if op == "select":
        chosen = args[1].args[0] if args[1].op == "unsigned" else args[1]
        if chosen.op in ("div", "rem") and truth(chosen.args[1]) == args[0]:
            return _word(chosen)  # a program never divides by zero
        return Pattern(op, tuple(map(_word, args)))
    if op == "abs" and args[0].fits(32, True):
        value = _word(args[0])
        return Pattern("max", (value, Pattern("sub", (_const(0), value))))
    if op == "shr" and args[0].op == "mul" and args[1].number == 32:
        return Pattern("mulh" + _suffix(args[0].args), tuple(map(_word, args[0].args)))
    if op in ("shl", "shr"):
        suffix = _suffix(args[:1]) if op == "shr" else ""
        return Pattern(op + suffix, (_word(args[0]), _count(args[1])))
    if op in ("eq", "ne", "lt", "le", "min", "max", "div", "rem"):
        suffix = _suffix(args)
        name = f"{suffix or 's'}{op}" if op in ("div", "rem") else op + suffix * (op[0] in "lm")
        return Pattern(name, tuple(map(_word, args)))
    if op in FLOATS and max(*FLOATS[op].arguments, FLOATS[op].result) == 32:
        return Pattern(op, tuple(map(_word, args)))
    raise _NoPatternError


def _const(number: int) -> Pattern:
    return Pattern("const", (), wrap(number))


def _suffix(args: Sequence[Expr]) -> str:
    """Say how words must be read to be these numbers: "u" for unsigned."""
    if all(argument.fits(32, True) for argument in args):
        return ""
    if all(argument.fits(32) for argument in args):
        return "u"
    raise _NoPatternError


def _count(count: Expr) -> Pattern:
    """The word graph shifts by the low 8 bits of a count."""
    if count.fits(8):
        return _word(count.args[0] if (count.op, count.value) == ("unsigned", 8) else count)
    if count.op == "min" and count.args[1].number == MAX_BITS:
        return Pattern("count", (_word(count.args[0]),))
    raise _NoPatternError


def roots(node: Node) -> list[str]:
    """Name the operations with which a pattern for ``node`` may start."""
    ops = [node.op]
    if node.op == "or" and not node.args[0].range.bits & node.args[1].range.bits:
        ops.append("add")
    if node.op == "shru" and node.args[0].range.low >= 0:
        ops.append("shr")
    return ops


def covers(pattern: Pattern, node: Node) -> Iterator[Cover]:
    """Yield each way in which ``pattern`` computes ``node`` from other nodes."""
    return _exactly(pattern, node, [], Cover({}, ()))


def _exactly(
    pattern: Pattern, node: Node, rest: list[tuple[Pattern, Node]], cover: Cover
) -> Iterator[Cover]:
    if node.block is None and (pattern.op != "sext" or pattern.attribute == node.attribute):
        cover = Cover(cover.sources, (*cover.inner, node))
        for op in roots(node):
            if op == pattern.op:
                yield from _all([*zip(pattern.args, node.args, strict=True), *rest], cover)
            if SWAPPED.get(op) == pattern.op:
                yield from _all([*zip(pattern.args, node.args[::-1], strict=True), *rest], cover)


def _all(pairs: list[tuple[Pattern, Node]], cover: Cover) -> Iterator[Cover]:
    if not pairs:
        yield cover
        return
    (pattern, node), *rest = pairs
    op, args = pattern.op, pattern.args
    if op in ("word", "predicate"):
        suits = op == "word" or node.range.bits <= 1
        if suits and cover.sources.get(pattern.attribute, node) is node:
            yield from _all(rest, Cover({**cover.sources, pattern.attribute: node}, cover.inner))
    elif op == "const":
        yield from _all(rest, cover) if node.value == pattern.attribute else ()
    elif op == "count":
        yield from _all([(args[0], node), *rest], cover) if node.range.fits(8, False) else ()
    else:
        yield from _exactly(pattern, node, rest, cover)
        if (source := _unchanged(pattern, node)) is not None:
            inner = cover.inner if source is node else (*cover.inner, node)
            yield from _all([(args[0], source), *rest], Cover(cover.sources, inner))


def _unchanged(pattern: Pattern, node: Node) -> Node | None:
    """If the last step of ``pattern`` leaves ``node`` as it is, return what that may be given."""
    number = pattern.args[-1].attribute if pattern.args[-1].op == "const" else None
    if pattern.op == "sext" and node.range.fits(pattern.attribute, True):
        return low_bits(node, pattern.attribute)
    if pattern.op == "and" and number is not None and not node.range.bits & ~number:
        return low_bits(node, (number & MASK).bit_length())
    return node if pattern.op == "ne" and number == 0 and node.range.bits <= 1 else None
