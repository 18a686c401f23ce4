"""Read a VEX file into a `Program`."""

from __future__ import annotations

import re

from vliwsched.analysis.frame import mark_shared_frames
from vliwsched.isa.vex.blocks import Gatherer, whole_lines
from vliwsched.isa.vex.data import Datum, VexFile, parse_data, place_symbols
from vliwsched.isa.vex.expressions import NAME, Equates, names_in, parse_expression
from vliwsched.isa.vex.lines import Lines, Verbatim, comments_in, find_verbatim, split_lines
from vliwsched.isa.vex.operations import OperandError, OperationParser
from vliwsched.machine.model import Machine
from vliwsched.program.alias import parse_alias_info
from vliwsched.program.flow import mark_entries
from vliwsched.program.model import Function, Note, Program
from vliwsched.program.operation import NO_ALIAS_INFO, AliasInfo, Op
from vliwsched.semantics.linear import Linear
from vliwsched.support.errors import InputError, suggest

MAX_IDLE_CYCLES = 1_000_000

_LABEL = re.compile(rf"\s*({NAME}|\d+)\s*(::?)")
_NAME = re.compile(NAME)
_NO_OPERATION = re.compile(r"(?:c\d+\s+)?(?:nop|xnop\s+(.+))", re.IGNORECASE)
_EQUATE = re.compile(rf"\s*\.(?:equ|set|equiv)\s+({NAME})\s*,(.+)", re.IGNORECASE)
_REGISTER_NAME = re.compile(r"\s*#\s*define\s+(\w+)\s.*?(\$[rbl]\d+\.\d+)", re.IGNORECASE)
_OTHER_STACK = re.compile(r"\bsp\s*=\s*(?!\s|\$r0\.1\b)", re.IGNORECASE)
_PRAGMA = re.compile(r"vliwsched:[ \t]*(.*?)[ \t]*(?:\*/|#|$)", re.MULTILINE)
_REGISTER = re.compile(r"\$[rbl]\d+\.\d+")
_REGISTER_LIST = re.compile(r"\b(arg|ret)\s*\(([^)]*)\)")
_DIRECTIVE_AND_MORE = re.compile(
    r"\s*\.section\s+[\w.]+\s+(?=\.[a-z])|[^\"]*?(?=;;)", re.IGNORECASE
)
_BLOCK_LABEL = re.compile(r"LBB\d+_\d+")
"""LLVM-VEX writes these with `::`, though every file has the same names."""
_NOTES = {".trace", ".loc", ".comment", ".stabs", ".stabn", ".stabd", ".longjmp", ".setjmp"}
_DECLARATIONS = {
    ".equ", ".set", ".equiv", ".type", ".file", ".ident", ".sversion", ".rta", ".local",
    ".hidden", ".import", ".extern", ".globl", ".global", ".weak", ".entry", ".size", ".end",
}  # fmt: skip
_SECTIONS = {".section", ".text", ".data", ".bss", ".rodata"}


def read_vex(text: str, path: str, machine: Machine) -> Program:
    """Parse a whole file. Raises `InputError`."""
    text = whole_lines(text) if text else text
    return _Reader(text, split_lines(text, path), path, machine).read()


def _equates(lines: Lines, verbatim: dict[int, Verbatim]) -> tuple[dict[str, str], bool]:
    """Return the `.equ` names that have one value throughout, and whether any has several."""
    hidden = {index for start, region in verbatim.items() for index in range(start, region.stop)}
    definitions: dict[str, str] = {}
    unsure = set()
    for index, code in enumerate(lines.code):
        if not code and (found := _REGISTER_NAME.match(lines.raw[index])):
            definitions[found[1]] = found[2]  # so that a use is refused, not taken for a constant
        elif "," in code and (found := _EQUATE.match(code)):
            value = found[2].strip()
            if _REGISTER.search(value.lower()):
                definitions[found[1]] = value
            elif definitions.setdefault(found[1], value) != value or index in hidden:
                unsure.add(found[1])
    return {name: text for name, text in definitions.items() if name not in unsure}, bool(unsure)


