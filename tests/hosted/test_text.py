"""Numbers to text and back, against the host's C library."""

import ctypes
import itertools
import platform
import random
import struct

import pytest

from tests.sim.test_library import Caller, host
from tests.tools import missing
from vliwsched.semantics.linear import signed

NUMBERS = [0.0, -0.0, 0.5, 2.5, 9.9999995, 1e-5, 123456.5, 999999.4, 1e22, 5e-324, 1.7e308]
NUMBERS += [float("-inf"), float("nan"), 0.1, 1.96875]


@pytest.fixture(autouse=True)
def glibc():
    if platform.libc_ver()[0] != "glibc":
        missing("the host's C library is not glibc")


def test_floating_point_conversions():
    c, rng = Caller(), random.Random(0)
    for parts in itertools.product(["", "#", "+0", "- "], ["", ".0", "14.1", ".17"], "eEfFgGaA"):
        pattern = f"[%{''.join(parts)}]".encode()
        for number in [*NUMBERS, rng.uniform(-1, 1) * 10.0 ** rng.randint(-9, 9)]:
            words = struct.unpack(">II", struct.pack(">d", number))
            assert c.printed(pattern, *words) == host(pattern, ctypes.c_double(number)), number


@pytest.mark.parametrize(
    "text",
    [
        *("1e23", " -.5e-1x", "0x1.8p1", "0x", "1e", "1e+", ".", "-infinit", "nan(x)y", "1e999"),
        *(
            "2.4703282292062327e-324",
            "2.4703282292062328e-324",
            "9007199254740993",
            "0e999999999999",
        ),
        *("1" + "0" * 5000 + "e-5000", "1.7976931348623158e308", "0x1p-1074", "1e-310"),
    ],
    ids=lambda text: text[:24],
)
def test_strtod(text):
    library, end = ctypes.CDLL(None, use_errno=True), ctypes.c_void_p()
    library.strtod.restype, buffer = ctypes.c_double, ctypes.create_string_buffer(text.encode())
    ctypes.set_errno(0)
    words = struct.unpack(">II", struct.pack(">d", library.strtod(buffer, ctypes.byref(end))))
    c = Caller()
    start, place = c.store(text.encode()), c.store(b"")
    assert c("strtod", start, place) == words
    assert c.memory.load(place, 4) - start == end.value - ctypes.addressof(buffer)
    assert c.memory.load(c.process.variable("errno"), 4) == ctypes.get_errno()


def test_scanf():
    patterns = ["%d%d", "%i %x", "%2d,%o", "%s %c", "%*d%hhd%n", "%[^,],%[a-c1]", "%f%%%lf", "1%3c"]
    texts = ["", " ", "12,34", "0x1f 0X2", "-7 -", "010 9", "1.5%2e3", "ab,ca1d", "1 300 x", "+"]
    for pattern, text in itertools.product(patterns, texts):
        c, buffers = Caller("little", 64), [ctypes.create_string_buffer(16) for _ in range(2)]
        places = [c.store(b"") for _ in buffers]
        count = ctypes.CDLL(None).sscanf(text.encode(), pattern.encode(), *buffers)
        assert signed(c("sscanf", text.encode(), pattern.encode(), *places)) == count, (
            pattern,
            text,
        )
        assert [c.memory.read(at, 16) for at in places] == [each.raw for each in buffers]
