"""Read a file into functions and blocks, keeping every byte of its text."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from typing import Final

from vliwsched.isa.hexagon import debug, expressions
from vliwsched.isa.hexagon.bundles import BundleReader, NotUnderstoodError
from vliwsched.isa.hexagon.control import resolve_control
from vliwsched.isa.hexagon.data import SECTION_DIRECTIVES, Objects, Section, Sections
from vliwsched.isa.hexagon.packets import PacketRules
from vliwsched.isa.hexagon.scanner import Stretch, Token, scan
from vliwsched.isa.hexagon.survey import follows_sections, split_directive, survey
from vliwsched.program.model import Block, Function, Program

_EQUATES: Final = (".set", ".equ", ".equiv")
_NO_CODE: Final = frozenset(
    (*_EQUATES, ".type", ".size", ".globl", ".global", ".weak", ".local", ".hidden", ".protected",
     ".internal", ".file", ".ident", ".attribute", ".comm", ".lcomm", ".addrsig", ".addrsig_sym",
     ".extern", ".p2align", ".align", ".balign", ".falign", ".prefalign", ".symver", ".weakref",
     ".cg_profile")
)  # fmt: skip
"""Directives that lay out nothing but padding, as do those of `.cfi_` and sections."""
_OUTER_CFI: Final = (".cfi_startproc", ".cfi_endproc", ".cfi_sections", ".cfi_personality")
_REST_OF_LINE = re.compile(r"[ \t;]*(?:\n|\Z)")


@dataclass(slots=True)
class HexagonFile:
    """The `Program.detail` of a Hexagon file."""

    debug: debug.DebugInfo = field(default_factory=debug.DebugInfo)
    exported: set[str] = field(default_factory=set)
    instructions: int = 0
    unknown: int = 0
    """How many of the instructions have no form in our table."""


def read_hexagon(text: str, path: str, rules: PacketRules) -> Program:
    """Parse a whole file. Raises `InputError`."""
    return _Reader(text, path, rules).read()


class _Reader:
    """Gathers pieces into the open block; all other text becomes the next block's head."""

    def __init__(self, text: str, path: str, rules: PacketRules) -> None:
        self.text, self.path = text, path
        self.pieces = scan(text, path)
        self.names = survey(self.pieces, text)
        self.bundles = BundleReader(text, path, rules, self.names.macros)
        self.file = HexagonFile(exported=self.names.exported)
        self.sections, self.objects = Sections(), Objects()
        self.functions: list[Function] = []
        self.labels: dict[Section, list[str]] = {}
        self.soft: list[Token] = []
        """Comments and debug information since the last packet, label or other directive."""
        self.block: Block | None = None
        self.start = self.end = 0
        """Where the open block's source starts, and where the last block's ends."""
        self.end_line = 0
        self.code_section: Section | None = None
        self.location = debug.NOWHERE
        self.next_function: Function | None = None
        self.rigid: str | None = None
        """A reason to hold the function still, should more of its code follow."""

    def read(self) -> Program:
        pieces = self.pieces
        if ".cfi_def_cfa" in self.text:
            pieces = debug.attach_unwind(pieces, self.names.mentioned)
        for piece in pieces:
            if isinstance(piece, Stretch):
                self.stretch(piece)
            elif piece.kind == "label":
                self.label(piece)
            elif piece.kind == "directive" and not debug.is_location(piece):
                self.directive(piece)
            else:
                self.soften(piece)
        self.close()
        self.file.unknown = self.bundles.unknown
        resolve_control(self.functions, self.names)
        tail, symbols = self.text[self.end :], self.objects.placements()
        return Program(self.path, self.functions, tail, symbols, detail=self.file)

    def soften(self, token: Token) -> None:
        """Hold a comment or a `.loc`. A comment on a packet's last line belongs to its block."""
        if token.kind == "comment" and self.block and token.line == self.end_line and not self.soft:
            self.end = max(self.end, token.end)
            if not self.block.opaque:
                self.block.remarks += (debug.remark(token.text, token.line + 1),)
        else:
            self.soft.append(token)

    def label(self, token: Token) -> None:
        name = self.text[token.start : token.end - 1].strip().strip('"')
        if debug.is_debug_label(name, self.names.mentioned):
            self.soft.append(token)
            return
        self.harden()
        section = self.sections.current
        if section not in self.names.code:
            self.objects.label(name, section)
            return
        typed = name in self.names.functions
        if typed or (name in self.names.exported and not self.in_typed_function()):
            if self.next_function is None or not self.labels.get(section):
                self.labels[section] = []
            self.next_function, self.rigid = Function(name, [], typed), None
        self.labels.setdefault(section, []).append(name)

    def in_typed_function(self) -> bool:
        function = self.next_function or (self.functions[-1] if self.functions else None)
        return function is not None and function.conventional

    def directive(self, token: Token) -> None:
        name, arguments = split_directive(token, self.text)
        if name in SECTION_DIRECTIVES:
            self.harden()
            self.sections.follow(name, arguments)
            self.objects.close()
        elif name in _NO_CODE or name.startswith(".cfi_"):
            self.harden()
            self.declare(name, arguments)
        elif self.sections.current in self.names.code:
            self.verbatim([token], f"the directive {name} among instructions")
        else:
            self.harden()
            self.objects.directive(name, arguments)

    def declare(self, name: str, arguments: str) -> None:
        self.objects.directive(name, arguments)
        if name in _EQUATES:
            symbol, _, expression = arguments.partition(",")
            value = expressions.evaluate(expression.strip(), self.bundles.constants)
            self.bundles.define(
                symbol.strip(), value.number if value and not value.symbols else None
            )
            self.rigid = f"{name} among its instructions"
        elif name == ".cfi_lsda":
            self.rigid = "exception tables"
        elif name.startswith(".cfi_") and name not in _OUTER_CFI:
            self.rigid = "call-frame directives among its instructions"

    def harden(self) -> None:
        """End the open block at a label or a directive that code may not cross."""
        self.close()
        self.take_soft(None, len(self.soft))

    def take_soft(self, block: Block | None, count: int) -> None:
        """Pass over the first ``count`` soft tokens, which are inside ``block`` or in a head."""
        tokens, self.soft = self.soft[:count], self.soft[count:]
        unused: Token | None = None
        for token in tokens:
            if token.kind == "directive":
                if block and unused:
                    block.remarks += (debug.remark(unused.text, unused.line),)
                self.location, unused = self.location.after(token.text), token
                if block and "prologue_end" in token.text:  # it must follow all of the prologue
                    block.remarks += (debug.remark(token.text, token.line),)
                    self.location, unused = self.location.repeated(), None
            elif token.kind == "comment" and unused and unused.line == token.line:
                self.file.debug.comments[unused.text] = token.text
            elif block:
                block.remarks += (debug.remark(token.text, token.line),)
                if token.kind == "label":
                    self.file.debug.labels[token.text[:-1]] = len(self.functions) - 1

    def stretch(self, stretch: Stretch) -> None:
        tokens = stretch.tokens
        self.file.instructions += sum(token.kind == "instruction" for token in tokens)
        if stretch.kind == "verbatim":
            self.verbatim(tokens, stretch.reason, follows_sections(stretch))
            return
        code = [t for t in tokens if t not in stretch.unwind] if stretch.unwind else tokens
        try:
            self.packet(code, stretch)
        except NotUnderstoodError as error:
            self.verbatim(tokens, str(error))

    def packet(self, tokens: list[Token], stretch: Stretch) -> None:
        notes: dict[int, str] = {}
        tokens = self.without_notes(tokens, notes)
        bundle = self.bundles.read(tokens, notes)
        if self.block and (self.block.opaque or self.block.branches):
            self.close()
        block = self.block or self.open(stretch.tokens[0], keep_soft=True)
        for token in tokens:
            if token.kind == "instruction":
                self.take_soft(block, len(self.soft))
                if self.location.text:
                    self.file.debug.locations.setdefault(token.line, self.location)
            elif token.kind not in ("open", "close"):
                self.soft.append(token)
        self.location = self.location.repeated()
        self.take_soft(block, len(self.soft))
        if stretch.unwind:
            directives = "".join(f"\t{token.text}\n" for token in stretch.unwind)
            self.file.debug.unwind[stretch.frame_line] = directives
        block.bundles.append(bundle)
        self.reach(stretch.tokens)

    def without_notes(self, tokens: list[Token], notes: dict[int, str]) -> list[Token]:
        """Move the comments that share an instruction's line into ``notes``."""
        kept: list[Token] = []
        for token in tokens:
            if (
                token.kind == "comment"
                and kept
                and kept[-1].kind == "instruction"
                and kept[-1].line == token.line
            ):
                notes[kept[-1].start] = notes.get(kept[-1].start, "") + " " + token.text
                continue
            if token.kind == "directive" and not debug.is_location(token):
                raise NotUnderstoodError("a directive inside a packet")
            if token.kind == "label" and not debug.is_debug_label(
                token.text[:-1], self.names.mentioned
            ):
                raise NotUnderstoodError("a label inside a packet")
            kept.append(token)
        return kept

    def verbatim(self, tokens: list[Token], reason: str, certain: bool = True) -> None:
        """Keep the tokens as an opaque block; a run of data stays in one."""
        if not (self.block and self.block.frozen == reason and reason.startswith("the directive")):
            self.close()
            block = self.open(tokens[0], keep_soft=False)
            block.frozen, block.opaque = reason, True
        self.take_soft(None, len(self.soft))
        self.objects.close()
        for token in tokens:
            if token.kind != "directive":
                continue
            name, arguments = split_directive(token, self.text)
            if name == ".loc":
                self.location = self.location.after(token.text)
            elif name in _EQUATES:
                self.bundles.define(arguments.partition(",")[0].strip(), None)
            elif name in SECTION_DIRECTIVES and certain:
                self.sections.follow(name, arguments)
        self.location = self.location.repeated()
        self.reach(tokens)

    def reach(self, tokens: list[Token]) -> None:
        self.end, self.end_line = max(token.end for token in tokens), tokens[-1].line

    def open(self, first: Token, keep_soft: bool) -> Block:
        """Begin a block. It takes in the debug information before it, but not mere comments."""
        comments = 0
        while comments < len(self.soft) and (
            not keep_soft or self.soft[comments].kind == "comment"
        ):
            comments += 1
        self.take_soft(None, comments)
        self.start = (self.soft[0] if self.soft else first).start
        while self.start > self.end and self.text[self.start - 1] in " \t":
            self.start -= 1
        section = self.sections.current
        labels = tuple(self.labels.pop(section, ()))
        block = self.block = Block(labels, self.text[self.end : self.start], [], first.line)
        if self.location.text:
            self.file.debug.inherited.setdefault(first.line, self.location.repeated())
        if self.next_function or not self.functions:
            self.functions.append(self.next_function or Function(labels[0] if labels else "", []))
        function = self.functions[-1]
        if function.blocks or self.rigid == "exception tables":
            function.rigid = function.rigid or self.rigid
        block.detached = bool(function.blocks) and section != self.code_section
        function.blocks.append(block)
        self.next_function, self.rigid, self.code_section = None, None, section
        return block

    def close(self) -> None:
        if self.block:
            if rest := _REST_OF_LINE.match(self.text, self.end):
                self.end = rest.end()
            self.block.source = self.text[self.start : self.end]
            self.block = None
