"""``--annotate``: the report's figures as comments in the assembly.

An annotation is a comment of the form ``@[...]``. It has a line to itself, or stands between an
instruction and the comment that the instruction had; so taking it out gives back the text.
"""

from __future__ import annotations

import re
from collections import deque
from collections.abc import Container, Hashable, Iterator
from typing import Final

from vliwsched.asm.lexer import Syntax, statements
from vliwsched.program.model import Function, Program
from vliwsched.program.operation import Op
from vliwsched.report import words
from vliwsched.report.nest import BODY, KERNEL, NestedLoop
from vliwsched.report.pairs import issue_cycles, pair_blocks
from vliwsched.report.results import FunctionResult, Record, Results
from vliwsched.report.twins import twins
from vliwsched.support.figures import count
from vliwsched.support.positions import input_line

MARK: Final = "@["

_COLUMN: Final = 48
"""Where an annotation starts, if the instruction ends before. Few are longer."""
_FIGURES: Final = (
    *(("interval", "II"), ("res_mii", "ResMII"), ("rec_mii", "RecMII")),
    *(("stages", "stages"), ("unroll", "unroll")),
)
_UNSAFE: Final = re.compile(
    r"[^\w .,:;()<>&+=$?/'\"-]|(?<=/)/|(?<=vliwsched):|(?<=A)P(?=P)|(?<=Inline)A"
)
"""In a name from the input: what could end a comment, or speak to this tool."""


def without_annotations(text: str, syntax: Syntax, lines: Container[int] | None = None) -> str:
    """Take out the annotations, or those on some ``lines``. A string may look like one."""
    start, end = map(re.escape, _marks(syntax))
    ours = rf"{start} @\[(?:cycles? \d|loop |(?:\w+ )?block: |  \w)[^\[\]\n]*\]{end}"
    if not re.search(ours, text):
        return text
    pattern, kept = re.compile(rf"[ \t]*{ours}"), []
    for number, (line, code) in enumerate(_lines(text, syntax), 1):
        rest = line
        if MARK in line and (lines is None or number in lines):
            comment = len(code.rstrip())
            rest = line[:comment] + pattern.sub("", line[comment:])
        if rest == line or rest.strip():
            kept.append(rest)
    return "\n".join(kept)


def with_annotations(
    text: str, written: Program, results: Results, names: Container[str] | None
) -> str:
    """Annotate ``text``, which reads as ``written``: all of it, or the functions of ``names``."""
    notes = _Notes(results, written)
    for result in results.functions:
        if result.improved and (names is None or result.function.name in names):
            notes.add(result)
    syntax = results.context.dialect.syntax
    start, end = _marks(syntax)
    annotated, continued, depth = list[str](), False, 0
    for number, (line, code) in enumerate(_lines(text, syntax), 1):
        whole = not continued and not depth  # else the C preprocessor may join it to the last
        depth = max(0, depth + code.count("(") - code.count(")")) if code.strip() else 0
        continued = line.endswith("\\")
        in_comment = len(code.lstrip()) != len(line.lstrip())
        for note in notes.above.get(number, ()) if whole and not in_comment else ():
            annotated.append(f"\t{start} @[{_safe(note)}]{end}")
        if number in notes.beside and whole and not (continued or depth):
            line = _beside(line, code, f"{start} @[{_safe(notes.text(number))}]{end}", syntax)
        annotated.append(line)
    return "\n".join(annotated)


def _marks(syntax: Syntax) -> tuple[str, str]:
    if syntax.comments:
        return syntax.comments[0] * (1 + (syntax.comments[0] == "#")), ""  # and so no directive
    return syntax.block_comment[0], f" {syntax.block_comment[1]}"


def _lines(text: str, syntax: Syntax) -> Iterator[tuple[str, str]]:
    """Yield each line, and the same with blanks for its comments."""
    at, bare = 0, statements(text, syntax._replace(preprocessed=False)).bare
    for line in text.split("\n"):
        yield line, bare[at : at + len(line)]
        at += len(line) + 1


def _safe(text: str) -> str:
    return _UNSAFE.sub("?", text)


def _beside(line: str, code: str, comment: str, syntax: Syntax) -> str:
    """Put a comment after a line's code; after its block comments too, if those end there."""
    end = len(code.rstrip())
    opener, closer = syntax.block_comment
    if not end or line.lstrip().startswith("#"):
        return line
    if opener in line[end:] or "/*" in line[end:]:
        if not line.rstrip().endswith((closer, "*/")):
            return line
        end = len(line.rstrip())
    return line[:end] + " " * max(1, _COLUMN - len(line[:end].expandtabs())) + comment + line[end:]


def _identity(op: Op) -> Hashable:
    """What writing an operation and reading it again leaves as it is."""
    return op.writes, frozenset(op.reads), op.access, op.branch


