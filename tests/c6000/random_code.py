"""Seeded sequential programs with predicates, pairs, both sides, loops and stepped pointers."""

from random import Random

from tests.c6000.tools import dialect, function

WORDS = [f"{side}{n}" for side in "AB" for n in (4, 5, 6, 7, 16, 17)]
BINARY = [
    "add",
    "sub",
    "and",
    "or",
    "xor",
    "andn",
    "mpy",
    "mpyh",
    "mpy32",
    "add2",
    "pack2",
    "cmplt",
    "cmpeq",
    "sadd",
    "dotp2",
    "min2",
]
SIZES = {"b": 1, "h": 2, "w": 4}


def _statement(rng):
    a, b, d = (rng.choice(WORDS) for _ in range(3))
    pair, other = (rng.choice(["A5:A4", "A7:A6", "B5:B4", "B17:B16"]) for _ in range(2))
    pointer, size = rng.choice(["A8", "B8"]), rng.choice("bhw")
    step = 8 // SIZES[size]
    address = rng.choice(
        [f"*{pointer}", f"*+{pointer}[3]", f"*-{pointer}(4)", f"*{pointer}++[{step}]",
         f"*++{pointer}(8)", f"*{pointer}[{rng.randrange(32)}]"]
    )  # fmt: skip
    return rng.choice([
        *[f"{rng.choice(BINARY)} {a}, {b}, {d}"] * 5,
        f"{rng.choice(['add', 'sub', 'and', 'shl', 'shru', 'rotl'])} {a}, {rng.randrange(16)}, {d}",
        f"{rng.choice(['mv', 'neg', 'abs', 'not'])} {a}, {d}",
        f"{rng.choice(['mvk', 'addk', 'mvklh'])} {rng.randrange(-300, 300)}, {d}",
        f"{rng.choice(['addu', 'mpy32', 'mpy2', 'dmv'])} {a}, {b}, {pair}",
        f"shl {pair}, 3, {other}",
        *[f"ld{size} {address}, {d}"] * 2,
        f"st{size} {a}, {address}",
        rng.choice([f"lddw *{pointer}++, {pair}", f"stdw {pair}, *+{pointer}[1]"]),
        rng.choice([f"ldndw *+{pointer}(3), {pair}", f"stnw {a}, *+{pointer}[1]"]),
        f"cmpgt {a}, {b}, {rng.choice(['A1', 'B1'])}",
    ])  # fmt: skip


def _body(rng, count):
    lines = []
    while len(lines) < count:
        line = rng.choice(["", "", "", "", "[A1] ", "[!A1] ", "[!B1] "]) + _statement(rng)
        if dialect().matcher.parse(line):
            lines.append("\t" + line)
    return lines


def program(seed):
    """Return the text of a `run` whose result depends on all registers and memory."""
    rng = Random(seed)
    lines = [f"\tmvk {rng.randrange(-9999, 9999)}, {name}" for name in (*WORDS, "A1", "B1")]
    for loop in range(2):
        for pointer in "A8", "B8":
            lines += [f"\t{op} data+{8 * rng.randrange(1, 40)}, {pointer}" for op in ["mvkl"]]
            lines.append(lines[-1].replace("mvkl", "mvkh"))
        counter = rng.choice(["A2", "B0"])
        lines += [f"\tmvk {rng.randrange(1, 20)}, {counter}", f"again{loop}:"]
        lines += _body(rng, rng.randrange(2, 10))
        if rng.random() < 0.4:
            lines += [f"\t[B1] b skip{loop}", *_body(rng, rng.randrange(1, 4)), f"skip{loop}:"]
        lines += [f"\tsub {counter}, 1, {counter}", f"\t[{counter}] b again{loop}"]
        lines += _body(rng, rng.randrange(6))
    for name in WORDS[1:]:
        lines += ["\trotl A4, 3, A4", f"\txor A4, {name}, A4"]
    lines += ["\tmvkl data, A8", "\tmvkh data, A8", "\tmvk 700, B0", "sum:", "\tldw *A8++, A5"]
    lines += ["\trotl A4, 5, A4", "\tadd A4, A5, A4", "\tsub B0, 1, B0", "\t[B0] b sum", "\tb B3"]
    words = ", ".join(str(rng.getrandbits(32)) for _ in range(700))
    return function("\n".join(lines)) + f"\t.data\n\t.p2align 3\ndata:\t.long {words}\n"
