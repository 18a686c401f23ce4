"""Read the bundles of a declared instruction set, with the lines that move with them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from vliwsched.analysis.old_values import mark_old_values
from vliwsched.asm import comments, directives
from vliwsched.asm.addresses import BY_ADDRESS, addressed_by_distance
from vliwsched.asm.front import Read
from vliwsched.asm.lexer import SYMBOL, Syntax
from vliwsched.asm.link import leave_alone, link
from vliwsched.asm.reader import Reader
from vliwsched.asm.stretches import Stretch, stretches
from vliwsched.isa.custom.forms import WORD, Matcher
from vliwsched.isa.custom.idle import nop_cycles, without_idle
from vliwsched.isa.custom.model import InstructionSet, Mark
from vliwsched.isa.custom.seating import Seating
from vliwsched.isa.custom.slots import Branches
from vliwsched.machine.model import Machine
from vliwsched.program.model import Block, Bundle, Function, Program
from vliwsched.program.operation import NO_ALIAS_INFO, AliasInfo, Op
from vliwsched.program.source import Token
from vliwsched.support.positions import LineNumber
from vliwsched.timing.model import Timing
from vliwsched.timing.paths import issue_in_order
from vliwsched.timing.slots import issue

_LOCATION = re.compile(r"\.loc(?:\s+\d+){2,3}", re.IGNORECASE)
_OPERAND = re.compile(rf"(?<=[^\w.$%@]){SYMBOL}")
_NUMBERED = re.compile(r"\.L\d+\$\d+")
"""The name that `Symbols` gives to a numeric label."""


def syntax_of(isa: InstructionSet) -> Syntax:
    """Return what the front end must know of a declared instruction set."""
    pairs = [re.escape(name) for name in isa.registers.parts if ":" in name]
    opcodes = {*isa.opaque, *isa.nop.text.split()[:1], *(o for f in isa.forms for o in f.opcodes)}
    marks = isa.bundling[:3] if isa.bundling else ("", "", "")
    return Syntax(
        isa.comments,
        isa.block_comment or ("/*", "*/"),
        isa.separator,
        *marks,
        no_label=rf"(?:{'|'.join(pairs) or '(?!)'})(?![\w.$])",
        assigns=not any(("=",) in form.tokens for form in isa.forms),
        instructions="|".join(map(re.escape, sorted(opcodes))) * isa.column_labels,
    )


class CustomReader(Reader):
    """Reads one file."""

    def __init__(
        self,
        read: Read,
        isa: InstructionSet,
        matcher: Matcher,
        machine: Machine,
        timing: Timing,
        seating: Seating | None,
    ) -> None:
        super().__init__(read, isa.anchors)
        self._isa, self._matcher, self._machine, self._timing = isa, matcher, machine, timing
        self._pieces = stretches(read.source, read.syntax, hold_fences=False)
        self._unfilled: list[Block] = []
        """Their text will not do: it leaves out slots that the machine wants spelt out, has
        more nops than slots, or shares a counted nop with another block."""
        self._seating = seating
        self.timed = not (seating and self._is_sequential())
        """Whether the text spells out delay slots and, where latencies are exact, all waiting."""
        self._branches = Branches(isa)
        self._unmodelled: dict[Function, str] = {}
        self._reorders = bool(isa.reorder)
        self._pending: list[Token] = []
        """Labels, directives and definitions that end no block, waiting for an operation."""
        self._placed = 0
        """Where the text starts that no operation has taken."""
        self._count = 0
        """The operations of the open block."""
        self._fences: list[str] = []
        self._location = ""
        self._operands: set[str] = set()
        self._open_names = read.open_names
        self._unknown_line: LineNumber = 0
        self._pinned_names = read.reading.pinned
        self._build_may_define = read.syntax.preprocessed and not read.reading.is_build

    def read(self) -> Program:
        """Return the program. Raises `InputError`."""
        for piece in self._pieces:
            if isinstance(piece, Stretch):
                self._bundle(piece)
            elif piece.kind == "comment":
                self._comment(piece)
            elif self._is_soft(piece):
                self._pending.append(piece)
            elif piece.kind == "label":
                self.label(piece)
            elif piece.kind == "region":
                self.region(piece)
            else:
                self._reorders = dict(self._isa.reorder).get(
                    " ".join(piece.text.lower().split()), self._reorders
                )
                self.directive(piece)
        program = self.program()
        for function in self.functions:
            function.rigid = function.rigid or _why_rigid(function)
        link(program, self.symbols, self._operands)
        if self.timed and (self._timing.exact or self._timing.has_delay_slots):
            for function in self.functions:
                if function not in self._unmodelled and (
                    why := mark_old_values(function, self._timing, program.path)
                ):
                    self._unmodelled[function] = why
        if self._protect(program):
            link(program, self.symbols, self._operands)
        for block in (b for f in self.functions for b in f.blocks if b.frozen and self.timed):
            for op in block.ops if self._seating else ():
                op.detail = op.detail._replace(frozen=True)
        for block in self._unfilled:
            block.source = block.source if block.opaque else None
        return program

    def _is_sequential(self) -> bool:
        """Whether instructions could name their units, none does, and none is a nop."""
        named = False
        for token in (
            t for piece in self._pieces if isinstance(piece, Stretch) for t in piece.tokens
        ):
            if token.kind == "instruction":
                op = self._matcher.parse(self.symbols.resolved(token.text, token.start))
                counts = op and isinstance(op.detail.form.idle, str)
                idles = op and counts and any(without_idle([op], self._matcher)[1])
                if (op and op.detail.unit) or idles or nop_cycles(self._isa.nop, token.text):
                    return False
                named = named or bool(op and op.detail.form.unit)
        return named

    def keeps_stack(self) -> bool:
        """Only where the machine file names the stack pointer."""
        return bool(self._isa.stack)

    def _is_soft(self, token: Token) -> bool:
        if token.kind == "label":
            name, symbols = self.symbols.label(token), self.symbols
            if name in symbols.anchored:
                return self._isa.bundling is None and self._is_anchor(token)
            for_debugger = name in symbols.in_debug or name.startswith(".Ltmp")
            return name.startswith(".L") and for_debugger and not symbols.is_needed(name)
        word = directives.first_word(token.text).lower() if token.kind == "directive" else ""
        describes_frame = word.startswith(".cfi_") and word not in directives.FRAME_LIMITS
        return token.kind == "definition" or word == ".loc" or describes_frame

    def _is_anchor(self, token: Token) -> bool:
        """Whether it is a label that serves only to name the instruction after it."""
        if token.kind != "label" or token.text[0].isdigit():
            return False
        name = self.symbols.label(token)
        return name in self.symbols.anchored and not self.symbols.is_needed(name)

    def _comment(self, token: Token) -> None:
        if found := comments.fence(token.text):
            if self.block and token.start < self._placed:
                self.block.frozen = self.block.frozen or (found[0] if found[1] else None)
            self.harden()
            reason, begins = found
            self._fences = [other for other in self._fences if other != reason] + [reason] * begins

    def _bundle(self, stretch: Stretch) -> None:
        tokens = [token for token in stretch.tokens if token.kind != "comment"]
        self._check_shape(stretch)
        reason = stretch.reason
        if tokens[0].line == self._unknown_line:  # it may be the rest of a comment
            reason = reason or "it shares its line with text that is not understood"
        parsed: dict[int, Op] = {}
        for token in () if reason else tokens:
            if token.kind in ("instruction", "directive") and not self._is_filler(token):
                op = self._parse(token)
                if isinstance(op, str):
                    reason, self._unknown_line = op, tokens[-1].line
                    break
                parsed[token.start] = op
        if reason:
            self.opaque(tokens, reason)
            self.close()
            return
        pinned = next(filter(None, map(self._why_pinned, parsed.values())), None)
        if pinned and not self._branches.pending:
            self.harden()
        block = self.block or self._begin(tokens[0])
        bundle = self._place(tokens, parsed, block)
        self._check(tokens[0], bundle)
        bundling = self._isa.bundling
        if bundling and bundling.fill and not (self._fences or self._is_filled(tokens, parsed)):
            self._unfilled.append(block)
        if not all(op.detail.is_complete for op in bundle):
            self._unfilled.append(block)
        nops = sum(token.kind == "instruction" for token in tokens) - len(parsed)
        if nops > 0 and nops + sum(op.words for op in bundle) > self._machine.issue_width:
            block.overfull = block.overfull or tokens[0].line
            self._unfilled.append(block)
        block.frozen = block.frozen or pinned
        bundle, idles = without_idle(bundle, self._matcher)
        idles += [(nop_cycles(self._isa.nop, token.text) or 1) - 1 for token in tokens]
        if sum(map(bool, idles)) > 1:
            raise self.source.error("this bundle has two instructions that idle", tokens[0])
        self._add_cycles(bundle, 1 + max(idles), tokens[-1])
        if (pinned or self.has_ended()) and not self._branches.pending:
            self.close()

    def _add_cycles(self, bundle: Bundle, cycles: int, last: Token) -> None:
        """Add a bundle and its idle cycles. Each branch goes where it lands, and ends a block."""
        branches, function = self._branches, self.functions[-1]
        if self._reorders:
            self._unmodelled.setdefault(function, "the assembler fills its delay slots")
        if not self.timed:
            self.add(bundle, last.end)
            return
        shared: list[Block] = []
        for _ in range(cycles):
            block = self.block or self.open(last, self.end)
            shared += [block] * (block not in shared)
            if why := branches.advance(bundle, block):
                self._unmodelled.setdefault(function, why)
            self.add(bundle, max(self.end, last.end))
            if any(op.branch for op in bundle):
                self._end_block()
                if not (branches.pending or any(map(_may_fall_through, bundle))):
                    break
            bundle = []
        if len(shared) > 1:
            self._end_block()
            for block in shared:
                block.frozen = block.frozen or next(filter(None, (b.frozen for b in shared)), None)
            self._unfilled += [block for block in shared if not block.frozen]

    def _check_shape(self, stretch: Stretch) -> None:
        first, bundling = stretch.tokens[0], self._isa.bundling
        for token in stretch.tokens:
            splits = token.kind == "comment" and comments.fence(token.text)
            if splits or (token.kind == "label" and not stretch.reason):
                cause = f"the bundle of line {first.line} must end before this"
                raise self.source.error(cause, token)
        if bundling and bundling.open and first.kind == "instruction":
            before = self.source.bare[
                self.source.bare.rfind("\n", 0, first.start) + 1 : first.start
            ]
            if before.rstrip(" \t").endswith(bundling.close):
                raise self.source.error(f"'{first.text}' after a bundle is not understood", first)

    def _is_filler(self, token: Token) -> bool:
        """Whether it is a `.loc`, or a nop that `[instructions]` does not make an operation."""
        if token.kind == "directive":
            return _LOCATION.match(token.text) is not None
        is_nop = nop_cycles(self._isa.nop, token.text) is not None
        return is_nop and not (self._machine.interlocks and self._matcher.parse(token.text))

    def _is_filled(self, tokens: list[Token], parsed: dict[int, Op]) -> bool:
        written = [parsed.get(token.start) for token in tokens if token.kind == "instruction"]
        return len(written) == self._machine.issue_width and all(
            slot in (self._machine.classes[op.kind].slots or (slot,))
            for slot, op in enumerate(written)
            if op
        )

    def _parse(self, token: Token) -> Op | str:
        """Return the operation, or why the statement is left as it is."""
        code = self.symbols.resolved(token.text, token.start)
        op = self._matcher.parse(code)
        if op and self.constants and not op.branch:
            op = self._matcher.parse(_OPERAND.sub(self._constant, code)) or op
        if op and self._build_may_define and (name := self._open_register(op, code)):
            return f"nothing defines '{name}', which the build may make a register"
        if op:
            target = op.branch and op.branch.target
            self.symbols.note_distances(code)
            self._operands.update(
                name
                for name in self.symbols.operands(code)
                if name != (target or "").strip('"').partition("@")[0]
            )
            return (
                op.but(branch=op.branch._replace(target=target.strip('"')))
                if op.branch and target and target[0] == '"'
                else op
            )
        if word := next((w for w in WORD.findall(code.lower())[:2] if w in self._isa.opaque), None):
            return f"'{word}' keeps its function as it is"
        cause = self._matcher.complaint(" ".join(token.text.split()))
        if not (self._machine.interlocks or self._fences):
            raise self.source.error(f"{cause} (declare new forms under [instructions])", token)
        return cause

    def _open_register(self, op: Op, code: str) -> str | None:
        """Return an unknown name that stands where a register would fit too."""
        symbols = self.symbols
        for name in (name for value in op.inputs for name, _ in value.symbols):
            if (
                name not in symbols.labels
                and name not in symbols.values
                and name not in self._open_names
            ):
                for file in filter(None, self._isa.registers.files.values()):
                    other = re.sub(rf"(?<![\w.$%]){re.escape(name)}(?![\w.$])", file[-1], code)
                    if other != code and self._matcher.parse(other):
                        return name
        return None

    def _constant(self, found: re.Match[str]) -> str:
        number = None if self._matcher.is_register(found[0]) else self.constants.get(found[0])
        return found[0] if number is None else f"({number})" if number < 0 else str(number)

    def _why_pinned(self, op: Op) -> str | None:
        if op.detail.form.barrier:
            return f"'{op.opcode}' is a barrier"
        if not (op.writes or op.sticky or op.access or op.branch):
            return f"'{op}' has no result, so its place may be its meaning"
        if op.detail.form.pc_relative != any(map(self._is_anchor, self._pending)):
            return f"'{op.opcode}' depends on its own address"
        return None

    def _begin(self, first: Token) -> Block:
        """Start a block. Its text starts at the first `.loc` or label that moves, if any."""
        while self._pending and not self._moves(self._pending[0]):
            self._note_location(self._pending.pop(0))
        return self.open(first, (self._pending[0] if self._pending else first).start)

    def open(self, first: Token, start: int) -> Block:
        """Begin a block, which a comment may have frozen."""
        block, self._count = super().open(first, start), 0
        block.frozen, self._placed = self._fences[-1] if self._fences else None, self.start
        return block

    def _moves(self, token: Token) -> bool:
        return self._is_anchor(token) or (
            bool(_LOCATION.match(token.text)) and "view" not in token.text
        )

    def _note_location(self, token: Token) -> None:
        if found := _LOCATION.match(token.text):
            self._location = f"\t{found[0]}\n"

    def _comments(self, start: int, end: int) -> str:
        """Return the text between two statements, without separators."""
        text, bare = self.source.text[start:end], self.source.bare[start:end]
        if not bare.strip():
            return text
        return "".join(char for char, seen in zip(text, bare, strict=True) if seen.isspace())

    def _place(self, tokens: Sequence[Token], parsed: dict[int, Op], block: Block) -> Bundle:
        """Give each operation of a bundle its text, and the lines that move with it."""
        bundle: Bundle = []
        remarks: list[str] = []
        before = anchor = ""
        for token in (*self._pending, *tokens):
            above = self._comments(self._placed, token.start).rstrip(" \t")
            above += "\n" * (above[-1:] not in ("", "\n"))
            self._placed = self.lines.after(token.end)
            beside = self._comments(token.end, self._placed).rstrip() + "\n"
            text = self.source.text[token.start : token.end]
            line = "\t" * (token.kind != "label") + text + beside
            op = parsed.get(token.start)
            alias_info = self._alias_info(token, beside, op)
            self._note_location(token)
            if op is not None:
                detail = op.detail._replace(
                    order=token.start, location=self._location, sequential=not self.timed
                )
                op = op.placed(alias_info, token.line, before + above, beside)
                op.text, op.detail = text, detail
                op.function += anchor * detail.form.pc_relative
                bundle.append(op)
                before = ""
            elif self._moves(token):
                before += above + line
                anchor += f" at {self.symbols.label(token)}" if token.kind == "label" else ""
            elif token.kind in ("label", "directive", "definition"):
                before += above
                remarks.append(mark := Mark(line))
                mark.order, mark.distance = token.start, self._count + len(bundle)
            else:
                remarks += above, beside
        block.remarks += tuple(remark for remark in (*remarks, before) if remark.strip())
        self._count += len(bundle)
        self._pending = []
        return bundle

    def _alias_info(self, token: Token, comment: str, op: Op | None) -> AliasInfo:
        if comments.pragma(comment)[0].partition("=")[0] not in AliasInfo._fields:
            return NO_ALIAS_INFO
        if op is None or op.access is None or (self._isa.bundling and self._isa.bundling.one_line):
            raise self.source.error(
                "this comment needs a load or a store on a line of its own", token
            )
        return comments.alias_info(comment, self.source, token)

    def _check(self, first: Token, bundle: Bundle) -> None:
        for i, op in enumerate(bundle):
            for other in bundle[:i]:
                both = set(op.writes).intersection(other.writes)
                if both and not (op.guard and other.guard and op.guard != other.guard):
                    raise self.source.error(f"this bundle writes {min(both)} twice", first)
        if self._seating and (clash := self._seating.clash(bundle)):
            raise self.source.error(clash, first)
        branches = [op for op in bundle if op.branch]
        if len(branches) > 1 and not self._may_share(branches):
            raise self.source.error("this bundle has two branches", first)

    def _may_share(self, branches: list[Op]) -> bool:
        """Whether the machine has units for them, and each can be tried after those before it."""
        plain = all(op.branch and op.branch.kind != "call" and not op.writes for op in branches)
        fit = self._timing.least_cycles(map(issue, branches)) <= 1
        tried = all(map(_may_fall_through, branches[:-1]))
        return plain and fit and tried and len({op.delay for op in branches}) == 1

    def harden(self) -> None:
        """End the open block. Pending lines go to the next one's head."""
        for token in self._pending:
            self._note_location(token)
        self._pending = []
        self.close()

    def close(self) -> None:
        """End the open block, though a branch may be on its way."""
        if why := self._branches.interrupt(
            self.functions[-1].blocks[-1] if self.functions else None
        ):
            self._unmodelled.setdefault(self.functions[-1], why)
        self._end_block()

    def _end_block(self) -> None:
        """An in-order core decides the cycles, up to where a branch with delay slots issues."""
        if (block := self.block) and self._isa.bundling is None and self._machine.interlocks:
            slots = max([op.delay + 1 for op in block.branches if op.delay], default=0)
            at = max(0, len(block.bundles) - slots * self.timed)
            ops = [op for bundle in block.bundles[:at] for op in bundle]
            block.bundles[:at] = issue_in_order(ops, self._timing)
        super().close()

    def _protect(self, program: Program) -> bool:
        """Leave whole functions alone where no single block of theirs is safe to change."""
        counted = self._counted(program)
        counts_bundles = self._timing.exposed or self._timing.has_delay_slots
        keeps_size = self._isa.bundling is None and not counts_bundles
        changed, falls = False, None
        for function in self.functions:
            reason = counted.get(function)
            if not keeps_size and self._pinned_names is None:
                reason = reason or next(iter(counted.values()), None)
            if counts_bundles:
                reason = reason or self._unmodelled.get(function)
                reason = reason or next((b.frozen for b in function.blocks if b.opaque), falls)
                falls = reason if function.runs_on() else None  # with results in flight
            if reason:
                leave_alone(function, reason)
                changed = True
        return changed

    def _counted(self, program: Program) -> dict[Function, str]:
        """Say of each function whose code is addressed by distance why we think so."""
        if self._pinned_names is not None:
            return {f: BY_ADDRESS for f in self.functions if f.name in self._pinned_names}
        results = self._isa.convention.results if self._isa.convention else ()
        found = addressed_by_distance(
            program, self.symbols, self._operands, lambda op: op.detail.positional, results
        )
        counted = {function: BY_ADDRESS for function in self.functions if function in found}
        for function in self.functions:
            for op in function.operations():
                if op.detail.positional:
                    counted[function] = (
                        f"'{op}' on line {op.line} counts on where instructions stand"
                    )
        return counted


def _may_fall_through(op: Op) -> bool:
    return op.branch is not None and op.branch.conditional


def _why_rigid(function: Function) -> str | None:
    """A barrier, such as a system call, may read and write registers that its form omits."""
    if any(_NUMBERED.fullmatch(label) for block in function.blocks for label in block.labels):
        return "numeric labels"
    barrier = next((op for op in function.operations() if op.detail.form.barrier), None)
    return f"'{barrier.opcode}' on line {barrier.line} is a barrier" if barrier else None
