"""The members of libstdc++'s `std::string`, which its header leaves to the library.

Overloads differ mostly in how they name some characters, so each is made from one of `_TEXTS`.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from vliwsched.sim.library.cxx import new, throw
from vliwsched.sim.library.process import Process, provide
from vliwsched.sim.library.strings import difference
from vliwsched.sim.memory import END

CLASS = "St7__cxx1112basic_stringIcSt11char_traitsIcESaIcEE"
_ITERATOR = "N9__gnu_cxx17__normal_iteratorIPKcS4_EE"
_LOCAL = 15
"""So many characters lie in the object itself."""


class String:
    """An object: a pointer, a length, and the capacity or the characters."""

    def __init__(self, c: Process, address: int) -> None:
        self.c, self.address, self.local = c, address, address + 2 * c.pointer_size

    @property
    def start(self) -> int:
        """The address of its characters."""
        return self.c.pointer_at(self.address)

    @property
    def length(self) -> int:
        """How many it has."""
        return self.c.pointer_at(self.address, 1)

    @property
    def capacity(self) -> int:
        """How many fit."""
        return _LOCAL if self.start == self.local else self.c.pointer_at(self.local)

    def part(self, at: int = 0, count: int = END) -> bytes:
        """Return some characters."""
        return self.c.memory.read(self.start + at, self._limited(at, count))

    def _limited(self, at: int, count: int) -> int:
        return (
            min(count, self.length - at)
            if at <= self.length
            else throw("std::out_of_range", self.c)
        )

    def construct(self, text: bytes = b"") -> int:
        """Make an object of raw memory."""
        self.c.set_pointers(self.address, self.local, 0)
        return self.assign(text)

    def dispose(self) -> None:
        """Give its characters back."""
        if self.start != self.local:
            self.c.memory.release(self.start)

    def reserve(self, least: int) -> None:
        """Make room, for twice as many at least."""
        if least > self.capacity:
            self.move(max(least, 2 * self.capacity))

    def move(self, capacity: int) -> None:
        """Give the characters a new place."""
        text = self.part() + b"\0"
        start = self.local if capacity <= _LOCAL else new(self.c, capacity + 1)
        self.dispose()
        self.c.set_pointers(self.local, capacity)
        self.c.set_pointers(self.address, start)
        self.c.memory.write(start, text)

    def replace(self, at: int, count: int, text: bytes) -> int:
        """Put a text in the place of some characters, and return the object's address."""
        text += self.part(at + self._limited(at, count))
        self.reserve(at + len(text))
        self.c.memory.write(self.start + at, text + b"\0")
        self.c.set_pointers(self.address + self.c.pointer_size, at + len(text))
        return self.address

    def take(self, address: int) -> int:
        """Construct from another string, which is left empty. Characters on the heap stay there."""
        other = String(self.c, address)
        if other.start == other.local:
            self.construct(other.part())
        else:
            self.c.set_pointers(self.address, other.start, other.length, other.capacity)
        other.construct()
        return self.address

    def assign(self, text: bytes) -> int:
        """Replace all."""
        return self.replace(0, END, text)

    def append(self, text: bytes) -> int:
        """Add at the end."""
        return self.replace(self.length, 0, text)


def _repeated(c: Process, count: int, character: int) -> bytes:
    return bytes([character & 255]) * count if count < END else throw("std::length_error", c)


_TEXTS: dict[str, tuple[str, Callable[..., bytes]]] = {
    "PKc": ("s", lambda c, text: text),
    "PKcm": ("uL", lambda c, start, count: c.memory.read(start, count)),
    "RKS4_": ("u", lambda c, other: String(c, other).part()),
    "RKS4_mm": ("uLL", lambda c, other, *part: String(c, other).part(*part)),
    "mc": ("Lu", _repeated),
    "c": ("u", lambda c, character: bytes([character & 255])),
}
"""By their mangled types: the signature of some parameters, and the characters that they name."""


def _member(names: str, signature: str, function: Callable[..., Any]) -> None:
    """Add members by their mangled names and parameters; ``function`` takes the `String` first."""
    mangled = " ".join(f"_ZN{const}{CLASS}{name}" for name in names.split() for const in ("", "K"))
    provide(
        signature.replace(":", ":u"), mangled, lambda c, at, *rest: function(String(c, at), *rest)
    )


