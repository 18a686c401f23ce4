"""New and changed Hexagon operations. Each is made as text and decoded, as a reader will."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Final

from vliwsched.isa.dialect import Dialect
from vliwsched.isa.hexagon import hvx
from vliwsched.isa.hexagon.forms import TIED, Field
from vliwsched.isa.hexagon.meaning import decode, endloop
from vliwsched.isa.hexagon.spelling import guard_text, with_bypass
from vliwsched.isa.hexagon.syntax import Operand
from vliwsched.isa.rewriter import Group, Relation, Rewriter
from vliwsched.program.model import Program
from vliwsched.program.operation import NO_ALIAS_INFO, Guard, Op, is_temporary, operands
from vliwsched.semantics.linear import Linear, signed

_ORDER: Final = (*range(7, -1, -1), *range(16, 24), 28, *range(15, 7, -1), *range(24, 28))
"""First the registers that duplexes and compounds can name."""
_LOWEST: Final = frozenset(f"r{n}" for n in range(8))
_COMPARISON = re.compile(r"(!?)\s*((?:cmp\.\w+|tstbit)\s*\(.*?\))", re.IGNORECASE)
_EQUALITY = re.compile(r"(?<=\w)\s*[=!]=(?=\s*#)")
_HINT = re.compile(r"jump\s*:\s*(n?t)\b", re.IGNORECASE)
_PLAIN_MODES: Final = "R", "R+#", "R++#"
_PINNED_KINDS: Final = frozenset(("allocframe", "prefetch", "control"))


class HexagonRewriter(Rewriter):
    """The `Rewriter` of Hexagon."""

    def __init__(self, dialect: Dialect, program: Program) -> None:
        super().__init__(dialect, program)
        counts = dialect.machine.registers
        numbers = [n for n in _ORDER if n < counts.get("general", 0)]
        singles: list[Group] = [(f"r{n}",) for n in numbers]
        pairs: list[Group] = [(f"r{n - 1}", f"r{n}") for n in numbers if n % 2]
        predicates: list[Group] = [(f"p{n}",) for n in range(min(4, counts.get("predicate", 0)))]
        vectors: list[Group] = [(name,) for name in hvx.VECTORS]
        doubles: list[Group] = [hvx.VECTORS[n : n + 2] for n in range(0, len(vectors), 2)]
        masks: list[Group] = [(name,) for name in hvx.PREDICATES]
        files = singles, pairs, predicates, vectors, doubles, masks
        self._classes = {group: file for file in files for group in file}
        self._has_qf = bool(program.source and hvx.QF.search(program.source.text))

    def groups(self, op: Op) -> Sequence[Group]:
        """Registers and pairs, as the text has them."""
        found = [operand.registers for operand in op.detail.operands if operand.registers]
        return list(dict.fromkeys([*found, *([(op.guard.register,)] if op.guard else ())]))

    def results(self, op: Op) -> Sequence[Group]:
        """The destination, and a base that the access sets."""
        found = [o.registers for f, o in _fields(op) if f.role == "result" or f.letter in TIED]
        return list(dict.fromkeys(found))

    def sources(self, op: Op) -> Sequence[Group]:
        """All operands but plain destinations."""
        found = [o.registers for field, o in _fields(op) if o.registers and field.role != "result"]
        return list(dict.fromkeys(found))

    def tied(self, op: Op) -> Sequence[str]:
        """Accumulators, bases that are incremented, and whatever no operand names."""
        if op.detail.parsed is None:
            return op.writes
        free = op.detail.parsed.operands[0].registers if _has_plain_result(op) else ()
        return [name for name in op.writes if name not in free]

    def register_class(self, group: Group) -> Sequence[Group]:
        """Registers, aligned pairs or predicates; never those of the frame."""
        return self._classes.get(group, ())

    def restricted(self, op: Op) -> Mapping[str, Collection[str]]:
        """Some vector instructions take a scalar only from r0 to r7."""
        return {o.registers[0]: _LOWEST for field, o in _fields(op) if field.letter in "SN"}

    def predicates(self) -> Sequence[str]:
        """First those that a compound of a compare and a jump can name."""
        return [name for (name,) in self.unreserved(("p0",))]

    def rename(self, op: Op, reads: Mapping[str, str], writes: Mapping[str, str]) -> Op | None:
        """Replace operands; a pair must become a pair."""
        parsed = op.detail.parsed
        if parsed is None or op.kind == "control" or (op.branch and op.branch.kind != "jump"):
            return None
        text = op.text
        for field, operand in list(zip(parsed.form.fields, parsed.operands, strict=True))[::-1]:
            names = writes if field.role == "result" or field.letter in TIED else reads
            group = tuple([names.get(name, name) for name in operand.registers])
            if group != operand.registers:
                if group not in self._classes:
                    return None
                text = text[: operand.start] + _spelt(group) + text[operand.end :]
        if op.guard and op.guard.register in reads:
            guard = re.sub(r"(?i)p[0-3]", reads[op.guard.register], text[: parsed.body], count=1)
            text = guard + text[parsed.body :]
        if gone := [f"<{name}>" for name in reads if is_temporary(name)]:
            kept = {key: n for key, n in op.detail.constants.items() if key not in gone}
            op = op.but(detail=op.detail.copy())
            op.detail.constants = kept
        made = self._changed(op, text, tuple(sorted(reads.get(name, name) for name in op.bypassed)))
        if made is None or made.writes != tuple([writes.get(name, name) for name in op.writes]):
            return None
        if any(reads.get(r, r) != writes.get(r, r) for r in self.tied(op) if r in op.reads):
            return None
        if any(reads.get(r, r) in made.bypassed for r in op.reads if r not in op.bypassed):
            return None
        return made if set(operands(made)) == {reads.get(r, r) for r in operands(op)} else None

    def copy(self, target: Group, source: Group) -> Op | None:
        """A transfer; of a vector, only in a file where it cannot be a qf value."""
        if self._has_qf and source[0] in hvx.VECTORS:
            return None
        return self._new(f"{_spelt(target)} = {_spelt(source)}")

    def copy_result(self, op: Op, target: Group, source: Group) -> Op | None:
        """No qf value, nor what may be a copy of one; no vector on a core that hides bits."""
        if not (self._has_qf and source[0] in hvx.VECTORS):
            return self.copy(target, source)
        is_copy = op.values and not op.access
        if hvx.writes_qf(op) or is_copy or hvx.HIDDEN_BITS in op.detail.constants:
            return None
        return self._new(f"{_spelt(target)} = {_spelt(source)}")

    def add(self, target: str, source: str | None, constant: int) -> Op | None:
        """An addition, or a transfer of a constant."""
        number = f"#{signed(constant)}"
        return self._new(f"{target} = {number if source is None else f'add({source},{number})'}")

    def select(
        self, target: Group, guard: Guard, held: Group | int, failed: Group | int
    ) -> Op | None:
        """`mux`, of single registers."""
        one, two = (f"#{v}" if isinstance(v, int) else _spelt(v) for v in (held, failed))
        if not guard.sense:
            one, two = two, one
        return self._new(f"{_spelt(target)} = mux({guard.register},{one},{two})")

    def jump(self, label: str) -> Op | None:
        """`jump`."""
        return self._new(f"jump {label}")

    def compute(self, target: str, value: Linear) -> list[Op] | None:
        """One instruction for a difference and a constant; else one for each term."""
        terms, number = sorted(value.registers, key=lambda term: -term[1]), f"#{value.constant}"
        if value.symbols:
            return None
        if len(terms) > 1 and (terms[0][1], terms[-1][1]) == (1, -1):
            first, *terms, last = terms
            texts = [f"{target} = add({first[0]},sub({number},{last[0]}))"]
        elif terms and 0 < terms[0][1] < 64:
            (name, factor), *terms = terms
            product = (
                f"add({name},{number})" if factor == 1 else f"add({number},mpyi({name},#{factor}))"
            )
            texts = [f"{target} = {product}"]
        else:
            texts = [f"{target} = {number}"]
        for name, factor in terms:
            if abs(factor) == 1:
                texts.append(f"{target} = {'add' if factor > 0 else 'sub'}({target},{name})")
            else:
                texts.append(f"{target} {'+' if factor > 0 else '-'}= mpyi({name},#{abs(factor)})")
        ops = [op for text in texts if (op := self._new(text)) and op.values]
        return ops if len(ops) == len(texts) else None

    def mask(self, target: str, source: str, bits: int) -> Op | None:
        """`and`."""
        return self._new(f"{target} = and({source},#{signed(bits)})")

    def shift_right(self, target: str, source: str, places: int) -> Op | None:
        """`lsr`."""
        return self._new(f"{target} = lsr({source},#{places})")

    def compare(self, predicate: str, relation: Relation, left: str, right: str | int) -> Op | None:
        """`cmp.eq` or `cmp.gtu`."""
        return self._new(f"{predicate} = cmp.{relation}({left},{_source(right)})")

    def jump_if(self, guard: Guard, label: str, likely: bool = False) -> Op | None:
        """`if (p) jump`, with its hint."""
        return self._new(f"{guard_text(guard, False)}jump:{'t' if likely else 'nt'} {label}")

    def set_up_loop(self, end: Op, label: str, count: str | int) -> Op | None:
        """`loop0` or `loop1`. An end that follows `spNloop0` sets p3 too."""
        if end.kind != "endloop" or len(end.writes) > 1:
            return None
        return self._new(f"loop{end.opcode[-1]}({label},{_source(count)})")

    def loop_end(self, end: Op, label: str) -> Op | None:
        """The same mark."""
        if end.kind != "endloop" or len(end.writes) > 1:
            return None
        return endloop(int(end.opcode[-1]), label).but(line=end.line)

    def retarget(self, branch: Op, label: str) -> Op | None:
        """The same jump to another label; the end of a hardware loop has none."""
        if branch.kind not in ("jump", "compare_jump"):
            return None
        target = branch.detail.operands[-1]
        return self._changed(
            branch, branch.text[: target.start] + label + branch.text[target.end :]
        )

    def invert(self, branch: Op, label: str) -> Op | None:
        """Negate the condition, and the hint with it."""
        moved = self.retarget(branch, label)
        if moved is None or not (moved.branch and moved.branch.conditional):
            return None
        if moved.guard:
            guard = Guard(moved.guard.register, not moved.guard.sense)
            text = guard_text(guard, bool(moved.bypassed)) + moved.text[moved.detail.parsed.body :]
        elif moved.kind == "jump":
            text, count = _EQUALITY.subn(lambda m: "!=" if "==" in m[0] else "==", moved.text, 1)
            if not count:
                return None
        else:
            text = _COMPARISON.sub(lambda m: "!" * (not m[1]) + m[2], moved.text, count=1)
        text = _HINT.sub(lambda m: "jump:nt" if m[1].lower() == "t" else "jump:t", text, count=1)
        return self._changed(moved, text)

    def displace(self, op: Op, delta: int) -> Op | None:
        """Change the offset from a base register."""
        parsed, address = op.detail.parsed, op.access and op.access.address
        if parsed is None or not address or parsed.form.mode not in ("R+#", "R") or address.symbols:
            return None
        pairs = zip(parsed.form.fields, parsed.operands, strict=True)
        parts = [operand for field, operand in pairs if field.role == "address"]
        offset = signed(address.constant + delta)
        if parsed.form.units:  # the text counts vectors
            offset, rest = divmod(offset, op.access.size if op.access else 1)
            if rest or hvx.LENGTH not in op.detail.constants:
                return None
        return self._changed(op, f"{op.text[: parts[0].end]}+#{offset}{op.text[parts[-1].end :]}")

    def post_increment(self, op: Op, step: int) -> Op | None:
        """`R++#`, or `R+#0`."""
        parsed, address = op.detail.parsed, op.access and op.access.address
        if not (parsed and address) or address.symbols or parsed.form.mode not in _PLAIN_MODES:
            return None
        parts = [parsed.operands[i] for i in parsed.form.address]
        if parsed.form.units:
            step, rest = divmod(step, op.access.size if op.access else 1)
            if rest or hvx.LENGTH not in op.detail.constants:
                return None
        offset = f"++#{step}" if step else "+#0"
        return self._changed(op, op.text[: parts[0].end] + offset + op.text[parts[-1].end :])

    def speculate(self, op: Op) -> Op | None:
        """Whatever neither touches memory nor sets status bits."""
        return None if op.access or op.branch or op.sticky or self.is_pinned(op) else op

    def predicate(self, op: Op, guard: Guard) -> Op | None:
        """Put ``if (p)`` before it, where the table has that form."""
        if op.guard or op.branch or op.detail.parsed is None or self.is_pinned(op):
            return None
        if guard.register in op.reads or guard.register in op.writes:
            return None
        made = self._changed(op, guard_text(guard, False) + op.text)
        same = made and (made.function, made.inputs, made.access) == (
            op.function,
            op.inputs,
            op.access,
        )
        return made if same else None

    def unguard(self, op: Op) -> Op | None:
        """Take ``if (p)`` away."""
        bypassed = tuple(
            [name for name in op.bypassed if op.guard is None or name != op.guard.register]
        )
        made = self._changed(op, op.text[op.detail.parsed.body :], bypassed)
        is_relative = made is not None and "gp" in made.reads  # `memw(#x)`, once it has no guard
        return None if is_relative else made

    def separate(self, branch: Op, predicate: str) -> tuple[Op, Op] | None:
        """A new-value jump as a compare and a jump."""
        found = _COMPARISON.search(branch.text) if branch.kind == "compare_jump" else None
        if found is None:
            return None
        test = decode(f"{predicate} = {found[2].replace('.new', '')}", branch.detail.constants)
        guard = guard_text(Guard(predicate, not found[1]), False)
        jump = self._changed(branch, guard + branch.text[branch.text.lower().index("jump") :], ())
        return (test.but(line=branch.line), jump) if test and jump else None

    def fuse(self, test: Op, branch: Op, register: str) -> Op | None:
        """A compare and a jump as a new-value jump."""
        found = _COMPARISON.search(test.text)
        if not (found and branch.guard and branch.kind == "jump") or test.guard or test.words > 1:
            return None
        name, _, arguments = "".join(found[2].split()).lower().rstrip(")").partition("(")
        sides = [f"{side}.new" if side == register else side for side in arguments.split(",")]
        if name == "cmp.eq" and sides[-1].endswith(".new"):
            sides.reverse()
        hint = _HINT.search(branch.text)
        negated = "!" * (bool(found[1]) == branch.guard.sense)
        target = branch.detail.operands[-1].target
        text = f"if ({negated}{name}({','.join(sides)})) jump:{hint[1] if hint else 'nt'} {target}"
        made = self._changed(branch, text, (register,))
        return made if made and set(made.inputs) == set(test.inputs) else None

    def is_pinned(self, op: Op) -> bool:
        """The frame's set-up, control registers, prefetches, padding and volatile accesses."""
        return op.kind in _PINNED_KINDS or op.alias_info.volatile or op.opcode == "nop"

    def is_prefetch(self, op: Op) -> bool:
        """`dcfetch`."""
        return op.kind == "prefetch" and not op.writes

    def duplicate(self, op: Op) -> Op | None:
        """Anything but the end of a hardware loop."""
        if self.is_pinned(op) or op.kind == "endloop":
            return None
        copy = op.placed(
            op.alias_info, op.line, "", "" if op.alias_info == NO_ALIAS_INFO else op.comment
        )
        copy.detail = op.detail.at(op.detail.distance, 0)
        return copy

    def remains(self, op: Op) -> str:
        """Its comment, unless that describes it."""
        comment = op.comment.strip() if op.alias_info == NO_ALIAS_INFO else ""
        return op.before + (f"\t{comment}\n" if comment else "")

    def is_plain(self, head: str) -> bool:
        return self.dialect.is_plain(head, self.program)

    def _changed(self, op: Op, text: str, bypassed: tuple[str, ...] | None = None) -> Op | None:
        made = decode(text, op.detail.constants)
        made = made and with_bypass(made, op.bypassed if bypassed is None else bypassed)
        if made is None:
            return None
        made = made.placed(op.alias_info, op.line, op.before, op.comment)
        if made.branch or made.kind == "loop":
            same = (
                made.detail.operands[-1].target == op.detail.operands[-1].target
                and made.kind == op.kind
            )
            reached = op.detail.reached if same else 0
            made.detail = made.detail.at(op.detail.distance, reached)
        return made

    def _new(self, text: str) -> Op | None:
        made = decode(text)
        return made and made.but()


def _fields(op: Op) -> Iterable[tuple[Field, Operand]]:
    parsed = op.detail.parsed
    return zip(parsed.form.fields, parsed.operands, strict=True) if parsed else ()


def _has_plain_result(op: Op) -> bool:
    fields = op.detail.parsed.form.fields
    return bool(fields) and fields[0].role == "result"


def _spelt(group: Group) -> str:
    return group[0] if len(group) == 1 else f"{group[1]}:{group[0][1:]}"


def _source(operand: str | int) -> str:
    return operand if isinstance(operand, str) else f"#{operand}"
