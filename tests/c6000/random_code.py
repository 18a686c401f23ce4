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


def _limited(rng, span):
    """The limit may be missed, lie behind the start, or lie where the sign changes."""
    below, above, middle = rng.choice([("cmplt", "cmpgt", -3), ("cmpltu", "cmpgtu", 0x7FFF_FFFA)])
    step, base = rng.choice([1, 1, 2, 4]), rng.choice([8, middle, 0x7FFF_FFC0, -64])
    first = [f"mvkl {base}, A3", f"mvkh {base}, A3"]
    start, *test = rng.choice([
        ([*first, "add A3, A9, A16"], f"add A3, {step}, A3", f"{below} A3, A16, A1"),
        ([*first, "add A3, A9, A16"], f"{above} A16, A3, A1", f"add A3, {step}, A3"),
        ([*first, "add A3, A9, A16"], f"sub A16, {step}, A16", f"{above} A16, A3, A1"),
        (["sub A9, 4, A3"], f"sub A3, {step}, A3", "cmplt 0, A3, A1"),
        (["neg A9, A3"], f"add A3, {step}, A3", "cmpgt 9, A3, A1"),
        ([*span, "sub A16, 1, A16"], f"{below} A8, A16, A1"),
        (["mv A9, A3"], f"sub A3, {step}, A3", "cmpgt 2, A3, A1", "[!A1] b again"),
    ])  # fmt: skip
    return start, test if "again" in test[-1] else [*test, "[A1] b again"]


def counted(seed, limit=False):
    """Return a `run` that calls a counted loop with many counts. Its arrays may overlap.

    With ``limit`` the loop goes on while a value is below or above another.
    """
    rng = Random(seed)
    size, target = rng.choice("bhw"), rng.choice("bhw")
    stride = SIZES[size] * rng.choice([1, 1, 1, 2, 3])
    body = [f"ld{size} *A8++({stride}), A5"]
    body += rng.sample(
        ["add A5, A4, A4", "xor A5, A7, A7", "add A5, 3, A5", "mpy A5, A5, A5", "shl A5, 1, A5"],
        rng.randrange(3),
    )
    body += rng.choice([
        ["add A4, A5, A4"],
        [f"st{size} A5, *B4++({stride})"],
        [f"st{target} A5, *B4++"],
        ["cmpgt A5, A4, A0", "[A0] mv A5, A4"],
        ["cmpgt A5, A7, A0", "[A0] b skip", "add A4, A5, A4", "skip:"],
    ])  # fmt: skip
    count = rng.choice(["mv A6, A9", "mv A6, A9", f"mvk {rng.randrange(1, 40)}, A9"])
    span = [f"mvk {stride}, A16", "mpy A9, A16, A16", "add A8, A16, A16"]
    if count.startswith("mvk"):
        span = ["mv A8, A16", f"addk {stride * int(count[4:-4])}, A16"]
    start, test = rng.choice([
        (["mv A9, B0"], ["sub B0, 1, B0", "[B0] b again"]),
        (["neg A9, A1"], ["add A1, 1, A1", "[A1] b again"]),
        (["zero A3"], ["add A3, 1, A3", "cmpeq A3, A9, A1", "[!A1] b again"]),
        (["sub A9, 1, A3"], ["cmpeq 0, A3, A1", "sub A3, 1, A3", "[!A1] b again"]),
        (span, ["cmpeq A8, A16, A1", "[A1] b done", "b again"]),
        (span, ["sub A16, A8, A1", "[A1] b again"]),
    ])  # fmt: skip
    if limit:
        start, test = _limited(rng, span)
    loop = [count, *start, "again:", *body, *test, "done:"]
    if rng.random() < 0.3:
        loop = ["mvk 2, B2", "outer:", *loop, "sub B2, 1, B2", "[B2] b outer"]
    inner = ["mv A4, A8", "zero A4", "mvk 9, A7", *loop, "add A4, A7, A4", "add A4, A8, A4", "b B3"]
    saved = {"A10": 1, "A11": 2, "A12": 3, "B3": 4}
    outer = ["sub B15, 16, B15", *(f"stw {name}, *+B15[{n}]" for name, n in saved.items())]
    restore = [*(f"ldw *+B15[{n}], {name}" for name, n in saved.items()), "addk 16, B15", "b B3"]
    outer += ["zero A10", "mvk 13, A11", "mvkl data, A12", "mvkh data, A12", "next:"]
    outer += ["mv A12, A4", "and A11, 3, A5", "mpy A5, A5, A5", "addaw A4, A5, A5", "mv A5, B4"]
    outer += [
        "mv A11, A6",
        "callp f, B3",
        "sub A4, A12, A4",
        "rotl A10, 3, A10",
        "add A10, A4, A10",
    ]
    outer += ["sub A11, 1, A11", "mv A11, A0", "[A0] b next", "mvk 300, B0", "sum:"]
    outer += ["ldw *A12++, A5", "rotl A10, 5, A10", "add A10, A5, A10", "sub B0, 1, B0"]
    outer += ["[B0] b sum", "mv A10, A4", *restore]
    text = "".join(
        function("\n".join("\t" * (line[-1] != ":") + line for line in lines), name)
        for name, lines in (("f", inner), ("run", outer))
    )
    words = ", ".join(str(rng.getrandbits(32)) for _ in range(300))
    return text + f"\t.data\n\t.p2align 3\ndata:\t.long {words}\n"
