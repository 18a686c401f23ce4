"""Seeded random programs of macros, repetitions, conditionals and includes."""

import random
from typing import NamedTuple


class Flavour(NamedTuple):
    registers: tuple[str, ...]
    forms: tuple[str, ...]
    """With two registers and a number."""
    jump: str
    comments: tuple[str, ...]


HEXAGON = Flavour(
    tuple(f"r{n}" for n in range(8)),
    ("{0} = add({1},#({2}))", "{0} = and({1},#({2}))", "{0} = mpyi({1},{0})", "{0} = #({2})",
     "{{ {0} = xor({1},{0}); r9 = #({2}) }}"),
    "if (p0) jump {}",
    ("// a; r0 = #1 }", "/* ; .endm */"),
)  # fmt: skip
RISCV = Flavour(
    tuple(f"a{n}" for n in range(8)),
    ("addi {0}, {1}, {2}", "xori {0}, {1}, {2}", "mul {0}, {1}, {0}", "lw {0}, ({2})({1})",
     "li {0}, {2}"),
    "bnez a0, {}",
    ("// a; li a0, 1", "// ; .endm", "# b; ret"),
)  # fmt: skip
OPERATORS = ("+", "-", "*", "&", "|", "^", "==", "!=", "<", ">=", "&&", "||")


class Generator:
    """Makes one program: `files` maps each name to its text, and the last is the input."""

    def __init__(self, seed, flavour, cpp):
        self.rng, self.flavour, self.cpp = random.Random(seed), flavour, cpp
        self.numbers, self.aliases = ["K", "count"], []
        self.macros, self.functions, self.files = [], [], {}
        self.unique = 0
        lines = [f".equ K, {self.rng.randrange(9)}", ".set count, 0"]
        for _ in range(self.rng.randint(3, 6)):
            lines += self.included(self.definition())
        for n in range(3):
            lines += [f".globl f{n}", f".type f{n},@function", f"f{n}:"]
            lines += [*self.statements(0, (), ()), "jumpr r31" if flavour is HEXAGON else "ret"]
            lines += [f".size f{n}, .-f{n}", f".data\n.word {self.number(())}\n.text"]
        self.name = "main.S" if cpp else "main.s"
        self.files[self.name] = "\n".join(lines) + "\n"

    def fresh(self, stem):
        self.unique += 1
        return f"{stem}{self.unique}"

    def included(self, lines):
        if self.rng.random() < 0.7:
            return lines
        name = self.fresh("part") + ".h"
        if self.cpp:
            guard = self.fresh("GUARD")
            self.files[name] = "\n".join(
                [f"#ifndef {guard}", f"#define {guard}", *lines, "#endif\n"]
            )
            return [f'#include "{name}"'] * self.rng.randint(1, 2)
        self.files[name] = "\n".join(lines) + "\n"
        return [f'.include "{name}"']

    def expression(self, names, depth=0):
        rng = self.rng
        if depth > 1 or rng.random() < 0.4:
            return rng.choice([*names, str(rng.randrange(6)), hex(rng.randrange(10)), "010"])
        left, right = (self.expression(names, depth + 1) for _ in "ab")
        return rng.choice(["{}{}{}", "({}{}{})"]).format(left, rng.choice(OPERATORS), right)

    def number(self, local):
        return f"(({self.expression([*self.numbers, *local])})&63)"

    def register(self, local):
        return self.rng.choice([*self.flavour.registers[:3], *self.aliases, *local, *local])

    def instruction(self, registers, numbers):
        form = self.rng.choice(self.flavour.forms)
        return form.format(self.register(registers), self.register(registers), self.number(numbers))

    def definition(self):
        rng = self.rng
        kind = rng.choice(
            ["macro", "macro", "alias", "constant", "function"] if self.cpp else ["macro"]
        )
        name = self.fresh("M")
        if kind == "alias":
            line = f"#define {name} {self.register(())} {rng.choice(self.flavour.comments[:2])}"
            self.aliases.append(name)
            return [line]
        if kind == "constant":
            line = f"#define {name} {self.expression(['1'])}"
            self.numbers.append(name)
            return [line]
        if kind == "function":
            pasted = self.flavour.registers[0][0] + "##n"
            body = "; \\\n  ".join(self.instruction(("d", pasted), ("v",)) for _ in "ab")
            self.functions.append(name)
            return [f"#define {name}(d, n, v) {body}"]
        header = rng.choice(["d, s=%s, v=3", "d:req s=%s v=K", "d, s = %s, v=1+1"])
        body = self.statements(1, (r"\d", r"\s\()"), (r"\v",))
        if rng.random() < 0.3:
            body = [self.flavour.jump.format(r".Lskip\@"), *body, r".Lskip\@:"]
        if rng.random() < 0.3:
            body += [r".if (\v) > 0 && (\v) < 4", rf"{name} \d, \s, (\v)-1", ".exitm", ".endif"]
            body.append(self.instruction((r"\d",), ()))
        self.macros.append(name)
        return [f".macro {name} {header % self.flavour.registers[4]}", *body, ".endm"]

    def statements(self, depth, registers, numbers):
        count = self.rng.randint(1, 6 - 2 * min(depth, 2))
        return [line for _ in range(count) for line in self.statement(depth, registers, numbers)]

    def statement(self, depth, registers, numbers):
        rng = self.rng

        def inner(more=(), counts=()):
            return self.statements(depth + 1, (*registers, *more), (*numbers, *counts))

        one, other, value = self.register(registers), self.register(registers), self.number(numbers)
        choice = rng.randrange(14 if depth < 3 else 6)
        if choice == 0:
            return [f".set count, {self.number(numbers)}"]
        if choice == 1 and self.macros:
            forms = (
                "{0}",
                "{0} {1}",
                "{0}, , {2}",
                "{0}, v={2}",
                "v={2}, d={0}",
                '"{0}", {1}, {2} + 1',
            )
            return [f"{rng.choice(self.macros)} {rng.choice(forms).format(one, other, value)}"]
        if choice == 2 and self.functions:
            gap = rng.choice(" \n")
            return [f"{rng.choice(self.functions)}({one},{gap}{rng.randrange(4)}, {value})"]
        if choice == 3:
            return ["; ".join(self.instruction(registers, numbers) for _ in "ab")]
        if choice == 6:
            return [f".rept {value}&3", *inner(), ".endr"]
        if choice == 7:
            name = self.fresh("p")
            return [f".irp {name}, {one}, {other}", *inner(more=[f"\\{name}"]), ".endr"]
        if choice == 8:
            name = self.fresh("p")
            return [f".irpc {name}, 25", *inner(counts=[f"\\{name}"]), ".endr"]
        if choice == 9:
            test = rng.choice([
                f".if {value}", f".ifeq {value}", f".ifgt {value}-9", f".ifc {one},{other}",
                ".ifdef K", f".ifnb {one}", '.ifnes "a","b"', ".ifdef OPEN",
            ])  # fmt: skip
            middle = [f".elseif {self.number(numbers)}", *inner()] * rng.randrange(2)
            return [test, *inner(), *middle, ".else", *inner(), ".endif"]
        if choice == 10 and self.cpp:
            known = [name for name in self.numbers if name[0] == "M"]
            test = rng.choice(
                [f"#if {self.expression(known)}", "#if defined __ASSEMBLER__ || X", "#ifdef OPEN"]
            )
            return [test, *inner(), "#else", *inner(), "#endif"]
        if choice == 11:
            return [self.flavour.jump.format("1f"), *inner(), "1:"]
        return [
            f"{self.instruction(registers, numbers)} {rng.choice(['', '', *self.flavour.comments])}"
        ]
