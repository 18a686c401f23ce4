"""Random programs over the whole instruction table, whose result depends on all of their state."""

import random
import re
from functools import cache

from tests.hexagon.judge import hexagon, instance
from vliwsched.isa.hexagon.forms import all_forms
from vliwsched.isa.hexagon.meaning import decode

_STRAIGHT = ("alu", "shift", "combined", "multiply", "float", "load", "store", "memop")
_UNRUNNABLE = re.compile(r"dealloc|const|gp|#g|circ|brev|M|#e|dfmpyfix")
_RARE = re.compile(
    r"fifo|l=#s16|h=#s16|boundscheck|tlbmatch|tableidx|asrrnd|vasrh\(D,#u4\):|vasrhub|deprecated|clip"
    r"|D=cround|decbin|vrcmpys|P=v(minub|acsh)|(cmpy[ir]|vdmpy)w\("
)
"""Forms that no compiler emits; qemu 7.2 lacks several of them."""
_EPILOGUE = """\
// vliwsched: off
r14 = p3:0
r15 = usr
{registers}
r1 = ##buffer
loop0(.Lsum,#256)
.Lsum: r2 = memw(r1++#4)
{{ r0 = add(r2,mpyi(r0,r28)) }}:endloop0
jumpr r31
// vliwsched: on
.data
.p2align 17  // so that its address does not depend on the size of the code
buffer:
{data}
.size buffer, 1024
"""


@cache
def _pools():
    forms = [f for f in all_forms() if f.kind in _STRAIGHT and not _UNRUNNABLE.search(f.row)]
    forms = [form for form in forms if not _RARE.search(form.row)]
    pools = [[form for form in forms if form.kind == kind] for kind in _STRAIGHT]
    compares = [form for form in forms if form.shape.startswith("P=cmp.")]
    guarded = [form for form in forms if form.row[0] == "?"]
    return [*pools, pools[0], pools[0], pools[5], pools[6], compares, guarded]


def _instruction(rng, registers):
    """Accesses go through r24 and r25, which point into the buffer, and the small index r26."""
    while True:
        form = rng.choice(rng.choice(_pools()))
        text = instance(form, rng, registers, range(3)).replace(".new", "").replace("far", "buffer")
        if form.mode:
            base, offset = rng.choice(["r24", "r25"]), form.size * rng.randrange(4)
            address = {
                "R+R<<#": f"{base}+r26<<#{rng.randrange(2)}",
                "R++#": f"{base}++#{max(form.size, 4) * rng.choice([-1, 1])}",
            }.get(form.mode, f"{base}+#{offset}")
            text = re.sub(r"(mem\w+)\([^)]*\)", rf"\1({address})", text)
        if decode(text):
            return text


def _straight(rng, registers, count):
    """Some neighbours share a packet, which gives exchanges, and loads that miss a store."""
    lines = []
    for _ in range(count):
        texts = [_instruction(rng, registers) for _ in range(rng.choice([1, 1, 1, 2, 3]))]
        ops = [decode(text) for text in texts]
        written = [name for op in ops for name in op.writes]
        sound = len(set(written)) == len(written) and not hexagon().broken_rule(ops)
        lines += ["{ " + "; ".join(texts) + " }"] if sound else texts
    return lines


def random_program(seed, size=12):
    """Return a program of straight code, skipped stretches, diamonds and hardware loops."""
    rng = random.Random(seed)
    registers = range(rng.choice([4, 8, 12]))
    lines = [f"r{n} = ##{rng.getrandbits(rng.choice([4, 31]))}" for n in range(14)]
    lines += [
        "p3:0 = r0",
        "r24 = ##buffer+512",
        f"r25 = add(r24,#{8 * rng.randrange(3)})",
        "r26 = #8",
    ]
    for n in range(4):
        first, second = (_straight(rng, registers, rng.randint(1, size)) for _ in "ab")
        compare = (
            f"cmp.{rng.choice(['eq', 'gt', 'gtu'])}(r{rng.choice(registers)},#{rng.randrange(9)})"
        )
        skip = [f"p3 = {compare}", f"if ({rng.choice(['', '!'])}p3) jump .La{n}"]
        lines += rng.choice([
            first + second,
            [*skip, *first[:3], f".La{n}:", *second],
            [*skip, *first[:2], f"jump .Lb{n}", f".La{n}:", *second[:2], f".Lb{n}:"],
            [f"loop0(.La{n},#{rng.randint(1, 7)})", f".La{n}:", *first[:6], "{ nop }:endloop0"],
        ])  # fmt: skip
    mixed = [f"r0 = add(r{n},mpyi(r0,r28))" for n in (*registers[1:], 14, 15, 24, 25)]
    data = ".word " + ", ".join(str(rng.getrandbits(32)) for _ in range(256))
    end = _EPILOGUE.format(registers="\n".join(["r28 = ##16777619", *mixed]), data=data)
    return ".globl run\n.type run,@function\nrun:\n" + "\n".join(lines) + "\n" + end
