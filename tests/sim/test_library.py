"""The C library; printf is held against the host's."""

import ctypes
import itertools
import platform
import random
import subprocess
from pathlib import Path

import pytest

import vliwsched
from tests.sim.running import run_steps
from tests.tools import missing, need
from vliwsched.isa.vex.abi import convention_of
from vliwsched.machine.load import load_machine
from vliwsched.program.c_abi import CAbi
from vliwsched.semantics.linear import signed
from vliwsched.sim.library import functions
from vliwsched.sim.library.process import Process
from vliwsched.sim.memory import DATA, Fault, Memory
from vliwsched.support.invocation import Invocation


class Caller:
    """Calls library functions with numbers, and with strings that it copies to the heap."""

    calls = convention_of(load_machine("vex-4"))

    def __init__(self, order="big", long_bits=32, how=None):
        self.memory = Memory(DATA, order)
        self.process = Process(self.memory, CAbi("", long_bits), how or Invocation())
        self.process.caller = self

    def store(self, text):
        address = self.memory.allocate(len(text) + 40) + 1
        self.memory.write(address, text + b"\0")
        return address

    def word(self, index, is_second):
        return self.words[index]

    def __call__(self, name, *arguments):
        self.words = [self.store(a) if isinstance(a, bytes) else a % 2**32 for a in arguments]
        self.process.taken = 0
        words = functions()[name](self.process)
        return words[0] if len(words) == 1 else words

    def printed(self, *arguments):
        output = self.process.files.output.data
        output.clear()
        assert self("printf", *arguments) == len(output)
        return bytes(output)


def host(pattern, *arguments):
    buffer = ctypes.create_string_buffer(400)
    ctypes.CDLL(None).snprintf(buffer, ctypes.c_size_t(400), pattern, *arguments)
    return buffer.value


def test_integer_conversions_match_the_hosts():
    c, rng = Caller(), random.Random(0)
    flags = ["", "-", "+", " ", "#", "0", "-0", "+0", "#0", "+ ", "#-"]
    fields = ["", "7", ".0", ".5", "9.3", "3.", "24"]
    for parts in itertools.product(flags, fields, ["", "hh", "h", "ll"], "diuoxX"):
        pattern = f"[%{''.join(parts)}]".encode()
        value = rng.choice([0, 0, 1, -1, 200, -40000, 2**31, -(2**63), rng.getrandbits(63)])
        if parts[2] == "ll":
            expected, words = host(pattern, ctypes.c_longlong(value)), (value >> 32, value)
        else:
            expected, words = host(pattern, signed(value)), (value,)
        assert c.printed(pattern, *words) == expected, pattern


@pytest.mark.parametrize(
    "call",
    [
        (b"%5s|%-5s|%.2s|%5.0s|", b"ab", b"cd", b"efg", b"h"),
        (b"%c%3c%-3c%%", 65, 0x142, 200),
        (b"%*d|%*d|%.*d|%.*d|%.*s", 5, 1, -5, 2, 3, 4, -1, 0, 1, b"xy"),
    ],
)
def test_other_conversions_match_the_hosts(call):
    assert Caller().printed(*call) == host(*call)


def test_the_words_of_a_wide_argument_are_in_memory_order():
    assert Caller("big").printed(b"%llx %lx %zu", 1, 2, 3, 4) == b"100000002 3 4"
    assert Caller("little").printed(b"%llx %d", 1, 2, 3) == b"200000001 3"
    assert Caller("little", 64).printed(b"%lx %zu %p", 1, 2, 3, 0, 16) == b"200000001 3 0x10"
    assert Caller("big").printed(b"%6.2f", 0x3FF80000, 0) == b"  1.50"


@pytest.mark.parametrize("pattern", [b"%y", b"%", b"%999999999d"])
def test_formats_that_are_refused(pattern):
    with pytest.raises(Fault):
        Caller().printed(pattern, 0)


@pytest.mark.parametrize("order", ["big", "little"])
def test_functions_that_write(order):
    c = Caller(order)
    at = c.store(b"0123456789")
    for call, expected in [
        (("memmove", at + 2, at, 5), b"0101234789"),
        (("_bcopy", b"abc", at + 1, 2), b"0ab1234789"),
        (("memset", at + 3, 0x12D, 6), b"0ab------9"),
        (("strncpy", at, b"xyz", 2), b"xyb------9"),
        (("strcpy", at, b"one"), b"one"),
        (("strcat", at, b"two"), b"onetwo"),
        (("strncat", at, b"three", 2), b"onetwoth"),
        (("sprintf", at, b"<%d>", -5), b"<-5>"),
        (("snprintf", at, 4, b"%s", b"abcdef"), b"abc"),
        (("snprintf", at, 0, b"%d", 1), b"abc"),
        (("bzero", at + 1, 1), b"a"),
    ]:
        c(*call)
        assert c.memory.string(at) == expected, call


