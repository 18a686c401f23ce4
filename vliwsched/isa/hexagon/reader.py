"""Read Hexagon's packets, with the debug information between them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Final

from vliwsched.asm.front import Read
from vliwsched.asm.lexer import Syntax, label_name
from vliwsched.asm.names import names_in
from vliwsched.asm.reader import Reader
from vliwsched.asm.stretches import Stretch, stretches
from vliwsched.isa.hexagon import debug
from vliwsched.isa.hexagon.bundles import BundleReader, NotUnderstoodError
from vliwsched.isa.hexagon.control import resolve_control
from vliwsched.isa.hexagon.hardware_loops import aim, target_of
from vliwsched.isa.hexagon.packets import PacketRules
from vliwsched.program.model import Block, Bundle, Function, Program
from vliwsched.program.source import Token
from vliwsched.support.positions import LineNumber

SYNTAX: Final = Syntax(
    comments=("//",),
    separator=";",
    open="{",
    close="}",
    close_options=r"(?:[ \t]*:[ \t]*\w+)*",
    bundle="packet",
    colon=r"[ \t]*:",
    no_label=r"(?:[rcvpgsm]|cs)\d+[ \t]*:[ \t]*\d|lr:fp|lc\d:sa\d|vwhist256[ \t]*:[ \t]*sat"
    r"|(?:jump|dealloc_return)r?[ \t]*:[ \t]*n?t\b",
    assigns=False,
    opcode="(?!)",
    immediate="#",
    all_comments=True,
)


def read_hexagon(read: Read, rules: PacketRules, core: Mapping[str, int]) -> Program:
    """Parse a whole file; ``core`` has the constants of `hvx`. Raises `InputError`."""
    return _Reader(read, rules, core).read()


class _Reader(Reader):
    def __init__(self, read: Read, rules: PacketRules, core: Mapping[str, int]) -> None:
        super().__init__(read)
        self.pieces = _with_comments(stretches(read.source, read.syntax, hold_fences=True))
        self.bundles = BundleReader(read.source, rules, self.constants, core)
        self.debug = debug.DebugInfo()
        self.soft: list[Token] = []
        """Comments, definitions and debug information since the last packet or hard token."""
        self.operands: set[str] = set()
        """The numeric labels whose addresses are taken."""
        self.pinned = read.reading.pinned
        self.end_line: LineNumber = 0
        self.location = debug.NOWHERE

    def read(self) -> Program:
        pieces, frames = self.pieces, dict[int, debug.Frame]()
        if ".cfi_def_cfa" in self.source.text:
            pieces, frames = debug.attach_unwind(pieces, self.is_soft)
        for piece in pieces:
            if isinstance(piece, Stretch):
                self.stretch(piece, frames.get(piece.tokens[0].start) if frames else None)
            elif self.is_soft(piece):
                self.soften(piece)
            elif piece.kind == "label":
                self.label(piece)
            elif piece.kind == "region":
                self.region(piece)
            else:
                self.directive(piece)
        program = self.program()
        program.detail = self.debug
        if "scatter_release" in self.source.text.lower():
            for function in program.functions:
                _keep_release_order(function)
        resolve_control(program, self.symbols, self.operands, self.pinned, self.bundles.rules.core)
        return program

    def exports_start_function(self, apart: bool) -> bool:
        return not (self.functions and self.functions[-1].conventional)

    def is_executed(self) -> bool:
        return self.sections.current in self.symbols.code

    def is_soft(self, token: Token) -> bool:
        """Whether instructions may pass it. A compiler makes `.Ltmp` labels for debuggers."""
        if token.kind == "label":
            name = label_name(token)
            is_debug = name.startswith(".Ltmp") and name[5:].isdecimal()
            return is_debug and not self.symbols.is_needed(name)
        return token.kind in ("comment", "definition") or _is_location(token)

    def soften(self, token: Token) -> None:
        """Hold a soft token. A comment on a packet's last line belongs to its block."""
        if token.kind == "comment" and self.block and token.line == self.end_line and not self.soft:
            self.end = max(self.end, token.end)
            if not self.block.opaque:
                self.block.remarks += (debug.remark(token.text, token.line + 1),)
        else:
            self.soft.append(token)

    def harden(self) -> None:
        self.close()
        self.take_soft(None, len(self.soft))

    def take_soft(self, block: Block | None, count: int) -> None:
        """Pass over the first ``count`` soft tokens, which are inside ``block`` or in a head."""
        if not count:
            return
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
                self.debug.comments[unused.text] = token.text
            elif block:
                block.remarks += (debug.remark(token.text, token.line),)
                if token.kind == "label":
                    self.debug.labels[label_name(token)] = len(self.functions) - 1

    def stretch(self, stretch: Stretch, frame: debug.Frame | None) -> None:
        reason = stretch.reason
        if not reason:
            try:
                self.packet(stretch.tokens, frame)
                return
            except NotUnderstoodError as error:
                reason = str(error)
        self.opaque(stretch.tokens, reason)

    def packet(self, whole: list[Token], frame: debug.Frame | None) -> None:
        notes: dict[int, str] = {}
        tokens = [token for token in whole if token not in frame.directives] if frame else whole
        if not all(token.kind in ("instruction", "open", "close") for token in tokens):
            tokens = self.without_notes(tokens, notes)
        bundle = self.bundles.read(tokens, notes)
        if self.symbols.has_numeric_labels:
            self.resolve_numeric_labels(bundle, tokens[0].start)
        if self.has_ended():
            self.close()
        block = self.block or self.open_with_soft(whole[0])
        for token in tokens:
            if token.kind == "instruction":
                if self.soft:
                    self.take_soft(block, len(self.soft))
                if self.location.text:
                    self.debug.locations.setdefault(token.line, self.location)
            elif token.kind not in ("open", "close"):
                self.soft.append(token)
        if self.location.text:
            self.location = self.location.repeated()
        self.take_soft(block, len(self.soft))
        if frame:
            self.debug.unwind[frame.line] = "".join(f"\t{t.text}\n" for t in frame.directives)
        end = 0
        for token in whole:
            end = max(end, token.end)
        self.add(bundle, end)
        self.end_line = whole[-1].line

    def resolve_numeric_labels(self, bundle: Bundle, offset: int) -> None:
        for op in bundle:
            if (target := target_of(op)) and target[0].isdigit():
                aim(op, self.symbols.reference(target, offset))
            elif (text := self.symbols.resolved(op.text, offset)) != op.text:
                self.operands.update(name for name in names_in(text) if "$" in name)
                self.symbols.note_distances(text)

    def without_notes(self, tokens: list[Token], notes: dict[int, str]) -> list[Token]:
        """Move the comments that share an instruction's line into ``notes``."""
        kept: list[Token] = []
        for token in tokens:
            if token.kind == "comment":
                if kept and kept[-1].kind == "instruction" and kept[-1].line == token.line:
                    mark = " //" if token.text[0] == "#" else " "  # it follows no separator there
                    notes[kept[-1].start] = notes.get(kept[-1].start, "") + mark + token.text
                    continue
            elif token.kind in ("directive", "label") and not self.is_soft(token):
                raise NotUnderstoodError(f"a {token.kind} inside a packet")
            kept.append(token)
        return kept

    def opaque(self, tokens: Sequence[Token], reason: str) -> None:
        super().opaque(tokens, reason)
        self.take_soft(None, len(self.soft))
        for token in tokens:
            if _is_location(token):
                self.location = self.location.after(token.text)
        self.location, self.end_line = self.location.repeated(), tokens[-1].line

    def open_with_soft(self, first: Token) -> Block:
        """Begin a block. It takes in the debug information before it, but not mere comments."""
        count = 0
        while count < len(self.soft) and self.soft[count].kind in ("comment", "definition"):
            count += 1
        self.take_soft(None, count)
        return self.open(first, (self.soft[0] if self.soft else first).start)

    def open(self, first: Token, start: int) -> Block:
        if self.location.text:
            self.debug.inherited.setdefault(first.line, self.location.repeated())
        return super().open(first, start)


def _is_location(token: Token) -> bool:
    return token.kind == "directive" and token.text.startswith((".loc\t", ".loc "))


def _keep_release_order(function: Function) -> None:
    """Scatters are done once a load from the address of a release is. That load looks like any
    other, and its result is not used; so a function with a release keeps the order of all accesses.
    """
    texts = [op.text for op in function.operations()] + [b.unread.code for b in function.blocks]
    if any("scatter_release" in text.lower() for text in texts):
        for op in function.operations():
            if op.access:
                op.alias_info = op.alias_info._replace(volatile=True)


def _with_comments(pieces: list[Token | Stretch]) -> list[Token | Stretch]:
    """Give each instruction without braces the comments on its line."""
    kept: list[Token | Stretch] = []
    bare: Stretch | None = None
    for piece in pieces:
        if isinstance(piece, Stretch):
            bare = piece if piece.tokens[0].kind == "instruction" else None
        elif bare and piece.kind == "comment" and piece.line == bare.tokens[0].line:
            bare.tokens.append(piece)
            continue
        else:
            bare = None
        kept.append(piece)
    return kept