def _overloads(names: str, result: str, counts: int, function: Callable[..., Any]) -> None:
    """Add members that take ``counts`` numbers, and then characters in any of the ways."""

    def call(text: Callable[..., bytes], own: String, *given: int) -> Any:
        return function(own, *given[:counts], text(own.c, *given[counts:]))

    for types, (letters, text) in _TEXTS.items():
        for allocator in "", "RKS3_":
            whole = " ".join(f"{name}E{'m' * counts}{types}{allocator}" for name in names.split())
            _member(whole, f"{result}:{'L' * counts}{letters}", partial(call, text))


def _compare(left: bytes, right: bytes) -> int:
    common = min(len(left), len(right))
    return difference(left[:common], right[:common]) or len(left) - len(right)


def _search(name: str, own: String, wanted: bytes, at: int) -> int:
    text, at = own.part(), min(at, END)
    if name in ("find", "rfind"):
        return text.find(wanted, at) if name == "find" else text.rfind(wanted, 0, at + len(wanted))
    places = range(at, len(text)) if "first" in name else range(min(at, len(text) - 1), -1, -1)
    return next((n for n in places if (text[n] in wanted) != ("not" in name)), -1)


def _searches(name: str) -> None:
    def counted(own: String, start: int, at: int, count: int) -> int:
        return _search(name, own, own.c.memory.read(start, count), at)

    def plain(text: Callable[..., bytes], own: String, wanted: object, at: int) -> int:
        return _search(name, own, text(own.c, wanted), at)

    _member(f"{len(name)}{name}EPKcmm", "L:uLL", counted)
    for types in "PKc", "RKS4_", "c":
        letter, text = _TEXTS[types]
        _member(f"{len(name)}{name}E{types}m", f"L:{letter}L", partial(plain, text))


def _create(own: String, place: int, old: int) -> int:
    """The object may not be constructed yet."""
    wanted = own.c.pointer_at(place)
    capacity = max(wanted, 2 * old) if wanted > old else wanted
    own.c.set_pointers(place, capacity)
    return new(own.c, capacity + 1)


def _mutate(own: String, at: int, count: int, start: int, length: int) -> None:
    """Replace into a new place, but leave the length to the caller."""
    before = own.length
    own.replace(
        at, count, own.c.memory.read(start, length) if start else _repeated(own.c, length, 0)
    )
    own.c.set_pointers(own.address + own.c.pointer_size, before)


def _resize(own: String, length: int, character: int = 0) -> None:
    kept = min(length, own.length)
    own.replace(kept, END, _repeated(own.c, length - kept, character))


def _move_assign(own: String, address: int) -> int:
    if address != own.address:
        own.dispose()
        own.take(address)
    return own.address


def _swap(own: String, address: int) -> None:
    spare = String(own.c, own.c.new(bytes(2 * own.c.pointer_size + _LOCAL + 1)))
    spare.take(address)
    _move_assign(String(own.c, address), own.address)
    own.take(spare.address)
    own.c.memory.release(spare.address)


def _copy(own: String, target: int, count: int, at: int) -> int:
    text = own.part(at, count)
    own.c.memory.write(target, text)
    return len(text)


def _at(own: String, index: int) -> int:
    return own.start + index if index < own.length else throw("std::out_of_range", own.c)


def _substr(c: Process, result: int, address: int, at: int, count: int) -> int:
    return String(c, result).construct(String(c, address).part(at, count))


def _copy_range(c: Process, target: int, first: int, last: int) -> None:
    c.memory.write(target, c.memory.read(first, last - first))


def _set_length(own: String, length: int) -> None:
    own.c.set_pointers(own.address + own.c.pointer_size, length)
    own.c.memory.store(own.start + length, 1, 0)


def _splice(own: String, first: int, last: int, text: bytes = b"") -> int:
    """Replace between two iterators, and return the one that ``first`` has become."""
    at = first - own.start
    own.replace(at, last - first, text)
    return own.start + at


def _insert(own: String, place: int, count: int, character: int) -> int:
    return _splice(own, place, place, _repeated(own.c, count, character))


def _reversed(at_end: bool, c: Process, result: int, address: int) -> None:
    own = String(c, address)
    c.set_pointers(result, own.start + own.length * at_end)


def _view(own: String) -> tuple[int, ...]:
    return *own.c.words(own.length, own.c.abi.pointer_bits), own.start


