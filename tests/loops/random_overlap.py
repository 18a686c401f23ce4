"""Seeded random loops over three pointers, run at every nearby distance between them.

Each is `work(in, other, out, trips)`. Its words are bytes, halves, words or HVX vectors.
"""

import random

TRIPS = [*range(10), 23]
ARENA = 1 << 17


def program(seeds, vectors):
    """Return a file with a function for each seed, and one whose `run` folds all their effects."""
    lines, calls = [".text", *[".attribute 4, 68", ".attribute 5, 68"] * vectors], []
    for seed in seeds:
        loop = _Loop(random.Random(seed), f".L{seed}_", vectors)
        name = f"work{seed}"
        lines += [f".globl {name}", f".type {name},@function", f"{name}:", *loop.code()]
        lines += [f".size {name}, .-{name}"]
        calls += [f"r20 = ##{name}", f"r21 = #{loop.unit}", "call sweep"]
    return "\n".join([*lines, ""]), _DRIVER.replace("CALLS", "\n".join(calls))


class _Loop:
    def __init__(self, rng, stem, vectors):
        self.rng, self.stem, self.vectors = rng, stem, vectors
        self.size = 128 if vectors else rng.choice([1, 2, 4, 4])
        self.unit = rng.choice([128, 128, 64, 43]) if vectors else self.size
        """The distances between the pointers are multiples of this."""
        self.copies, self.direction = rng.choice([1, 1, 2]), rng.choice([1, 1, 1, -1])
        self.before, self.steps = [], []

    def code(self):
        stem = self.stem
        self.before += ["p0 = cmp.gt(r3,#0)", f"if (!p0) jump {stem}done"]
        ins = [self._stream(name, spare) for name, spare in (("r0", "r4"), ("r1", "r5"))]
        out, body = self._stream("r2", "r6"), []
        for copy in range(self.copies):
            body += self._element(ins, out, copy)
        opening, closing = self._exit()
        lines = [*self.before, *opening, f"{stem}top:", *body, *self.steps, *closing]
        return [*lines, f"{stem}done:", "r0 = sub(##arena,r2)", "jumpr r31"]

    def _stream(self, pointer, spare):
        """Step a pointer; return a function that spells its access at some number of words."""
        rng, size = self.rng, self.size
        pace = rng.choice([1, 1, 1, 1, 1, 2, 2, -1, 0 if pointer != "r2" else 1]) * self.direction
        step, base = f"{pointer} = add({pointer},#{pace * self.copies * size})", pointer
        kind = rng.choice(["plain", "plain", "delayed", "rounded" if self.vectors else "plain"])
        if kind == "delayed":
            self.before.append(f"{spare} = add({pointer},#{-pace * self.copies * size})")
            self.steps += [f"{spare} = {pointer}", step]
        elif kind == "rounded":
            self.before.append(f"{spare} = and({pointer},#-128)")
            self.steps += [step, f"{spare} = and({pointer},#-128)"]
        else:
            self.steps.append(step)
        base, name = pointer if kind == "plain" else spare, rng.choice(["vmem", "vmem", "vmemu"])

        def access(copy, extra, stores):
            words = copy * pace + extra
            if self.vectors:
                return f"{name}({base}+#{words})"
            width = {1: "b" if stores else "ub", 2: "h", 4: "w"}[size]
            return f"mem{width}({base}+#{words * size})"

        return access

    def _element(self, ins, out, copy):
        rng = self.rng
        a, b = ("v0", "v1") if self.vectors else ("r7", "r8")
        lines = [f"{a} = {ins[0](copy, 0, False)}"]
        lines += [
            f"{b} = {rng.choice([*ins, ins[1], out])(copy, rng.choice([0, 0, 1, -1]), False)}"
        ]
        if self.vectors:
            steps = ["v0.h = vmpyi(v0.h,v1.h)", "v0 = valign(v0,v1,#3)", "v1.w = vasl(v1.w,r9)"]
            last = "v0.b = vadd(v0.b,v1.b)"
        else:
            steps = ["r7 = add(#5,mpyi(r7,r8))", "r8 = add(r7,mpyi(r8,#7))", "r7 ^= lsr(r8,#3)"]
            last = "r7 = add(r7,r8)"
        self.before.append("r9 = #1")
        lines += [*rng.choices(steps, k=rng.randint(2, 3)), last]
        return [*lines, f"{out(copy, 0, True)} = {a}"]

    def _exit(self):
        rng, top = self.rng, f"{self.stem}top"
        step = rng.choice([1, 1, 4, 6, 128])
        scale, down = f"r3 = mpyi(r3,#{step})", f"r3 = add(r3,#{-step})"
        go_on, up = f"if (p0) jump {top}", [scale, "r10 = #0"]
        return rng.choice(
            [
                *[([f"loop0({top},r3)"], ["{ nop }:endloop0"])] * 3,
                ([scale], [down, "p0 = cmp.eq(r3,#0)", f"if (!p0) jump {top}"]),
                ([scale], [down, "p0 = cmp.gt(r3,#0)", go_on]),
                (
                    [scale, f"r3 = add(r3,#{step - 1})"],
                    [down, f"p0 = cmp.gtu(r3,#{step - 1})", go_on],
                ),
                (up, [f"r10 = add(r10,#{step})", "p0 = cmp.gtu(r3,r10)", go_on]),
                ([], [f"{{ r3 = add(r3,#-1); if (cmp.gt(r3.new,#0)) jump:t {top} }}"]),
            ]
        )


# `sweep` calls the function in r20 at each trip count, with the output from 60 units before an
# input to 60 units after it, and then with the other input so. r16 folds what they leave.
_DRIVER = f"""
.type sweep,@function
sweep:
    allocframe(#0)
    r22 = #0
1:  r17 = #-60
2:  r18 = ##trips
3:  r0 = ##arena+{ARENA // 2}
    r1 = ##arena+{ARENA // 4}
    r2 = mpyi(r17,r21)
    r2 = add(r2,r0)
    p0 = cmp.eq(r22,#1)
    {{ if (p0) r0 = r1; if (p0) r1 = r0 }}
    r19 = r2
    r3 = memw(r18++#4)
    callr r20
    r16 = add(r0,mpyi(r16,#31))
    r1 = mpyi(r21,#50)
    r0 = sub(r19,r1)
    r0 = and(r0,#-4)
    r1 = lsr(r1,#1)
    loop0(4f,r1)
4:  r2 = memw(r0+#0)
    r16 = add(r2,mpyi(r16,#33))
    r16 ^= lsr(r16,#15)
    {{ memw(r0++#4) = r16 }}:endloop0
    p0 = cmp.eq(r18,##trips+{4 * len(TRIPS)})
    if (!p0) jump 3b
    r17 = add(r17,#1)
    p0 = cmp.gt(r17,#60)
    if (!p0) jump 2b
    r22 = add(r22,#1)
    p0 = cmp.eq(r22,#2)
    if (!p0) jump 1b
    dealloc_return
.size sweep, .-sweep
.globl run
.type run,@function
run:
    allocframe(#0)
    r16 = #1
    r0 = ##arena
    r1 = ##{ARENA // 4}
    loop0(1f,r1)
1:  r16 = add(#12345,mpyi(r16,#61))
    r16 ^= lsr(r16,#13)
    {{ memw(r0++#4) = r16 }}:endloop0
CALLS
    r0 = r16
    dealloc_return
.size run, .-run
.data
.p2align 2
trips: .word {", ".join(map(str, TRIPS))}
.comm arena,{ARENA},128
"""
