"""Gather a file's bundles into blocks and functions, and keep every byte of its text."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from vliwsched.asm import directives, expressions
from vliwsched.asm.front import Read
from vliwsched.asm.lexer import LineEnds
from vliwsched.asm.link import unread
from vliwsched.asm.sections import Section, Sections
from vliwsched.asm.symbols import Symbols, defined_in, follow_region
from vliwsched.program.model import Block, Bundle, Function, Program
from vliwsched.program.source import Token

EXCEPTION_TABLES: Final = "exception tables"
IN_A_TABLE: Final = "a table in data names the address of an instruction"


class Reader:
    """What the readers of GNU-style files share. All text outside blocks is the next one's head.

    A dialect passes labels, directives and regions on, and turns bundles into operations.
    """

    def __init__(self, read: Read, anchors: Sequence[str] = ()) -> None:
        self.source, self.warnings = read.source, read.warnings
        self.symbols = Symbols(read.source, read.syntax, anchors)
        self.lines = LineEnds(read.source, read.syntax)
        self.sections = Sections()
        self.constants: dict[str, int] = {}
        """The symbols that have a number so far."""
        self.functions: list[Function] = []
        self.block: Block | None = None
        self.start = self.end = 0
        """Where the open block's text starts, and where the last block's ends."""
        self.rigid: str | None = None
        """A reason to hold the function still, should more of its code follow."""
        self._labels: dict[Section, list[str]] = {}
        self._last: dict[Section, Block | None] = {}
        """The block that the next one of each section follows directly."""
        self._targets: set[str | None] = set()
        self._has_tables = self._pinned = False

    def exports_start_function(self, apart: bool) -> bool:
        """Whether an exported label without a type starts a function here."""
        return apart

    def keeps_stack(self) -> bool:
        """Whether functions with a type keep a frame as compilers do."""
        return True

    def is_executed(self) -> bool:
        """Whether control may come to what is laid out next."""
        labels, last = self.labels, self._last.get(self.sections.current)
        if not (self.symbols.functions.isdisjoint(labels) and self._targets.isdisjoint(labels)):
            return True
        return last is not None and last.runs_on()

    def harden(self) -> None:
        """End the open block at a label or a directive that code may not cross."""
        self.close()

    @property
    def labels(self) -> list[str]:
        """The labels that wait for code."""
        return self._labels.setdefault(self.sections.current, [])

    def label(self, token: Token) -> None:
        """Pass a label that ends a block."""
        self.harden()
        self.labels.append(self.symbols.label(token))

    def directive(self, token: Token) -> None:
        """Pass a directive that ends a block."""
        name, arguments = directives.split(token.text)
        if name != ".org" and self._is_code(name, arguments):
            self.opaque([token], f"the directive {name} among instructions")
            return
        self.harden()
        self._obey(name, arguments, True)
        if not directives.lays_out_nothing(name):
            self._pass_data()
        elif name in directives.ASSIGNMENTS:
            self.rigid = f"{name} among its instructions"
        elif name == ".cfi_lsda":
            self._has_tables = True
        elif name.startswith(".cfi_") and name not in directives.FRAME_LIMITS:
            self.rigid = "call-frame directives among its instructions"

    def region(self, token: Token) -> None:
        """Pass a region that holds no instruction."""
        region = self.source.regions[token.start]
        statements = [
            directives.split(line) for line in region.code.split("\n") if line.startswith(".")
        ]
        enters = self.sections.current in self.symbols.code and bool(defined_in(region.code))
        if any(self._is_code(*statement) for statement in statements) or (
            enters and self.is_executed()
        ):
            self.opaque([token], region.reason)
            return
        self.harden()
        self.rigid = region.reason
        if enters or not all(directives.lays_out_nothing(name) for name, _ in statements):
            self._pass_data()
        self._follow([token])

    def _is_code(self, name: str, arguments: str) -> bool:
        """Whether a directive may lay out an instruction, or names the place of one."""
        names_place = name in directives.ASSIGNMENTS and directives.names_place(arguments)
        is_label = (
            names_place and self.sections.current in self.symbols.code and "-" not in arguments
        )
        return is_label or (not directives.lays_out_nothing(name) and self.is_executed())

    def _pass_data(self) -> None:
        self._labels[self.sections.current], self._last[self.sections.current] = [], None

    def _obey(self, name: str, arguments: str, certain: bool) -> None:
        if name in directives.SECTIONS and certain:
            self.sections.follow(name, arguments)
        elif name in directives.ASSIGNMENTS:
            symbol, value = directives.assignment(arguments)
            number = expressions.number(value, self.constants) if certain else None
            self.constants.pop(symbol, None)
            if number is not None and name != ".eqv":
                self.constants[symbol] = number

    def _follow(self, tokens: Sequence[Token]) -> None:
        """Keep up with the sections and assignments of text that stays as it is."""
        for token in tokens:
            if token.kind == "directive":
                self._obey(*directives.split(token.text), True)
            elif token.kind == "region":
                region = self.source.regions[token.start]
                if "\\" in region.code and any(
                    word in region.code for word in directives.ASSIGNMENTS - {"="}
                ):
                    self.constants.clear()
                for line in filter(None, region.code.split("\n")):
                    self._obey(
                        *directives.split(line),
                        region.certain and not line.lower().startswith(tuple(directives.SECTIONS)),
                    )
                follow_region(self.sections, region, token.start)

    def opaque(self, tokens: Sequence[Token], reason: str) -> None:
        """Keep the tokens as an opaque block; a run of data stays in one."""
        if not (self.block and self.block.frozen == reason and reason.startswith("the directive")):
            self.harden()
            self.open(tokens[0], tokens[0].start)
        block = self.block
        assert block is not None
        block.frozen, block.opaque = block.frozen or reason, True
        more = unread(tokens, self.source, self.symbols)
        if not block.unread.code or self.symbols.operands(more.code)[1:] or more.instructions:
            block.unread = block.unread.plus(more)
        self._follow(tokens)
        self.end = max(self.end, *(token.end for token in tokens))

    def open(self, first: Token, start: int) -> Block:
        """Begin a block whose text starts at ``start``, with the blanks before."""
        text, section = self.source.text, self.sections.current
        while start > self.end and text[start - 1] in " \t":
            start -= 1
        last = self._last.get(section)
        detached = not self.functions or last is not self.functions[-1].blocks[-1]
        labels = self._open_function(detached or not (last and last.runs_on()))
        block = Block(labels, text[self.end : start], [], first.line)
        function = self.functions[-1]
        block.detached = detached and bool(function.blocks)
        function.rigid = function.rigid or (self.rigid if function.blocks else None)
        if self._has_tables:
            function.rigid = EXCEPTION_TABLES
        function.blocks.append(block)
        self.block = self._last[section] = block
        self.start = self.end = start
        self.rigid, self._has_tables, self._pinned = None, False, False
        return block

    def _open_function(self, apart: bool) -> tuple[str, ...]:
        """Start a function if the waiting labels do, and return them."""
        symbols, labels = self.symbols, self._labels.pop(self.sections.current, [])
        typed = [name for name in labels if name in symbols.functions]
        entries = typed or [name for name in labels if name in symbols.exported]
        if entries and (typed or self.exports_start_function(apart)):
            at = labels.index(entries[0])
            needed = (name for name in labels[:at] if not name.startswith(".Lfunc_end"))
            labels = [*labels[at:], *filter(symbols.is_needed, needed)]
        elif self.functions:
            return tuple(labels)
        self.functions.append(
            Function(labels[0] if labels else "(start)", [], bool(typed) and self.keeps_stack())
        )
        return tuple(labels)

    def has_ended(self) -> bool:
        """Whether no more bundles can join the open block."""
        block = self.block
        return block is not None and bool(block.opaque or self._pinned or block.branches)

    def add(self, bundle: Bundle, end: int) -> None:
        """Add a bundle, whose text goes up to ``end``, to the open block."""
        block = self.block
        assert block is not None
        if not block.bundles and block.labels:
            self._pinned = self.symbols.marks_instruction(
                block.labels, any(op.access is not None for op in bundle)
            )
            if self._pinned:
                block.frozen = block.frozen or IN_A_TABLE
                self.functions[-1].rigid = self.functions[-1].rigid or IN_A_TABLE
        for op in bundle:
            if op.branch is not None:
                self._targets.add(op.branch.target)
        block.bundles.append(bundle)
        self.end = end

    def close(self) -> None:
        """End the open block, with the rest of its line."""
        if self.block:
            self.end = self.lines.after(self.end)
            self.block.source = self.source.text[self.start : self.end]
            self.block = None

    def program(self) -> Program:
        """Return what has been gathered; `link` completes it."""
        self.close()
        tail, source = self.source.text[self.end :], self.source
        return Program(
            source.path, self.functions, tail, self.symbols.placements, self.warnings, source=source
        )
