"""Read a file in a declared instruction set as functions and blocks."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from vliwsched.isa.custom.forms import Matcher
from vliwsched.isa.custom.model import InstructionSet
from vliwsched.isa.custom.scanner import SWITCHES, Item, Source
from vliwsched.isa.custom.symbols import SECTIONS, Symbols, emits_nothing, names
from vliwsched.machine.model import Machine
from vliwsched.program.alias import parse_alias_info
from vliwsched.program.flow import mark_entries
from vliwsched.program.model import Block, Bundle, Function, Program
from vliwsched.program.operation import NO_ALIAS_INFO, AliasInfo, Op
from vliwsched.timing.model import Timing
from vliwsched.timing.paths import issue_in_order

_ALIAS_INFO = re.compile(r"vliwsched:\s*((?:objects|private|type|volatile|constant)\b[^*\n]*)")
_LOCATION = re.compile(r"\.loc(?:\s+\d+){2,3}", re.IGNORECASE)
_FRAME_LIMITS = (".cfi_startproc", ".cfi_endproc", ".cfi_sections")
_RIGID = "its instruction set is declared in the machine file"


@dataclass
class _Draft:
    """A block that is being read."""

    block: Block
    start: int
    end: int
    remarks: list[str] = field(default_factory=list)
    unfilled: bool = False
    """The machine wants every slot spelt out, and this text does not do that."""


class Reader:
    """Reads one file."""

    def __init__(
        self,
        source: Source,
        isa: InstructionSet,
        matcher: Matcher,
        machine: Machine,
        timing: Timing,
    ) -> None:
        self._timing = timing
        self._source, self._isa, self._matcher, self._machine = source, isa, matcher, machine
        self._symbols = Symbols(source.items, isa.anchors)
        self._renamed = self._register_equates()
        self._functions: list[Function] = []
        self._draft: _Draft | None = None
        self._unfilled: list[Block] = []
        self._done = 0
        """Where the last finished block ends."""
        self._labels: list[str] = []
        self._pending: list[Item] = []
        """Labels and directives that end no block, waiting for the next operation."""
        self._switches: list[str] = []
        self._falls = False
        """Whether control can come out of the code before this point."""
        self._detached = False
        self._location = ""
        self._targets: set[str | None] = set()
        self._mentioned = set(self._symbols.in_data)

    def read(self) -> Program:
        """Return the program. Raises `InputError`."""
        for item in self._source.items:
            if item.kind == "bundle":
                self._bundle(item)
            elif item.kind == "label":
                self._label(item)
            elif item.kind == "directive":
                self._directive(item)
            elif item.kind == "region":
                self._region(item)
            else:
                self._switch(item)
        self._finish()
        self._protect()
        for block in self._unfilled:
            block.source = None
        symbols = self._symbols
        mark_entries(self._functions, symbols.exported, self._mentioned)
        for function in self._functions:
            for block in function.blocks:  # when its section resumes, code may fall into it unseen
                block.entered = block.entered or block.detached
        tail = self._source.text[self._done :]
        return Program(self._source.path, self._functions, tail, symbols.placements)

    def _register_equates(self) -> set[str]:
        """The names that the file gives to registers, and that therefore are no immediates."""
        renamed: set[str] = set()
        while grown := {
            name
            for name, words in self._symbols.equates.items()
            if name not in renamed
            and any(word in renamed or self._matcher.is_register(word) for word in words)
        }:
            renamed |= grown
        return renamed

    def _label(self, item: Item) -> None:
        name = self._symbols.label(item)
        sequential = self._isa.bundling is None
        if self._symbols.is_debug_label(name) or (sequential and self._symbols.is_anchor(name)):
            self._pending.append(item)
        else:
            self._finish()
            self._labels.append(name)

    def _directive(self, item: Item) -> None:
        word = item.word
        if word == ".loc" or (word.startswith(".cfi_") and word not in _FRAME_LIMITS):
            self._pending.append(item)
            return
        if not emits_nothing(item):
            if word not in SECTIONS and self._is_in_code():
                self._opaque(item, f"{word} among the instructions")
                return
            self._detached, self._labels = True, []
        self._finish()

    def _is_in_code(self) -> bool:
        """Whether what comes next may be executed."""
        if self._symbols.functions.intersection(self._labels):
            return True
        return not self._detached and (self._falls or not self._targets.isdisjoint(self._labels))

    def _region(self, item: Item) -> None:
        holds_code = any(inner.kind == "instruction" for inner in item.inner)
        if item.word != ".macro" and (holds_code or self._is_in_code()):
            self._opaque(item, f"{item.word} region")
            return
        self._finish()
        self._mention(item)

    def _switch(self, item: Item) -> None:
        self._finish()
        reason, starts = SWITCHES[item.code]
        self._switches = [other for other in self._switches if other != reason] + [reason] * starts

    def _mention(self, item: Item) -> None:
        """Note that text which is not understood may do anything with the labels it names."""
        for inner in item.inner or (item,):
            self._mentioned.update(names(self._symbols.resolved(inner)))

    def _opaque(self, item: Item, reason: str) -> None:
        self._finish()
        draft = self._begin(item, item.start)
        draft.block.frozen, draft.block.opaque = draft.block.frozen or reason, True
        draft.block.labels += tuple(self._symbols.label(i) for i in item.inner if i.kind == "label")
        draft.end = item.end
        self._mention(item)
        self._falls = True
        self._finish()

    def _bundle(self, item: Item) -> None:
        parsed: dict[int, Op] = {}
        for inner in item.inner:
            if inner.kind in ("instruction", "directive") and not self._is_filler(inner):
                op = self._parse(inner)
                if isinstance(op, str):
                    self._opaque(item, op)
                    return
                parsed[inner.start] = op
        pinned = next(filter(None, map(self._why_pinned, parsed.values())), None)
        if pinned:
            self._finish()
        draft = self._draft or self._begin(item, item.start)
        draft.end = item.end
        bundle = self._place(item, parsed, draft)
        self._check(item, bundle)
        draft.block.bundles.append(bundle)
        if self._isa.bundling and self._isa.bundling.fill and not self._is_filled(item, parsed):
            draft.unfilled = True
        branches = [op.branch for op in bundle if op.branch]
        self._falls = all(branch.conditional or branch.kind == "call" for branch in branches)
        if pinned:
            draft.block.frozen = draft.block.frozen or pinned
        if pinned or branches:
            self._finish()

    def _is_filler(self, item: Item) -> bool:
        """Whether it is a `.loc`, or a nop that `[instructions]` does not make an operation."""
        if item.kind == "directive":
            return item.word == ".loc"
        is_nop = item.code.lower().split() == self._isa.nop.lower().split()
        return is_nop and not (self._machine.interlocks and self._matcher.parse(item.code))

    def _is_filled(self, item: Item, parsed: dict[int, Op]) -> bool:
        written = [parsed.get(inner.start) for inner in item.inner if inner.kind == "instruction"]
        return len(written) == self._machine.issue_width and all(
            slot in (self._machine.classes[op.kind].slots or (slot,))
            for slot, op in enumerate(written)
            if op
        )

    def _is_anchor(self, item: Item) -> bool:
        return item.kind == "label" and self._symbols.is_anchor(item.code)

    def _parse(self, item: Item) -> Op | str:
        """Return the operation, or why the statement is left as it is."""
        code = self._symbols.resolved(item)
        if item.word in self._symbols.macros:
            return f"macro '{item.word}'"
        if self._renamed and not self._renamed.isdisjoint(names(code)):
            return f"'{item.code}' names a register through a symbol"
        if op := self._matcher.parse(code):
            return op
        cause = self._matcher.complaint(" ".join(item.code.split()))
        if not (self._machine.interlocks or self._switches):
            self._source.fail(item, f"{cause} (declare new forms under [instructions])")
        return cause

    def _why_pinned(self, op: Op) -> str | None:
        if op.detail.form.barrier:
            return f"'{op.opcode}' is a barrier"
        if not (op.writes or op.sticky or op.access or op.branch):
            return f"'{op}' has no result, so its place may be its meaning"
        if op.detail.form.pc_relative != any(map(self._is_anchor, self._pending)):
            return f"'{op.opcode}' depends on its own address"
        return None

    def _begin(self, item: Item, start: int) -> _Draft:
        """Start a block. Its text starts at the first `.loc` or label that moves, if any."""
        text = self._source.text
        while self._pending and not self._moves(self._pending[0]):
            self._note_location(self._pending.pop(0))
        start = self._pending[0].start if self._pending else start
        while start > self._done and text[start - 1] in " \t":
            start -= 1
        self._open_function()
        block = Block(tuple(self._labels), text[self._done : start], [], self._source.line(item))
        block.frozen = self._switches[-1] if self._switches else None
        block.detached = self._detached and bool(self._functions[-1].blocks)
        self._functions[-1].blocks.append(block)
        self._labels, self._detached = [], False
        self._draft = _Draft(block, start, start)
        return self._draft

    def _open_function(self) -> None:
        """Start a function at a label that is marked as one, or at an export that stands apart."""
        symbols, labels = self._symbols, self._labels
        typed = [name for name in labels if name in symbols.functions]
        apart = self._detached or not self._falls
        entries = typed or [name for name in labels if apart and name in symbols.exported]
        if entries or not self._functions:
            self._labels = labels[labels.index(entries[0]) :] if typed and apart else labels
            name = next(iter(entries or labels), "(start)")
            self._functions.append(Function(name, [], bool(typed and self._isa.stack), _RIGID))

    def _moves(self, item: Item) -> bool:
        return self._is_anchor(item) or (item.word == ".loc" and "view" not in item.code)

    def _note_location(self, item: Item) -> None:
        if found := _LOCATION.match(item.code):
            self._location = f"\t{found[0]}\n"

    def _place(self, item: Item, parsed: dict[int, Op], draft: _Draft) -> Bundle:
        """Give each operation of a bundle its text, and the lines that move with it."""
        source = self._source
        bundle: Bundle = []
        marks: list[str] = []
        before = anchor = ""
        for inner in (*self._pending, *item.inner):
            inner = inner._replace(begin=max(inner.begin, draft.start))
            op = parsed.get(inner.start)
            alias_info = self._alias_info(inner, op)
            self._note_location(inner)
            if op is not None:
                detail = op.detail._replace(
                    order=inner.start, location=self._location, marks=tuple(marks)
                )
                op = op.placed(
                    alias_info,
                    source.line(inner),
                    before + source.above(inner),
                    source.beside(inner),
                )
                op.text, op.detail = source.text[inner.start : inner.stop], detail
                if detail.form.pc_relative:
                    op.function += anchor
                self._note_mentions(inner, op)
                bundle.append(op)
                before, marks = "", []
            elif self._moves(inner):
                before += source.as_lines(inner)
                anchor += f" at {inner.code}" * (inner.kind == "label")
            elif inner.kind in ("label", "directive"):
                before += source.above(inner)
                marks.append(source.as_lines(inner._replace(begin=inner.start)))
            else:
                draft.remarks += source.above(inner), source.beside(inner)
        draft.remarks += before, *marks
        self._pending = []
        return bundle

    def _note_mentions(self, item: Item, op: Op) -> None:
        used = names(self._symbols.without_anchors(self._symbols.resolved(item)))
        target = op.branch.target if op.branch else None
        self._targets.add(target)
        self._mentioned.update(name for name in used if name != target)

    def _alias_info(self, item: Item, op: Op | None) -> AliasInfo:
        found = _ALIAS_INFO.search(self._source.text, item.stop, item.end)
        if found is None:
            return NO_ALIAS_INFO
        if op is None or op.access is None or (self._isa.bundling and self._isa.bundling.one_line):
            self._source.fail(item, "this comment needs a load or a store on a line of its own")
        try:
            return parse_alias_info(found[1].rstrip("/ "))
        except ValueError as error:
            self._source.fail(item, str(error))

    def _check(self, item: Item, bundle: Bundle) -> None:
        for i, op in enumerate(bundle):
            for other in bundle[:i]:
                both = set(op.writes).intersection(other.writes)
                if both and not (op.guard and other.guard and op.guard != other.guard):
                    self._source.fail(item, f"this bundle writes {min(both)} twice")
                if op.branch and other.branch:
                    self._source.fail(item, "this bundle has two branches")

    def _finish(self) -> None:
        """End the current block, if there is one. Pending lines go to the next one's head."""
        for item in self._pending:
            self._note_location(item)
        self._pending = []
        draft, self._draft = self._draft, None
        if draft is None:
            return
        block = draft.block
        block.source = self._source.text[draft.start : draft.end]
        block.remarks = tuple(remark for remark in draft.remarks if remark.strip())
        if self._isa.bundling is None and self._machine.interlocks:
            block.bundles = issue_in_order(block.ops, self._timing)
        if draft.unfilled and not self._switches:
            self._unfilled.append(block)
        self._done = draft.end

    def _protect(self) -> None:
        """Leave whole functions alone where no single block of theirs is safe to change."""
        code = {label for f in self._functions for block in f.blocks for label in block.labels}
        counted = {
            function: op
            for function in self._functions
            for op in function.operations()
            if op.detail.positional or _offsets_code(op, code)
        }
        keeps_size = self._isa.bundling is None and self._machine.interlocks
        for function in self._functions:
            reason = None
            if function in counted or (counted and not keeps_size):
                op = counted.get(function) or next(iter(counted.values()))
                reason = f"'{op}' on line {op.line} counts on where instructions stand"
            elif not self._machine.interlocks:
                unknown = (b.frozen for b in function.blocks if b.opaque)
                reason = next(unknown, None)
            if reason:
                self._seal(function, reason)

    def _seal(self, function: Function, reason: str) -> None:
        """Make one opaque block of a function."""
        first, *rest = function.blocks
        for op in function.operations():
            if op.branch and op.branch.target:
                self._symbols.exported.add(op.branch.target)
        labels = tuple(label for block in function.blocks for label in block.labels)
        text = (first.source or "") + "".join(block.head + (block.source or "") for block in rest)
        function.blocks = [
            Block(labels, first.head, [], first.line, text, frozen=reason, opaque=True)
        ]


def _offsets_code(op: Op, code: set[str]) -> bool:
    """Whether an operand is a code label plus a distance."""
    return any(
        value.constant and any(symbol in code for symbol, _ in value.symbols) for value in op.inputs
    )