def test_functions_that_search():
    c = Caller()
    at = c.store(b"hello")
    assert c("strchr", at, ord("l")) == c("memchr", at, ord("l"), -1) == at + 2
    assert c("strrchr", at, ord("l")) == c("strstr", at, b"lo") == at + 3
    assert c("strchr", at, 0) == at + 5
    assert c("strchr", at, 1) == c("memchr", at, ord("o"), 4) == c("strstr", at, b"x") == 0


@pytest.mark.parametrize(
    ("call", "expected"),
    [
        (("strlen", b"x" * 1000), 1000),
        (("strnlen", b"abc", 2), 2),
        (("strcmp", b"ab", b"abc"), -99),
        (("strcmp", b"\xff", b"a"), 158),
        (("strncmp", b"abx", b"aby", 2), 0),
        (("memcmp", b"a\0b", b"a\0c", 3), -1),
        (("strspn", b"aabc", b"ba"), 3),
        (("strspn", b"aabc", b""), 0),
        (("strcspn", b"aabc", b"c"), 3),
        (("atoi", b"  -042x"), -42),
        (("abs", -7), 7),
        (("toupper", 97), 65),
        (("isdigit", 57), 1),
        (("isspace", -1), 0),
        (("_i_div", -7, 2), -3),
        (("_i_rem", -7, 2), -1),
        (("_i_udiv", -7, 2), 0x7FFFFFFC),
        (("_i_urem", -7, 10), 9),
    ],
)
def test_value(call, expected):
    assert signed(Caller()(*call)) == expected


def test_the_heap():
    c = Caller()
    first = c("strdup", b"kept")
    moved = c("realloc", first, 5000)
    assert c.memory.string(moved) == b"kept"
    assert c("calloc", 2, 3) == first and c.memory.read(first, 6) == bytes(6)
    assert c("malloc", -1) == c("calloc", 1 << 20, 1 << 20) == 0
    c("free", moved)
    with pytest.raises(Fault, match="not an allocated object"):
        c("free", moved)


def test_translated_code_sees_the_heap_grow():
    steps = "mov $r0.3 = 100000", "call $l0.0 = malloc", "stw 99996[$r0.3] = $r0.1"
    assert run_steps(*steps, "ldw $r0.3 = 99996[$r0.3]", "sub $r0.3 = $r0.3, $r0.1").result == 0


def test_arguments_beyond_the_eighth_are_on_the_stack():
    registers = [f"mov $r0.{n} = {n}" for n in range(4, 11)]
    stack = "stw 16[$r0.1] = $r0.4", "stw 20[$r0.1] = $r0.5"
    data = f'format: .asciz "{"%x" * 9}"'
    run = run_steps(*registers, *stack, "mov $r0.3 = format", "call $l0.0 = printf", data=data)
    assert run.output == "456789a45"


def test_a_call_takes_no_cycles_and_keeps_the_other_registers():
    setup = "mov $r0.3 = -5 | mov $r0.4 = 30"
    run = run_steps(setup, "call $l0.0 = abs", "add $r0.3 = $r0.3, $r0.4")
    assert (run.result, run.cycles) == (35, run_steps(setup, "nop", "nop").cycles)


def test_a_program_with_the_hosts_headers_prints_what_it_does_natively(tmp_path):
    need("clang-22")
    if platform.libc_ver()[0] != "glibc":
        missing("the host's C library is not glibc")
    source = str(Path(__file__).parent / "data" / "hosted.c")
    subprocess.run(["clang-22", "-O2", source, "-o", tmp_path / "native"], check=True)
    subprocess.run(
        ["clang-22", "-O2", "-S", "-emit-llvm", source, "-o", tmp_path / "a.ll"], check=True
    )
    native = subprocess.run([tmp_path / "native"], capture_output=True, text=True, check=True)
    assert vliwsched.run(tmp_path / "a.ll", level=0).output == native.stdout
