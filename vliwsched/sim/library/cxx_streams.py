"""`std::cin`, `std::cout`, `std::cerr` and `std::clog`, as libstdc++ lays them out in 64 bits.

The header's inline code reads and writes their fields, so those are in the program's memory.
"""

from __future__ import annotations

import re
from functools import partial

from vliwsched.semantics.expression import low_bits
from vliwsched.semantics.floats import DOUBLE, from_real, to_real
from vliwsched.sim.library.cxx_strings import String
from vliwsched.sim.library.files import Stream
from vliwsched.sim.library.numbers import parse_float, parse_integer, saturated
from vliwsched.sim.library.printf import Field, float_text, integer_text
from vliwsched.sim.library.process import (
    Callback,
    Calling,
    Process,
    provide,
    provide_variable,
    provides,
)
from vliwsched.sim.library.stdio import standard
from vliwsched.sim.memory import END, Fault

_BASE = 16
"""Where the `basic_ios` lies in our objects. Code learns that from the virtual table."""
_PRECISION, _WIDTH, _FLAGS, _STATE, _TIE, _FILL, _CTYPE, _SIZE = 8, 16, 24, 32, 216, 224, 240, 264
"""Its fields. After the fill character comes a byte that says that it is set."""
_COUNT = 8
"""Where an `istream` has its `gcount`."""
_WIDEN = 56
"""In a `ctype<char>`: a byte that says that the table of wide characters after it is filled."""
_BOOLALPHA, _DEC, _FIXED, _HEX, _INTERNAL, _LEFT, _OCT, _RIGHT = (1 << n for n in range(8))
_SCIENTIFIC, _SHOWBASE, _SHOWPOINT, _SHOWPOS, _SKIPWS, _, _UPPERCASE = (
    1 << n for n in range(8, 15)
)
_BAD, _EOF, _FAIL = 1, 2, 4
_INTEGERS = {"s": 16, "t": 16, "i": 32, "j": 32, "l": 64, "m": 64, "x": 64, "y": 64}
"""By mangled type."""
_SIGNED = "silx"
_TRAITS = "St11char_traitsIcE"
_DECIMAL = re.compile(rb"[-+.\deE]*")
"""Unlike `strtod`, a stream reads no hexadecimal number, infinity or NaN."""
_BLANKS, _WORD = re.compile(rb"\s*"), re.compile(rb"\S*")


def _names(c: Process) -> dict[int, str]:
    """The C stream behind each object."""
    return {}


def _ctype(c: Process) -> int:
    """The one `ctype<char>`."""
    return c.new(bytes(_WIDEN) + b"\1" + bytes(range(256)))


def _make(name: str, c: Process) -> int:
    if c.pointer_size != 8:
        raise Fault("the C++ streams need IR with 64-bit pointers; use stdio.h")
    address = c.new(bytes(_BASE + _SIZE))
    c.set_pointers(address, c.new_pointers(_BASE, 0, 0, 0) + 24)
    c.set_pointers(address + _BASE + _PRECISION, 6)
    c.memory.store(address + _BASE + _FLAGS, 4, _DEC | _SKIPWS)
    c.memory.write(address + _BASE + _FILL, b" \1")
    c.set_pointers(address + _BASE + _CTYPE, c.kept(_ctype))
    c.kept(_names)[address] = name
    return address


class _Ios:
    """One of the four objects."""

    def __init__(self, c: Process, address: int) -> None:
        if address not in c.kept(_names):
            raise Fault("of the C++ streams, there are only cin, cout, cerr and clog")
        self.c, self.address, self.base = c, address, address + _BASE
        self.stream: Stream = standard(c, c.kept(_names)[address])
        self.flags = c.memory.load(self.base + _FLAGS, 4)

    def write(self, text: bytes) -> int:
        self.c.files.write(self.stream, text)
        return self.address

    def field(self, text: str | bytes) -> int:
        """Write a text that fills the width."""
        text = text.encode() if isinstance(text, str) else text
        width = min(low_bits(self.c.pointer_at(self.base + _WIDTH), 64, True), END)
        self.c.set_pointers(self.base + _WIDTH, 0)
        at = len(text) if self.flags & _LEFT else 0
        if self.flags & _INTERNAL and (prefix := re.match(rb"[-+]|0[xX]", text)):
            at = prefix.end()
        fill = self.c.memory.read(self.base + _FILL, 1) * (width - len(text))
        return self.write(text[:at] + fill + text[at:])

    def spelling(self, letter: str, marks: int) -> Field:
        """Return the conversion of `printf`, whose flag # is ours if ``marks`` is set."""
        flags = "+" * bool(self.flags & _SHOWPOS) + "#" * bool(self.flags & marks)
        return Field(
            letter.upper() if self.flags & _UPPERCASE and letter in "xega" else letter, flags
        )

    @property
    def radix(self) -> int:
        return {_HEX: 16, _OCT: 8}.get(self.flags & (_DEC | _HEX | _OCT), 10)

    @property
    def state(self) -> int:
        return self.c.memory.load(self.base + _STATE, 4)

    def ahead(self, skips: bool = True) -> tuple[bytes | bytearray, int]:
        """As `Stream.ahead`, after any blanks. A stream in a bad state gives nothing."""
        data, at = (b"", 0) if self.state else self.stream.ahead()
        blanks = skips and self.flags & _SKIPWS and _BLANKS.match(data, at)
        if blanks:
            self.stream.skip(blanks.end() - at)
        return data, blanks.end() if blanks else at

    def finish(self, count: int, succeeded: bool, looked_on: bool = True) -> int:
        """Pass what was read, and set the state."""
        self.stream.skip(count)
        data, at = self.stream.ahead()
        state = _EOF * (looked_on and at >= len(data)) | _FAIL * (not succeeded)
        self.c.memory.store(self.base + _STATE, 4, self.state | state)
        return self.address


