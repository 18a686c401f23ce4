"""Seeded random HVX loops, each run at trip counts 0 to 9 and at a long one, on buffers that are
apart, equal, and overlapping either way."""

import random

TRIPS = [*range(10), 21]
PLACES = [200, 0, 1, 2, 5, -1, -3]
"""How many vectors the output lies beyond the first input."""

VECTORS = [f"v{n}" for n in range(2, 10)]
PAIRS = [(f"v{n + 1}:{n}", f"v{n}", f"v{n + 1}") for n in range(2, 10, 2)]
_ARENA, _FIRST, _SECOND = 440, 80, 40
"""In vectors: the arena, and where the inputs start."""


def random_hvx_loops(seeds):
    """Return a file with a function ``work(first, second, output, trips)`` for each seed."""
    lines = [".text"]
    for seed in seeds:
        name = f"work{seed}"
        lines += [f".globl {name}", f".type {name},@function", f"{name}:"]
        lines += [*_work(random.Random(seed), f".L{seed}_"), f".size {name}, .-{name}"]
    return _text(lines)


def hvx_driver(seeds, places=PLACES):
    """Return a `run` that calls each function, and folds its results and all of the arena."""
    lines = [".text", ".globl run", "run:", "allocframe(#8)", "memd(r29+#0) = r17:16", "r16 = #1"]
    lines += ["r0 = #0", "v0 = vsplat(r0)", "call fold"]
    for seed in seeds:
        for place in places:
            for trips in TRIPS:
                starts = enumerate((_FIRST, _SECOND, _FIRST + place))
                lines += [f"r{n} = ##arena+{128 * start}" for n, start in starts]
                lines += [f"r3 = #{trips}", f"call work{seed}", "call fold"]
    lines += ["r0 = r16", "r17:16 = memd(r29+#0)", "dealloc_return"]
    # Mix r0, v0 and the arena into r16, and fill the arena anew.
    lines += ["fold:", "r16 = add(r0,mpyi(r16,#31))", "r1 = ##arena", "r2 = ##0x1f1f1f1f"]
    lines += ["r3 = ##noise", "v1 = vmem(r3+#0)", "r4 = #5", f"loop0(.Lfold,#{_ARENA})", ".Lfold:"]
    lines += ["v2 = vmem(r1+#0)", "v2.w += vmpyi(v0.w,r2.b)", "v0 = vror(v2,r4)"]
    lines += ["v2 = vror(v1,r4)", "v2.w += vmpyi(v1.w,r2.b)", "v1 = v2"]
    lines += ["{ vmem(r1++#1) = v1 }:endloop0", "r1 = ##result", "vmem(r1+#0) = v0"]
    lines += ["loop0(.Lwords,#32)", ".Lwords:", "r2 = memw(r1++#4)"]
    lines += ["{ r16 = add(r2,mpyi(r16,#31)) }:endloop0", "jumpr r31"]
    rng = random.Random(0)
    lines += [".data", ".p2align 7", "noise:"]
    lines += [".word " + ",".join(str(rng.getrandbits(31)) for _ in range(32))]
    lines += ["result:", ".space 128", "arena:", f".space {128 * _ARENA}"]
    return _text(lines)


def _text(lines):
    return "".join(f"{line}\n" if line.endswith(":") else f"\t{line}\n" for line in lines)


def _work(rng, stem):
    lines = [f"{name} = vmem(r1+#{n - 8})" for n, name in enumerate(("v0", "v1", *VECTORS))]
    lines += [f"r5 = ##{rng.getrandbits(30)}", f"r6 = #{rng.randint(1, 7)}", "r8 = #0", "r9 = r0"]
    lines += ["p1 = tstbit(r3,#0)", "q0 = vcmp.gt(v0.h,v1.h)"]
    unaligned = rng.random() < 0.25
    if unaligned:
        lines += [f"{name} = add({name},#{rng.choice([0, 3, 64])})" for name in ("r0", "r2")]
    body = _Body(rng, "vmemu" if unaligned else "vmem")
    lines += body.lead
    setup, closing = _closing(rng, stem)
    lines += [*setup, f"{stem}top:", *body.lines(), *closing, f"{stem}done:"]
    for name in rng.sample(VECTORS, rng.choice([0, 1, 2, 4])):
        lines += [f"{name}.w += vmpyi(v0.w,r5.b)", f"v0 = {name}"]
    kept = rng.sample(["r0", "r1", "r2", "r8"], rng.randint(0, 3))
    lines += [f"{name} = sub({name},r9)" for name in kept if name != "r8"]
    lines += ["r4 = #0", *(f"r4 = add({name},mpyi(r4,#7))" for name in kept)]
    return [*lines, "r0 = r4", "jumpr r31"]


def _closing(rng, stem):
    """What stands before the loop and what ends it. A hardware loop runs once for a count of 0."""
    top, end = f"{stem}top", ["{ nop }:endloop0"]
    skip = ["p0 = cmp.gt(r3,#0)", f"if (!p0) jump {stem}done"]
    down = ["r3 = add(r3,#-128)", "p0 = cmp.gtu(r3,#127)", f"if (p0) jump {top}"]
    choices = [
        (4, ([*skip, f"loop0({top},r3)"], end)),
        (2, ([f"loop0({top},r3)"], end)),
        (1, ([f"{{ loop0({top},r3); r3 = #1 }}", "r8 = r3"], end)),
        (1, ([f"loop0({top},#{rng.randint(1, 13)})"], end)),
        (2, ([*skip, "r3 = asl(r3,#7)"], down)),
    ]
    return rng.choices([code for _, code in choices], [weight for weight, _ in choices])[0]


