"""Run random C loops from LLVM IR, and compare what they compute with a native run.

    python -m bench.ir_loops --count 20 -O3

csmith's loops rarely walk arrays. These do, with counters of every type, direction and step,
conditional stores, early exits and recurrences, and they run for 0 to 9 turns and for more.
"""

from __future__ import annotations

import argparse
import random
import sys
import tempfile
from pathlib import Path

from bench.ir_tools import add_trial_options, machine_named, native_output, simulate_ir, to_ir

FLAVOURS = "riscv32-O2,host-O2,mips-O0,aarch64-O2,riscv32-Os,x86_64-O1"
_ELEMENTS = {"a": "unsigned", "b": "short", "c": "unsigned char", "d": "unsigned long long"}
_COUNTERS = ("int", "int", "int", "unsigned", "long long", "unsigned long long", "short")
_CENTRE = 400
_HEAD = f"""#include <stdio.h>
#define EACH(DO) {" ".join(f"DO({type_}, {name})" for name, type_ in _ELEMENTS.items())}
#define DEFINE(type, name) static type all_##name[2 * {_CENTRE}];
#define FILL(type, name) all_##name[i] = (type)((seed = seed * 1664525u + 1013904223u) >> 7);
#define FOLD(x) (unsigned)((x) ^ (x) / 65536 / 65536)
#define HASH(type, name) hash = hash * 31 + FOLD(all_##name[i]);
EACH(DEFINE)
static volatile int sizes[] = {{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 17, 24}};
"""


class _Function:
    """Writes one function. Counters stay below 40 and all arithmetic is unsigned."""

    def __init__(self, rng: random.Random) -> None:
        self.rng = rng
        self.counters: list[str] = []

    def place(self) -> str:
        rng = self.rng
        terms = [f"{rng.choice((1, 1, 1, 2, -1, 3, 'm'))} * (int){i}" for i in self.counters]
        index = " + ".join(
            [*rng.sample(terms, rng.randint(1, len(terms))), str(rng.randint(-2, 2))]
        )
        return f"{rng.choice('aabbcd')}[{index if rng.random() < 0.9 else 's & 15'}]"

    def value(self, depth: int = 2) -> str:
        rng = self.rng
        if not depth or rng.random() < 0.2:
            return f"(unsigned){rng.choice([self.place(), self.place(), 's', 't', *self.counters])}"
        x, y = self.value(depth - 1), self.value(depth - 1)
        constant = rng.choice((3, 7, 31, 1000, 65539, 1664525))
        shapes = [f"{x} {op} {y}" for op in "++-^|*"] + [f"{x} {op} {constant}u" for op in "*+/%"]
        shapes += [f"{x} >> 3", f"(unsigned)((int){x} / {constant})", f"{self.test()} ? {x} : {y}"]
        return f"({rng.choice(shapes)})"

    def test(self) -> str:
        x, y = self.value(0), self.value(0)
        return self.rng.choice((f"({x} & 3)", f"{x} < {y}", f"(int){x} > 99", f"{x} % 5 == 1"))

    def statement(self, depth: int = 2) -> str:
        rng, chance = self.rng, self.rng.random()
        if chance < 0.25 and depth:
            test = self.test() + rng.choice(("", "", f" && {self.test()}", f" || {self.test()}"))
            other = rng.choice(("", f" else {{ {self.statement(depth - 1)} }}"))
            return f"if ({test}) {{ {self.statement(depth - 1)} }}{other}"
        if chance < 0.29:
            return f"if ({self.value(1)} % 13 == 0) {rng.choice(('break', 'continue'))};"
        if chance < 0.45:
            return rng.choice((f"s = s * 31 + {self.value(1)};", "t = t * 69069 + 1;"))
        target = self.place() if chance < 0.8 else rng.choice("st")
        return f"{target} {rng.choice(('=', '+=', '^='))} {self.value()};"

    def loop(self) -> str:
        rng, i = self.rng, "ij"[len(self.counters)]
        type_, step = rng.choice(_COUNTERS), rng.choice((1, 1, 1, 2, 3, 4))
        limit = rng.choice(["n", "n", "n", str(rng.choice((5, 13, 25, 33))), *self.counters])
        limit = f"({type_}){limit}"
        start, below = rng.choice((0, 0, 1, "m")), rng.choice(("<", "<", "<="))
        heads = [
            f"{i} = {start}; {i} {below} {limit}; {i} += {step}",
            f"{i} = 0; {i} != {limit}; {i}++",
            f"{i} = {limit}; {i} > 0; {i}--",
            f"{i} = {limit}; {i}--;",
        ]
        if "unsigned" not in type_:
            heads.append(f"{i} = {limit}; {i} {rng.choice(('>', '>='))} 0; {i} -= {step}")
        nested = not self.counters and rng.random() < 0.25
        self.counters.append(i)
        body = [self.statement() for _ in range(rng.randint(1, 3))] + [
            self.loop() for _ in range(nested)
        ]
        self.counters.pop()
        return f"for ({type_} {rng.choice([heads[0], *heads])}) {{ {' '.join(body)} }}"


def program(seed: int, functions: int = 12) -> str:
    """Return a program that prints one line for each of its loops."""
    rng, lines = random.Random(seed), [_HEAD]
    for n in range(functions):
        pointers = ", ".join(
            f"{t} *{rng.choice(('', 'restrict '))}{name}" for name, t in _ELEMENTS.items()
        )
        lines.append(f"__attribute__((noinline)) unsigned f{n}({pointers}, int n, int m) {{")
        lines.append(f"unsigned s = 1, t = 2;\n{_Function(rng).loop()}\nreturn s ^ t; }}")
    arrays = ", ".join(f"all_{name} + {_CENTRE}" for name in _ELEMENTS)
    everywhere = f"for (int i = 0; i < 2 * {_CENTRE}; i++)"
    lines.append(
        f"int main(void) {{ unsigned seed = {seed}, hash = 0; {everywhere} {{ EACH(FILL) }}"
    )
    for n in range(functions):
        lines.append(
            f"for (int k = 0; k < 12; k++) hash += hash * 8 + f{n}({arrays}, sizes[k], k % 4);"
        )
        lines.append('printf("%08x\\n", hash);')
    lines.append(f'{everywhere} {{ EACH(HASH) }} printf("%08x\\n", hash); return 0; }}')
    return "\n".join(lines)


def main() -> int:
    """Print a line for each fault and a summary; exit with 1 if there is a fault."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first", type=int, default=1, help="the first seed")
    parser.add_argument("--count", type=int, default=20, help="how many programs, of 12 loops each")
    add_trial_options(parser, FLAVOURS, "vex-4")
    arguments, faults = parser.parse_args(), 0
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder, "loops.c")
        for seed in range(arguments.first, arguments.first + arguments.count):
            source.write_text(program(seed))
            expected = native_output(source, source.with_suffix(""))
            flavour = arguments.flavours[seed % len(arguments.flavours)]
            ir = to_ir(source, flavour)
            for target in arguments.targets:
                outcome = simulate_ir(
                    ir, "loops", machine_named(target), arguments.level, arguments.scheduled
                )
                if complaint := outcome.complaint(expected):
                    faults += 1
                    print(f"seed {seed}, {flavour}, {target}: {complaint}", flush=True)
    print(f"{arguments.count} programs at -O{arguments.level}: {faults} faults")
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
