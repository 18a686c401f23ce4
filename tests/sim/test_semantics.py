"""Each opcode against a reference that is written from the manuals' prose, on signed numbers."""

import operator
import random
import struct

import pytest

from tests.sim.running import run_steps
from vliwsched.isa.registry import dialect_for
from vliwsched.isa.vex.opcodes import SHAPES
from vliwsched.machine.load import load_machine

EDGES = [0, 1, -1, 31, 32, 255, 257, 0x8000, -0x8000, 0x7FFFFFFF, -0x80000000, 0x12348765]


def u(x, bits=32):
    return x % 2**bits


def s(x, bits=32):
    return u(x + 2 ** (bits - 1), bits) - 2 ** (bits - 1)


REFERENCE = {
    "add": operator.add,
    "sub": operator.sub,
    "and": operator.and_,
    "or": operator.or_,
    "xor": operator.xor,
    "andc": lambda x, y: ~x & y,
    "orc": lambda x, y: ~x | y,
    **{f"sh{n}add": lambda x, y, n=n: (x << n) + y for n in range(1, 5)},
    "shl": lambda x, y: x * 2 ** u(y, 8),
    "shr": lambda x, y: x // 2 ** u(y, 8),
    "shru": lambda x, y: u(x) // 2 ** u(y, 8),
    "sbit": lambda x, y: x | 2 ** u(y, 8),
    "sbitf": lambda x, y: x & ~(2 ** u(y, 8)),
    "tbit": lambda x, y: u(x) & 2 ** u(y, 8) != 0,
    "tbitf": lambda x, y: u(x) & 2 ** u(y, 8) == 0,
    "min": min,
    "max": max,
    "minu": lambda x, y: min(u(x), u(y)),
    "maxu": lambda x, y: max(u(x), u(y)),
    **{f"cmp{name}": getattr(operator, name) for name in ("eq", "ne", "lt", "le", "gt", "ge")},
    **{
        f"cmp{name}u": lambda x, y, name=name: getattr(operator, name)(u(x), u(y))
        for name in ("lt", "le", "gt", "ge")
    },
    "andl": lambda x, y: bool(x and y),
    "nandl": lambda x, y: not (x and y),
    "orl": lambda x, y: bool(x or y),
    "norl": lambda x, y: not (x or y),
    "mpyll": lambda x, y: s(x, 16) * s(y, 16),
    "mpyllu": lambda x, y: u(x, 16) * u(y, 16),
    "mpylh": lambda x, y: s(x, 16) * (y >> 16),
    "mpylhu": lambda x, y: u(x, 16) * (u(y) >> 16),
    "mpyhh": lambda x, y: (x >> 16) * (y >> 16),
    "mpyhhu": lambda x, y: (u(x) >> 16) * (u(y) >> 16),
    "mpyl": lambda x, y: x * s(y, 16),
    "mpylu": lambda x, y: x * u(y, 16),
    "mpyh": lambda x, y: x * (y >> 16),
    "mpyhu": lambda x, y: x * (u(y) >> 16),
    "mpyhs": lambda x, y: x * (y >> 16) << 16,
    "mpylhus": lambda x, y: x * u(y, 16) >> 32,
    "mpyhhs": lambda x, y: x * (y >> 16) >> 16,
    "sxtb": lambda x: s(x, 8),
    "sxth": lambda x: s(x, 16),
    "zxtb": lambda x: u(x, 8),
    "zxth": lambda x: u(x, 16),
    "clz": lambda x: f"{u(x):032b}1".index("1"),
}
PRINT = ["mov $r0.3 = format", "call $l0.0 = printf"]
FORMAT = 'format: .asciz "%d "'


@pytest.mark.parametrize("opcode", REFERENCE)
def test_opcode_on_edge_values(opcode):
    unary = "r=r" in SHAPES[opcode]
    pairs = [(x, y) for x in EDGES for y in ([0] if unary else EDGES)]
    table = "|".join(f".data4 {x}, {y}" for x, y in pairs)
    run = run_steps(
        "mov $r0.57 = table",
        "top:",
        "ldw $r0.5 = 0[$r0.57]",
        "ldw $r0.6 = 4[$r0.57] | add $r0.57 = $r0.57, 8",
        f"{opcode} $r0.4 = $r0.5" + ", $r0.6" * (not unary),
        *PRINT,
        "cmpltu $b0.0 = $r0.57, format",
        "br $b0.0, top",
        data=f"table: | {table} | {FORMAT}",
    )
    expected = [s(REFERENCE[opcode](*pair[: 2 - unary])) for pair in pairs]
    assert list(map(int, run.output.split())) == expected


@pytest.mark.parametrize("opcode", [name for name in REFERENCE if "r=r,i" in SHAPES[name]])
def test_immediate_on_either_side(opcode):
    x, y = -0x1234_5679, 0x8003
    right = run_steps(f"mov $r0.2 = {x}", f"{opcode} $r0.3 = $r0.2, {y}")
    left = run_steps(f"mov $r0.2 = {y}", f"{opcode} $r0.3 = {x}, $r0.2")
    assert left.result == right.result == u(REFERENCE[opcode](x, y))


