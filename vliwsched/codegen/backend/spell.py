"""Spell operations on physical registers. What no one form can do takes several."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from vliwsched.asm.statements import Statement
from vliwsched.codegen.target.machine import Target
from vliwsched.codegen.target.memory import Transfer
from vliwsched.codegen.target.operations import Operation
from vliwsched.codegen.target.registers import LINK
from vliwsched.isa.catalogue import Match, number
from vliwsched.isa.forms import Argument
from vliwsched.program.operation import NO_ALIAS_INFO, AliasInfo, Op
from vliwsched.semantics.effect import Effect
from vliwsched.semantics.linear import Linear, signed

HALVES = "d = s16(x)", "d = x & 0xffff0000 | u16(y)"
_ADDRESSES = ", for any address; or operators such as %hi and %lo, and forms that their results fit"
_PIECE = 7
"""The bits of a constant that are added at a time, where no form loads its upper part. Every
immediate is taken to hold so many."""


class Speller:
    """Collects the lines of one function."""

    def __init__(self, target: Target) -> None:
        self.target, self.notation = target, target.info.notation
        self.registers = target.registers
        self.lines: list[Statement] = []
        self.last: Op | None = None
        """On a machine with clusters, the instruction that was written last."""

    def does(self, does: str | Effect, **arguments: Argument) -> bool:
        """Write one instruction with this effect, if there is one."""
        effect = self.target.effect(does) if isinstance(does, str) else does
        for form, texts in self.target.catalogue.spellings(effect, arguments):
            if self._put(self.target.info.spell(form, texts), NO_ALIAS_INFO):
                return True
        return False

    def must(self, does: str, named: str, **arguments: Argument) -> None:
        """As `does`. ``named`` is how a machine file would say it. Raises `UnsupportedError`."""
        if not self.does(does, **arguments):
            raise self.target.missing(named)

    def operation(
        self, operation: Operation, result: Argument, sources: Sequence[Argument]
    ) -> bool:
        """Write an operation if it can have these sources. A branch's result is its label."""
        values = tuple([source.value for source in sources])
        kept = operation.immediates(values, self.registers.has_zero)
        chosen = operation.choose(kept) if kept is not None else None
        if not chosen or kept is None:
            return False
        if any(
            own and not value and own != Linear() for own, value in zip(values, kept, strict=True)
        ):
            return False
        sources, registers = list(sources), self.registers
        for n, operands in enumerate(chosen[0].operands if registers.guard else ()):
            if any(
                registers.is_guard(o) and not registers.reaches(o, sources[n]) for o in operands
            ):
                guard = registers.argument(registers.guard or "")
                self.move(guard, sources[n])
                sources[n] = guard
        arguments = dict(zip(operation.names, sources, strict=True))
        place, tied = result, chosen[0].tied
        if tied is not None and sources[tied] != result:
            place = self._spare() if result in sources else result
            self.move(place, sources[tied])
            arguments[operation.names[tied]] = place
        if not self._write(chosen[0].match, {**arguments, operation.result: place}):
            return False
        if place != result:
            self.move(result, place)
        return True

    def move(self, result: Argument, source: Argument) -> None:
        """Copy a register, or make a constant."""
        if self.does("d = x", d=result, x=source):
            return
        if source.value is None:
            raise self.target.missing("rd = ra")
        if not (
            self._in_halves(result, source) or self._in_two_parts(result, source, source.value)
        ):
            self._in_pieces(result, source.value)

    def add(self, result: Argument, base: Argument, offset: Argument) -> None:
        """Add an immediate of any size."""
        add = self.target.operation("d = x + y")
        mark = len(self.lines)
        if add and self.operation(add, result, [base, offset]):
            return
        del self.lines[mark:]
        if self.registers.remote and self.does("d = x + y", d=result, x=base, y=offset):
            return
        self.move(self._spare(), offset)
        if not (add and self.operation(add, result, [base, self._spare()])):
            raise self.target.missing("rd = ra + rb")

    def access(
        self, transfer: Transfer, data: Argument, base: Argument, offset: Argument, info: AliasInfo
    ) -> None:
        """Load or store at an offset of any size."""
        assert offset.value is not None
        if self.registers.has_link_file and data == self.registers.argument(LINK):
            if self.target.memory_form(transfer._replace(holder="link"), offset.value) is None:
                self._link_through_spare(transfer, base, offset, info)
                return
            transfer = transfer._replace(holder="link")
        form = self.target.memory_form(transfer, offset.value)
        if form is None and data != self._spare():
            self.add(self._spare(), base, offset)
            base, offset = self._spare(), number(0)
            form = self.target.memory_form(transfer, Linear())
        value = form.immediate(offset.value or Linear()) if form else None
        offset = offset if value is None or value.symbols else number(value.constant)
        if not (
            form and self._write(form.match, {"data": data, "base": base, "offset": offset}, info)
        ):
            cell = f"mem{8 * transfer.size}[ra + imm]"
            raise self.target.missing(f"{cell} = rb" if transfer.stores else f"rd = {cell}")

    def _link_through_spare(
        self, transfer: Transfer, base: Argument, offset: Argument, info: AliasInfo
    ) -> None:
        link = self.registers.argument(LINK)
        if transfer.stores:
            self.move(self._spare(), link)
        self.access(transfer, self._spare(), base, offset, info)
        if not transfer.stores:
            self.move(link, self._spare())

    def _write(
        self, match: Match, arguments: Mapping[str, Argument], info: AliasInfo = NO_ALIAS_INFO
    ) -> bool:
        texts = self.target.catalogue.texts(match, arguments)
        return texts is not None and self._put(
            self.target.info.spell(match.variant.form, texts), info
        )

    def _put(self, text: str, info: AliasInfo) -> bool:
        """Write an instruction, unless its registers lie on sides that no unit joins."""
        if self.registers.remote:
            if (made := self.target.parse(text)) is None:
                return False
            self.last = made
        self.lines += self.notation.statement(text, info)
        return True

    def _spare(self) -> Argument:
        assert self.registers.spare is not None
        return self.registers.argument(self.registers.spare)

    def _in_halves(self, result: Argument, source: Argument) -> bool:
        """Set the low half, and then replace the high one."""
        mark = len(self.lines)
        if self.does(HALVES[0], d=result, x=source) and self.does(
            HALVES[1], d=result, x=source, y=result
        ):
            return True
        del self.lines[mark:]
        return False

    def _in_two_parts(self, result: Argument, source: Argument, value: Linear) -> bool:
        """Load an upper part and join the rest. For a symbol, operators must give the parts."""
        mark = len(self.lines)
        for bits in range(8, 25):
            upper = self.target.operation(f"d = x << {bits}")
            if upper is None or upper.choose((None,)):
                continue
            for high, sign, low in self._splits(source.text, value, bits):
                join = self.target.operation(f"d = x {sign} y")
                if self.operation(upper, result, [high]) and (
                    low.value == Linear() or (join and self.operation(join, result, [result, low]))
                ):
                    return True
                del self.lines[mark:]
        return False

    def _splits(self, text: str, value: Linear, bits: int) -> list[tuple[Argument, str, Argument]]:
        """List the upper and the lower parts of a value, each with the sign that joins them.

        An operator's result stands with a number that must fit in its place.
        """
        ones, half = (1 << bits) - 1, 1 << bits - 1
        if not value.symbols:
            low = value.constant & ones
            return [
                (number((value.constant - rest & 0xFFFF_FFFF) >> bits), sign, number(rest))
                for sign, rest in (("+", (low ^ half) - half), ("|", low), ("+", low))
            ]
        if not (halves := self.target.info.halves(text, bits)):
            return []
        high = Argument(halves.high, Linear(constant=1))
        lower = Argument(halves.low, Linear(constant=halves.farthest))
        return [(high, sign, lower) for sign in ("|+" if halves.farthest == ones else "+")]

    def _in_pieces(self, result: Argument, value: Linear) -> None:
        shifts = ("d = x << y", "d = x << y[4:0]", "d = x << u8(y)")
        if value.symbols:
            raise self.target.missing("rd = imm", _ADDRESSES)
        if abs(value.constant) < 1 << _PIECE:
            raise self.target.missing("rd = imm")
        self.move(result, number(signed(value.constant) >> _PIECE))
        if not any(self.does(each, d=result, x=result, y=number(_PIECE)) for each in shifts):
            raise self.target.missing("rd = imm")
        if rest := value.constant & (1 << _PIECE) - 1:
            self.must("d = x + y", "rd = ra + imm", d=result, x=result, y=number(rest))