def _put_integer(type_: str, c: Process, address: int, value: int) -> int:
    out = _Ios(c, address)
    is_signed = type_ in _SIGNED and out.radix == 10
    letter = "d" if is_signed else {16: "x", 8: "o", 10: "u"}[out.radix]
    value = low_bits(value, _INTEGERS[type_], is_signed)
    return out.field(integer_text(out.spelling(letter, _SHOWBASE), value))


def _put_float(type_: str, c: Process, address: int, bits: int) -> int:
    out, format = _Ios(c, address), c.float_format(type_)
    if type_ == "f":
        bits, format = from_real(abs(to_real(bits, 32)), 64) | bits >> 31 << 63, DOUBLE
    letters = {0: "g", _FIXED: "f", _SCIENTIFIC: "e"}
    letter = letters.get(out.flags & (_FIXED | _SCIENTIFIC), "a")
    precision = -1 if letter == "a" else low_bits(c.pointer_at(out.base + _PRECISION), 20, True)
    field = out.spelling(letter, _SHOWPOINT)._replace(precision=precision)
    return out.field(float_text(field, format, bits))


@provides("u:uu", "_ZNSolsEb _ZNSo9_M_insertIbEERSoT_")
def _put_bool(c: Process, address: int, value: int) -> int:
    out = _Ios(c, address)
    return out.field((("false", "true") if out.flags & _BOOLALPHA else "01")[value & 1])


@provides("u:uu", "_ZNSolsEPFRSoS_E _ZNSirsEPFRSiS_E")
def _manipulate(c: Process, address: int, function: int) -> Calling[int]:
    return (yield Callback(function, (address,), True))


@provides("u:uu", "_ZNSolsEPFRSt8ios_baseS0_E _ZNSirsEPFRSt8ios_baseS0_E")
def _manipulate_base(c: Process, address: int, function: int) -> Calling[int]:
    yield Callback(function, (address + _BASE,))
    return address


def _set_field(offset: int, size: int, c: Process, address: int, value: int) -> int:
    c.memory.store(address + _BASE + offset, size, low_bits(value, 8 * size, False))
    return address


def _exchange(offset: int, size: int, c: Process, base: int, value: int) -> int:
    old = c.memory.load(base + offset, size)
    _set_field(offset, size, c, base - _BASE, value)
    return old


def _is_in_state(flags: int, wanted: bool, c: Process, base: int) -> int:
    return bool(c.memory.load(base + _STATE, 4) & flags) == wanted


