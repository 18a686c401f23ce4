"""Sizes and alignments by a module's data layout, for types that only its text shows."""

from __future__ import annotations

from vliwsched.codegen.ir import Type


def round_up(value: int, multiple: int) -> int:
    """Return the least multiple of `multiple` that is at least `value`."""
    return -(-value // multiple) * multiple


class DataLayout:
    """Makes `Type`s as LLVM would lay them out under a layout string that it has accepted."""

    def __init__(self, text: str) -> None:
        self.big_endian = False
        self.pointer_bits = 64
        self._align = {"p": 8, "i1": 1, "i8": 1, "i16": 2, "i32": 4, "i64": 4}
        for item in text.split("-"):
            name, *numbers = item.split(":")
            if name in ("e", "E"):
                self.big_endian = name == "E"
            elif name in ("p", "p0"):
                self.pointer_bits = int(numbers[0])
                self._align["p"] = int(numbers[1]) // 8
            elif name[:1] in ("i", "f", "v") and numbers:
                self._align[name] = int(numbers[0]) // 8

    def integer(self, bits: int) -> Type:
        """An integer is aligned like the next wider one that the layout lists."""
        widths = sorted(int(name[1:]) for name in self._align if name[0] == "i")
        like = next((width for width in widths if width >= bits), widths[-1])
        return _sized("int", bits, self._align[f"i{like}"])

    def floating(self, name: str, bits: int) -> Type:
        """A floating-point type."""
        result = _sized("float", bits, self._align.get(f"f{bits}", _natural(bits)))
        result.format = name
        return result

    def pointer(self) -> Type:
        """The pointer type."""
        return _sized("ptr", self.pointer_bits, self._align["p"])

    def vector(self, count: int, element: Type) -> Type:
        """A vector's lanes are packed bit against bit."""
        bits = count * element.bits
        result = _sized("vector", bits, self._align.get(f"v{bits}", _natural(bits)))
        result.count, result.members = count, (element,)
        return result

    def array(self, count: int, element: Type) -> Type:
        """An array type."""
        return Type("array", 0, count * element.size, element.align, count, (element,))

    def struct(self, fields: list[Type], packed: bool) -> Type:
        """A struct type."""
        offsets, end, align = [], 0, 1
        for member in fields:
            if not packed:
                end, align = round_up(end, member.align), max(align, member.align)
            offsets.append(end)
            end += member.size
        size = round_up(end, align)
        return Type("struct", 0, size, align, len(fields), tuple(fields), tuple(offsets))


def _natural(bits: int) -> int:
    return 1 << ((bits + 7) // 8 - 1).bit_length()


def _sized(kind: str, bits: int, align: int) -> Type:
    return Type(kind, bits, round_up((bits + 7) // 8, align), align)
