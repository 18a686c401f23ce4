"""Small random functions whose late results meet early operands, across edges, calls and returns.

They are short, so that a stall which a pass adds is not hidden by a cycle that it saves elsewhere.
"""

import itertools
import random

import vliwsched
from tests.release.surface import DATA
from vliwsched.machine.load import load_machine

RING = ".data\n.p2align 3\nring: .word ring+8, 3, ring+16, -5, ring+24, 6, ring, 1\nsink: .word 0\n"
POINTERS, VALUES = ("r0", "r2"), ("r1", "r3", "r4", "r5")


def operation(rng):
    """Pointers stay in the ring, each of whose cells holds the next one's address and a number."""
    p, q = rng.choices(POINTERS, k=2)
    a, b, c = rng.choices(VALUES, k=3)
    test = f"p0 = cmp.gt({b},{c})\nif (p0)"
    return rng.choice(
        [
            *[f"{p} = memw({q}+#0)", f"{a} = memw({p}+#4)", f"{a} = mpyi({b},{c})"] * 2,
            *[f"{a} = add({b},{c})", f"{a} = xor({b},{c})"],
            *[f"{a} = add({b},{c}):sat", f"{a} = convert_w2sf({b})", f"{a} += mpyi({b},{c})"],
            *[f"{test} {a} = add({b},#3)", f"{test} {p} = {q}", f"memw(##sink) = {a}"],
        ]
    )


def statements(rng, labels, callee, depth=0):
    def block():
        return [operation(rng) for _ in range(rng.randint(1, 3))]

    def inner():
        return block() if depth or rng.random() < 0.6 else statements(rng, labels, callee, 1)

    one, two = next(labels), next(labels)
    test = f"p1 = tstbit({rng.choice(VALUES)},#{rng.randrange(3)})\nif (p1) jump {one}"
    choices = [
        lambda: [test, *inner(), f"{one}:"],
        lambda: [test, *inner(), f"jump {two}", f"{one}:", *inner(), f"{two}:"],
        lambda: [f"loop0({one},#{rng.randint(1, 4)})", f"{one}:", *block(), "{ nop }:endloop0"],
    ]
    count = f"r16 = #{rng.randint(1, 3)}", "r16 = add(r16,#-1)\np2 = cmp.gt(r16,#0)"
    if callee:
        choices.append(lambda: [f"call {callee}", "r2 = r0\nr3 = r1\nr4 = #7\nr5 = #9"])
    if callee and not depth:
        choices.append(lambda: [count[0], f"{one}:", *inner(), count[1], f"if (p2) jump {one}"])
    return [*block(), *rng.choice(choices)(), *block()]


def _function(name, lines):
    body = "\n".join(lines)
    return f".globl {name}\n.type {name},@function\n{name}:\n{body}\n.size {name}, .-{name}\n"


def _pair(seed):
    rng, labels = random.Random(seed), (f".L{seed}_{n}" for n in itertools.count())
    leaf = statements(rng, labels, None) if seed % 3 == 0 else [operation(rng), operation(rng)]
    body = statements(rng, labels, f"g{seed}")
    fold = ["r1 = xor(r1,r3)", "r1 = xor(r1,r4)", "r1 = xor(r1,r5)"][: seed % 4]
    frame = ["allocframe(#8)", "memd(r29+#0) = r17:16"], ["r17:16 = memd(r29+#0)", "dealloc_return"]
    return _function(f"g{seed}", [*leaf, "jumpr r31"]) + _function(
        f"f{seed}", [*frame[0], *body, *fold, *frame[1]]
    )


def stalling_functions(seeds):
    """Return `f<seed>` and its callee `g<seed>`, in the fewest packets whatever they stall."""
    slow = "load", "multiply", "combined", "control"
    early = "load", "store", "memop", "prefetch", "return", "multiply", "float", "indirect", "loop"
    keys = {f"classes.{kind}.latency_to.{to}": 1 for kind in slow for to in early}
    machine = load_machine(DATA / "machines/hexagon-v68.toml", keys | {"classes.float.latency": 1})
    return vliwsched.schedule_text(".text\n" + "".join(map(_pair, seeds)), machine, level=1).text


def driver(seeds):
    """Return `run`, which calls each function, and the data."""
    lines = ["allocframe(#8)", "memd(r29+#0) = r17:16", "r17 = #0"]
    for seed in seeds:
        lines += ["r0 = ##ring", "r2 = ##ring+16", f"r1 = #{seed % 97}", f"r3 = #{seed % 5}"]
        lines += [
            f"r4 = #{seed % 7}",
            "r5 = #-2",
            f"call f{seed}",
            "r1 += mpyi(r17,#31)",
            "r17 = r1",
        ]
    lines += ["r0 = r17", "r17:16 = memd(r29+#0)", "dealloc_return"]
    return ".text\n" + _function("run", lines) + ".globl ring, sink\n" + RING


def slower(before, after, seeds):
    """List the seeds whose functions take more cycles in the second of two timed runs."""

    def cycles(run, seed):
        return sum(run.functions.get(f"{name}{seed}", {}).get("cycles", 0) for name in "fg")

    return [seed for seed in seeds if cycles(after, seed) > cycles(before, seed)]
