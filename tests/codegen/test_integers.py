"""Every integer operation at many widths, run on the simulator, against Python's integers."""

import operator
import random

import pytest

from tests.codegen.running import BIG, LITTLE, run_ir


def operations(bits):
    """Map the IR of each operation on %a and %b, which leaves %r, to its meaning."""
    t, top = f"i{bits}", 1 << bits

    def s(x):
        return x - top if x >= top // 2 else x

    def quotient(a, b):
        return abs(a) // abs(b) * (-1 if (a < 0) != (b < 0) else 1)

    def clamp(x, signed):
        return min(max(x, -top // 2 if signed else 0), (top // 2 if signed else top) - 1)

    def call(name, *more, arguments=("%a", "%b")):
        operands = ", ".join([*(f"{t} {argument}" for argument in arguments), *more])
        return f"%r = call {t} @llvm.{name}.{t}({operands})"

    def flag(text):
        return f"{text}\n%r = select i1 %flag, {t} 1, {t} 0"

    arithmetic = {"add": operator.add, "sub": operator.sub, "mul": operator.mul}
    logic = {"and": operator.and_, "or": operator.or_, "xor": operator.xor}
    table = {f"%r = {name} {t} %a, %b": f for name, f in (arithmetic | logic).items()}
    amount = f"%n = urem {t} %b, {bits}\n" if bits > 2 else f"%n = and {t} %b, {bits - 1}\n"
    nonzero = f"%z = icmp eq {t} %b, 0\n%d = select i1 %z, {t} 1, {t} %b\n"
    table |= {
        f"{amount}%r = shl {t} %a, %n": lambda a, b: a << b % bits,
        f"{amount}%r = lshr {t} %a, %n": lambda a, b: a >> b % bits,
        f"{amount}%r = ashr {t} %a, %n": lambda a, b: s(a) >> b % bits,
        f"{nonzero}%r = udiv {t} %a, %d": lambda a, b: a // (b or 1),
        f"{nonzero}%r = urem {t} %a, %d": lambda a, b: a % (b or 1),
        f"{nonzero}%r = sdiv {t} %a, %d": lambda a, b: quotient(s(a), s(b or 1)),
        f"{nonzero}%r = srem {t} %a, %d": lambda a, b: (
            a - b * quotient(s(a), s(b or 1)) if b else 0
        ),
        call("smin"): lambda a, b: min(s(a), s(b)),
        call("umax"): max,
        f"%m = call {t} @llvm.smax.{t}({t} %a, {t} -1)\n" + call("smin", arguments=["%m", 0]): (
            lambda a, b: min(max(s(a), -1), 0)
        ),
        call("abs", "i1 0", arguments=["%a"]): lambda a, b: abs(s(a)),
        call("ctpop", arguments=["%a"]): lambda a, b: a.bit_count(),
        call("ctlz", "i1 0", arguments=["%a"]): lambda a, b: bits - a.bit_length(),
        call("cttz", "i1 0", arguments=["%a"]): lambda a, b: (
            ((a | top) & -(a | top)).bit_length() - 1
        ),
        call("bitreverse", arguments=["%a"]): lambda a, b: int(f"{a:0{bits}b}"[::-1], 2),
        call("fshl", arguments=["%a", "%b", "%b"]): lambda a, b: (
            (a << bits | b) << b % bits >> bits
        ),
        call("fshr", arguments=["%b", "%a", "%b"]): lambda a, b: (b << bits | a) >> b % bits,
    }
    if bits % 16 == 0:
        table[call("bswap", arguments=["%a"])] = lambda a, b: int.from_bytes(
            a.to_bytes(bits // 8), "little"
        )
    for sign, read in (("s", s), ("u", int)):
        for name in ("lt", "le", "gt", "ge"):
            f = getattr(operator, name)
            table[flag(f"%flag = icmp {sign}{name} {t} %a, %b")] = lambda a, b, f=f, read=read: f(
                read(a), read(b)
            )
        for name, f in arithmetic.items():

            def exact(a, b, f=f, read=read):
                return f(read(a), read(b))

            pair = f"%p = call {{{t}, i1}} @llvm.{sign}{name}.with.overflow.{t}({t} %a, {t} %b)"
            table[flag(f"{pair}\n%flag = extractvalue {{{t}, i1}} %p, 1")] = (
                lambda a, b, exact=exact, signed=sign == "s": (
                    clamp(exact(a, b), signed) != exact(a, b)
                )
            )
            if name != "mul":
                table[call(f"{sign}{name}.sat")] = lambda a, b, exact=exact, signed=sign == "s": (
                    clamp(exact(a, b), signed)
                )
    table[flag(f"%flag = icmp eq {t} %a, %b")] = operator.eq
    return table


def program(bits, layout, pairs, constant):
    """Return IR that prints each operation's result for each pair; `constant` replaces %b."""
    t, words = f"i{bits}", (bits + 31) // 32
    wide = f"i{32 * words + 1}"
    rows = ", ".join(f"<{{i8, {t}, {t}}}> <{{i8 0, {t} {a}, {t} {b}}}>" for a, b in pairs)
    row = f"<{{i8, {t}, {t}}}>"
    lines = [layout, f"@pairs = global [{len(pairs)} x {row}] [{rows}]"]
    lines += ['@word = constant [5 x i8] c"%08x\\00"', "declare i32 @printf(ptr, ...)"]
    lines += [
        "declare i32 @putchar(i32)",
        f"define void @show({t} %r) {{",
        f"%w = zext {t} %r to {wide}",
    ]
    for n in reversed(range(words)):
        lines += [f"%s{n} = lshr {wide} %w, {32 * n}", f"%t{n} = trunc {wide} %s{n} to i32"]
        lines.append(f"call i32 (ptr, ...) @printf(ptr @word, i32 %t{n})")
    lines += ["call i32 @putchar(i32 10)", "ret void }"]
    for n, text in enumerate(operations(bits)):
        body = text if constant is None else text.replace("%b", str(constant))
        lines.append(f"define {t} @f{n}({t} %a, {t} %b) {{\n{body}\nret {t} %r }}")
    lines += ["define i32 @run() {", "entry: br label %loop", "loop:"]
    lines.append("%i = phi i32 [0, %entry], [%next, %loop]")
    for name, field in (("a", 1), ("b", 2)):
        lines.append(f"%p{name} = getelementptr {row}, ptr @pairs, i32 %i, i32 {field}")
        lines.append(f"%{name} = load {t}, ptr %p{name}, align 1")
    for n in range(len(operations(bits))):
        lines += [f"%r{n} = call {t} @f{n}({t} %a, {t} %b)", f"call void @show({t} %r{n})"]
    lines += ["%next = add i32 %i, 1", f"%more = icmp ult i32 %next, {len(pairs)}"]
    return "\n".join([*lines, "br i1 %more, label %loop, label %done", "done: ret i32 0 }"])


CASES = [(1, LITTLE, None), (5, BIG, None), (16, LITTLE, None), (31, BIG, 10), (32, LITTLE, None)]
CASES += [(33, LITTLE, None), (64, BIG, None), (64, LITTLE, 2**64 - 31), (96, BIG, None)]


@pytest.mark.parametrize(("bits", "layout", "constant"), CASES, ids=lambda x: str(x)[-20:][:1])
def test_operations(bits, layout, constant):
    rng, top = random.Random(bits), 1 << bits
    edges = [0, 1, -1, top // 2, top // 2 - 1, 31, 32, 63, 2**32 - 1, 2**32]

    def number():
        return rng.choice([rng.choice(edges), rng.getrandbits(rng.randint(1, bits))]) % top

    pairs = [(number(), number() if constant is None else constant) for _ in range(60)]
    printed = iter(run_ir(program(bits, layout, pairs, constant), optimise=False).output.split())
    for a, b in pairs:
        for text, meaning in operations(bits).items():
            assert int(next(printed), 16) == meaning(a, b) % top, (text, a, b)
