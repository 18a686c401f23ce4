"""The `Rewriter` of any instruction set whose forms say what they compute.

It asks the catalogue for a form with the effect that it wants. Each new operation is made as text
and parsed, as its reader will parse it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence

from vliwsched.isa.catalogue import number, symbol
from vliwsched.isa.dialect import Dialect
from vliwsched.isa.forms import GUARD, Argument, Form, Group, Instance
from vliwsched.isa.rewriter import Rewriter
from vliwsched.program.model import Program
from vliwsched.program.operation import Guard, Op
from vliwsched.semantics.effect import Effect, Jump
from vliwsched.semantics.expression import Expr, name
from vliwsched.semantics.linear import Linear, as_linear, linear, signed
from vliwsched.semantics.simplify import make, negation, unsigned

_X, _Y = name("x"), name("y")
_SUM = unsigned(make("add", _X, _Y), 32)


class SemanticRewriter(Rewriter):
    """A dialect adds only what it knows of labels and directives."""

    def __init__(self, dialect: Dialect, program: Program) -> None:
        super().__init__(dialect, program)
        assert dialect.info is not None
        self.info = dialect.info
        self._parser = self.info.parser(program)
        self._parsed: dict[str, Op | None] = {}
        self._instances: dict[str, Instance] = {}
        self._dismissible: dict[Form, bool] = {}
        self._offsets: dict[Form, list[tuple[str, int]]] = {}
        self._copies: dict[tuple[Group, Group], Op | None] = {}
        self._sums: dict[tuple[str, str | None, int], Op | None] = {}

    def groups(self, op: Op) -> Sequence[Group]:
        """Its operands' registers, and those that it uses without one."""
        return self._groups(op, (*op.writes, *op.reads))

    def results(self, op: Op) -> Sequence[Group]:
        """Those of `groups` that it writes."""
        return self._groups(op, op.writes)

    def tied(self, op: Op) -> Sequence[str]:
        """Results that are read through the same operand, or that no operand names."""
        form, arguments = self._instance(op)
        free = [own for own, each in form.operands.items() if each.writes and not each.reads]
        untied = {part for own in free for part, _ in arguments[own].parts}
        return [part for part in op.writes if part not in untied]

    def register_class(self, group: Group) -> Sequence[Group]:
        """The other registers of its file."""
        return self.info.register_class(group)

    def rename(self, op: Op, reads: Mapping[str, str], writes: Mapping[str, str]) -> Op | None:
        """Replace operands."""
        if op.branch and op.branch.kind != "jump":
            return None
        form, arguments = self._instance(op)
        texts = {}
        for own, argument in arguments.items():
            operand, old = form.operands.get(own), tuple([part for part, _ in argument.parts])
            names = writes if operand and operand.writes else reads
            new = tuple([names.get(part, part) for part in old])
            if new != old and (operand or own == GUARD):
                if (text := self.info.register(operand.file if operand else "", new)) is None:
                    return None
                texts[own] = text
        made = self._edited(op, texts)
        if made is None or made.writes != tuple([writes.get(r, r) for r in op.writes]):
            return None
        if any(reads.get(r, r) != writes.get(r, r) for r in self.tied(op) if r in op.reads):
            return None
        timing_of = self.dialect.machine.timing_of
        alike = made.kind == op.kind or timing_of(made.kind) == timing_of(op.kind)
        same = alike and made.function == op.function
        return made if same and set(made.reads) == {reads.get(r, r) for r in op.reads} else None

    def copy(self, target: Group, source: Group) -> Op | None:
        """Whatever form moves one such register to another."""
        key = target, source
        if key not in self._copies:
            to, value = self._register(target), self._register(source)
            bits = sum(bits for _, bits in value.parts)
            self._copies[key] = self._compute(name("x", bits), {"d": to, "x": value})
        return _fresh(self._copies[key])

    def add(self, target: str, source: str | None, constant: int) -> Op | None:
        """An addition, or a move of a constant."""
        key = target, source, constant
        if key not in self._sums:
            arguments = {"d": self._register((target,)), "x": number(constant)}
            if source is not None:
                arguments["y"] = self._register((source,))
            self._sums[key] = self._compute(_X if source is None else _SUM, arguments)
        return _fresh(self._sums[key])

    def select(
        self, target: Group, guard: Guard, held: Group | int, failed: Group | int
    ) -> Op | None:
        """A choice between words."""
        x, y = (number(v) if isinstance(v, int) else self._register(v) for v in (held, failed))
        test = self._register((guard.register,))
        condition = name("p", test.parts[0][1])
        value = make("select", condition if guard.sense else negation(condition), _X, _Y)
        return self._compute(value, {"d": self._register(target), "p": test, "x": x, "y": y})

    def jump(self, label: str) -> Op | None:
        """A jump to a label."""
        made = self._made(Effect(jump=Jump("goto", _X)), {"x": symbol(label)})
        return next((op for op in made if op.branch and op.branch.target == label), None)

    def retarget(self, branch: Op, label: str) -> Op | None:
        """Replace the label."""
        own = self._label(branch)
        return self._edited(branch, {own: label}) if own else None

    def invert(self, branch: Op, label: str) -> Op | None:
        """The form with the opposite condition, or the same under the opposite guard."""
        form, arguments = self._instance(branch)
        effect, own = form.effect, self._label(branch)
        if not (own and effect and effect.jump) or branch.writes or branch.access:
            return None
        if GUARD in arguments:
            text = None if effect.jump.condition else self.info.opposite(branch, {own: label})
            return self._like(branch, self._parse(text) if text else None)
        if effect.jump.condition is None:
            return None
        opposite = effect.jump._replace(condition=negation(effect.jump.condition))
        made = self._made(Effect(jump=opposite), {**arguments, own: symbol(label)}, branch)
        return next((op for op in made if bool(op.guard) == bool(branch.guard)), None)

    def displace(self, op: Op, delta: int) -> Op | None:
        """Change an immediate that serves the address alone; one with symbols keeps its text."""
        form, arguments = self._instance(op)
        if not (op.access and op.access.address):
            return None
        if form not in self._offsets:
            self._offsets[form] = _address_terms(form.effect)
        wanted = op.access.address.plus(linear((), (), delta))
        for own, scale in self._offsets[form]:
            text, value, _ = arguments[own]
            if value is None or delta % scale:
                continue
            step = delta // scale
            moved = f"(({text}) {'-' if step < 0 else '+'} {abs(step)})"
            moved = moved if value.symbols else str(signed(value.constant + step))
            made = self._edited(op, {own: moved})
            if made and made.access and made.access.address == wanted and self._fits(made):
                return made if made.function == op.function else None
        return None

    def may_speculate(self, op: Op) -> bool:
        """What is known to compute cannot fault, and a load may have a dismissible form."""
        form = self.info.form(op)
        if self.is_pinned(op) or op.branch or op.sticky or form.effect is None:
            return False
        if op.access is None or op.access.dismissible:
            return self.dialect.machine.classes[op.kind].busy == 1
        if form not in self._dismissible:
            self._dismissible[form] = form in self.info.forms and bool(self._dismissed(op))
        return self._dismissible[form]

    def speculate(self, op: Op) -> Op | None:
        """The operation itself, or its dismissible form."""
        if not self.may_speculate(op):
            return None
        return op if op.access is None or op.access.dismissible else self._dismissed(op)

    def is_pinned(self, op: Op) -> bool:
        """Volatile accesses, and whatever the instruction set pins."""
        return op.alias_info.volatile or self.info.is_pinned(op)

    def comment_text(self, text: str) -> str:
        """In the dialect's notation."""
        return self.info.notation.comment(text) + "\n"

    def _instance(self, op: Op) -> Instance:
        key = self.info.code(op)
        if key not in self._instances:
            self._instances[key] = self.info.instance(op)
        return self._instances[key]

    def _groups(self, op: Op, registers: Sequence[str]) -> list[Group]:
        whole: dict[str, Group] = {}
        for argument in self._instance(op).arguments.values() if self.info.has_pairs else ():
            group = tuple([part for part, _ in argument.parts if part])
            whole.update({part: group for part in group if len(group) > len(whole.get(part, ()))})
        return list(dict.fromkeys([whole.get(part, (part,)) for part in registers]))

    def _label(self, branch: Op) -> str | None:
        operands = self.info.form(branch).operands
        is_jump = branch.branch and branch.branch.kind == "jump"
        return next((n for n, each in operands.items() if each.kind == "label" and is_jump), None)

    def _register(self, group: Group) -> Argument:
        return Argument("", None, tuple([p for part in group for p in self.info.parts(part)]))

    def _fits(self, op: Op) -> bool:
        form, arguments = self._instance(op)
        values = ((operand, arguments[own].value) for own, operand in form.operands.items())
        return all(value is None or operand.takes(value) for operand, value in values)

    def _dismissed(self, op: Op) -> Op | None:
        form, arguments = self._instance(op)
        assert form.effect is not None
        return next(self._made(form.effect, arguments, op, lambda f: f.dismissible), None)

    def _compute(self, value: Expr, arguments: Mapping[str, Argument]) -> Op | None:
        return next(self._made(Effect((("d", value),)), arguments), None)

    def _made(
        self,
        effect: Effect,
        arguments: Mapping[str, Argument],
        like: Op | None = None,
        suits: Callable[[Form], bool] = lambda form: True,
    ) -> Iterator[Op]:
        """Yield operations with an effect, the cheapest first, in the place of ``like``."""
        for form, texts in self.dialect.catalogue.spellings(effect, arguments):
            made = self._parse(self.info.spell(form, texts, like)) if suits(form) else None
            if made and self._fits(made):
                yield self.info.placed(made, like) if like else made.but(comment="\n")

    def _edited(self, op: Op, texts: Mapping[str, str]) -> Op | None:
        if self.info.is_fixed(op):
            return None
        return self._like(op, self._parse(self.info.edited(op, texts)))

    def _like(self, op: Op, made: Op | None) -> Op | None:
        return made and self.info.placed(made, op)

    def _parse(self, text: str) -> Op | None:
        if text not in self._parsed:
            self._parsed[text] = self._parser(text)
        return self._parsed[text]


def _fresh(op: Op | None) -> Op | None:
    """Passes tell operations apart by their identity."""
    return op and op.but()


def _address_terms(effect: Effect | None) -> list[tuple[str, int]]:
    """The names that serve nothing but the address, each with its factor there."""
    if not (effect and effect.address):
        return []
    address = as_linear(effect.address, lambda leaf: Linear.of(leaf.value))
    elsewhere = effect._replace(address=None).names()
    return [term for term in address.registers if term[0] not in elsewhere] if address else []
