"""Seeded random Hexagon loops, each run at trip counts 0 to 9 and at one long count."""

import random

from tests.loops.random_loops import TRIPS

DATA = ["r6", "r7", "r8", "r9", "r10"]
POINTERS = ["r1", "r2"]
ACCESSES = [("memw", "memw", 4), ("memh", "memh", 2), ("memub", "memb", 1)]


def random_loops(seeds):
    """Return a file with one function for each seed, and a `run` that folds all their effects."""
    lines = [".text"]
    for seed in seeds:
        name = f"work{seed}"
        lines += [f".type {name},@function", f"{name}:", *_work(random.Random(seed), f".L{seed}_")]
        lines += [f".size {name}, .-{name}"]
    lines += [".globl run", ".type run,@function", "run:", "allocframe(#8)"]
    lines += ["memd(r29+#0) = r17:16", "r16 = #1"]
    for seed in seeds:
        for trips in TRIPS:
            lines += [f"r0 = #{trips}", f"call work{seed}", "r0 += mpyi(r16,#31)", "r16 = r0"]
    lines += ["r1 = ##array", "r0 = r16", "loop0(.Lfold,#1000)", ".Lfold:", "r2 = memw(r1++#4)"]
    lines += ["r2 += mpyi(r0,#31)", "{ r0 = r2 }:endloop0", "r17:16 = memd(r29+#0)"]
    lines += ["dealloc_return", ".size run, .-run", ".data", ".p2align 3", "array:"]
    rng = random.Random(0)
    lines += [".word " + ",".join(str(rng.getrandbits(31)) for _ in range(8)) for _ in range(128)]
    lines += [".size array, 4096"]
    return "".join(f"{line}\n" if line.endswith(":") else f"\t{line}\n" for line in lines)


def _work(rng, stem):
    lines = [f"{name} = ##{rng.getrandbits(20)}" for name in (*DATA, "r4", "r5")]
    lines += [f"{name} = ##array+{2048 + 8 * rng.randint(-3, 3)}" for name in POINTERS]
    lines += ["p1 = cmp.eq(r0,#2)", "p0 = cmp.gt(r0,#0)", f"if (!p0) jump {stem}done"]
    body = [_statement(rng) for _ in range(rng.choice([2, 3, 4, 6, 9]))]
    for name in POINTERS:
        step = rng.choice([4, 4, 8, -4])
        forms = [f"{name} = add({name},#{step})", f"{rng.choice(DATA)} = memw({name}++#{step})"]
        body.insert(rng.randint(0, len(body)), [rng.choice(forms)])
    if rng.random() < 0.25:
        test = [
            f"r3 = and({rng.choice(DATA)},#15)",
            "p2 = cmp.eq(r3,#5)",
            f"if (p2) jump {stem}done",
        ]
        body.insert(rng.randint(0, len(body)), test)
    code = [line for statement in body for line in statement]
    closings = [
        ([f"loop0({stem}top,r0)"], ["{ r10 = xor(r10,r6) }:endloop0"]),
        ([], ["r0 = add(r0,#-1)", "p0 = cmp.gt(r0,#0)", f"if (p0) jump {stem}top"]),
        ([], [f"{{ r0 = add(r0,#-1); if (cmp.gt(r0.new,#0)) jump:t {stem}top }}"]),
    ]
    setup, closing = rng.choices(closings, [4, 1, 1])[0]
    lines += [*setup, f"{stem}top:", *code, *closing, f"{stem}done:", "r0 = ##array"]
    lines += [*(f"{name} = sub({name},r0)" for name in POINTERS), "r0 = #0"]
    for name in rng.sample([*DATA, *POINTERS, "r4", "r5"], rng.randint(1, 6)):
        lines += [f"r0 = add({name},mpyi(r0,#7))"]
    return [*lines, "jumpr r31"]


def _statement(rng):
    a, b, c = (rng.choice(DATA) for _ in range(3))
    load, store, size = rng.choice(ACCESSES)
    place = f"{rng.choice(POINTERS)}+#{size * rng.choice([0, 0, 1, 2, -1, -2])}"
    choices = [
        (4, [f"{a} = {rng.choice(['add', 'sub', 'xor', 'mpyi', 'max'])}({b},{c})"]),
        (3, [f"{a} = {load}({place})"]),
        (3, [f"r3 = {load}({place})", f"{a} += mpyi(r3,{b})"]),
        (2, [f"r3 = add({a},{b})", f"{store}({place}) = r3"]),
        (1, [f"{a} = {b}"]),
        (1, ["r3 = ##1234567", f"r3 ^= lsr({b},#3)", f"{a} = add({a},r3)"]),
        (1, [f"r5:4 += mpy({a},{b})"]),
        (1, [f"r5:4 = combine({a},r5)", f"{b} = add({b},r4)"]),
        (1, [f"p1 = cmp.gt({a},{b})", f"if (p1) {c} = add({a},#9)"]),
        (1, [f"if (!p1) {store}({rng.choice(POINTERS)}+#0) = {a}"]),
        (
            1,
            [
                f"p3 = cmp.gtu({a},{b})",
                f"{{ if (p3) r3 = sub({a},{b}); if (!p3) r3 = sub({b},{a}) }}",
                f"{c} = add({c},r3)",
            ],
        ),
        (1, [f"r3 = and({b},#15)", f"{a} = memw({rng.choice(POINTERS)}+r3<<#2)"]),
        (0.5, [f"{a} = add({b},{c}):sat"]),
    ]
    return rng.choices([lines for _, lines in choices], [weight for weight, _ in choices])[0]
