"""Seeded programs of any size, for `bench.speed`: filters, in straight lines and in loops."""

from __future__ import annotations

import random

SHAPES = {
    "block": ((1, 0, 1000), (1, 0, 10_000)),
    "function": ((1, 40, 16), (1, 400, 16)),
    "file": ((10, 4, 16), (100, 4, 16)),
}
"""Two sizes of each: the functions, the loops in each, and the operations in each block."""


def _vex_block(size: int, rng: random.Random) -> list[str]:
    """A filter unrolled to ``size`` operations, with reused registers and stores that may alias."""
    lines: list[str] = []
    while len(lines) < size:
        a, b, c, d = (f"$r0.{n}" for n in rng.sample(range(11, 57), 4))
        offset = len(lines) // 2 & ~3
        lines += [
            f"ldw {a} = {offset}[$r0.3]",
            f"ldw {b} = {offset % 128}[$r0.4]",
            f"mpylu {c} = {a}, {b}",
            f"mpyhs {d} = {a}, {b}",
            f"add {c} = {c}, {d}",
            f"shr {d} = {c}, {rng.randrange(1, 16)}",
            f"add $r0.6 = $r0.6, {d}",
            f"stw {offset}[$r0.5] = $r0.6" if rng.random() < 0.2 else f"xor $r0.7 = $r0.7, {c}",
        ]
    return lines[:size]


def vex(functions: int, loops: int, size: int) -> str:
    """Each loop may be skipped, so a function has joins too."""
    rng, lines = random.Random(0), []
    for f in range(functions):
        lines += ".proc", ".entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()", f"f{f}::"
        for n in range(loops):
            lines += "cmpeq $b0.1 = $r0.7, $r0.6", f"br $b0.1, L{f}?{2 * n + 1}", f"L{f}?{2 * n}:"
            lines += *_vex_block(size, rng), "add $r0.3 = $r0.3, 4", "cmpne $b0.0 = $r0.3, $r0.8"
            lines += f"br $b0.0, L{f}?{2 * n}", f"L{f}?{2 * n + 1}:"
        lines += *_vex_block(size, rng), "return $r0.1 = $r0.1, 0, $l0.0", ".endp"
    return "\n".join(lines) + "\n"


def _hexagon_block(size: int, rng: random.Random) -> list[str]:
    lines: list[str] = []
    while len(lines) < size:
        a, b, c, d = (f"r{n}" for n in rng.sample(range(6, 16), 4))
        offset = len(lines) // 2 % 4096 & ~3
        lines += [
            f"{a} = memw(r1+#{offset})",
            f"{b} = memw(r2+#{offset % 128})",
            f"{c} = mpyi({a},{b})",
            f"{d} = sub({a},{b})",
            f"{c} = add({c},{d})",
            f"{d} = asr({c},#{rng.randrange(1, 16)})",
            f"r0 = add(r0,{d})",
            f"memw(r3+#{offset}) = r0" if rng.random() < 0.2 else f"r4 = xor(r4,{c})",
        ]
    return lines[:size]


def hexagon(functions: int, loops: int, size: int) -> str:
    """The same for Hexagon, with one instruction in each packet."""
    rng, lines = random.Random(0), []
    for f in range(functions):
        lines += f".globl f{f}", f".type f{f},@function", f"f{f}:"
        for n in range(loops):
            top, end = f".LBB{f}_{2 * n}", f".LBB{f}_{2 * n + 1}"
            lines += "p1 = cmp.eq(r4,r0)", f"if (p1) jump:nt {end}", f"{top}:"
            lines += *_hexagon_block(size, rng), "r1 = add(r1,#4)", "p0 = cmp.eq(r1,r5)"
            lines += f"if (!p0) jump:t {top}", f"{end}:"
        lines += *_hexagon_block(size, rng), "jumpr r31", f".size f{f}, .-f{f}"
    return "\n".join(lines) + "\n"


WRITERS = {"vex-4": vex, "hexagon-v68": hexagon}
