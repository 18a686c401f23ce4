"""What the rows compute, against the same instructions written out on lists of lanes."""

import random

import pytest

from tests.c6000.tools import dialect
from vliwsched.semantics.expression import evaluate


def lanes(word, bits, signed=False):
    values = [word >> at & (1 << bits) - 1 for at in range(0, 32, bits)]
    return [v - (1 << bits) if signed and v >> bits - 1 else v for v in values]


def packed(values, bits):
    return sum(int(v) % (1 << bits) << bits * n for n, v in enumerate(values))


def clip(value, bits, signed=True):
    low = -(1 << bits - 1) if signed else 0
    return sorted((low, value, low + (1 << bits) - 1))[1]


def word(x):
    return lanes(x, 32, True)[0]


def s2(x):
    return lanes(x, 16, True)


def u2(x):
    return lanes(x, 16)


def s4(x):
    return lanes(x, 8, True)


def u4(x):
    return lanes(x, 8)


def each(bits, first, second, operation):
    return lambda a, b: packed(map(operation, first(a), second(b)), bits)


def dot(first, second):
    return lambda a, b: sum(x * y for x, y in zip(first(a), second(b), strict=True))


def product(a, b):
    z = complex(*s2(a)[::-1]) * complex(*s2(b)[::-1])
    return int(z.imag), int(z.real)


def field(a, b):
    return packed([b >> 5 & 31 <= n <= b & 31 for n in range(32)], 1)


def leading(x, digit):
    return 32 - len(f"{x:032b}".lstrip(digit))


HALVES = {"": (0, 0), "h": (1, 1), "hl": (1, 0), "lh": (0, 1)}
SIGNS = {
    "mpy": "ss", "mpyu": "uu", "mpyus": "us", "mpysu": "su", "mpyh": "SS", "mpyhu": "UU",
    "mpyhus": "US", "mpyhsu": "SU", "mpyhl": "Ss", "mpyhlu": "Uu", "mpyhuls": "Us", "mpyhslu": "Su",
    "mpylh": "sS", "mpylhu": "uU", "mpyluhs": "uS", "mpylshu": "sU",
}  # fmt: skip


def half(x, letter):
    return lanes(x, 16, letter in "sS")[letter.isupper()]