class _Notes:
    """What to say above and beside the lines of the written text."""

    def __init__(self, results: Results, written: Program) -> None:
        self.results = results
        self.above: dict[int, list[str]] = {}
        self.beside: dict[int, list[tuple[int, int | None, str]]] = {}
        """For each operation of a line: its cycle, its stage, and its place in the source."""
        self._lines: dict[Hashable, deque[tuple[int, int]]] = {}
        """For equal operations in their order: their line, and where their block starts."""
        for block in (block for function in written.functions for block in function.blocks):
            for op in block.ops:
                place = input_line(op.line), input_line(block.line)
                self._lines.setdefault(_identity(op), deque()).append(place)
        self._places: dict[Op, tuple[int, int]] = {}
        for result in results.functions:
            self._find(result.function)

    def _find(self, function: Function) -> None:
        for op in function.operations():
            if waiting := self._lines.get(_identity(op)):
                self._places[op] = waiting.popleft()

    def text(self, line: int) -> str:
        """Return the note beside a line, which holds several cycles if it uses a macro."""
        cycles, stages, places = (
            list(dict.fromkeys(each for each in column if each not in (None, "")))
            for column in zip(*self.beside[line], strict=True)
        )
        parts = [f"cycle {cycles[0]}"] * (len(cycles) == 1)
        parts += [f"cycles {cycles[0]} to {cycles[-1]}"] if len(cycles) > 1 else []
        parts += [f"stage {' '.join(map(str, stages))}"] if stages else []
        return ", ".join([*parts, *places[:1]])

    def add(self, result: FunctionResult) -> None:
        """Note one function's loops, blocks and bundles."""
        assert result.improved and result.outline
        record, blocks = result.record, result.function.blocks
        pairs = pair_blocks(result.improved)
        bundles = {pair.index: pair.bundles() for pair in pairs}
        in_kernel: dict[int, list[Record]] = {}
        for loop, entry in zip(result.outline.nest, record["nest"], strict=True):
            about = words.pipelining(record, entry)
            first = loop.turn or sorted(i for i, role in loop.roles.items() if role == BODY)
            self._put_above(
                [op for i in first for op in blocks[i].ops], _loop_notes(record, entry, about)
            )
            if about and "kernel" in about:
                in_kernel |= _kernel_blocks(loop, bundles, about["kernel"])
        for pair, block in zip(pairs, record["blocks"], strict=True):
            self._put_above(pair.after.ops, [_block_note(block)])
            self._put_beside(pair.after.ops, bundles[pair.index], in_kernel.get(pair.index, []))

    def _put_above(self, ops: list[Op], notes: list[str]) -> None:
        if starts := [self._places[op][1] for op in ops if op in self._places]:
            self.above.setdefault(min(starts), []).extend(notes)

    def _put_beside(self, ops: list[Op], bundles: list[list[Op]], kernel: list[Record]) -> None:
        sources, seen = self.results.sources, set[int]()
        shown = [op for bundle in bundles for op in bundle]
        cycles = [each["cycle"] for each in kernel] or issue_cycles(bundles)
        stages = [each["stage"] for each in kernel] or [None] * len(shown)
        found = [
            (self._places[ops[index]][0], cycle, stage, ops[index].line)
            for index, cycle, stage in zip(twins(ops, shown), cycles, stages, strict=True)
            if index is not None and ops[index] in self._places and ops[index].words
        ]
        for line, cycle, stage, origin in sorted(found, key=lambda each: each[:2]):
            source = sources.record([origin]) if sources else None
            place = words.place(source) if source else ""
            if kernel or place or cycle not in seen:
                self.beside.setdefault(line, []).append((cycle, stage, place))
            seen.add(cycle)


def _kernel_blocks(
    loop: NestedLoop, bundles: dict[int, list[list[Op]]], kernel: list[Record]
) -> dict[int, list[Record]]:
    """Share out the records of a kernel's operations among its blocks."""
    found, done = {}, 0
    for index in loop.turn:
        size = sum(map(len, bundles.get(index, ())))
        found[index], done = kernel[done : done + size], done + size
    return found


def _block_note(block: Record) -> str:
    role = block["role"] if block["role"] not in (None, BODY) else ""
    text = f"{role} block".strip() + f": {count(block['after'], 'cycle')}"
    if not role and block["before"]:
        text += f", from {block['before']}"
    text += f"; bound {block['bound']}"
    return text if role == KERNEL else f"{text}; {words.block_result(block)}"


def _loop_notes(function: Record, loop: Record, about: Record | None) -> list[str]:
    notes = [executed] if (executed := words.executed(loop)) else []
    notes += _pipelining_notes(about) if about else ()
    for change in loop.get("changes", ()):
        hints = re.findall(r"vliwsched: ([^*\n]*[^*\s])", change["how"])
        how = ", ".join([f"the hint {hint}" for hint in hints] or change["how"].splitlines())
        notes += [f"{words.prediction(change, loop)}: {how}"] * change["gains"]
    title = f"loop {words.loop_name(function, loop)}: {words.speed(loop, about)}"
    return [title, *(f"  {note}" for note in notes)]


def _pipelining_notes(about: Record) -> Iterator[str]:
    if about["reason"] and not about["optimal"]:
        yield f"not pipelined: {about['reason']}"
    if about["explanation"]:
        yield f"bound {about['bound']}{', optimal' * about['optimal']}: {about['explanation']}"
    if figures := [f"{name} {about[key]}" for key, name in _FIGURES if about[key] is not None]:
        several = about["interval_iterations"] not in (None, 1)
        figures[0] += f" for {about['interval_iterations']} iterations" * several
        yield ", ".join(figures)
    if live := [f"{each['live']} of {each['free']} {each['file']}" for each in about["registers"]]:
        yield f"live registers: {', '.join(live)}"
    if about["gains_from"]:
        yield f"gains from about {count(about['gains_from'], 'trip')}"
