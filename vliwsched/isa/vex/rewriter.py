"""New and changed VEX operations. Each is made as text and parsed, as its reader will parse it."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from vliwsched.isa.dialect import Dialect
from vliwsched.isa.rewriter import Group, Rewriter
from vliwsched.isa.vex.abi import FIXED, allocatable
from vliwsched.isa.vex.expressions import EQUALS
from vliwsched.isa.vex.operations import OperandError, OperationParser
from vliwsched.program.model import Program
from vliwsched.program.operation import NO_ALIAS_INFO, Guard, Op
from vliwsched.semantics.linear import signed

_REGISTER = re.compile(r"\$([rbl])(\d+)\.(\d+)", re.IGNORECASE)
_OPCODE = re.compile(r"((?:[cC]\d+(?:\s*=\s*[cC]\d+)?\s+)?)([\w.]+)(\s*)")
_QUIET_LINE = re.compile(r"\s*(?:[\w.$?]+::?\s*)*(?:\.(?:trace|comment|equ|loc)\b.*|#.*|//.*)?")
_ANNOTATION = re.compile(r"^[ \t]*\.(?:call|return)\b.*\n", re.MULTILINE)


class VexRewriter(Rewriter):
    """The `Rewriter` of VEX."""

    label_prefix = "L?"

    def __init__(self, dialect: Dialect, program: Program) -> None:
        super().__init__(dialect, program)
        self._parser = OperationParser(dialect.machine, program.detail.equates.lookup)
        self._parsed: dict[str, Op | None] = {}
        self._files = allocatable(dialect.machine)

    def register_class(self, group: Group) -> Sequence[Group]:
        """The other registers of its file, in its cluster."""
        return () if group[0] in FIXED else self._files.get(group[0].partition(".")[0], ())

    def rename(self, op: Op, reads: Mapping[str, str], writes: Mapping[str, str]) -> Op | None:
        """Replace the registers on each side of the equals sign."""
        if op.branch and op.branch.kind != "jump":
            return None
        equals = EQUALS.search(op.text, self._operands_at(op)) if op.detail.results else None
        split = equals.start() if equals else 0
        made = self._changed(
            op, _replace(op.text[:split], writes) + _replace(op.text[split:], reads)
        )
        if made is None or made.writes != tuple([writes.get(r, r) for r in op.writes]):
            return None
        return made if set(made.reads) == {reads.get(r, r) for r in op.reads} else None

    def copy(self, target: Group, source: Group) -> Op | None:
        """A move; no one operation copies a branch register."""
        return self._new(target[0], f"mov {target[0]} = {source[0]}")

    def add(self, target: str, source: str | None, constant: int) -> Op | None:
        """An addition, or a move of a constant."""
        if source is None:
            return self._new(target, f"mov {target} = {signed(constant)}")
        return self._new(target, f"add {target} = {source}, {signed(constant)}")

    def select(
        self, target: Group, guard: Guard, held: Group | int, failed: Group | int
    ) -> Op | None:
        """`slct` or `slctf`, of which only the last operand may be an immediate."""
        first, second = (v[0] if isinstance(v, tuple) else v or "$r0.0" for v in (held, failed))
        sense = guard.sense
        if isinstance(first, int):
            first, second, sense = second, first, not sense
        opcode = "slct" if sense else "slctf"
        return self._new(target[0], f"{opcode} {target[0]} = {guard.register}, {first}, {second}")

    def jump(self, label: str) -> Op | None:
        """`goto`."""
        return self._new("$r0.0", f"goto {label}")

    def retarget(self, branch: Op, label: str) -> Op | None:
        """The same `goto`, `br` or `brf` to another label."""
        return self._branch(branch, label, invert=False)

    def invert(self, branch: Op, label: str) -> Op | None:
        """Exchange `br` and `brf`."""
        return self._branch(branch, label, invert=True) if branch.guard else None

    def displace(self, op: Op, delta: int) -> Op | None:
        """Change the offset; one that names symbols keeps its text."""
        if op.access is None or op.access.address is None:
            return None
        start, end = self._operands_at(op), op.text.index("[")
        if op.detail.results and (equals := EQUALS.search(op.text, start)):
            start = equals.end() + 1 if op.text[equals.end()].isspace() else equals.end()
        address = op.access.address
        offset = str(signed(address.constant + delta))
        if address.symbols:
            offset = f"(({op.text[start:end].strip()}) {'-' if delta < 0 else '+'} {abs(delta)})"
        made = self._changed(op, op.text[:start] + offset + op.text[end:])
        wanted = address._replace(constant=signed(address.constant + delta))
        return made if made and made.access and made.access.address == wanted else None

    def may_speculate(self, op: Op) -> bool:
        """Computations cannot fault, and a load with no cache hint may have a dismissible form."""
        access = op.access
        if self.is_pinned(op) or op.branch:
            return False
        if access is None or access.dismissible:
            return True
        return self.dialect.machine.dismissible_loads and not (access.stores or "." in op.opcode)

    def speculate(self, op: Op) -> Op | None:
        """Add `.d` to a load."""
        if not self.may_speculate(op):
            return None
        if op.access is None or op.access.dismissible:
            return op
        head = _OPCODE.match(op.text)
        return head and self._changed(op, f"{op.text[: head.end(2)]}.d{op.text[head.end(2) :]}")

    def is_pinned(self, op: Op) -> bool:
        """Volatile accesses, prefetches, and what is only known by its operands."""
        return (
            not op.detail.runnable
            or op.alias_info.volatile
            or op.function in ("pft", "ldbr", "stbr", "rfi", "stop", "trap")
        )

    def duplicate(self, op: Op) -> Op | None:
        """Keep only the directive that describes a call or a return, and alias information."""
        before = "".join(_ANNOTATION.findall(op.before))
        comment = "\n" if op.alias_info == NO_ALIAS_INFO else op.comment
        return None if self.is_pinned(op) else op.placed(op.alias_info, op.line, before, comment)

    def remains(self, op: Op) -> str:
        """Its comments and directives, but for those that describe it."""
        comment = op.comment if op.comment.strip() and op.alias_info == NO_ALIAS_INFO else ""
        return _ANNOTATION.sub("", op.before) + comment

    def comment_text(self, text: str) -> str:
        """As HP's compiler writes it."""
        return f"## {text}\n"

    def is_plain(self, head: str) -> bool:
        """Labels, line comments and notes."""
        return all(map(_QUIET_LINE.fullmatch, head.splitlines()))

    def _operands_at(self, op: Op) -> int:
        head = _OPCODE.match(op.text)
        return head.end() if head else 0

    def _branch(self, branch: Op, label: str, invert: bool) -> Op | None:
        head = _OPCODE.match(branch.text)
        if head is None or branch.branch is None or branch.branch.kind != "jump":
            return None
        if branch.guard is None:
            return self._changed(branch, f"{head[0]}{label}")
        opcode = "br" if branch.guard.sense != invert else "brf"
        return self._changed(branch, f"{head[1]}{opcode}{head[3]}{branch.guard.register}, {label}")

    def _parse(self, text: str) -> Op | None:
        if text not in self._parsed:
            try:
                made = self._parser.parse(text)
                self._parsed[text] = made if made.detail.runnable else None
            except OperandError:
                self._parsed[text] = None
        return self._parsed[text]

    def _changed(self, op: Op, text: str) -> Op | None:
        made = self._parse(text) if op.detail.runnable else None
        return made and made.placed(op.alias_info, op.line, op.before, op.comment)

    def _new(self, register: str, text: str) -> Op | None:
        made = self._parse(f"c{register[2 : register.index('.')]}    {text}")
        return made and made.but(comment="\n")


def _replace(text: str, names: Mapping[str, str]) -> str:
    def spell(found: re.Match[str]) -> str:
        return names.get(f"${found[1].lower()}{int(found[2])}.{int(found[3])}", found[0])

    return _REGISTER.sub(spell, text) if names else text