WORDS = {
    **{op: lambda a, b, s=s: half(a, s[0]) * half(b, s[1]) for op, s in SIGNS.items()},
    **{
        f"smpy{name}": lambda a, b, i=i, j=j: clip(2 * s2(a)[i] * s2(b)[j], 32)
        for name, (i, j) in HALVES.items()
    },
    "sadd": lambda a, b: clip(word(a) + word(b), 32),
    "ssub": lambda a, b: clip(word(a) - word(b), 32),
    "sshl": lambda a, b: clip(word(a) << b % 32, 32),
    "sshvl": lambda a, b: clip(word(a) * 2 ** (31 + min(max(word(b), -31), 31)) >> 31, 32),
    "smpy32": lambda a, b: clip(2 * word(a) * word(b), 64) >> 32,
    "subc": lambda a, b: 2 * a if a < b else 2 * (a - b) + 1,
    "andn": lambda a, b: a & ~b,
    "shl": lambda a, b: a << b % 64,
    "shr": lambda a, b: word(a) >> b % 64,
    "shru": lambda a, b: a >> b % 64,
    "rotl": lambda a, b: int((f"{a:032b}" * 2)[b % 32 :][:32], 2),
    "ext": lambda a, b: word(a << (b >> 5 & 31)) >> b % 32,
    "extu": lambda a, b: (a << (b >> 5 & 31)) % 2**32 >> b % 32,
    "set": lambda a, b: a | field(a, b),
    "clr": lambda a, b: a & ~field(a, b),
    "lmbd": lambda a, b: leading(b, "10"[a & 1]),
    "cmpgt": lambda a, b: word(a) > word(b),
    "cmpltu": lambda a, b: a < b,
    "cmpeq2": each(1, u2, u2, int.__eq__),
    "cmpgt2": each(1, s2, s2, int.__gt__),
    "cmplt2": each(1, s2, s2, int.__lt__),
    "cmpeq4": each(1, u4, u4, int.__eq__),
    "cmpgtu4": each(1, u4, u4, int.__gt__),
    "cmpltu4": each(1, u4, u4, int.__lt__),
    "add2": each(16, u2, u2, int.__add__),
    "sub2": each(16, u2, u2, int.__sub__),
    "add4": each(8, u4, u4, int.__add__),
    "sub4": each(8, u4, u4, int.__sub__),
    "sadd2": each(16, s2, s2, lambda x, y: clip(x + y, 16)),
    "ssub2": each(16, s2, s2, lambda x, y: clip(x - y, 16)),
    "saddus2": each(16, u2, s2, lambda x, y: clip(x + y, 16, False)),
    "saddsu2": each(16, s2, u2, lambda x, y: clip(x + y, 16, False)),
    "saddu4": each(8, u4, u4, lambda x, y: min(x + y, 255)),
    "subabs4": each(8, u4, u4, lambda x, y: abs(x - y)),
    "max2": each(16, s2, s2, max),
    "min2": each(16, s2, s2, min),
    "maxu4": each(8, u4, u4, max),
    "minu4": each(8, u4, u4, min),
    "avg2": each(16, s2, s2, lambda x, y: (x + y + 1) // 2),
    "avgu4": each(8, u4, u4, lambda x, y: (x + y + 1) // 2),
    "shr2": lambda a, b: packed([x >> b % 32 for x in s2(a)], 16),
    "shru2": lambda a, b: packed([x >> b % 32 for x in u2(a)], 16),
    "pack2": lambda a, b: packed([u2(b)[0], u2(a)[0]], 16),
    "packh2": lambda a, b: packed([u2(b)[1], u2(a)[1]], 16),
    "packhl2": lambda a, b: packed([u2(b)[0], u2(a)[1]], 16),
    "packlh2": lambda a, b: packed([u2(b)[1], u2(a)[0]], 16),
    "packh4": lambda a, b: packed(u4(b)[1::2] + u4(a)[1::2], 8),
    "packl4": lambda a, b: packed(u4(b)[::2] + u4(a)[::2], 8),
    "spack2": lambda a, b: packed([clip(word(x), 16) for x in (b, a)], 16),
    "spacku4": lambda a, b: packed([clip(x, 8, False) for x in s2(b) + s2(a)], 8),
    "rpack2": lambda a, b: packed([clip(2 * word(x), 32) >> 16 for x in (b, a)], 16),
    "shlmb": lambda a, b: packed(u4(a)[3:] + u4(b)[:3], 8),
    "shrmb": lambda a, b: packed(u4(b)[1:] + u4(a)[:1], 8),
    "mpy32": lambda a, b: a * b,
    "mpyhir": lambda a, b: (s2(a)[1] * word(b) + 2**14) // 2**15,
    "mpyilr": lambda a, b: (s2(b)[0] * word(a) + 2**14) // 2**15,
    "dotp2": dot(s2, s2),
    "dotpn2": dot(s2, lambda b: [-s2(b)[0], s2(b)[1]]),
    "dotprsu2": lambda a, b: (dot(s2, u2)(a, b) + 2**15) // 2**16,
    "dotprus2": lambda a, b: (dot(u2, s2)(a, b) + 2**15) // 2**16,
    "dotpsu4": dot(s4, u4),
    "dotpus4": dot(u4, s4),
    "dotpu4": dot(u4, u4),
    "cmpyr": lambda a, b: packed([clip(x + 2**15, 32) >> 16 for x in product(a, b)], 16),
    "cmpyr1": lambda a, b: packed([clip(2 * x + 2**15, 32) >> 16 for x in product(a, b)], 16),
}
PAIRS = {
    "add": lambda a, b: (word(a) + word(b)) % 2**40,
    "addu": lambda a, b: a + b,
    "subu": lambda a, b: (a - b) % 2**40,
    "dmv": lambda a, b: packed([b, a], 32),
    "addsub": lambda a, b: packed([a - b, a + b], 32),
    "saddsub": lambda a, b: packed([clip(word(a) + k * word(b), 32) for k in (-1, 1)], 32),
    "dpack2": lambda a, b: packed([u2(b)[0], u2(a)[0], u2(b)[1], u2(a)[1]], 16),
    "mpy32": lambda a, b: word(a) * word(b),
    "mpy32u": lambda a, b: a * b,
    "mpy32su": lambda a, b: word(a) * b,
    "mpy32us": lambda a, b: a * word(b),
    "mpyhi": lambda a, b: s2(a)[1] * word(b),
    "mpyil": lambda a, b: word(a) * s2(b)[0],
    "mpy2": each(32, s2, s2, int.__mul__),
    "smpy2": each(32, s2, s2, lambda x, y: clip(2 * x * y, 32)),
    "mpyu4": each(16, u4, u4, int.__mul__),
    "mpysu4": each(16, s4, u4, int.__mul__),
    "mpyus4": each(16, u4, s4, int.__mul__),
    "dotp2": dot(s2, s2),
    "cmpy": lambda a, b: packed([clip(x, 32) for x in product(a, b)], 32),
    "ddotp4": lambda a, b: packed([dot(s2, list)(a, s4(b)[n : n + 2]) for n in (0, 2)], 32),
}
UNARY = {
    "abs": lambda a: min(abs(word(a)), 2**31 - 1),
    "abs2": lambda a: packed([min(abs(x), 32767) for x in s2(a)], 16),
    "norm": lambda a: leading(a, str(a >> 31)) - 1,
    "bitc4": lambda a: packed([x.bit_count() for x in u4(a)], 8),
    "bitr": lambda a: packed(lanes(a, 1)[::-1], 1),
    "deal": lambda a: packed(lanes(a, 1)[::2] + lanes(a, 1)[1::2], 1),
    "shfl": lambda a: packed([lanes(a, 1)[n // 2 + n % 2 * 16] for n in range(32)], 1),
    "swap2": lambda a: packed(u2(a)[::-1], 16),
    "swap4": lambda a: packed([u4(a)[n ^ 1] for n in range(4)], 8),
    "unpkhu4": lambda a: packed(u4(a)[2:], 16),
    "unpklu4": lambda a: packed(u4(a)[:2], 16),
    "xpnd2": lambda a: packed([-bit for bit in lanes(a, 1)[:2]], 16),
    "xpnd4": lambda a: packed([-bit for bit in lanes(a, 1)[:4]], 8),
}
CASES = [
    *((f"{op} A1, A2, A3", 32, code) for op, code in WORDS.items()),
    *((f"{op} A1, A2, A5:A4", 64, code) for op, code in PAIRS.items()),
    *((f"{op} A1, A3", 32, lambda a, b, code=code: code(a)) for op, code in UNARY.items()),
]
EDGES = [0, 1, 31, 32, 40, 0x7FFF, 0x80008000, 0x7FFFFFFF, 0x80000000, 0xFFFFFFE1, 0xFFFFFFFF]


@pytest.mark.parametrize(("text", "bits", "code"), CASES, ids=[case[0] for case in CASES])
def test_a_row_computes_what_its_lanes_do(text, bits, code):
    form, arguments = dialect().info.instance(dialect().matcher.parse(text))
    ((_, value),) = form.effect.results
    rng = random.Random(text)
    words = [*EDGES, *(rng.getrandbits(32) for _ in range(5))]
    for a in words:
        for b in words:
            values = {name: {"A1": a, "A2": b}.get(each.text) for name, each in arguments.items()}
            assert evaluate(value, values) == code(a, b) % 2**bits, f"{a:#x}, {b:#x}"
