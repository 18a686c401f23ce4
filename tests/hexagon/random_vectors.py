"""Seeded random HVX programs that qemu can run, one instruction to a packet."""

import random
import re
from functools import cache

from tests.hexagon.hvx_judge import instance, vector_forms

VECTORS = 8
"""So few that instructions often meet."""
_DATA = """
	.data
	.p2align 7
buffer:
	.space 8192
"""
_FILL = """
	r2 = ##buffer
	r3 = ##0x9e3779b9
	r4 = r3
	loop0(1f,#512)
1:	r4 = mpyi(r4,r3)
	r4 ^= lsr(r4,#13)
	r5 = add(r4,r3)
	memd(r2++#8) = r5:4
	r5 = mpyi(r5,r3)
	{ memd(r2++#8) = r5:4 }:endloop0
"""
_SUM = """
	r2 = ##buffer
	r3 = ##0x01000193
	r0 = #0
	r4 = #2048
	loop0(1f,r4)
1:	r4 = memw(r2++#4)
	r0 = xor(r0,r4)
	r0 = mpyi(r0,r3)
	{ r0 ^= lsr(r0,#15) }:endloop0
"""


@cache
def _arithmetic():
    """Of each set of units, the forms that qemu 7.2 has."""
    groups = {}
    for form in vector_forms(65):
        special = form.units in ("histogram", "multiply_more", "extract")
        if form.kind in ("vector", "vector_multiply") and not special:
            groups.setdefault(form.units, []).append(form)
    return [*groups.values(), groups["any"]]


def _access(rng, vector):
    """The pointers r0 to r2 lie near each other, at any alignment. Steps stay within the buffer."""
    base = f"r{rng.randrange(3)}"
    at = rng.choice([f"{base}+#{rng.randint(-2, 2)}"] * 3 + [f"{base}++#{rng.choice([-1, 1])}"])
    scalar = f"memb({base}+#{rng.choice([-130, -100, -1, 0, 1, 100, 127, 128])})"
    return rng.choice([
        *[f"{vector()} = vmem({at})"] * 6,
        *[f"vmem({at}) = {vector()}"] * 3,
        f"{vector()} = vmemu({at})",
        f"vmemu({at}) = {vector()}",
        f"if (q{rng.randrange(4)}) vmem({at}) = {vector()}",
        f"if (p1) vmem({at}) = {vector()}",
        f"{scalar} = r{rng.randint(4, 7)}",
        f"r{rng.randint(4, 7)} = {scalar}",
        f"{base} = add({base},#{rng.choice([-128, -4, 8, 128])})",
    ])  # fmt: skip


def _instructions(rng, count):
    lines, recent = [], [0]

    def number(letter="V"):
        if letter in "RSD":
            return rng.randint(4, 7)
        return rng.choice(recent[-2:]) if rng.random() < 0.6 else rng.randrange(VECTORS)

    for _ in range(count):
        if rng.random() < 0.4:
            text = _access(rng, lambda: f"v{number()}")
        else:
            form = rng.choice(rng.choice(_arithmetic()))
            text = instance(form, number, lambda field: rng.randint(field.low, field.high))
            if re.search(r"\((v\d),\1,r", text) and "=" not in text:
                continue  # it would exchange a vector with itself
        recent += map(int, re.findall(r"^v(\d)", text))
        lines.append(text)
    return lines


def program(seed):
    """Return a file whose `run` returns a sum of all that its function `work` has computed."""
    rng = random.Random(seed)
    work = [f"v{n} = vmem(r3++#1)" for n in range(VECTORS)]
    work += [f"q{n} = vand(v{n},r4)" for n in range(4)]
    work += [f"r{n} = memw(r3+#{4 * n})" for n in range(4, 8)] + ["p1 = tstbit(r4,#3)"]
    for part in range(3):
        shape = rng.choice(["straight", "skipped", "loop"])
        body = _instructions(rng, rng.randint(2, 14 if shape != "loop" else 6))
        if shape == "skipped":
            test = f"p0 = tstbit(r{rng.randint(4, 7)},#{rng.randrange(8)})"
            body = [test, f"if (p0) jump .L{part}", *body, f".L{part}:"]
        elif shape == "loop":
            body = [
                f"loop0(.L{part},#{rng.randint(1, 4)})",
                f".L{part}:",
                *body,
                "{ nop }:endloop0",
            ]
        work += body
    kept = rng.sample(range(VECTORS), 5)
    work += ["r3 = ##buffer", *(f"vmem(r3++#1) = v{n}" for n in kept)]
    work += ["v0 = vand(q0,r4)", "vmem(r3++#1) = v0", "memd(r3+#0) = r5:4", "memd(r3+#8) = r7:6"]
    pointers = [f"r{n} = ##buffer+{4096 + rng.choice([0, 0, 4, 128, 132, -60])}" for n in range(3)]
    run = ["allocframe(#0)", _FILL, *pointers, "r3 = ##buffer", "call work", _SUM, "dealloc_return"]
    return _function("work", [*work, "jumpr r31"]) + _function("run", run) + _DATA


def _function(name, lines):
    head = f"\t.text\n\t.globl {name}\n\t.type {name},@function\n{name}:\n"
    return head + "".join(f"\t{line}\n" for line in lines) + f"\t.size {name}, .-{name}\n"
