"""The notation of `does`: its meaning against plain Python, and its mistakes."""

import random

import pytest

from vliwsched.semantics.expression import evaluate
from vliwsched.semantics.parse import NotationError, Symbol, parse_effect

SCOPE = {
    "rd": Symbol(32, False, True), "dd": Symbol(64, False, True), "a": Symbol(32), "b": Symbol(32),
    "w": Symbol(64), "p": Symbol(1), "imm": Symbol(32, vector=False),
}  # fmt: skip
EDGES = [0, 1, 2, 31, 32, 127, 128, 255, 0x7FFF, 0x8000, 0xFFFF, 2**31 - 1, 2**31, 2**32 - 1]


def value(text):
    return parse_effect(text, SCOPE).results[0][1]


def signed(number, bits):
    number %= 1 << bits
    return number - (number >> bits - 1 << bits)


def divide(a, b):
    return 0 if b == 0 else abs(a) // abs(b) * (1 if (a < 0) == (b < 0) else -1)


BINARY = {
    "+": lambda a, b: a + b, "-": lambda a, b: a - b, "*": lambda a, b: a * b, "/": divide,
    "%": lambda a, b: a - b * divide(a, b), "&": lambda a, b: a & b, "|": lambda a, b: a | b,
    "^": lambda a, b: a ^ b, "<<": lambda a, b: a << min(b % 2**32, 1024),
    ">>": lambda a, b: a >> min(b % 2**32, 1024), "<": lambda a, b: a < b,
    "<=": lambda a, b: a <= b, ">": lambda a, b: a > b, ">=": lambda a, b: a >= b,
    "==": lambda a, b: a == b, "!=": lambda a, b: a != b, "&&": lambda a, b: bool(a and b),
    "||": lambda a, b: bool(a or b),
}  # fmt: skip
UNARY = {
    "-{}": lambda a: -a, "~{}": lambda a: ~a, "!{}": lambda a: not a, "abs({})": abs,
    "u8({})": lambda a: a % 256, "s8({})": lambda a: signed(a, 8), "u32({})": lambda a: a % 2**32,
    "s32({})": lambda a: signed(a, 32), "s40({})": lambda a: signed(a, 40),
    "sat16({})": lambda a: max(-32768, min(32767, a)), "usat8({})": lambda a: max(0, min(255, a)),
    "({})[15:4]": lambda a: (a >> 4) % 4096, "({})[31]": lambda a: a >> 31 & 1,
    "clz32({})": lambda a: (f"{a % 2**32:032b}" + "1").index("1"),
    "ones16({})": lambda a: bin(a % 65536).count("1"),
}  # fmt: skip


def random_expression(rng, depth):
    """Return a text, and a function of the registers' bits that owes nothing to the product."""
    kind = rng.random() if depth else 0
    if kind < 0.2:
        if rng.random() < 0.4:
            number = rng.choice(EDGES)
            return hex(number), lambda _: number
        name = rng.choice(["a", "a", "b", "b", "w", "p"])
        return name, lambda v: v[name] if name == "p" else signed(v[name], SCOPE[name].bits)
    (x, f), (y, g) = random_expression(rng, depth - 1), random_expression(rng, depth - 1)
    if kind < 0.45:
        spelling, unary = rng.choice(list(UNARY.items()))
        return f"({spelling.format(x)})", lambda v: int(unary(f(v)))
    if kind < 0.55:
        z, h = random_expression(rng, depth - 1)
        return f"({z} ? {x} : {y})", lambda v: f(v) if h(v) else g(v)
    if kind < 0.6:
        pick = rng.choice([min, max])
        return f"{pick.__name__}({x}, {y})", lambda v: pick(f(v), g(v))
    sign, binary = rng.choice(list(BINARY.items()))
    return f"({x} {sign} {y})", lambda v: int(binary(f(v), g(v)))


def random_registers(rng):
    a, b, low, high = (rng.choice([*EDGES, *[rng.getrandbits(32)] * 5]) for _ in range(4))
    return {"a": a, "b": rng.choice([a, b, b]), "w": high << 32 | low, "p": rng.getrandbits(1)}


def test_simplified_expressions_keep_their_values_and_their_bounds():
    rng = random.Random(1)
    for _ in range(4000):
        text, function = random_expression(rng, rng.randint(1, 4))
        target, bits = rng.choice([("rd", 32), ("dd", 64)])
        expr = value(f"{target} = {text}")
        for _ in range(5):
            registers = random_registers(rng)
            assert evaluate(expr, registers) == function(registers) % 2**bits, (text, registers)
        assert all(n.low <= evaluate(n, registers) <= n.high for n in expr.walk()), text