def _get_number(type_: str, c: Process, address: int, target: int) -> int:
    source = _Ios(c, address)
    data, at = source.ahead()
    if at >= len(data):
        return source.finish(0, False)
    if type_ in _INTEGERS:
        bits, (value, count) = _INTEGERS[type_], parse_integer(source.radix, data, at, END)
        limited = saturated(value, bits, type_ in _SIGNED)
        value, outside = limited, limited != value
    else:
        bits = c.bits(type_)
        end = found.end() if (found := _DECIMAL.match(data, at)) else at
        value, count, outside = parse_float(c.float_format(type_), data, at, end)
    c.memory.store(target, bits // 8, value)
    return source.finish(count, bool(count) and not outside)


@provides("u:uu", f"_ZStrsIc{_TRAITS}ERSt13basic_istreamIT_T0_ES6_RS3_")
def _get_character(c: Process, address: int, target: int, skips: bool = True) -> int:
    source = _Ios(c, address)
    data, at = source.ahead(skips)
    text = bytes(data[at : at + 1])
    c.memory.write(target, text)
    if not skips:
        c.set_pointers(address + _COUNT, len(text))
    return source.finish(len(text), bool(text), not text)


def _look(passes: bool, c: Process, address: int) -> int:
    source = _Ios(c, address)
    data, at = source.ahead(False)
    found = at < len(data)
    c.set_pointers(address + _COUNT, found and passes)
    source.finish(found and passes, found or not passes, not found)
    return data[at] if found else -1


_STRING = "NSt7__cxx1112basic_stringIS4_S5_T1_EE"


@provides("u:uu", f"_ZStrsIc{_TRAITS}SaIcEERSt13basic_istreamIT_T0_ES7_R{_STRING}")
def _get_word(c: Process, address: int, target: int) -> int:
    source = _Ios(c, address)
    found = _WORD.match(*source.ahead())
    word = bytes(found[0]) if found else b""
    if word:
        String(c, target).assign(word)
    return source.finish(len(word), bool(word))


@provides(":uuq", "_ZSt17__istream_extractRSiPcl")
def _get_word_array(c: Process, address: int, target: int, room: int) -> None:
    source = _Ios(c, address)
    width = low_bits(c.pointer_at(source.base + _WIDTH), 64, True)
    found = _WORD.match(*source.ahead())
    word = bytes(found[0] if found else b"")[: (width if 0 < width < room else room) - 1]
    if word:
        c.memory.write(target, word + b"\0")
        c.set_pointers(source.base + _WIDTH, 0)
    source.finish(len(word), bool(word))


@provides("u:u", f"_ZSt2wsIc{_TRAITS}ERSt13basic_istreamIT_T0_ES6_")
def _skip_blanks(c: Process, address: int) -> int:
    source = _Ios(c, address)
    found = _BLANKS.match(*source.ahead(False))
    return source.finish(len(found[0]) if found else 0, not source.state)


_GETLINE = f"_ZSt7getlineIc{_TRAITS}SaIcEERSt13basic_istreamIT_T0_ES7_R{_STRING}"


@provides("u:uuu", f"{_GETLINE}S4_")
def _getline(c: Process, address: int, target: int, stop: int = ord("\n")) -> int:
    source, end = _Ios(c, address), bytes([stop & 255])
    if source.state:
        return source.finish(0, False, False)
    line = source.stream.read(END, end[0])
    String(c, target).assign(line.removesuffix(end))
    return source.finish(0, bool(line), not line.endswith(end))


@provides("u:uuqu", "_ZNSi7getlineEPclc")
def _getline_array(c: Process, address: int, target: int, room: int, stop: int = ord("\n")) -> int:
    """A line that fills the array is a failure, unless it ends there."""
    source, end = _Ios(c, address), bytes([stop & 255])
    data, at = source.ahead(False)
    text = bytes(data[at : at + max(0, room - 1)]).partition(end)[0]
    after = data[at + len(text) : at + len(text) + 1]
    c.memory.write(target, (text + b"\0") * (room > 0))
    count = len(text) + (after == end)
    c.set_pointers(address + _COUNT, count)
    return source.finish(count, bool(count) and after in (end, b""), not after)


@provides("u:uuq", "_ZNSi4readEPcl")
def _read(c: Process, address: int, target: int, count: int) -> int:
    source = _Ios(c, address)
    data, at = source.ahead(False)
    text = bytes(data[at : at + max(0, count)])
    c.memory.write(target, text)
    c.set_pointers(address + _COUNT, len(text))
    return source.finish(len(text), len(text) == count, len(text) < count)


@provides("u:uqi", "_ZNSi6ignoreEli")
def _ignore(c: Process, address: int, count: int = 1, stop: int = -1) -> int:
    text = _Ios(c, address).stream.read(max(0, min(count, END)), stop & 255 if stop >= 0 else None)
    c.set_pointers(address + _COUNT, len(text))
    return address


@provides("u:uuL", f"_ZSt16__ostream_insertIc{_TRAITS}ERSt13basic_ostreamIT_T0_ES6_PKS3_l")
def _put_text(c: Process, address: int, start: int, count: int) -> int:
    return _Ios(c, address).field(c.memory.read(start, count))


@provides("u:uu", f"_ZStlsIc{_TRAITS}SaIcEERSt13basic_ostreamIT_T0_ES7_RK{_STRING}")
def _put_string(c: Process, address: int, string: int) -> int:
    return _Ios(c, address).field(String(c, string).part())


@provides("u:uu", "_ZNSolsEPKv _ZNSo9_M_insertIPKvEERSoT_")
def _put_pointer(c: Process, address: int, value: int) -> int:
    return _Ios(c, address).field(f"{value:#x}" if value else "0")


for _name, _stream in {
    "cin": "stdin",
    "cout": "stdout",
    "cerr": "stderr",
    "clog": "stderr",
}.items():
    provide_variable(f"_ZSt{len(_name)}{_name}", partial(_make, _stream))
for _type in *_INTEGERS, "f", "d", "e":
    _put = partial(_put_integer if _type in _INTEGERS else _put_float, _type)
    _letter = {64: "Q", 0: _type}.get(_INTEGERS.get(_type, 0), "u")
    provide(f"u:u{_letter}", f"_ZNSolsE{_type} _ZNSo9_M_insertI{_type}EERSoT_", _put)
    _get = partial(_get_number, _type)
    provide("u:uu", f"_ZNSirsER{_type} _ZNSi10_M_extractI{_type}EERSiRT_", _get)
_INSERT, _OUTPUT = (
    f"_ZStlsI{_TRAITS}ERSt13basic_ostreamIcT_ES5_",
    f"Ic{_TRAITS}ERSt13basic_ostreamIT_T0_ES6_",
)
provide("u:us", f"{_INSERT}PKc", lambda c, at, text: _Ios(c, at).field(text))
provide(
    "u:uu",
    f"{_INSERT}c {_INSERT}a {_INSERT}h",
    lambda c, at, x: _Ios(c, at).field(bytes([x & 255])),
)
provide("u:uu", "_ZNSo3putEc", lambda c, at, x: _Ios(c, at).write(bytes([x & 255])))
provide("u:uuL", "_ZNSo5writeEPKcl", lambda c, at, *text: _Ios(c, at).write(c.memory.read(*text)))
provide("u:u", f"_ZSt4endl{_OUTPUT}", lambda c, at: _Ios(c, at).write(b"\n"))
provide("u:u", f"_ZNSo5flushEv _ZSt5flush{_OUTPUT}", lambda c, at: at)
provide("u:uu", "_ZNSi3getERc", partial(_get_character, skips=False))
provide("i:u", "_ZNSi3getEv", partial(_look, True))
provide("i:u", "_ZNSi4peekEv", partial(_look, False))
provide("u:uu", _GETLINE, _getline)
provide("u:uuq", "_ZNSi7getlineEPcl", _getline_array)
provide("q:u", "_ZNKSi6gcountEv", lambda c, address: c.pointer_at(address + _COUNT))
provide("u:u", "_ZNSi6ignoreEv", _ignore)
provide("u:uq", "_ZNSi6ignoreEl", _ignore)
provide(
    ":uu",
    f"_ZNSt9basic_iosIc{_TRAITS}E5clearESt12_Ios_Iostate",
    lambda c, base, state: c.memory.store(base + _STATE, 4, state),
)
for _name, _flags, _wanted in (
    ("cvb", _BAD | _FAIL, False),
    ("nt", _BAD | _FAIL, True),
    ("4fail", _BAD | _FAIL, True),
    ("4good", _BAD | _EOF | _FAIL, False),
    ("3eof", _EOF, True),
    ("3bad", _BAD, True),
):
    provide("i:u", f"_ZNKSt9basic_iosIc{_TRAITS}E{_name}Ev", partial(_is_in_state, _flags, _wanted))
provide("i:uu", f"_ZNSt9basic_iosIc{_TRAITS}E4fillEc", partial(_exchange, _FILL, 1))
provide("u:uu", f"_ZNSt9basic_iosIc{_TRAITS}E3tieEPSo", partial(_exchange, _TIE, 8))
provide("u:ui", f"_ZStls{_OUTPUT}St5_Setw", partial(_set_field, _WIDTH, 8))
provide("u:ui", f"_ZStls{_OUTPUT}St13_Setprecision", partial(_set_field, _PRECISION, 8))
provide("u:ui", f"_ZStls{_OUTPUT}St8_SetfillIS3_E", partial(_set_field, _FILL, 1))
provide("u:", "_ZSt9use_facetISt5ctypeIcEERKT_RKSt6locale", lambda c: c.kept(_ctype))
provide(":", "_ZNSt6localeC1ERKS_ _ZNSt6localeD1Ev", lambda c: None)
provide("i:", "_ZNSt8ios_base15sync_with_stdioEb", lambda c: 1)
provide(":", "_ZNSt8ios_base4InitC1Ev _ZNSt8ios_base4InitD1Ev", lambda c: None)
