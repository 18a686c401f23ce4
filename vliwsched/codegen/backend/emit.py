"""Write an allocated function as sequential assembly, with its frame, prologue and epilogues.

From the stack pointer up, a frame has the callees' 16 scratch bytes, outgoing arguments, saved
registers, and the slots, smallest first so that most have short offsets.
"""

from __future__ import annotations

from itertools import groupby

from vliwsched.codegen.backend.code import LINK, Code, Convention, Op, Section, Source
from vliwsched.codegen.backend.linearise import TABLE
from vliwsched.codegen.lower.data import address_text
from vliwsched.codegen.lower.memory import STACK_ALIGN
from vliwsched.codegen.read.datalayout import round_up
from vliwsched.codegen.words.node import CALLER, OUTGOING
from vliwsched.program.operation import AliasInfo

_SCRATCH_BYTES = 16
"""The VEX convention lets a callee use this much of its caller's frame."""


def scratch_comment(convention: Convention) -> str:
    """Return the header line that names the registers that die at calls and returns."""
    runs = [
        [n for _, n in run]
        for _, run in groupby(enumerate(convention.scratch), lambda p: p[1] - p[0])
    ]
    general = " ".join(f"$r0.{run[0]}-$r0.{run[-1]}" for run in runs)
    return f"## vliwsched: scratch {general} $b0.0-$b0.{convention.branch - 1}"


def _comment(info: AliasInfo) -> str:
    words = [f"objects={','.join(info.objects)}"] * bool(info.objects) + ["private"] * info.private
    words += [f"type={'/'.join(info.type)}"] * bool(info.type)
    words += ["volatile"] * info.volatile + ["constant"] * info.constant
    return f"  ## vliwsched: {' '.join(words)}" if words else ""


def _register_list(registers: list[int]) -> str:
    return ",".join(f"$r0.{register}:u32" for register in registers)


def function_lines(
    code: Code, number: int, conditions: dict[int, int], convention: Convention
) -> list[str]:
    """Return the text of the file's `number`-th function."""
    return _Printer(code, number, conditions, convention).run()


class _Printer:
    def __init__(
        self, code: Code, number: int, conditions: dict[int, int], convention: Convention
    ) -> None:
        self.code, self.number, self.conditions = code, number, conditions
        ops = code.ops()
        written = {register for op in ops for register in op.writes}
        calls = any(op.opcode == "call" for op in ops)
        saved = [LINK] * (calls or LINK in written) + sorted(
            written.intersection(convention.preserved)
        )
        end = max(code.outgoing, _SCRATCH_BYTES * calls)
        self.saved = {register: end + 4 * index for index, register in enumerate(saved)}
        end += 4 * len(saved)
        used = {s.slot for op in ops for s in op.sources if not isinstance(s, int)}
        self.offsets = {OUTGOING: 0}
        for slot, (size, align) in sorted(enumerate(code.slots), key=lambda slot: slot[1][0]):
            if slot in used:
                self.offsets[slot] = round_up(end, align)
                end = self.offsets[slot] + max(size, 1)
        self.size = self.offsets[CALLER] = round_up(
            end + _SCRATCH_BYTES * code.variadic, STACK_ALIGN
        )
        self.lines: list[str] = []
        self.section = code.sections[0]

    def run(self) -> list[str]:
        code, sections = self.code, self.code.sections
        arguments = _register_list(sections[0].ops[0].writes)
        self.lines += [".section .text", ".proc"]
        self.lines.append(
            f".entry caller, sp=$r0.1, rl=$l0.0, asize={-self.size}, arg({arguments})"
        )
        self.lines.append(code.name + ("::" if code.exported else ":"))
        following = dict(zip(sections, [*sections[1:], None], strict=True))
        labelled = {t for s in sections for t in s.successors if t is not following[s] or s.table}
        for self.section in sections:
            if self.section in labelled:
                self.lines.append(f"{self._label(self.section)}:")
            for op in self.section.ops[:-1]:
                self._operation(op)
            self._exit(self.section.ops[-1], following[self.section])
        self.lines.append(".endp")
        for section in sections:
            if section.table:
                self.lines += [".section .data", ".align 4", f"{self._label(section)}{TABLE}:"]
                self.lines += [
                    f"\t.data4 ({self._label(section.successors[n])})" for n in section.table
                ]
        return self.lines

    def _label(self, section: Section) -> str:
        return f"L{self.number}??{section.number}"

    def _put(self, opcode: str, operands: str) -> None:
        self.lines.append(f"\tc0    {opcode} {operands}")

    def _text(self, source: Source) -> str:
        if isinstance(source, int):
            if source in self.conditions:
                return f"$b0.{self.conditions[source]}"
            return "$l0.0" if source == LINK else f"$r0.{source}"
        if source.symbol:
            name = self._label(self.section) + TABLE if source.symbol == TABLE else source.symbol
            return address_text(name, source.offset)
        return str(source.offset + (0 if source.slot is None else self.offsets[source.slot]))

    def _operation(self, op: Op) -> None:
        sources = [self._text(source) for source in op.sources]
        if op.opcode == "enter":
            if self.size:
                self._put("add", f"$r0.1 = $r0.1, {-self.size}")
            self._transfer_saved(store=True)
        elif op.opcode == "call":
            callee = op.callee or "$l0.0"
            arguments, results = _register_list(op.reads), _register_list(op.writes)
            self.lines.append(f".call {callee}, caller, arg({arguments}), ret({results})")
            self._put("call", f"$l0.0 = {callee}")
        elif op.access:
            place = f"{sources[1]}[{sources[0]}]"
            operands = (
                f"{self._text(op.writes[0])} = {place}" if op.writes else f"{place} = {sources[2]}"
            )
            self._put(op.opcode, operands + _comment(op.access.alias_info))
        else:
            self._put(op.opcode, f"{self._text(op.writes[0])} = {', '.join(sources)}")

    def _transfer_saved(self, store: bool) -> None:
        comment = _comment(AliasInfo(("saved?",), private=True))
        for register, offset in self.saved.items():
            sides = [f"{offset}[$r0.1]", self._text(register)]
            self._put(
                "stw" if store else "ldw", " = ".join(sides if store else sides[::-1]) + comment
            )

    def _exit(self, op: Op, following: Section | None) -> None:
        targets = list(self.section.successors)
        if op.opcode == "br" and targets[0] is not targets[1]:
            chances = self.section.chances
            taken = targets[0] is following or (
                targets[1] is not following and chances[1] > chances[0]
            )
            self._put(
                "brf" if taken else "br",
                f"{self._text(op.sources[0])}, {self._label(targets.pop(taken))}",
            )
        if op.opcode == "table":
            self._put("goto", "$l0.0")
        elif targets:
            if targets[0] is not following:
                self._put("goto", self._label(targets[0]))
        else:  # What cannot be reached returns too, rather than run into other code.
            if op.opcode == "return":
                self._transfer_saved(store=False)
            self.lines.append(f".return ret({_register_list(op.reads)})")
            self._put("return", f"$r0.1 = $r0.1, {self.size}, $l0.0")
