"""`math.h` and `complex.h`, by the host's own library: a result is that of a native run.

No standard fixes the last bit of `sin` or `pow`, so only the same code gives the same answer.
"""

from __future__ import annotations

import sys
from collections.abc import Callable
from functools import cache, partial
from typing import Any

from vliwsched.semantics.expression import low_bits
from vliwsched.semantics.floats import DOUBLE, SINGLE, Format
from vliwsched.sim.library.files import Errno
from vliwsched.sim.library.process import Process, Words, provide, provides
from vliwsched.sim.memory import Fault

_SIGNATURES = {
    "x:x": "acos asin atan cos sin tan acosh asinh atanh cosh sinh tanh exp exp2 exp10 expm1 log "
    "log10 log1p log2 logb cbrt fabs sqrt erf erfc lgamma tgamma ceil floor nearbyint rint round "
    "roundeven trunc j0 j1 y0 y1 significand",
    "x:xx": "atan2 hypot pow fmod remainder copysign nextafter fdim fmax fmin",
    "x:xxx": "fma",
    "x:xi": "ldexp scalbn",
    "x:xl": "scalbln",
    "x:ix": "jn yn",
    "x:xI": "frexp",
    "x:xX": "modf",
    "x:xxI": "remquo",
    ":xXX": "sincos",
    "i:x": "ilogb",
    "l:x": "lrint lround",
    "q:x": "llrint llround",
    "x:z": "cabs carg creal cimag",
    "z:z": "cacos casin catan ccos csin ctan cacosh casinh catanh ccosh csinh ctanh cexp clog "
    "csqrt conj cproj",
    "z:zz": "cpow",
}
"""As for `provide`, but x is the function's type, z its complex one, and a capital a pointer."""
_SUFFIXES = {"f": "f", "d": "", "e": "l"}
_LIBRARIES = {"m": ("libm.so.6", "ucrtbase"), "gcc": ("libgcc_s.so.1",)}
"""Where none of these is found, the functions are sought in Python's own process."""


@cache
def _host_types(format: Format) -> dict[str, Any]:
    """Return the host's type for each letter. Those derived from a number keep their bytes."""
    import ctypes

    real: Any = {SINGLE: ctypes.c_float, DOUBLE: ctypes.c_double}.get(format, ctypes.c_longdouble)
    if _bits(real(1), format) != format.nearest(1):
        raise Fault(f"the host's library has no {format.name}; compile for the host, or use double")
    real = type("Real", (real,), {})
    pair = type("Complex", (ctypes.Structure,), {"_fields_": [("re", real), ("im", real)]})
    integers = {"i": ctypes.c_int, "l": ctypes.c_long, "q": ctypes.c_longlong}
    return {"x": real, "z": pair, "": None, **integers}


def _bits(value: Any, format: Format) -> int:
    return int.from_bytes(bytes(value), sys.byteorder) & (1 << format.bits) - 1


@cache
def _host_function(library: str, name: str, result: Any) -> Any:
    import ctypes

    for path in *_LIBRARIES[library], None:
        try:
            function = ctypes.CDLL(path, use_errno=True)[name]
        except (OSError, AttributeError, TypeError):
            continue
        function.restype = result
        return function
    raise Fault(f"the host's library lacks {name}")


def _call(library: str, name: str, signature: str, code: str, c: Process) -> Words:
    import ctypes

    format, (result, _, letters) = c.float_format(code), signature.partition(":")
    if "z" in signature and (format.bits > 64 or c.abi.returns_in_memory(format.bits // 4)):
        raise Fault("complex numbers of this type are not supported on this target")
    types = _host_types(format)
    size = ctypes.sizeof(types["x"])
    arguments, places = [], []
    for letter in letters:
        if letter.isupper():
            places.append((c.word(), types[letter.lower()](), format.bits if letter == "X" else 32))
            arguments.append(ctypes.byref(places[-1][1]))
        elif letter in "xz":
            parts = [c.take(format.bits) for _ in range(1 + (letter == "z"))]
            data = b"".join(part.to_bytes(size, sys.byteorder) for part in parts)
            arguments.append(types[letter].from_buffer_copy(data))
        else:
            arguments.append(types[letter](low_bits(c.take(c.bits(letter)), c.bits(letter), True)))
    if library == "m":
        name += {SINGLE: "f", DOUBLE: ""}.get(format, "l")
    function = _host_function(library, name, types[result])
    ctypes.set_errno(0)
    value = function(*arguments)
    if (error := ctypes.get_errno()) in (Errno.EDOM, Errno.ERANGE):
        c.fail(Errno(error))
    for address, stored, bits in places:
        c.memory.store(address, bits // 8, int.from_bytes(bytes(stored), sys.byteorder))
    if result not in ("x", "z"):
        return c.words(value, c.bits(result)) if result else ()
    reals = [value] if result == "x" else [value.re, value.im]
    return tuple(word for real in reals for word in c.words(_bits(real, format), format.bits))


def _classify(code: str, c: Process, bits: int) -> int:
    """Return glibc's number for NaN, infinite, zero, subnormal or normal."""
    format = c.float_format(code)
    if (magnitude := bits & format.sign - 1) >= format.infinity:
        return int(magnitude == format.infinity)
    return 2 + bool(magnitude) + (format.split(bits)[0] >> format.fraction)


def _test(code: str, answer: Callable[[int, int], int], c: Process, bits: int) -> int:
    return answer(_classify(code, c, bits), -1 if bits >= c.float_format(code).sign else 1)


_TESTS: dict[str, Callable[[int, int], int]] = {
    "fpclassify": lambda kind, sign: kind,
    "isnan": lambda kind, sign: kind == 0,
    "isinf": lambda kind, sign: sign * (kind == 1),
    "finite": lambda kind, sign: kind > 1,
    "signbit": lambda kind, sign: sign < 0,
}


@provides("i:i", "fesetround")
def _fesetround(c: Process, mode: int) -> int:
    """Only rounding to nearest, which is 0, can be had."""
    return mode != 0


for _code, _suffix in _SUFFIXES.items():
    for _signature, _names in _SIGNATURES.items():
        for _name in _names.split():
            provide("*:", _name + _suffix, partial(_call, "m", _name, _signature, _code))
    for _name, _answer in _TESTS.items():
        _both = f"{_name}{_suffix} __{_name}{_suffix}"
        provide(f"i:{_code}", _both, partial(_test, _code, _answer))
    provide(f"{_code}:", f"nan{_suffix}", lambda c, code=_code: c.float_format(code).nan)
for _code, _mode in {"f": "s", "d": "d", "e": "x"}.items():
    for _name, _signature in (
        (f"__mul{_mode}c3", "z:xxxx"),
        (f"__div{_mode}c3", "z:xxxx"),
        (f"__powi{_mode}f2", "x:xi"),
    ):
        provide("*:", _name, partial(_call, "gcc", _name, _signature, _code))
provide("i:", "fegetround", lambda c: 0)
