"""Seeded random VEX loops, each run at every trip count from 0 to 9 and at one long count.

The bodies have what a pipeliner can get wrong: pointers into one array with different strides,
values that are handed on through copies, carries, and exits at the top, the middle or the end.
"""

import random

TRIPS = [*range(10), 37]
DATA = [f"$r0.{n}" for n in range(10, 17)]
POINTERS = ["$r0.5", "$r0.6", "$r0.7"]
COUNT, LIMIT, HASH = "$r0.4", "$r0.3", "$r0.57"
BINARY = ["add", "sub", "xor", "or", "mpylu", "mpyll", "mpyhs", "sh2add", "max", "shru"]
ACCESSES = [("ldw", "stw", 4), ("ldh", "sth", 2), ("ldbu", "stb", 1)]


def random_loop(seed):
    """Return a sequential program whose `run` folds all that the loop leaves behind."""
    rng = random.Random(seed)
    lines = [
        ".section .text",
        ".proc",
        ".entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg($r0.3:s32)",
    ]
    lines += ["work::", *_work(rng), ".return ret($r0.3:u32)", "return $r0.1 = $r0.1, 0, $l0.0"]
    lines += [".endp", ".proc", ".entry caller, sp=$r0.1, rl=$l0.0, asize=-32, arg()", "run::"]
    lines += ["add $r0.1 = $r0.1, -32", "stw 16[$r0.1] = $l0.0", "stw 20[$r0.1] = $r0.57"]
    lines += [f"mov {HASH} = 1"]
    for trips in TRIPS:
        lines += [f"mov $r0.3 = {trips}", ".call work, caller, arg($r0.3:s32), ret($r0.3:u32)"]
        lines += ["call $l0.0 = work", *_fold(HASH, "$r0.3")]
    lines += ["mov $r0.4 = 0", "fold:", "ldw $r0.3 = (array + 0)[$r0.4]", *_fold(HASH, "$r0.3")]
    lines += ["add $r0.4 = $r0.4, 4", "cmplt $b0.0 = $r0.4, 4096", "br $b0.0, fold"]
    lines += [f"mov $r0.3 = {HASH}", "ldw $l0.0 = 16[$r0.1]", "ldw $r0.57 = 20[$r0.1]"]
    lines += [".return ret($r0.3:u32)", "return $r0.1 = $r0.1, 32, $l0.0", ".endp"]
    lines += [".section .data", ".align 4", "array:"]
    lines += [f".data4 {rng.getrandbits(31)}:{n}" for n in (*[8] * 48, *[1] * 256, *[8] * 48)]
    return "\n".join(_indent(line) for line in lines) + "\n"


def _indent(line):
    return line if line.startswith(".") or line.endswith(":") else f"\tc0    {line}"


def _fold(total, value):
    return [f"sh4add $r0.2 = {total}, {value}", f"add {total} = {total}, $r0.2"]


def _work(rng):
    pointers = POINTERS[: rng.randint(1, 3)]
    lines = [f"mov {name} = {rng.getrandbits(20)}" for name in DATA]
    lines += [f"mov {name} = (array + {2048 + 4 * rng.randint(-6, 6)})" for name in pointers]
    lines += [f"mov {COUNT} = 0", "cmpeq $b0.1 = $r0.3, 2", "cmpeq $b0.2 = $r0.3, 3"]
    body = [_statement(rng, pointers) for _ in range(rng.choice([1, 2, 4, 6, 9, 14]))]
    steps = [[f"add {COUNT} = {COUNT}, 1"]]
    for name in pointers:
        for _ in range(rng.choice([1, 1, 2])):
            steps.append([f"add {name} = {name}, {rng.choice([4, 4, 8, -4, -8, 12])}"])
    if rng.random() < 0.35:
        test = [f"and $r0.8 = {rng.choice(DATA)}, 15", "cmpeq $b0.3 = $r0.8, 5"]
        steps.append([*test, f"br $b0.3, {rng.choice(['done', 'found'])}"])
    at_end = rng.random() < 0.6
    if not at_end:
        steps.append([f"cmplt $b0.0 = {COUNT}, {LIMIT}", "brf $b0.0, done"])
    for step in steps:
        body.insert(rng.randint(0, len(body)), step)
    if at_end:
        lines += [f"cmple $b0.0 = {LIMIT}, 0", "br $b0.0, done"]
    lines += ["top:", *(line for statement in body for line in statement)]
    lines += [f"cmplt $b0.0 = {COUNT}, {LIMIT}", "br $b0.0, top"] if at_end else ["goto top"]
    lines += ["done:", f"xor {DATA[0]} = {DATA[0]}, 77", "found:", "mov $r0.3 = 0"]
    for name in rng.sample([*DATA, *pointers, COUNT], rng.randint(1, 6)):
        lines += _fold("$r0.3", name)
    if rng.random() < 0.3:
        lines += ["slct $r0.8 = $b0.1, $r0.3, 9", *_fold("$r0.3", "$r0.8")]
    return lines


def _statement(rng, pointers):
    a, b, c = (rng.choice(DATA) for _ in range(3))
    load, store, size = rng.choice(ACCESSES)
    place = f"{size * rng.choice([0, 0, 1, 2, 3, -1, -2, 62])}[{rng.choice(pointers)}]"
    operand = rng.choice([c, c, COUNT, LIMIT, rng.choice(pointers), 3, 100_003])
    choices = [
        (5, [f"{rng.choice(BINARY)} {a} = {b}, {operand}"]),
        (3, [f"{load} {a} = {place}"]),
        (2, [f"{load} $r0.8 = {place}", f"mpyll $r0.8 = $r0.8, {b}", f"add {a} = {a}, $r0.8"]),
        (2, [f"{store} {place} = {a}"]),
        (2, [f"mov {a} = {b}"]),
        (1, [f"mov {a} = {b}", f"mov {b} = {c}", f"{load} {c} = {place}"]),
        (1, [f"mov $r0.8 = {a}", f"mov {a} = {b}", f"mov {b} = $r0.8"]),
        (1, [f"cmplt $b0.1 = {a}, {b}", f"slct {c} = $b0.1, {a}, {operand}"]),
        (0.5, [f"addcg {a}, $b0.2 = {b}, {c}, $b0.2"]),
        (1, [f"and $r0.8 = {b}, 60", f"ldw {a} = (array + 2048)[$r0.8]"]),
        (1, [f"add $r0.9 = {rng.choice(pointers)}, 8", f"{store} 0[$r0.9] = {a}"]),
        (1, [f"shl $r0.9 = {COUNT}, 2", f"ldw {a} = (array + 2048)[$r0.9]"]),
        (0.5, [f"mpylu $r0.8 = {LIMIT}, {LIMIT}", f"add {a} = {a}, $r0.8"]),
    ]
    return rng.choices([lines for _, lines in choices], [weight for weight, _ in choices])[0]
