"""Expand products, and divisions by constants, into the machine's multiplies, shifts and adds."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vliwsched.codegen.words.builder import Builder
from vliwsched.codegen.words.graph import Graph
from vliwsched.codegen.words.node import INT_MAX, MASK, Node
from vliwsched.codegen.words.ranges import trailing_zeros

if TYPE_CHECKING:
    from vliwsched.codegen.backend.select import Tiler

_HIGH = {"mulh": "d = x * y >> 32", "mulhu": "d = u32(x) * u32(y) >> 32"}


def expand_products(graph: Graph, tiler: Tiler) -> None:
    """Leave no div or divu, and only those products that one operation gives for any words."""
    build = graph.build

    def divisions(node: Node, args: list[Node]) -> Node | None:
        if node.op == "div":
            return _divide_signed(build, args[0], args[1].attribute)
        if node.op == "divu":
            return _divide_unsigned(build, args[0], args[1].attribute & MASK)
        return None

    def high_products(node: Node, args: list[Node]) -> Node | None:
        if node.op not in ("mulh", "mulhu") or tiler.target.operation(_HIGH[node.op]):
            return None
        return _high_product(build, args[0], args[1], node.op == "mulh")

    present = {node.op for node in graph.floating()}
    if present & {"div", "divu"}:
        graph.rebuild(divisions)
    if present & {"div", "divu", "mulh", "mulhu"}:
        graph.rebuild(high_products)
    graph.rebuild(lambda node, args: product(tiler, *args) if node.op == "mul" else None)


def product(tiler: Tiler, a: Node, b: Node) -> Node:
    """Return ``a * b``. Where the multiplier is narrow, its operations are chosen here, so that the
    sums between them can join others."""
    build, target = tiler.build, tiler.target
    if a.op == "const":
        a, b = b, a
    whole = target.operation("d = x * y")
    if b.value is not None and (cheap := _by_shifts(build, a, b.value, whole is not None)):
        return cheap
    node = build.plain("mul", [a, b])
    if whole or node.op == "const":
        return node
    if tile := tiler.tile(node):
        return build.plain("machine", tile.sources, tile.operation)
    halves = [target.operation(f"d = x * (y & {mask})") for mask in ("0xffff", "0xffff0000")]
    if all(halves):
        return build("add", *(build.plain("machine", [a, b], half) for half in halves))
    if target.operation("d = u16(x) * u16(y)"):
        (a0, a1), (b0, b1) = ((build("and", x, 0xFFFF), build("shru", x, 16)) for x in (a, b))
        low, *middle = (product(tiler, x, y) for x, y in ((a0, b0), (a0, b1), (a1, b0)))
        return build("add", low, build("shl", build("add", *middle), 16))
    if b.value is None:
        return node
    total = build.const(0)
    for bit in filter(lambda bit: b.attribute >> bit & 1, range(32)):
        total = build("add", total, build("shl", a, bit))
    return total


def _by_shifts(build: Builder, a: Node, factor: int, whole: bool) -> Node | None:
    """Return ``a * factor`` if one operation makes it, or two that beat the multiplier.

    ``(a << k) - a`` is as slow as one multiply, but a following sum can absorb its second half.
    With a ``whole`` multiplier, any factor takes one multiply.
    """
    zeros = trailing_zeros(factor & MASK)
    odd = factor >> zeros
    if abs(odd) <= 1:
        return build("shl", build("mul", a, odd), zeros)
    short = whole or -(1 << 15) <= factor < 1 << 16
    if odd > 0 and (odd - 1).bit_count() == 1 and ((odd <= 17 and not zeros) or not short):
        return build("shl", build("add", build("shl", a, odd.bit_length() - 1), a), zeros)
    if odd > 0 and (odd + 1).bit_count() == 1 and not zeros and (a.op == "phi" or not short):
        return build("sub", build("shl", a, odd.bit_length()), a)
    return None


def _high_product(build: Builder, a: Node, b: Node, signed: bool) -> Node:
    """Return the high word of the 64-bit product, from the products of 16-bit halves."""
    shift = "shr" if signed else "shru"
    if a.range.fits(16, False) or (signed and a.range.fits(16, True)):
        a, b = b, a
    a_low, a_high = build("and", a, 0xFFFF), build(shift, a, 16)
    if b.range.fits(16, False) or (signed and b.range.fits(16, True)):
        carried = build(shift if b.range.low < 0 else "shru", build("mul", a_low, b), 16)
        return build(shift, build("add", build("mul", a_high, b), carried), 16)
    b_low, b_high = build("and", b, 0xFFFF), build(shift, b, 16)
    lowest = build("shru", build("mul", a_low, b_low), 16)
    first = build("add", build("mul", a_high, b_low), lowest)
    second = build("add", build("mul", a_low, b_high), build("and", first, 0xFFFF))
    upper = build("add", build("mul", a_high, b_high), build(shift, first, 16))
    return build("add", upper, build(shift, second, 16))


def reciprocal(divisor: int, largest: int) -> tuple[int, int]:
    """Return the least m and s with ``x * m >> s == x // divisor`` for x up to `largest`.

    Granlund and Montgomery's bound: it is enough that the error of m, times x, stays below 2**s.
    """
    shift = 0
    while (-(1 << shift) % divisor) * largest >= 1 << shift:
        shift += 1
    return -(-(1 << shift) // divisor), shift


def _divide_unsigned(build: Builder, x: Node, divisor: int) -> Node:
    if divisor > INT_MAX:
        return build("geu", x, divisor)
    largest = x.range.high if x.range.low >= 0 else MASK
    factor, shift = reciprocal(divisor, largest)
    if factor * largest <= MASK:
        return build("shru", build("mul", x, factor), shift)
    if divisor % 2 == 0:
        zeros = trailing_zeros(divisor)
        return _divide_unsigned(build, build("shru", x, zeros), divisor >> zeros)
    if shift < 32:
        factor, shift = factor << 32 - shift, 32
    high = build("mulhu", x, factor)
    if factor <= MASK:
        return build("shru", high, shift - 32)
    # The factor has 33 bits: add x once more, halving first so that the sum cannot overflow.
    return build("shru", build("add", build("shru", build("sub", x, high), 1), high), shift - 33)


def _divide_signed(build: Builder, x: Node, divisor: int) -> Node:
    if divisor < 0:
        return build("sub", 0, _divide_signed(build, x, -divisor))
    negative = build("shru", x, 31)
    if divisor.bit_count() == 1:
        shift = divisor.bit_length() - 1
        bias = negative if shift == 1 else build("shru", build("shr", x, 31), 32 - shift)
        return build("shr", build("add", x, bias), shift)
    largest = max(-x.range.low, x.range.high)
    factor, shift = reciprocal(divisor, largest)
    if factor * largest <= INT_MAX:
        return build("add", build("shr", build("mul", x, factor), shift), negative)
    if shift < 32:
        factor, shift = factor << 32 - shift, 32
    high = build("mulh", x, factor)
    if factor > INT_MAX:  # The multiply read it as factor - 2**32.
        high = build("add", high, x)
    return build("add", build("shr", high, shift - 32), negative)