@pytest.mark.parametrize(
    ("text", "a", "b", "expected"),
    [
        ("rd = 1 + a * 2 << 1 | 1 == 1", 3, 0, 15),
        ("rd = lanes16(a + b)", 0x0001_FFFF, 0x0002_0001, 0x0003_0000),
        ("rd = lanes16(sat16(a + b))", 0x7FFF_8000, 0x0001_FFFF, 0x7FFF_8000),
        ("rd = lanes8(usat8(u8(a) - u8(b)))", 0x10FF_0005, 0x2001_0003, 0x00FE_0002),
        ("rd = lanes16(a >> b[3:0])", 0x8000_0100, 0x0001_0004, 0xF800_0010),
        ("rd = sum16(a * b)", 0xFFFF_0002, 0x0003_0004, 5),
        ("rd = sat32(a[15:0] * s16(b) << 1)", 0xFFFF, 0x8000, 0x8000_0000),
        ("dd = u40(u32(a) + u32(b))", 2**32 - 1, 1, 2**32),
        ("dd = a * b", 2**32 - 1, 2, 2**64 - 2),
        ("rd = fadd32(a, itof32(b))", 0x3FC0_0000, 2**32 - 2, 0xBF00_0000),
    ],
)
def test_examples(text, a, b, expected):
    assert evaluate(value(text), {"a": a, "b": b}) == expected


@pytest.mark.parametrize(
    "spellings",
    [
        ("a + b", "b + a", "u32(a) + s32(b)", "(a + b) & 0xffffffff", "a + (b | 0) * 1"),
        ("a * 4", "a << 2"),
        ("a & 255", "u8(a)", "a[7:0]"),
        ("!(a < b)", "a >= b", "(a < b) ^ 1", "b <= a ? 1 : 0"),
        ("a == 0", "u32(a) < 1", "!a"),
        ("min(a, b)", "a < b ? a : b", "a >= b ? b : a"),
    ],
)
def test_spellings_of_one_function_are_one_tree(spellings):
    assert len({value(f"rd = {text}") for text in spellings}) == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("rd = a +§", "an operand is missing"),
        ("rd = (a + b§", r"a '\)' is missing"),
        ("rd = a §b", "unexpected 'b'"),
        ("rd = §im + 1", "did you mean 'imm'"),
        ("rd = §rd + 1", "'rd' has no value here; the form reads a, b"),
        ("§a = 1", "'a' cannot be written here; the form writes rd, dd"),
        ("rd = 1; §rd = 2", "written twice"),
        ("rd = §sta16(a)", "did you mean 'sat16'"),
        ("rd = §min(a)", "takes 2 arguments"),
        ("rd = §010", "expected a number"),
        ("rd = a§[3:7]", "highest bit first"),
        ("rd = §mem24[a]", "mem8, mem16"),
        ("rd = mem8[a] + §mem8[b]", "one address"),
        ("rd = §mem32[mem32[a]]", "one address"),
        ("rd = lanes8(§lanes8(a))", "cannot be nested"),
        ("rd = §lanes8(imm)", "needs a register"),
        ("if (a) §rd = b", "expected a jump"),
        ("§a + b", "expected a statement"),
        ("rd = " + "(" * 49 + "§(a", "nested 48 deep"),
    ],
)
def test_a_mistake_has_its_place_and_cause(text, cause):
    with pytest.raises(NotationError, match=cause) as caught:
        parse_effect(text.replace("§", ""), SCOPE)
    assert caught.value.offset == text.index("§")


def test_no_text_gets_more_than_a_notation_error():
    rng = random.Random(2)
    pieces = [
        *"()[]:;?,=<>!~-+*/%&|^.$'\\\0é²", *SCOPE, "if", "goto", "call", "return", "next", "mem8[",
        "lanes8(", "sum1(", "u1024(", "u0(", "sat9999(", "fadd32(", "0x", "9" * 50, "<<", " ", "",
    ]  # fmt: skip
    accepted = 0
    for _ in range(4000):
        text = list(f"rd = {random_expression(rng, 3)[0]}; if (p) goto a; mem16[a + imm] = b")
        for _ in range(rng.randint(1, 3)):
            at = rng.randrange(len(text))
            text[at : at + rng.randrange(4)] = [rng.choice(pieces) * rng.choice([1, 1, 1, 2, 60])]
        try:
            effect = parse_effect("".join(text), SCOPE)
        except NotationError as error:
            assert 0 <= error.offset <= len("".join(text))
        else:
            accepted += 1
            assert all(str(expr) for expr in effect.expressions())
    assert accepted > 50