def _keeps_a_stack(function: Function) -> bool:
    branches = (op.branch for block in function.blocks for op in block.branches)
    return function.conventional or any(b and b.kind != "jump" for b in branches)


class _Reader:
    def __init__(self, text: str, lines: Lines, path: str, machine: Machine) -> None:
        sequential = ";;" not in text or not any(
            ";;" in code and '"' not in code for code in lines.code
        )
        self.lines, self.path, self.machine = lines, path, machine
        self.verbatim = find_verbatim(text, lines, path, sequential)
        definitions, redefined = _equates(lines, self.verbatim)
        self.rigid = "an .equ name has several values" if redefined else None
        self.file = VexFile(Equates(definitions), sequential)
        self.out = Gatherer(sequential)
        self.parser = OperationParser(machine, self.lookup)
        self.parsed: dict[str, Op] = {}
        self.parsed_data: dict[str, list[Datum]] = {}
        self.warnings: list[Note] = []
        self.defined: dict[str, int] = {}
        self.imported: set[str] = set()
        self.local: set[str] = set()
        self.mentioned: set[str] = set()
        self.displaced: dict[str, int] = {}
        """Symbols that are used with an offset, and the line."""
        self.reached: set[str] = set()
        self.numbered: dict[str, int] = {}
        self.section = self.code_section = ".text"
        self.procedure = 0
        """The line of the open `.proc`."""
        self.listed: dict[str, tuple[str, ...]] = {}
        self.idle_cycles = 0
        self.index = self.line = 0

    def read(self) -> Program:
        out, raws, numbers = self.out, self.lines.raw, self.lines.numbers
        resume = 0
        for index, code in enumerate(self.lines.code):
            if index < resume:
                continue
            raw = raws[index]
            self.index, self.line = index, numbers[index]
            if index in self.verbatim:
                resume = self.keep_verbatim(self.verbatim[index])
            elif not code:
                self.comment(raw)
            elif code == ";;" and "vliwsched:" not in raw:
                self.code_follows()
                out.end_bundle(self.line, raw)
            elif code in self.parsed_data and out.block is None and not out.labels:
                self.file.data += self.parsed_data[code]
                out.loose.append(raw)
                out.detached = out.detached or self.section == self.code_section
            else:
                self.statements(code, raw)
        self.line = len(raws) and numbers[-1]
        self.boundary("the end of the file, which may be truncated")
        if self.procedure:
            cause = "this .proc has no .endp; the file may be truncated"
            raise InputError(cause, self.path, self.procedure)
        self.settle_labels()
        return self.finish()

    def error(self, cause: str, fragment: str = "") -> InputError:
        code = self.lines.code[self.index]
        found = fragment and re.search(rf"(?<![\w.$]){re.escape(fragment)}(?![\w.])", code)
        column = found.start() if found else len(code) - len(code.lstrip())
        return InputError(cause, self.path, self.line, column + 1)

    def lookup(self, name: str) -> Linear:
        if name[0].isdigit():
            name = f"{name[:-1]}:{self.numbered.get(name[:-1], 0) + (name[-1] == 'f')}"
        return self.file.equates.lookup(name)

    def statements(self, code: str, raw: str) -> None:
        """Read the labels, the operation or directive, and the `;;` that share a line."""
        while code:
            if ":" in code and (found := _LABEL.match(code)):
                end = found.end()
                self.label(found[1], found[2] == "::", raw[:end])
            elif (statement := code.lstrip())[0] == ".":
                if not (found := _DIRECTIVE_AND_MORE.match(code)):
                    self.directive(statement, code, raw)
                    return
                end = found.end()
                self.directive(code[:end].strip(), code[:end], raw[:end])
            elif statement.startswith(";;"):
                self.code_follows()
                end = len(code) - len(statement) + 2
                if end == len(code) and "vliwsched:" not in raw:
                    self.out.end_bundle(self.line, raw)
                    return
                self.out.end_bundle(self.line, raw[:end])
            elif ";;" in code:
                end = len(code[: code.index(";;")].rstrip())
                self.operation(code[:end].lstrip(), raw[:end], end)
            else:
                self.operation(statement, raw, len(code))
                return
            code, raw = code[end:], raw[end:]
        self.comment(raw)

    def comment(self, raw: str) -> None:
        out = self.out
        if "vliwsched:" in raw or "APP" in raw:
            found = _PRAGMA.search(raw)
            word, _, rest = (found[1] if found else raw.strip()).partition(" ")
            if word in ("off", "#APP"):
                self.freeze("vliwsched: off" if found else "inline assembly")
            elif word in ("on", "#NO_APP"):
                self.freeze(None)
            elif found and word in ("little-endian", "scratch", "long"):
                self.file.options[word] = rest.strip()
        out.loose.append(raw)

    def freeze(self, reason: str | None) -> None:
        """Start or end a stretch that stays as it is. A bundle that it cuts is frozen whole."""
        out = self.out
        if not out.bundle:
            out.end_block()
        elif reason and out.block:
            out.block.frozen = reason
        out.frozen = reason

    def operation(self, text: str, raw: str, end: int) -> None:
        """Read an operation that ends at ``raw[end]``."""
        self.code_follows()
        out = self.out
        comment = raw[end:] or "\n"
        if "/*" in raw:
            comment = "".join(" " + inner for inner in comments_in(raw[:end])) + comment
        op = self.parsed.get(text)
        if op is None:
            if idle := _NO_OPERATION.fullmatch(text):
                out.no_operation(self.line, raw, comment, self.idle(idle[1]) if idle[1] else 0)
                return
            op = self.parsed[text] = self.parse(text)
        alias_info = self.alias_info(op, comment) if "vliwsched:" in comment else NO_ALIAS_INFO
        for other in out.bundle:
            if other.writes == op.writes and op.writes and not (op.yields or other.yields):
                cause = f"line {other.line} of this bundle writes {op.writes[0]} too"
                raise self.error(f"{cause}; is a ';;' missing?")
        if op.branch:
            if any(other.branch for other in out.bundle):
                raise self.error("a bundle can hold only one branch; is a ';;' missing?")
            uses = self.listed.get("arg" if op.branch.kind == "call" else "ret")
            if uses is not None and op.branch.kind in ("call", "return"):
                op = op.but(branch=op.branch._replace(uses=uses))
            self.listed = {}
        out.operation(op, alias_info, self.line, raw, comment)

    def parse(self, text: str) -> Op:
        try:
            op = self.parser.parse(text)
        except OperandError as error:
            raise self.error(str(error), error.fragment) from None
        for value in (*op.inputs, op.detail.address):
            if value and value.symbols:
                self.mention(value)
        if not op.detail.runnable and op.opcode not in self.machine.opcodes:
            message = f"no VEX has '{op}'; it is scheduled by the registers that it names"
            self.warnings.append(Note(self.line, message))
        return op

    def mention(self, value: Linear) -> None:
        self.mentioned.update(names_in(value))
        if value.constant and len(value.symbols) == 1:
            self.displaced.setdefault(value.symbols[0][0], self.line)

    def alias_info(self, op: Op, comment: str) -> AliasInfo:
        found = _PRAGMA.search(comment)
        if found and found[1] in ("off", "on"):
            raise self.error(f"'vliwsched: {found[1]}' must stand on a line of its own")
        if not found or not op.access:
            return NO_ALIAS_INFO
        try:
            return parse_alias_info(found[1])
        except ValueError as error:
            raise self.error(f"in the vliwsched comment: {error}") from None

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

    def label(self, name: str, exported: bool, raw: str) -> None:
        self.boundary(f"the label '{name}'")
        if name.isdigit():
            self.numbered[name] = self.numbered.get(name, 0) + 1
            name = f"{name}:{self.numbered[name]}"
            self.parsed, self.parsed_data = {}, {}
            self.parser = OperationParser(self.machine, self.lookup)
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

    def directive(self, statement: str, code: str, raw: str) -> None:
        name, *others = statement.split(None, 1)
        name, rest = name.lower(), others[0] if others else ""
        out = self.out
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
        if name in (".globl", ".global", ".weak"):
            self.file.exported.update(_NAME.findall(rest))
        elif name in (".import", ".extern"):
            self.imported.update(_NAME.findall(rest))
        elif name == ".local":
            self.local.update(_NAME.findall(rest))
        elif name == ".entry":
            self.out.conventional = not _OTHER_STACK.search(rest)
        elif name == ".size" and not self.procedure:
            self.settle_labels()
        elif name in (".equ", ".set", ".equiv"):
            if not _EQUATE.match(f"{name} {rest}"):
                raise self.error(f"{name} is written like '{name} name, value'")
            if self.rigid:
                self.boundary(name)
                self.reached.update(_NAME.findall(rest))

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
        elif name in _SECTIONS:
            section = re.split(r"[\s,]", rest)[0].strip('"') if name == ".section" else name
            if section != self.section:
                self.settle_labels()
                self.section = section
                self.file.data.append(Datum("section", self.line, section))
        else:
            try:
                data = parse_data(name, rest, self.line, self.lookup)
            except ValueError as error:
                raise self.error(str(error), rest) from None
            self.add_data(data or [Datum("unknown", self.line, name)], code)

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
            self.reached.update(_NAME.findall(code))
            hint = suggest(data[0].name, (".data1", ".data2", ".data4", *_SECTIONS, ".proc"))
            message = f"the directive {data[0].name} is not understood, and stays in place{hint}"
            self.warnings.append(Note(self.line, message))
        if kind == "value" or (kind != "common" and not in_code):
            self.settle_labels(data_follows=True)
        out.detached = out.detached or (in_code and kind == "value")
        self.file.data += data

    def keep_verbatim(self, region: Verbatim) -> int:
        """Take in lines that stay as they are, and return the index of the line after them."""
        out = self.out
        self.boundary(region.reason)
        text = "".join(self.lines.raw[self.index : region.stop])
        codes = self.lines.code[self.index : region.stop]
        self.reached.update(_NAME.findall(text))
        labels = [found[1] for code in codes if (found := _LABEL.match(code))]
        self.imported.update(labels)
        self.settle_labels(data_follows=not region.holds_code)
        if "macro" not in region.reason or region.holds_code:
            self.file.data.append(Datum("unknown", self.line, region.reason))
        if region.holds_code:
            out.end_function()
            block = out.open_block(self.line)
            out.end_block()
            out.functions[-1].name = labels[0] if labels else out.functions[-1].name
            block.source, block.frozen, block.opaque = text, region.reason, True
            out.end_function()
        else:
            out.loose.append(text)
            self.warnings.append(Note(self.line, f"{region.reason} stays as it is"))
        return region.stop

    def finish(self) -> Program:
        functions = self.out.functions = self.out.joined_functions()
        self.file.exported -= self.local
        mark_entries(functions, self.file.exported | self.reached, self.mentioned)
        labels = {label for f in functions for block in f.blocks for label in block.labels}
        for name, line in self.displaced.items():
            if name in labels:
                cause = f"an offset into the code at '{name}' cannot be kept; use a label"
                raise InputError(cause, self.path, line)
        for function in functions:
            function.rigid = self.rigid
            for block in function.blocks:
                block.entered |= block.detached
                for op in block.branches:
                    self.check_target(op, labels)
        mark_shared_frames(functions, "$r0.1")
        fragment = not any(map(_keeps_a_stack, functions))
        symbols = place_symbols(self.file.data)
        tail = "".join(self.out.loose)
        return Program(self.path, functions, tail, symbols, self.warnings, self.file, fragment)

    def check_target(self, op: Op, labels: set[str]) -> None:
        """A jump may leave the file; a conditional one, only to a name that is declared."""
        assert op.branch is not None
        target = op.branch.target
        if target is None or target in labels or target in self.imported:
            return
        if op.branch.conditional or ":" in target or target in self.defined:
            self.index, self.line = self.lines.numbers.index(op.line), op.line
            name = op.text.split()[-1] if ":" in target else target
            hint = suggest(name, labels) if len(labels) < 5000 else ""
            raise self.error(f"the branch goes to '{name}', which labels no code{hint}", name)
