"""Rewrites that need a declared machine's guards, sides or addressing modes."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from vliwsched.isa.catalogue import number
from vliwsched.isa.custom.addressing import Addressing
from vliwsched.isa.custom.functions import countdown
from vliwsched.isa.custom.info import DeclaredInfo
from vliwsched.isa.forms import GUARD, Group
from vliwsched.isa.rewriter import Relation
from vliwsched.isa.rewriting import SemanticRewriter
from vliwsched.program.operation import AND, SHIFT_RIGHT, Guard, Op
from vliwsched.semantics.effect import Effect
from vliwsched.semantics.expression import name
from vliwsched.semantics.linear import Linear, signed
from vliwsched.semantics.simplify import make, negation, unsigned

_X, _Y = name("x"), name("y")
_CHUNKS = 15, 11, 7, 4
"""The widths of the pieces from which a constant may be built: usual ones for an immediate."""
_ABOVE_ONE = [
    (function, (Linear(constant=limit),))
    for function, limit in (("cmp.gtu", 1), ("cmp.geu", 2), ("cmp.ne", 1))
]
"""The tests by which a count of n, from 1 up, gives n turns."""


def _ends_loop(op: Op) -> bool:
    return bool(op.branch and op.writes and countdown(op.detail.form))


class FormRewriter(SemanticRewriter):
    """All that `DeclaredRewriter` finds among the forms."""

    info: DeclaredInfo

    def sides(self, group: Group) -> Sequence[Sequence[Group]]:
        """If copies lead from each to each."""
        if group not in self._sides:
            classes = self.info.classes_by_side(group) if self.alternatives(group) else []
            free = [self.unreserved(each[0]) for each in classes]
            ends = [each[0][:1] for each in classes]
            linked = all(self.copy(one, other) for one in ends for other in ends)
            self._sides[group] = free if linked and len(free) > 1 else []
        return self._sides[group]

    _cached_sides: dict[Group, Sequence[Sequence[Group]]] | None = None

    @property
    def _sides(self) -> dict[Group, Sequence[Sequence[Group]]]:
        if self._cached_sides is None:
            self._cached_sides = {}
        return self._cached_sides

    def restricted(self, op: Op) -> Mapping[str, Collection[str]]:
        """Those whose operand, or guard, takes only a part of their class."""
        form, arguments = self._instance(op)
        limits: dict[str, frozenset[str]] = {}
        for own, argument in arguments.items():
            file = form.operands[own].file if own in form.operands else ""
            allowed = self.info.guard_registers if own == GUARD else self.info.part_of_class(file)
            for part, _ in argument.parts if allowed else ():
                limits[part] = limits.get(part, allowed) & allowed
        return limits

    def predicates(self) -> Sequence[str]:
        """The registers of guards that the convention gives out."""
        return [name for name in sorted(self.info.guard_registers) if self.alternatives((name,))]

    def predicate(self, op: Op, guard: Guard) -> Op | None:
        """With a prefix of `guards`."""
        if op.guard or op.branch or self.is_pinned(op) or not op.detail.form.writable:
            return None
        return self._guarded(op, guard)

    def unguard(self, op: Op) -> Op | None:
        """Without its prefix."""
        return self._like(op, self._parse(op.detail.code[op.detail.start :])) if op.guard else None

    def _guarded(self, op: Op, guard: Guard) -> Op | None:
        text = self.info.guarded(op, guard)
        return self._like(op, self._parse(text)) if text else None

    def jump_if(self, guard: Guard, label: str, likely: bool = False) -> Op | None:
        """A jump with a prefix."""
        jump = self.jump(label)
        return jump and self._guarded(jump, guard)

    def compare(self, predicate: str, relation: Relation, left: str, right: str | int) -> Op | None:
        """Whatever form gives 1 or 0."""
        y = number(right) if isinstance(right, int) else self._register((right,))
        test = make("eq", _X, _Y) if relation == "eq" else make("lt", _Y, _X)
        arguments = {"d": self._register((predicate,)), "x": self._register((left,)), "y": y}
        return self._compute(test, arguments)

    def separate(self, branch: Op, predicate: str) -> tuple[Op, Op] | None:
        """Whatever form gives its condition, or the opposite, and a jump with a prefix."""
        form, arguments = self._instance(branch)
        condition = form.effect and form.effect.jump and form.effect.jump.condition
        label = self._label(branch)
        if not (condition and label) or branch.guard or branch.writes or branch.access:
            return None
        arguments = {**arguments, "<d>": self._register((predicate,))}
        for sense, value in (True, condition), (False, negation(condition)):
            test = next(self._made(Effect((("<d>", value),)), arguments), None)
            jump = self.jump_if(Guard(predicate, sense), arguments[label].text)
            if test and jump:
                return test.but(line=branch.line), self.info.placed(jump, branch)
        return None

    def compute(self, target: str, value: Linear) -> list[Op] | None:
        """By Horner's rule on the bits of the factors, and then the constant."""
        if value.symbols:
            return None
        ops: list[Op | None] = []
        shift = 0
        for bit in reversed(range(max([abs(n).bit_length() for _, n in value.registers] + [0]))):
            terms = [(n < 0, name) for name, n in value.registers if abs(n) >> bit & 1]
            for negative, register in sorted(terms):
                if shift and ops:
                    ops.append(self._operation("shl", target, target, shift))
                first = target if ops else 0
                if first or negative:
                    ops.append(
                        self._operation("sub" if negative else "add", target, first, register)
                    )
                else:
                    ops.append(self.copy((target,), (register,)))
                shift = 0
            shift += bool(bit)
        if shift and ops:
            ops.append(self._operation("shl", target, target, shift))
        if not ops:
            return self._constant(target, value.constant)
        ops += [self.add(target, target, value.constant)] if value.constant else []
        return [op for op in ops if op] if all(ops) else None

    def mask(self, target: str, source: str, bits: int) -> Op | None:
        """A form that the checker knows for one."""
        op = self._operation("and", target, source, bits)
        return op if op and op.function == AND else None

    def shift_right(self, target: str, source: str, places: int) -> Op | None:
        """A form that the checker knows for one."""
        op = self._operation("shr", target, source, places)
        return op if op and op.function == SHIFT_RIGHT else None

    def _constant(self, target: str, constant: int) -> list[Op] | None:
        if op := self.add(target, None, constant):
            return [op]
        for bits in _CHUNKS:
            low = constant & (1 << bits) - 1
            shift, add = self._operation("shl", target, target, bits), self.add(target, target, low)
            if shift and add and constant >> bits != constant:
                high = self._constant(target, constant >> bits)
                return high and [*high, shift, *[add] * bool(low)]
        return None

    def _operation(self, op: str, target: str, left: str | int, right: str | int) -> Op | None:
        x, y = (number(v) if isinstance(v, int) else self._register((v,)) for v in (left, right))
        arguments = {"d": self._register((target,)), "x": x, "y": y}
        amounts = (_Y, unsigned(_Y, 5)) if op in ("shl", "shr") else (_Y,)  # ours are below 32
        found = (self._compute(unsigned(make(op, _X, each), 32), arguments) for each in amounts)
        return next(filter(None, found), None)

    def groups(self, op: Op) -> Sequence[Group]:
        """A hardware loop's count stays in its register, where a new set-up will put another."""
        return [] if _ends_loop(op) else super().groups(op)

    def retarget(self, branch: Op, label: str) -> Op | None:
        """The end of a hardware loop goes only where its count was meant for."""
        return None if _ends_loop(branch) else super().retarget(branch, label)

    def loop_end(self, end: Op, label: str) -> Op | None:
        """The same form with another label."""
        counts = (end.function, end.inputs[1:]) in _ABOVE_ONE and _ends_loop(end)
        return super().retarget(end, label) if counts and not end.guard else None

    def set_up_loop(self, end: Op, label: str, count: str | int) -> Op | None:
        """Whatever form puts the count in its register."""
        if not self.loop_end(end, label):
            return None
        if isinstance(count, int):
            return self.add(end.writes[0], None, count)
        return self.copy(end.writes, (count,))

    def displace(self, op: Op, delta: int) -> Op | None:
        """In another addressing mode, if need be."""
        address = op.access and op.access.address
        moved = super().displace(op, delta)
        if moved or not address or any(op.values):
            return moved
        return self._addressed(op, signed(address.constant + delta), 0)

    def post_increment(self, op: Op, step: int) -> Op | None:
        """In a mode that steps the base. Without its step, an access stays where it is."""
        address = op.access and op.access.address
        stepped_first = address and not step and any(op.values)
        return self._addressed(op, address.constant if address and stepped_first else 0, step)

    def _addressed(self, op: Op, offset: int, step: int) -> Op | None:
        form, arguments = self._instance(op)
        base, address = self._addressing.base(form), op.access and op.access.address
        if not (base and address) or address.symbols or self.info.is_fixed(op):
            return None
        prefix, given = op.detail.code[: op.detail.start], {n: a.text for n, a in arguments.items()}
        for mode, texts in self._addressing.modes(form, offset, step):
            texts = {**given, **texts, mode.base: given[base], op.detail.form.unit: ""}
            made = self._parse(prefix + self.info.spell(mode.form, texts, op))
            if made and made.access and made.access.address == address._replace(constant=offset):
                return self.info.placed(made, op)
        return None

    _cached_addressing: Addressing | None = None

    @property
    def _addressing(self) -> Addressing:
        if self._cached_addressing is None:
            self._cached_addressing = Addressing(self.info.forms)
        return self._cached_addressing
