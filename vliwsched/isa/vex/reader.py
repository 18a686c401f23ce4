"""Read a VEX file into a `Program`."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from typing import Final, NamedTuple

from vliwsched.analysis.frame import mark_shared_frames
from vliwsched.asm import comments, directives
from vliwsched.asm.front import Read
from vliwsched.asm.lexer import SYMBOL, LineEnds, Syntax, label_name
from vliwsched.asm.link import link, undefined_label, unread
from vliwsched.asm.names import names_in as words_in
from vliwsched.asm.reader import IN_A_TABLE
from vliwsched.asm.sections import Sections
from vliwsched.asm.symbols import Symbols, follow_region
from vliwsched.isa.vex.blocks import Gatherer, whole_lines
from vliwsched.isa.vex.data import VexFile, parse_data, place_symbols
from vliwsched.isa.vex.expressions import Equates, names_in, parse_expression
from vliwsched.isa.vex.operations import OperandError, OperationParser, operands_of
from vliwsched.machine.model import Machine
from vliwsched.program.data import Datum
from vliwsched.program.model import Function, Note, Program
from vliwsched.program.operation import NO_ALIAS_INFO, Op
from vliwsched.program.source import Source, Token
from vliwsched.semantics.linear import Linear
from vliwsched.support.errors import InputError, suggest
from vliwsched.support.positions import LineNumber

MAX_IDLE_CYCLES = 1_000_000

_NOTES: Final = frozenset(
    (".trace", ".loc", ".comment", ".stabs", ".stabn", ".stabd", ".longjmp", ".setjmp")
)
_DECLARATIONS: Final = (
    directives.ASSIGNMENTS | directives.DECLARATIONS | {".sversion", ".rta", ".import", ".entry"}
) - {".comm", ".lcomm", ".loc"}
SYNTAX: Final = Syntax(
    comments=("#", "//"),
    close=";;",
    colon=r"[ \t]*::?",
    short_directive=r"\.section[ \t]+[\w.]+(?=[ \t]+\.[a-z])",
    assigns=False,
    opcode=r"(?:[cC]\d+\s+)?[\w.]+",
    notes=_NOTES | {".call", ".return", ".entry", ".import", ".proc", ".endp", ".sversion", ".rta"},
)

_NO_OPERATION = re.compile(r"(?:c\d+\s+)?(?:nop|xnop\s+(.+))", re.IGNORECASE)
_LEAVES = re.compile(r"(?:c\d+\s+)?(?:return|i?goto|rfi|stop)\b", re.IGNORECASE)
_OTHER_STACK = re.compile(r"\bsp\s*=\s*(?!\s|\$r0\.1\b)", re.IGNORECASE)
_REGISTER = re.compile(r"\$[rbl]\d+\.\d+")
_REGISTER_LIST = re.compile(r"\b(arg|ret)\s*\(([^)]*)\)")
_BLOCK_LABEL = re.compile(r"LBB\d+_\d+")
"""LLVM-VEX writes these with `::`, though every file has the same names."""


class Parsed(NamedTuple):
    """The operations of the last file read, which its schedule mostly repeats."""

    definitions: dict[str, str]
    operations: dict[str, Op]


def read_vex(read: Read, machine: Machine, known: Parsed) -> Program:
    """Parse a whole file. Raises `InputError`."""
    return _Reader(read, machine, known).read()


def _unread_procedures(source: Source, sequential: bool) -> dict[int, tuple[int, str]]:
    """Return where each stretch of tokens ends that stays as it is, and why, by its first.

    Latencies are exposed, so no place near operations that we cannot see is known to be safe:
    a region that holds code grows to its whole procedure. It grows to the whole file if that is
    sequential, since a file cannot be partly bundled.
    """
    if not any(region.holds_code for region in source.regions.values()):
        return {}
    tokens, bounds = source.tokens, [0]
    for index, token in enumerate(() if sequential else tokens):
        if token.kind == "directive" and (name := directives.split(token.text)[0]) in (
            ".proc",
            ".endp",
        ):
            bounds.append(index + (name == ".endp"))
    bounds.append(len(tokens))
    grown: dict[int, tuple[int, str]] = {}
    stop = 0
    for index, token in enumerate(tokens):
        if (
            index >= stop
            and token.kind == "region"
            and (region := source.regions[token.start]).holds_code
        ):
            first, after = bounds[bisect_right(bounds, index) - 1], bisect_left(bounds, index + 1)
            while after + 1 < len(bounds) and _may_run_on(source, tokens[first : bounds[after]]):
                after += 1
            stop = bounds[after]
            grown.setdefault(first, (stop, f"{region.reason} on line {token.line}"))
    return grown


def _may_run_on(source: Source, tokens: list[Token]) -> bool:
    """Whether control may fall out of the last bundle of these, with results in flight."""
    seen = False
    for token in reversed(tokens):
        if token.kind == "instruction":
            if _LEAVES.match(token.text):
                return False
            seen = seen or not _NO_OPERATION.fullmatch(token.text)
        elif (seen and token.kind == "close") or (
            token.kind == "region" and source.regions[token.start].holds_code
        ):
            break
    return True


def _keeps_a_stack(function: Function) -> bool:
    branches = (op.branch for block in function.blocks for op in block.branches)
    return function.conventional or any(b and b.kind != "jump" for b in branches)


class _Reader:
    def __init__(self, read: Read, machine: Machine, known: Parsed) -> None:
        self.source, self.machine, self.warnings = read.source, machine, read.warnings
        source = read.source
        self.lines = LineEnds(source, read.syntax)
        self.symbols = symbols = Symbols(source, read.syntax)
        self.has_numeric_labels = symbols.has_numeric_labels
        sequential = not any(token.kind == "close" for token in source.tokens) and not any(
            ";;" in region.code for region in source.regions.values()
        )
        self.unread = _unread_procedures(source, sequential)
        definitions = {
            name: value for name, (value, *more) in symbols.values.items() if value and not more
        }
        if definitions != known.definitions:
            known.operations.clear()
            known.definitions.clear()
            known.definitions.update(definitions)
        self.known = known.operations
        self.rigid: str | None = None
        self.file = VexFile(Equates(definitions), sequential, exported=symbols.exported)
        self.file.options = {
            word: rest for word, (rest, _) in comments.file_options(source).items()
        }
        self.out = Gatherer(sequential)
        self.parser = OperationParser(machine, self.file.equates.lookup)
        self.lookup = self.file.equates.lookup
        self.parsed: dict[str, Op] = {}
        self.parsed_data: dict[str, list[Datum]] = {}
        self.defined: dict[str, LineNumber] = {}
        self.imported: set[str] = set()
        self.local: set[str] = set()
        self.mentioned: set[str] = set()
        self.displaced: dict[str, LineNumber] = {}
        """Symbols that are used with an offset, and the line."""
        self.sections = Sections()
        self.section = self.code_section = ".text"
        self.procedure: LineNumber = 0
        """The line of the open `.proc`."""
        self.listed: dict[str, tuple[str, ...]] = {}
        self.idle_cycles = 0
        self.token = Token(0, 0, "", "", 1)
        self.line: LineNumber = 0
        self.done = 0
        """The statement's line, and where the text starts that has no place yet."""

    def read(self) -> Program:
        tokens, text, out = self.source.tokens, self.source.text, self.out
        resume = 0
        for index, token in enumerate(tokens):
            if index < resume:
                continue
            self.token, self.line, kind = token, token.line, token.kind
            if index in self.unread:
                resume, reason = self.unread[index]
                self.keep_unread(tokens[index:resume], reason)
            elif kind == "instruction":
                self.operation(token)
            elif kind == "close":
                raw = self.take(token)
                self.code_follows()
                out.end_bundle(self.line, raw)
            elif kind == "comment":
                if found := comments.fence(token.text):
                    self.fence(token, found[0] if found[1] else None)
            elif kind == "label":
                self.label(token, self.take(token, rest=False))
            elif kind == "directive":
                self.directive(token, self.take(token))
            elif kind == "definition":
                out.definition(self.line, self.take(token))
            else:
                self.region(token, self.take(token))
        self.boundary("the end of the file, which may be truncated")
        if self.procedure:
            cause = "this .proc has no .endp; the file may be truncated"
            raise InputError(cause, self.source.path, self.procedure)
        out.loose.append(text[self.done :] + "\n" * (text[-1:] != "\n" and self.done < len(text)))
        self.settle_labels()
        return self.finish()

    def take(self, token: Token, rest: bool = True) -> str:
        """Return a statement with its line, if no other is on that. Lines before it are loose."""
        text, done = self.source.text, self.done
        start = self.source.bare.rfind("\n", done, token.start) + 1 or done
        if start > done:
            self.out.loose.append(text[done:start])
        end = self.lines.after(token.end) if rest else token.end
        self.done = end = end if end > done else done
        return (
            whole_lines(text[start:end]) if end == len(text) > start and rest else text[start:end]
        )

    def error(self, cause: str, fragment: str = "") -> InputError:
        found = fragment and re.search(
            rf"(?<![\w.$]){re.escape(fragment)}(?![\w.])", self.token.text
        )
        return self.source.error(cause, self.token, found.start() if found else 0)

    def fence(self, token: Token, reason: str | None) -> None:
        if token.start < self.done and self.out.bundle:
            raise self.error(
                f"'vliwsched: {'off' if reason else 'on'}' must stand on a line of its own"
            )
        self.freeze(reason)

    def freeze(self, reason: str | None) -> None:
        """Start or end a stretch that stays as it is. A bundle that it cuts is frozen whole."""
        out = self.out
        if not out.bundle:
            out.end_block()
        elif reason and out.block:
            out.block.frozen = reason
        out.frozen = reason

    def operation(self, token: Token) -> None:
        out, text, raw = self.out, token.text, self.take(token)
        if out.block is None:
            self.code_follows()
        comment = whole_lines(self.source.text[token.end : self.done])
        if "/*" in raw:
            inside = raw[: len(raw) - (self.done - token.end)]
            comment = (
                "".join(" " + inner for inner in re.findall(r"(?s)/\*.*?\*/", inside)) + comment
            )
        if self.has_numeric_labels:
            text = self.symbols.resolved(text, token.start)
        op = self.parsed.get(text)
        if op is None:
            if text not in self.known and (idle := _NO_OPERATION.fullmatch(text)):
                out.no_operation(self.line, raw, comment, self.idle(idle[1]) if idle[1] else 0)
                return
            op = self.parse(text)
            op = self.parsed[text] = op if op.text == token.text else op.but(text=token.text)
        alias_info = NO_ALIAS_INFO
        if op.access and "vliwsched:" in comment and not comments.fence(comment):
            alias_info = comments.alias_info(comment, self.source, token)
        if op.writes and not op.yields:
            for other in out.bundle:
                if other.writes == op.writes and not other.yields:
                    cause = f"line {other.line} of this bundle writes {op.writes[0]} too"
                    raise self.error(f"{cause}; is a ';;' missing?")
        if op.branch:
            if any(other.branch for other in out.bundle):
                raise self.error("a bundle can hold only one branch; is a ';;' missing?")
            uses = self.listed.get("arg" if op.branch.kind == "call" else "ret")
            if uses is not None and op.branch.kind in ("call", "return"):
                op = op.but(branch=op.branch._replace(uses=uses))
            self.listed = {}
        labels = out.labels if out.block is None else () if out.block.bundles else out.block.labels
        pinned = bool(labels) and self.symbols.marks_instruction(labels, op.access is not None)
        out.pinned |= pinned
        out.operation(op, alias_info, self.line, raw, comment)
        if pinned:
            out.functions[-1].blocks[-1].frozen = out.frozen or IN_A_TABLE

    def parse(self, text: str) -> Op:
        try:
            op = self.known.get(text) or self.known.setdefault(text, self.parser.parse(text))
        except OperandError as error:
            raise self.error(str(error), error.fragment) from None
        detail = operands_of(op)
        for value in op.inputs:
            if value.symbols:
                self.mention(value)
        if detail.address and detail.address.symbols:
            self.mention(detail.address)
        if not detail.runnable and op.opcode not in self.machine.opcodes:
            message = f"no VEX has '{op}'; it is scheduled by the registers that it names"
            self.warnings.append(Note(self.line, message))
        return op

    def mention(self, value: Linear) -> None:
        self.mentioned.update(names_in(value))
        if value.constant and len(value.symbols) == 1:
            self.displaced.setdefault(value.symbols[0][0], self.line)

    def idle(self, count: str) -> int:
        try:
            value = parse_expression(count, self.lookup)
        except ValueError as error:
            raise self.error(str(error), count) from None
        self.idle_cycles += value.constant
        if value.symbols or value.constant < 0 or self.idle_cycles > MAX_IDLE_CYCLES:
            raise self.error(f"a file's xnop counts must add up to 0 to {MAX_IDLE_CYCLES}", count)
        self.file.uses_xnop = True
        return max(0, value.constant - self.file.sequential)

    def code_follows(self) -> None:
        """Decide, before a block opens, whether it starts a function."""
        out = self.out
        if out.block is not None:
            return
        if self.section != self.code_section:
            self.code_section, out.detached = self.section, True
        exported = not self.file.exported.isdisjoint(out.labels)
        if exported and not self.procedure and (out.detached or not out.falls_through()):
            out.end_function(guessed=True)

    def boundary(self, what: str) -> None:
        if self.out.bundle or self.out.idle:
            raise self.error(f"a bundle is not closed with ';;' before {what}")
        self.out.end_block()

    def label(self, token: Token, raw: str) -> None:
        name, exported = self.symbols.label(token), token.text.endswith("::")
        self.boundary(f"the label '{label_name(token)}'")
        if name != label_name(token):
            self.rigid = "numeric labels"
        if name in self.defined:
            raise self.error(f"'{name}' is already defined on line {self.defined[name]}")
        self.defined[name] = self.line
        if exported and not _BLOCK_LABEL.fullmatch(name):
            self.file.exported.add(name)
        if not self.out.labels:
            self.out.label_line = self.line
        self.out.labels.append(name)
        self.out.loose.append(raw)

    def settle_labels(self, data_follows: bool = False) -> None:
        """Give the waiting labels to the data, or to the end of the code before them."""
        out = self.out
        if not out.labels:
            return
        if out.function and self.section == self.code_section and not data_follows:
            out.end_labels()
        else:
            self.file.data += (Datum("label", self.defined[name], name) for name in out.labels)
            out.labels = []

    def directive(self, token: Token, raw: str) -> None:
        out, code = self.out, self.symbols.resolved(token.text, token.start)
        if code in self.parsed_data and out.block is None and not out.labels:
            self.file.data += self.parsed_data[code]
            out.loose.append(raw)
            out.detached = out.detached or self.section == self.code_section
            return
        name, rest = directives.split(code)
        if name in (".call", ".return"):
            lists = _REGISTER_LIST.findall(rest.lower())
            self.listed = {key: tuple(dict.fromkeys(_REGISTER.findall(v))) for key, v in lists}
            self.code_follows()
            out.annotation(self.line, raw)
            return
        if name in _DECLARATIONS:
            self.declare(name, rest)
        elif name not in _NOTES:
            self.boundary(name)
            self.layout(name, rest, code)
        out.loose.append(raw)

    def declare(self, name: str, rest: str) -> None:
        if not self.out.bundle and not self.out.idle:
            self.out.end_block()
        if name in (".import", ".extern"):
            self.imported.update(words_in(rest))
        elif name == ".local":
            self.local.update(words_in(rest))
        elif name == ".entry":
            self.out.conventional = not _OTHER_STACK.search(rest)
        elif name == ".size" and not self.procedure:
            self.settle_labels()
        elif name in directives.ASSIGNMENTS:
            symbol, value = directives.assignment(rest)
            if not (value and re.fullmatch(SYMBOL, symbol)):
                raise self.error(f"{name} is written like '{name} name, value'")
            if symbol not in self.file.equates.definitions:
                self.boundary(name)
                self.rigid = "an .equ name has several values"

    def layout(self, name: str, rest: str, code: str) -> None:
        """Read a directive that starts or ends a procedure or a section, or lays out data."""
        out = self.out
        if name == ".proc":
            out.end_function()
            self.procedure = self.line
        elif name == ".endp":
            self.settle_labels()
            out.end_function()
            self.procedure = 0
        elif name in directives.SECTIONS:
            self.sections.follow(name, rest)
            self.enter_section()
        else:
            try:
                data = parse_data(name, rest, self.line, self.lookup)
            except ValueError as error:
                raise self.error(str(error), rest) from None
            self.add_data(data or [Datum("unknown", self.line, name)], code)

    def enter_section(self) -> None:
        if (section := self.sections.current.name) != self.section:
            self.settle_labels()
            self.section = section
            self.file.data.append(Datum("section", self.line, section))

    def add_data(self, data: list[Datum], code: str) -> None:
        out, kind = self.out, data[0].kind
        in_code = self.section == self.code_section
        if kind == "value":
            self.parsed_data[code] = data
            for datum in data:
                if datum.value.symbols:
                    self.mention(datum.value)
        elif kind == "common" and not code.lstrip().startswith(".l"):
            self.file.exported.add(data[0].name)
        elif kind == "unknown":
            self.symbols.unseen.add(code)
            hint = suggest(
                data[0].name, (".data1", ".data2", ".data4", *directives.SECTIONS, ".proc")
            )
            message = f"the directive {data[0].name} is not understood, and stays in place{hint}"
            self.warnings.append(Note(self.line, message))
        if kind == "value" or (kind != "common" and not in_code):
            self.settle_labels(data_follows=True)
        out.detached = out.detached or (in_code and kind == "value")
        self.file.data += data

    def region(self, token: Token, raw: str) -> None:
        """Pass a region that holds no operation."""
        region = self.source.regions[token.start]
        self.boundary(region.reason)
        words = [directives.split(line)[0] for line in region.code.split("\n") if line]
        if not all(map(directives.lays_out_nothing, words)):
            self.settle_labels(data_follows=True)
            self.file.data.append(Datum("unknown", self.line, region.reason))
            self.warnings.append(Note(self.line, f"{region.reason} stays as it is"))
            self.out.detached = self.out.detached or self.section == self.code_section
        if self.out.function and not region.certain:
            self.rigid = self.rigid or region.reason
        self.out.loose.append(raw)
        follow_region(self.sections, region, token.start)
        self.enter_section()

    def keep_unread(self, tokens: list[Token], reason: str) -> None:
        """Take in statements that stay as they are, as a function of one opaque block."""
        out = self.out
        self.boundary(reason)
        self.settle_labels()
        self.file.data.append(Datum("unknown", self.line, reason))
        text = self.take(Token(tokens[0].start, max(t.end for t in tokens), "", "", self.line))
        out.end_function()
        block = out.open_block(self.line)
        out.end_block()
        block.source, block.frozen, block.opaque = text, reason, True
        block.unread = unread(tokens, self.source, self.symbols)
        labels = [token for token in tokens if token.kind == "label"]
        out.functions[-1].name = label_name(labels[0]) if labels else out.functions[-1].name
        out.end_function()
        for token in tokens:
            if token.kind == "region":
                follow_region(self.sections, self.source.regions[token.start], token.start)
            elif (
                token.kind == "directive"
                and (found := directives.split(token.text))[0] in directives.SECTIONS
            ):
                self.sections.follow(*found)
        self.enter_section()

    def finish(self) -> Program:
        source, functions = self.source, self.out.joined_functions()
        self.file.exported -= self.local
        labels = {label for f in functions for block in f.blocks for label in block.labels}
        for name, line in self.displaced.items():
            if name in labels:
                cause = f"an offset into the code at '{name}' cannot be kept; use a label"
                raise InputError(cause, source.path, line)
        fragment = not any(map(_keeps_a_stack, functions))
        symbols, tail = place_symbols(self.file.data), "".join(self.out.loose)
        program = Program(
            source.path, functions, tail, symbols, self.warnings, self.file, fragment, source=source
        )
        self.symbols.labels -= self.defined.keys()
        link(program, self.symbols, self.mentioned)
        known = labels | self.imported | program.unread_callees
        for function in functions:
            pinned = any(block.frozen == IN_A_TABLE for block in function.blocks)
            function.rigid = IN_A_TABLE if pinned else self.rigid
            for block in function.blocks:
                for op in block.branches:
                    self.check_target(op, known, labels)
                if self.file.sequential and not block.opaque:
                    block.source = None
        mark_shared_frames(functions, "$r0.1")
        return program

    def check_target(self, op: Op, known: set[str], labels: set[str]) -> None:
        """A jump may leave the file; a conditional one, only to a name that is declared."""
        assert op.branch is not None
        target = op.branch.target
        if (
            target is not None
            and target not in known
            and (op.branch.conditional or target in self.defined)
        ):
            raise undefined_label(self.source, op, target, labels)