class _Body:
    """Loads, arithmetic and stores, in an order of their own or in that of a streaming kernel."""

    def __init__(self, rng, vmem):
        self.rng, self.vmem, self.lead = rng, vmem, []
        self.recent = []
        self.streaming = rng.random() < 0.7
        self.steps = {name: rng.choice([1, 1, 1, 2, -1]) for name in ("r0", "r1", "r2")}
        if rng.random() < 0.7:
            self.steps["r2"] = self.steps["r0"]
        self.styles = {name: rng.choice(["add", "post", "post", "copy"]) for name in self.steps}
        for name, spare in zip(self.steps, ("r12", "r13", "r14"), strict=True):
            if self.styles[name] == "copy":  # as a compiler's pipeliner leaves a pointer
                self.lead += [f"{spare} = add({name},#{128 * self.steps[name]})"]

    def lines(self):
        rng = self.rng
        statements = [
            self._load("r0"),
            *(self._load(rng.choice(["r0", "r1"])) for _ in range(rng.randint(0, 2))),
        ]
        statements += [self._compute() for _ in range(rng.choice([1, 2, 3, 5, 8, 12]))]
        statements += [self._store() for _ in range(rng.choice([0, 1, 1, 1, 2]))]
        if not self.streaming:
            rng.shuffle(statements)
        elif rng.random() < 0.3:
            cut = rng.randrange(len(statements))
            statements = statements[cut:] + statements[:cut]
        code = [line for statement in statements for line in statement]
        for name, spare in zip(self.steps, ("r12", "r13", "r14"), strict=True):
            step = 128 * self.steps[name]
            if self.styles[name] == "copy":
                code += [f"{name} = {spare}", f"{spare} = add({spare},#{step})"]
            elif self.styles[name] != "stepped":
                code += [f"{name} = add({name},#{step})"]
        return code

    def _address(self, name):
        if self.styles[name] == "post":
            self.styles[name] = "stepped"
            return f"{name}++#{self.steps[name]}"
        if self.styles[name] == "stepped" and self.steps[name] == 1 and self.rng.random() < 0.5:
            return f"{name}++#1"
        return f"{name}+#{self.rng.choice([0, 0, 0, 1, -1])}"

    def _source(self):
        if self.recent and self.rng.random() < 0.8:
            return self.rng.choice(self.recent[-3:])
        return self.rng.choice(["v0", "v1", *VECTORS])

    def _target(self, names=VECTORS):
        self.recent.append(self.rng.choice(names))
        return self.recent[-1]

    def _load(self, pointer):
        address, other, target = self._address(pointer), self._source(), self._target()
        choices = [(5, [f"{target} = {self.vmem}({address})"])]
        if self.vmem == "vmem":
            use = f"{target}.h = vmpyi(v10.h,{other}.h)"
            choices += [
                (1, [f"{{ v10.{kind} = vmem({address}); {use} }}"]) for kind in ("cur", "tmp")
            ]
            choices += [(0.5 * ("++" not in address), [f"if (p1) {target} = vmem({address})"])]
        return self._pick(choices)

    def _store(self):
        address, a, b = self._address("r2"), self._source(), self._source()
        choices = [(4, [f"{self.vmem}({address}) = {a}"])]
        if self.vmem == "vmem":
            choices += [(1, [f"{{ v11.w = vsub({a}.w,{b}.w); vmem({address}) = v11.new }}"])]
            choices += [(0.5, [f"if (q0) vmem({address}) = {a}"])]
        return self._pick(choices)

    def _compute(self):
        rng = self.rng
        a, b = self._source(), self._source()
        (pair, low, high), (other, _, _) = rng.choice(PAIRS), rng.choice(PAIRS)
        if rng.random() < 0.3:
            self._target([low, high])
            return self._pick([
                (2, [f"{pair}.h = vadd({a}.ub,{b}.ub)"]),
                (2, [f"{pair}.h += vmpy({a}.ub,r5.b)"]),
                (1, [f"{pair} = vcombine({a},{b})"]),
                (1, [f"{pair} = vcombine({a},{b})", f"{pair}.w += vmpy(v1.h,{b}.h)"]),
                (1, [f"{pair}.h = vsub({other}.h,{pair}.h)"]),
                (1, [f"{pair}.h = vmpa({other}.ub,r5.b)"]),
                (1, [f"{pair}.uh = vunpack({a}.ub)"]),
            ])  # fmt: skip
        target = self._target()
        return self._pick([
            (3, [f"{target}.h = {rng.choice(['vadd', 'vsub', 'vavg'])}({a}.h,{b}.h)"]),
            (3, [f"{target}.h = vmpyi({a}.h,{b}.h)"]),
            (2, [f"{target}.w += vrmpy({a}.ub,r5.b)"]),
            (2, [f"{target} = valign({a},{b},r6)"]),
            (1, [f"r7 = #{rng.randint(1, 9)}", f"{target}.ub = vasr({a}.h,{b}.h,r7):rnd:sat"]),
            (1, [f"{target}.w = vasl({a}.w,r6)"]),
            (2, [f"{target} = {a}"]),
            (1, [f"q1 = vcmp.gt({a}.b,{b}.b)", f"{target} = vmux(q1,{a},v1)"]),
            (0.5, [f"{target} = vmux(q0,{a},{b})", f"q0 = vcmp.gt({a}.h,{b}.h)"]),
            (1, ["r8 = add(r8,#77)", f"{target} = vsplat(r8)"]),
        ])  # fmt: skip

    def _pick(self, choices):
        return self.rng.choices([code for _, code in choices], [weight for weight, _ in choices])[0]
