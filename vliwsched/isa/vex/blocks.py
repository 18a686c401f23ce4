"""Gather the operations, labels and loose text of a VEX file into blocks and functions."""

from __future__ import annotations

from vliwsched.program.model import Block, Bundle, Function
from vliwsched.program.operation import AliasInfo, Op
from vliwsched.support.positions import LineNumber


class Gatherer:
    """Takes a file piece by piece. Every piece of text ends up in exactly one place."""

    def __init__(self, sequential: bool) -> None:
        self.sequential = sequential
        self.functions: list[Function] = []
        self.function: Function | None = None
        self.block: Block | None = None
        self.bundle: Bundle = []
        self.loose: list[str] = []
        """Text whose place depends on what comes next."""
        self.labels: list[str] = []
        """Labels that wait for code or data."""
        self.label_line: LineNumber = 0
        self.frozen: str | None = None
        self.detached = False
        self.pinned = False
        """The open block ends with its first bundle."""
        self.conventional = False
        """Whether an `.entry` waits for its function."""
        self.idle = 0
        """Cycles that `xnop` adds after the open bundle."""
        self._guessed: set[int] = set()
        self._source: list[str] = []
        self._remarks: list[str] = []
        self._annotation = ""

    def operation(
        self, op: Op, alias_info: AliasInfo, line: LineNumber, raw: str, comment: str
    ) -> Op:
        """Add an operation whose whole text is ``raw``."""
        before = self._claim_loose(line, raw)
        if op.branch:
            before, self._annotation = before + self._annotation, ""
        op = op.placed(alias_info, line, before, comment)
        self.bundle.append(op)
        if self.sequential:
            self.end_bundle(line, "")
        return op

    def definition(self, line: LineNumber, raw: str) -> None:
        """Add a definition, which keeps its order with others and does not move with code."""
        if self.block is None:
            self.loose.append(raw)
        else:
            self._remark(self._claim_loose(line, raw) + raw)

    def annotation(self, line: LineNumber, raw: str) -> None:
        """Add a directive that describes the next branch and moves with it."""
        self._annotation += self._claim_loose(line, raw) + whole_lines(raw)

    def no_operation(self, line: LineNumber, raw: str, comment: str, idle: int) -> None:
        """Add a `nop` or an `xnop`, of which only the comment is kept."""
        self._remark(self._claim_loose(line, raw) + comment)
        self.idle += idle
        if self.sequential:
            self.end_bundle(line, "")

    def end_bundle(self, line: LineNumber, raw: str) -> None:
        """Add a `;;`, with the rest of its line."""
        self._remark(self._claim_loose(line, raw))
        if len(raw) > 3:
            self._remark(raw.lstrip())
        assert self.block is not None
        bundle, self.bundle = self.bundle, []
        self.block.bundles.append(bundle)
        if self.idle:
            self.block.bundles += ([] for _ in range(self.idle))
            self.idle = 0
        if self.pinned and bundle:
            self.end_block()
        for op in bundle:
            if op.branch:
                self.end_block()
                return

    def end_block(self) -> None:
        """Close the open block, if there is one. No bundle may be open."""
        if self.block is not None:
            self._remark(self._annotation)
            self.block.source = "".join(self._source)
            self.block.remarks, self.pinned = tuple(self._remarks), False
            self.block, self._source, self._remarks, self._annotation = None, [], [], ""

    def end_labels(self) -> None:
        """Make the waiting labels an empty block: they mark the end of the code before them."""
        self.open_block(self.label_line)
        self.end_block()

    def end_function(self, guessed: bool = False) -> None:
        """Let the next block start a function; ``guessed`` if only its label suggests so."""
        if guessed and self.function:
            self._guessed.add(len(self.functions))
        self.function = None

    def joined_functions(self) -> list[Function]:
        """Return the functions, without the guessed bounds that a jump crosses."""
        home = {a: n for n, f in enumerate(self.functions) for b in f.blocks for a in b.labels}
        crossed: set[int] = set()
        for n, function in enumerate(self.functions if self._guessed else ()):
            for block in function.blocks:
                for op in block.branches:
                    if op.branch and op.branch.kind == "jump":
                        low, high = sorted((n, home.get(op.branch.target or "", n)))
                        crossed.update(range(low + 1, high + 1))
        joined: list[Function] = []
        for n, function in enumerate(self.functions):
            if n in crossed and n in self._guessed and not function.conventional:
                joined[-1].blocks += function.blocks
            else:
                joined.append(function)
        return joined

    def falls_through(self) -> bool:
        """Whether control can run off the end of what has been gathered."""
        return self.function is not None and self.function.runs_on()

    def open_block(self, line: LineNumber) -> Block:
        """Start a block with the loose text as its head."""
        if self.function is None:
            self.function = Function(self.labels[0] if self.labels else f"line {line}", [])
            self.functions.append(self.function)
        self.function.conventional |= self.conventional
        self.block = Block(
            tuple(self.labels),
            "".join(self.loose),
            [],
            self.label_line if self.labels else line,
            frozen=self.frozen,
            detached=self.detached,
        )
        self.function.blocks.append(self.block)
        self.labels, self.loose, self.detached, self.conventional = [], [], False, False
        return self.block

    def _claim_loose(self, line: LineNumber, raw: str) -> str:
        """Add ``raw`` to the open block, and return the loose text that came before it there."""
        before = ""
        if self.block is None:
            self.open_block(line)
        elif self.loose:
            before, self.loose = "".join(self.loose), []
            self._source.append(before)
            before = whole_lines(before)
        self._source.append(raw)
        return before

    def _remark(self, text: str) -> None:
        if text and text.strip() not in ("", ";;"):
            self._remarks.append(whole_lines(text))


def whole_lines(text: str) -> str:
    """Return ``text`` with a line break at its end."""
    return text if text.endswith("\n") else text + "\n"
