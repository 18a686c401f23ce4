"""Write global variables as data directives, in the module's byte order."""

from __future__ import annotations

from itertools import groupby

from vliwsched.asm.statements import Statement
from vliwsched.codegen.ir import Type, UnsupportedError, Value, Variable
from vliwsched.codegen.lower.symbols import Symbols
from vliwsched.codegen.read.syntax import constant_offset, signed
from vliwsched.program.data import MAX_DATA_BYTES


def check_size(size: int, what: str) -> None:
    """Refuse an object that is larger than the assembly reader takes."""
    if size > MAX_DATA_BYTES:
        raise UnsupportedError(f"{what} {MAX_DATA_BYTES >> 30} GB", "make it smaller")


def variable_lines(symbols: Symbols, variable: Variable) -> list[Statement]:
    """Return the lines that define a variable."""
    assert variable.initialiser
    size = max(variable.type.size, 1)
    check_size(size, "more than")
    image = _Image(symbols)
    image.put(variable.initialiser, 0)
    notation, name = symbols.notation, symbols.name(variable.name)
    lines = notation.variable_head(name, variable.exported, max(variable.align, 4), not image.parts)
    end = 0
    for offset, width, texts in image.parts:
        lines += notation.skip(offset - end)
        for text, equal in groupby(texts):
            lines += notation.values(width, text, len(list(equal)))
        end = offset + width * len(texts)
    return lines + notation.skip(size - end)


class _Image:
    """The parts of an initialiser that are not zero, in order: offset, item size and items."""

    def __init__(self, symbols: Symbols) -> None:
        self.symbols = symbols
        self.big_endian = symbols.module.big_endian
        self.parts: list[tuple[int, int, list[str]]] = []

    def put(self, value: Value, offset: int) -> None:
        kind, type_, data = value
        if kind == "bytes":
            self._add(offset, 1, [str(byte) for byte in data])
        elif kind == "aggregate" and type_.kind == "vector" and type_.scalar.bits % 8:
            lanes = enumerate(data[::-1] if self.big_endian else data)
            self._number(sum(lane.data << n * lane.type.bits for n, lane in lanes), type_, offset)
        elif kind == "aggregate":
            for index, member in enumerate(data):
                self.put(member, offset + type_.member(index)[1])
        elif kind != "zero":
            terms, number = self._linear(value)
            if terms:
                self._address(terms, number, type_, offset)
            else:
                self._number(number % (1 << type_.bits), type_, offset)

    def _add(self, offset: int, width: int, texts: list[str]) -> None:
        if self.parts:
            start, last_width, last = self.parts[-1]
            if last_width == width and start + width * len(last) == offset:
                last += texts
                return
        self.parts.append((offset, width, texts))

    def _number(self, number: int, type_: Type, offset: int) -> None:
        size = (type_.bits + 7) // 8
        width = next(n for n in (4, 2, 1) if size % n == 0 and offset % n == 0)
        items = [str(number >> 8 * at & (1 << 8 * width) - 1) for at in range(0, size, width)]
        if number:
            self._add(offset, width, items[::-1] if self.big_endian else items)

    def _address(self, terms: dict[str, int], number: int, type_: Type, offset: int) -> None:
        added = [name for name, factor in terms.items() if factor == 1]
        taken = [name for name, factor in terms.items() if factor == -1]
        wide_difference = taken and type_.bits > 32
        if len(added) != 1 or len(terms) > 1 + len(taken) or type_.bits < 32 or wide_difference:
            raise UnsupportedError(
                "arithmetic on addresses in its initialiser", "set it at run time"
            )
        text = self.symbols.notation.address(" - ".join(added + taken), signed(number, 32))
        self._add(offset + (type_.bits // 8 - 4 if self.big_endian else 0), 4, [text])

    def _linear(self, value: Value) -> tuple[dict[str, int], int]:
        """Return a constant as a factor for each symbol, plus a number."""
        kind, _, data = value
        if kind in ("int", "zero"):
            return {}, data or 0
        if kind == "label":
            return {}, self.symbols.label_number(value)
        if kind == "symbol":
            return {self.symbols.name(self.symbols.pointer_to(data[0])): 1}, data[1]
        if kind != "expression" or data.opcode in ("mul", "xor"):
            raise UnsupportedError(
                "an initialiser that is no sum of addresses", "set it at run time"
            )
        terms, number = self._linear(data.operands[0])
        if data.opcode == "getelementptr":
            if any(index.kind != "int" for index in data.operands[1:]):
                raise UnsupportedError(
                    "an address as an index in its initialiser", "set it at run time"
                )
            number += constant_offset(data.element, data.operands[1:])
        elif data.opcode in ("add", "sub"):
            sign = 1 if data.opcode == "add" else -1
            others, other = self._linear(data.operands[1])
            terms = terms | {name: terms.get(name, 0) + sign * n for name, n in others.items()}
            number += sign * other
        return {name: factor for name, factor in terms.items() if factor}, number
