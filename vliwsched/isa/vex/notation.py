"""The directives of a compiled VEX file, as HP's compiler writes them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import groupby

from vliwsched.asm.statements import Statement, directives
from vliwsched.isa.notation import Notation


class VexNotation(Notation):
    """The `Notation` of VEX."""

    def symbol(self, name: str) -> str:
        clean = re.sub(r"[^A-Za-z0-9_.]", lambda found: f"?{ord(found[0]):02x}", name)
        return clean if re.match(r"(?!c\d+$)[A-Za-z_]", clean) else f"_??{clean}"

    def label(self, function: int, tag: str) -> str:
        return f"L{function}??{tag}"

    def address(self, name: str, offset: int) -> str:
        return f"({name} {'-' if offset < 0 else '+'} {abs(offset)})"

    def comment(self, text: str) -> str:
        return f"## {text}"

    def file_head(self, scratch: Sequence[str], big_endian: bool) -> list[Statement]:
        """Name the registers that die at calls and returns."""
        parts = (name.split(".") for name in scratch)
        numbered = [(file, int(k) - n, f"{file}.{k}") for n, (file, k) in enumerate(parts)]
        runs = [[name for *_, name in run] for _, run in groupby(numbered, lambda each: each[:2])]
        listed = " ".join(f"{run[0]}-{run[-1]}" for run in runs)
        return [
            self.remark(f"vliwsched: scratch {listed}"),
            *[self.remark("vliwsched: little-endian")] * (not big_endian),
        ]

    def function_head(
        self, name: str, exported: bool, frame: int, arguments: Sequence[str]
    ) -> list[Statement]:
        entry = f".entry caller, sp=$r0.1, rl=$l0.0, asize={-frame}, arg({_listed(arguments)})"
        return [*directives(".section .text", ".proc", entry), _label(name, exported)]

    def function_tail(self, name: str) -> list[Statement]:
        return directives(".endp")

    def before_call(
        self, callee: str, arguments: Sequence[str], results: Sequence[str]
    ) -> list[Statement]:
        return directives(
            f".call {callee}, caller, arg({_listed(arguments)}), ret({_listed(results)})"
        )

    def before_return(self, results: Sequence[str]) -> list[Statement]:
        return directives(f".return ret({_listed(results)})")

    def variable_head(self, name: str, exported: bool, align: int, zero: bool) -> list[Statement]:
        section = ".section .bss" if zero else ".section .data"
        return [*directives(section, f".align {align}"), _label(name, exported)]

    def section(self, name: str) -> list[Statement]:
        return directives(f".section {name}", ".align 4")

    def weak(self, names: Sequence[str]) -> list[Statement]:
        """HP's assembler has no directive for it."""
        return [self.remark(f"vliwsched: weak {' '.join(names)}")] if names else []

    def values(self, width: int, text: str, count: int) -> list[Statement]:
        return directives(f"\t.data{width} {text}" + f":{count}" * (count > 1))

    def alias(self, name: str, value: str) -> list[Statement]:
        return directives(f".equ {name}, {value}")

    def external(self, name: str, is_function: bool) -> list[Statement]:
        return directives(
            f".import {name}", f".type {name},@{'function' if is_function else 'object'}"
        )


def _label(name: str, exported: bool) -> Statement:
    return Statement("label", name + ("::" if exported else ":"))


def _listed(registers: Sequence[str]) -> str:
    return ",".join(f"{register}:u32" for register in registers)