_overloads("C1 C2 12_M_construct", "u", 0, String.construct)
_overloads("aS 6assign 9_M_assign", "u", 0, String.assign)
_overloads("pL 6append 9_M_append 9push_back", "u", 0, String.append)
_overloads("6insert", "u", 1, lambda own, at, text: own.replace(at, 0, text))
_overloads("7replace 10_M_replace 14_M_replace_aux", "u", 2, String.replace)
_overloads("7compare", "i", 0, lambda own, text: _compare(own.part(), text))
_overloads("7compare", "i", 2, lambda own, at, count, text: _compare(own.part(at, count), text))
for _name in "", "_first_of", "_last_of", "_first_not_of", "_last_not_of":
    _searches(f"find{_name}")
_searches("rfind")
_member("C1Ev C2Ev C1ERKS3_ C2ERKS3_", "u:", String.construct)
_member("C1EOS4_ C2EOS4_", "u:u", String.take)
_member("aSEOS4_ 6assignEOS4_", "u:u", _move_assign)
_member("D1Ev D2Ev 10_M_disposeEv", ":", String.dispose)
_member("9_M_createERmm", "u:uL", _create)
_member("9_M_mutateEmmPKcm", ":LLuL", _mutate)
_member("5eraseEmm 8_M_eraseEmm", "u:LL", lambda own, at, count: own.replace(at, count, b""))
_member("5clearEv", ":", lambda own: own.assign(b""))
_member("8pop_backEv", ":", lambda own: _resize(own, own.length - 1))
_member("6resizeEm", ":L", _resize)
_member("6resizeEmc", ":Lu", _resize)
_member("7reserveEm", ":L", String.reserve)
_member("7reserveEv 13shrink_to_fitEv", ":", lambda own: own.move(own.length))
_member("4swapERS4_", ":u", _swap)
_member("4copyEPcmm", "L:uLL", _copy)
_member("4sizeEv 6lengthEv", "L:", lambda own: own.length)
_member("8capacityEv", "L:", lambda own: own.capacity)
_member("5emptyEv", "i:", lambda own: not own.length)
_member("4dataEv 5c_strEv 5beginEv 6cbeginEv 5frontEv 7_M_dataEv", "u:", lambda own: own.start)
_member("3endEv 4cendEv", "u:", lambda own: own.start + own.length)
_member("4backEv", "u:", lambda own: own.start + own.length - 1)
_member("ixEm", "u:L", lambda own, index: own.start + index)
_member("2atEm", "u:L", _at)
_member("cvSt17basic_string_viewIcS2_EEv", "*:", _view)
_member(f"5eraseE{_ITERATOR}", "u:u", lambda own, at: _splice(own, at, at + 1))
_member(f"5eraseE{_ITERATOR}S9_", "u:uu", _splice)
_member(f"6insertE{_ITERATOR}c", "u:uu", lambda own, at, x: _insert(own, at, 1, x))
_member(f"6insertE{_ITERATOR}mc", "u:uLu", _insert)
for _name, _at_end in ("6rbegin", True), ("4rend", False):
    provide(":uu", f"_ZN{CLASS}{_name}Ev _ZNK{CLASS}{_name}Ev", partial(_reversed, _at_end))
_member("13_M_local_dataEv", "u:", lambda own: own.local)
_member("11_M_is_localEv", "i:", lambda own: own.start == own.local)
_member(
    "7_M_dataEPc 12_Alloc_hiderC1EPcRKS3_ 12_Alloc_hiderC1EPcOS3_",
    ":u",
    lambda own, start: own.c.set_pointers(own.address, start),
)
_member("11_M_capacityEm", ":L", lambda own, capacity: own.c.set_pointers(own.local, capacity))
_member("13_M_set_lengthEm", ":L", _set_length)
_member("16_M_get_allocatorEv", "u:", lambda own: own.address)
_member("13get_allocatorEv", ":", lambda own: None)
for _range in "PKcS7_", "S5_S5_", f"{_ITERATOR}SA_", "N9__gnu_cxx17__normal_iteratorIS5_S4_EES8_":
    provide(":uuu", f"_ZN{CLASS}13_S_copy_charsEPc{_range}", _copy_range)
provide("u:uuLL", f"_ZNK{CLASS}6substrEmm", _substr)
for _name in "C1Ev", "C2Ev", "C1ERKS_", "C2ERKS_", "D1Ev", "D2Ev":
    provide(":", f"_ZNSaIcE{_name}", lambda c: None)