def test_every_opcode_of_the_reader_has_a_meaning():
    forms = dialect_for(load_machine("vex-4")).info.forms
    assert {form.key.split()[0] for form in forms if form.effect is None} == set()
    assert {form.key.split()[0] for form in forms} >= set(REFERENCE)


def test_a_64_bit_product_from_its_four_parts():
    rng = random.Random(1)
    for _ in range(10):
        x, y = s(rng.getrandbits(32)), s(rng.getrandbits(32))
        run = run_steps(
            f"mov $r0.2 = {x} | mov $r0.3 = {y}",
            "mpylu $r0.5 = $r0.2, $r0.3 | mpyhs $r0.6 = $r0.2, $r0.3",
            "mpylhus $r0.7 = $r0.2, $r0.3 | mpyhhs $r0.8 = $r0.2, $r0.3",
            "addcg $r0.5, $b0.1 = $b0.0, $r0.5, $r0.6",
            "addcg $r0.4, $b0.1 = $r0.7, $r0.8, $b0.1",
            *PRINT,
            data='format: .asciz "%lld"',
        )
        assert int(run.output) == x * y


@pytest.mark.parametrize(("dividend", "divisor"), [(100, 7), (0x7FFFFFFF, 3), (5, 9), (81, 9)])
def test_32_division_steps_leave_the_remainder(dividend, divisor):
    step = ["addcg $r0.2, $b0.1 = $r0.2, $r0.2, $b0.0", "divs $r0.3, $b0.2 = $r0.3, $r0.4, $b0.1"]
    run = run_steps(f"mov $r0.2 = {dividend} | mov $r0.4 = {divisor}", *step * 32)
    assert s(run.result) in (dividend % divisor, dividend % divisor - divisor)


def word(number):
    return struct.unpack(">I", struct.pack(">f", number))[0]


@pytest.mark.parametrize(
    ("operation", "x", "y", "expected"),
    [
        ("addf", 1.5, 2.25, word(3.75)),
        ("subf", 1.5, 2.25, word(-0.75)),
        ("mpyf", 3e38, -2.0, word(float("-inf"))),
        ("subf", float("inf"), float("inf"), 0x7FC00000),
        ("cmpgtf", -1.0, -2.0, 1),
        ("cmpgef", float("nan"), 0.0, 0),
        ("cmpeqf", -0.0, 0.0, 1),
    ],
)
def test_floating_point(operation, x, y, expected):
    assert (
        run_steps(f"mov $r0.2 = {word(x)}", f"{operation} $r0.3 = $r0.2, {word(y)}").result
        == expected
    )


def test_conversions():
    assert run_steps("convif $r0.3 = -7").result == word(-7.0)
    assert run_steps(f"convfi $r0.3 = {word(-7.9)}").result == u(-7)
    assert run_steps(f"convfi $r0.3 = {word(1e20)}").result == 0x7FFFFFFF


@pytest.mark.parametrize(
    ("load", "big", "little"),
    [
        ("ldw $r0.3 = x", 0x80F1_02FF, 0x80F1_02FF),
        ("ldh $r0.3 = x", u(-0x7F0F), 0x02FF),
        ("ldhu $r0.3 = x + 2", 0x02FF, 0x80F1),
        ("ldb $r0.3 = x", u(-128), u(-1)),
        ("ldbu $r0.3 = x + 1", 0xF1, 0x02),
        ("ldw $r0.3 = x + 4", 0x0102_0304, 0x0403_0102),
    ],
)
def test_byte_order(load, big, little):
    data = "x: .data4 0x80F102FF | .data2 0x0102 | .data1 3, 4"
    assert run_steps(f"{load}[$r0.0]", data=data).result == big
    header = "## vliwsched: little-endian"
    assert run_steps(f"{load}[$r0.0]", data=data, header=header).result == little


def test_narrow_stores_change_only_their_bytes():
    steps = "mov $r0.2 = -2", "stb 1[$r0.1] = $r0.2", "sth 2[$r0.1] = $r0.2", "ldw $r0.3 = 0[$r0.1]"
    assert run_steps(*steps).result == 0x00FE_FFFE
    assert run_steps(*steps, header="## vliwsched: little-endian").result == 0xFFFE_FE00


def test_the_branch_file_as_a_byte():
    steps = "ldbr x[$r0.0]", "mtb $b0.0 = $r0.1", "stbr x[$r0.0]", "ldbu $r0.3 = x[$r0.0]"
    assert run_steps(*steps, data="x: .data1 0x92").result == 0x93


@pytest.mark.parametrize("address", ["0[$r0.0]", "-4[$r0.0]", "x + 1[$r0.0]", "0x7FFFFFF0[$r0.0]"])
def test_a_dismissible_load_gives_zero_for_a_bad_address(address):
    assert run_steps("mov $r0.3 = 5", f"ldw.d $r0.3 = {address}", data="x: .data4 -1:2").result == 0


@pytest.mark.parametrize("order", [1, -1])
def test_a_parked_result_loses(order):
    bundle = ["addcg $r0.3, $b0.0 = $r0.1, $r0.1, $b0.0", "mov $r0.3 = 7"][::order]
    assert run_steps("|".join(bundle)).result == 7
