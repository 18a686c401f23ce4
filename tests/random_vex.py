"""Seeded random VEX programs that always end, and random machines to run them on.

    text = random_program(seed)                      # or with Shape(...) to fix some choices
    target = random_machine(seed, folder)            # the path of a .toml or .mm file
    expected = meaning(text)                         # (result, output), with no scheduler involved

A program starts at `run`, and folds its registers, its frames and its data into the result.
It is written for no machine: its bundles are of any width, and it does not wait for results.
"""

import random
from dataclasses import dataclass
from functools import cache

from tests.random_bundles import layout
from tests.random_machines import random_machine
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.sim import simulate

__all__ = ["Shape", "meaning", "random_machine", "random_program"]

BINARY = [
    "add", "add", "add", "sub", "sub", "and", "andc", "or", "orc", "xor", "xor", "shl", "shr",
    "shru", "min", "minu", "max", "maxu", "sh1add", "sh2add", "sh3add", "sh4add", "sbit", "sbitf",
    "mpyll", "mpyllu", "mpylh", "mpylhu", "mpyhh", "mpyhhu", "mpyl", "mpylu", "mpyh", "mpyhu",
    "mpyhs",
]  # fmt: skip
UNARY = ["mov", "mov", "sxtb", "sxth", "zxtb", "zxth", "clz"]
TESTS = [
    "cmpeq", "cmpne", "cmplt", "cmplt", "cmple", "cmpgt", "cmpgt", "cmpge", "cmpltu", "cmpleu",
    "cmpgtu", "cmpgeu", "andl", "orl", "norl", "nandl", "tbit", "tbitf",
]  # fmt: skip
LOADS = {"ldw": 4, "ldh": 2, "ldhu": 2, "ldb": 1, "ldbu": 1}
STORES = {"stw": 4, "sth": 2, "stb": 1}

SP, LINK, ZERO, HASH = "$r0.1", "$l0.0", "$r0.0", "$r0.3"
DATA = ["$r0.2", "$r0.4", "$r0.6", "$r0.7", "$r0.8", "$r0.11"]
POINTERS = ["$r0.5", "$r0.12", "$r0.13"]
"""Each is always a multiple of 4, with 16 bytes behind it. The first is an argument."""
TEMP, OTHER = "$r0.14", "$r0.15"
FLAGS = ["$b0.0", "$b0.1", "$b0.2"]
KEPT = [f"$r0.{n}" for n in range(57, 63)]
FRAME, ARGUMENT, LOCALS, SPILLS, SAVES = 96, 16, 32, 48, 64
ARRAY_WORDS = 32


@dataclass(frozen=True)
class Shape:
    """What kind of program to make. A field that is None is drawn from the seed."""

    size: int = 24
    """About how many statements `run` has."""
    bundled: bool | None = None
    conventional: bool | None = None
    """With `.proc` and the calling convention; or else all functions share all registers."""
    little_endian: bool | None = None
    clusters: int = 1
    loops: float = 1.0
    """A factor on how often a statement is a loop; likewise below."""
    branches: float = 1.0
    calls: float = 1.0
    memory: float = 1.0
    knots: float = 1.0
    """Pairs of operations that must share a bundle, such as a swap; they need two ALUs."""
    oddities: float = 0.0
    """Knots too wide for a narrow machine, stack arguments, second returns, tail calls, loops
    with two entries, and stretches that must stay as they are."""


def random_program(seed, shape=None):
    """Return the text of a program."""
    return _Program(random.Random(f"program {seed}"), shape or Shape()).text()


def meaning(text):
    """Return the result and output of VEX text on a machine that has no limits and never waits."""
    dialect = _ideal()
    run = simulate([dialect.read(text, "random.s")], dialect, max_cycles=5_000_000)
    return run.result, run.output


@cache
def _ideal():
    settings = {"clusters": 4, "issue_width": 4096}
    settings |= {f"units.{unit}": 1024 for unit in ("ALU", "MUL", "LSU")}
    settings |= {f"classes.{kind}.latency": 1 for kind in load_machine("vex-4").classes}
    settings |= {f"classes.{kind}.latency_to.branch": 1 for kind in ("compare", "carry")}
    return dialect_for(load_machine("vex-4", settings))


class _Program:
    """The functions and data of one program."""

    def __init__(self, rng, shape):
        self.rng, self.shape = rng, shape
        self.bundled = self._choice(shape.bundled, 0.7)
        self.conventional = self._choice(shape.conventional, 0.7)
        self.little_endian = self._choice(shape.little_endian, 0.2)
        self.labels = 0
        self.tables = []

    def _choice(self, given, chance):
        drawn = self.rng.random() < chance
        return drawn if given is None else given

    def label(self):
        self.labels += 1
        return f"L{self.labels}?3"

    def text(self):
        rng = self.rng
        names = ["run", "middle", "leaf"][: rng.randint(2, 3) if self.shape.calls else 1]
        lines = ["## vliwsched: little-endian"] * self.little_endian + [".section .text"]
        for index, name in enumerate(names):
            lines += _Function(self, name, index, names[index + 1 :]).lines()
        lines += [".section .data", ".align 4", "a:"]
        lines += [f"\t.data4 {hex(rng.getrandbits(32))}" for _ in range(ARRAY_WORDS)]
        lines += ["cell:", "\t.data4 (a + 8)", *self.tables, f".comm b, {4 * ARRAY_WORDS}, 4"]
        return "\n".join(lines) + "\n"


class _Function:
    """Structured random code. `items` holds labels, and steps: operations that act at once."""

    def __init__(self, program, name, index, callees):
        self.program, self.rng, self.shape = program, program.rng, program.shape
        self.name, self.callees = name, callees
        self.framed = bool(callees) or name == "run" or self.rng.random() < 0.5
        self.saved = KEPT if program.conventional and self.framed else []
        self.counters = list(self.saved or [f"$r0.{20 + 6 * index + n}" for n in range(6)])
        self.deepest = 3 if name == "run" else 1
        self.items = []
        self.loops = []
        """For each open loop: where to leave it, where to go on, and its stepping pointer."""
        self.cold = []
        """Code that lies after the return."""
        self.banks = [(DATA, FLAGS)] + [
            ([f"$r{c}.{n}" for n in (2, 3, 4)], [f"$b{c}.0", f"$b{c}.1"])
            for c in range(1, self.shape.clusters)
        ]

    def do(self, *operations):
        self.items += [(operation,) for operation in operations]

    def lines(self):
        self.prologue()
        self.statements(self.shape.size // (1 if self.name == "run" else 3), 0)
        self.epilogue()
        body = layout(self.items + self.cold, self.rng, self.program.bundled)
        if not self.program.conventional:
            return [f"{self.name}{self.rng.choice([':', '::'])}", *body]
        arguments = "" if self.name == "run" else "$r0.3:u32,$r0.4:u32,$r0.5:u32"
        entry = f".entry caller, sp=$r0.1, rl=$l0.0, asize={-FRAME * self.framed}, arg({arguments})"
        return [".proc", entry, f"{self.name}::", *body, ".endp"]

    def prologue(self):
        if self.name == "run":
            self.do(f"mov {HASH} = {self.number()}", f"mov $r0.4 = {self.number()}")
            self.do(f"mov {POINTERS[0]} = (a + 4)")
        if self.framed:
            self.do(f"add {SP} = {SP}, {-FRAME}", f"stw {SAVES}[{SP}] = {LINK}")
            self.do(*(f"stw {SAVES + 4 + 4 * i}[{SP}] = {r}" for i, r in enumerate(self.saved)))
            self.do(*(f"stw {LOCALS + 4 * i}[{SP}] = $r0.{3 + i % 2}" for i in range(4)))
        if self.name == "run" or self.program.conventional:
            self.define_all()

    def define_all(self):
        """Give a value to each register that the convention lets die, but the arguments."""
        rng = self.rng
        for register in DATA[:1] + DATA[2:]:
            self.do(
                f"{rng.choice(['add', 'xor'])} {register} = $r0.{rng.choice('34')}, {self.number()}"
            )
        for pointer in POINTERS[1:]:
            self.do(f"mov {pointer} = {rng.choice([POINTERS[0], self.place()])}")
        for data, flags in self.banks:
            if data is not DATA:
                self.do(*(f"mov {register} = {rng.choice(DATA)}" for register in data))
            self.do(*(f"cmplt {flag} = {rng.choice(data)}, {rng.choice(data)}" for flag in flags))

    def fold(self, register):
        if not register.startswith("$r0"):
            if register[1] == "b":
                general = TEMP if register[2] == "0" else f"$r{register[2]}.9"
                self.do(f"mfb {general} = {register}")
                register = general
            if register != TEMP:
                self.do(f"mov {TEMP} = {register}")
            register = TEMP
        self.do(f"sh{self.rng.randint(1, 4)}add {HASH} = {HASH}, {HASH}")
        self.do(f"{self.rng.choice(['add', 'xor'])} {HASH} = {HASH}, {register}")

    def epilogue(self):
        if self.name == "run" or self.program.conventional:
            for data, flags in self.banks:
                for register in data + flags:
                    if self.rng.random() < 0.8:  # the rest are dead, which invites renaming
                        self.fold(register)
        if self.name == "run":
            top = self.program.label()
            self.do(f"mov {OTHER} = {4 * ARRAY_WORDS}")
            self.items.append(top)
            self.do(f"add {OTHER} = {OTHER}, -4", f"cmpgt $b0.3 = {OTHER}, 0")
            for array in "ab":
                self.do(f"ldw {TEMP} = ({array} + 0)[{OTHER}]")
                self.fold(TEMP)
            self.do(f"br $b0.3, {top}")
        if self.framed:
            if not self.program.conventional:  # no pointer may outlive the frame
                self.do(*(f"mov {pointer} = {self.place()}" for pointer in POINTERS))
            for i in range(4):
                self.do(f"ldw {TEMP} = {LOCALS + 4 * i}[{SP}]")
                self.fold(TEMP)
            self.do(*(f"ldw {r} = {SAVES + 4 + 4 * i}[{SP}]" for i, r in enumerate(self.saved)))
            self.do(f"ldw {LINK} = {SAVES}[{SP}]")
        note = ".return ret($r0.3:u32)\n" * self.program.conventional
        if self.name == "middle" and self.callees and self.odd(0.4):
            self.do(f"mov {POINTERS[0]} = {self.place()}", f"add {SP} = {SP}, {FRAME}")
            self.do(f"goto {self.callees[0]}")
        else:
            self.do(f"{note}return {SP} = {SP}, {FRAME * self.framed}, {LINK}")

    def odd(self, chance):
        return bool(self.shape.oddities) and self.rng.random() < chance * self.shape.oddities

    def number(self):
        rng = self.rng
        edge = rng.choice([0, 1, -1, 255, 256, -256, -257, 31, 32, 0x7FFFFFFF, 0x80000000])
        return rng.choice([rng.randint(-9, 40), rng.randint(-256, 255), edge, rng.getrandbits(32)])

    def place(self):
        return f"({self.rng.choice('aab')} + {4 * self.rng.randint(0, 5)})"

    def operand(self, data):
        return self.rng.choice(data) if self.rng.random() < 0.65 else self.number()

    def statements(self, count, depth):
        """Add about ``count`` statements, with control flow up to a depth."""
        shape, nests = self.shape, depth < 4
        while count > 0:
            inner = self.rng.randint(1, min(count, 9))
            kinds = {
                self.loop: 1.0 * shape.loops * (nests and len(self.loops) < self.deepest),
                self.diamond: 1.0 * shape.branches * nests,
                self.switch: 0.25 * shape.branches * (nests and self.framed),
                None: 9,
            }
            (kind,) = self.rng.choices(list(kinds), list(kinds.values()))
            if kind:
                kind(inner, depth + 1)
            else:
                self.simple(nests)
            count -= 1 + inner // 2 * bool(kind)

    def simple(self, branching):
        shape = self.shape
        tangles = self.program.bundled and self.program.conventional  # parting takes a register
        kinds = {
            self.compute: 7,
            self.condition: 3,
            self.carry: 0.7,
            lambda: self.fold(self.rng.choice(DATA)): 1,
            self.load: 3 * shape.memory,
            self.store: 3 * shape.memory,
            self.point: 1.2 * shape.memory,
            self.knot: 1.2 * shape.knots * self.program.bundled,
            self.copy: 3 * (shape.clusters > 1),
            self.guarded_load: 0.4 * shape.memory * shape.branches * branching,
            self.leave_early: 1.2 * shape.branches * (branching and bool(self.loops)),
            self.call: 0.9 * shape.calls * (branching and self.framed and len(self.loops) < 3),
            self.tangle: 1.5 * shape.oddities * (branching and tangles),
            self.stack_argument: 1.5 * shape.oddities * (self.name != "run"),
            self.second_return: 0.3 * shape.oddities * branching,
            self.frozen: 0.3 * shape.oddities * branching,
        }
        self.rng.choices(list(kinds), list(kinds.values()))[0]()

    def compute(self):
        rng = self.rng
        data, _ = rng.choice(self.banks)
        target = rng.choice(data)
        source = rng.choice([target, *data, *self.counters[: 2 * len(self.loops) : 2]])
        source = source if source[2] == target[2] else target
        if rng.random() < 0.1:
            self.do(f"{rng.choice(UNARY)} {target} = {source}")
        elif rng.random() < 0.05:
            self.do(f"sub {target} = {self.number()}, {source}")
        else:
            self.do(f"{rng.choice(BINARY)} {target} = {source}, {self.operand(data)}")

    def condition(self):
        rng = self.rng
        data, flags = rng.choice(self.banks)
        flag, x, y, target = (
            rng.choice(flags),
            rng.choice(data),
            self.operand(data),
            rng.choice(data),
        )
        forms = [
            f"{rng.choice(TESTS)} {flag} = {x}, {y}",
            f"{rng.choice(TESTS)} {rng.choice([flag, flag, target])} = {x}, {y}",
            f"slct {target} = {flag}, {x}, {y}",
            f"slctf {target} = {flag}, {x}, {y}",
            rng.choice([f"mtb {flag} = {x}", f"mfb {target} = {flag}"]),
        ]
        self.do(rng.choice(forms))

    def carry(self):
        rng = self.rng
        data, flags = rng.choice(self.banks)
        opcode, (target, x, y) = rng.choice(["addcg", "divs"]), rng.choices(data, k=3)
        out, into = rng.choices(flags, k=2)
        text = f"{opcode} {target}, {out} = " + rng.choice(
            [f"{x}, {y}, {into}", f"{into}, {x}, {y}"]
        )
        if self.program.bundled and rng.random() < 0.3 * self.shape.knots:  # a parked dead result
            self.items.append(
                (text, rng.choice([f"xor {target} = {x}, 5", f"tbit {out} = {y}, 3"]))
            )
        else:
            self.do(text)

    def copy(self):
        (first, _), (second, _) = self.rng.sample(self.banks, 2)
        self.do(f"mov {self.rng.choice(first)} = {self.rng.choice(second)}")

    def address(self, size, cluster="0"):
        rng = self.rng
        offset = size * rng.randrange(rng.choice([4, 8, 16]) // size)
        forms = [f"({rng.choice('ab')} + {offset + rng.choice([0, 8])})[$r{cluster}.0]"]
        if cluster == "0":
            forms += [f"{offset}[{pointer}]" for pointer in POINTERS]
            forms += [f"{LOCALS + offset}[{SP}]"] * self.framed
            forms += [f"{offset - 4}[{step}]" for *_, step in self.loops[-1:] if step] * 6
        return rng.choice(forms)

    def load(self):
        opcode = self.rng.choice(["ldw", "ldw", *LOADS])
        target = self.rng.choice(self.rng.choice(self.banks)[0])
        self.do(f"{opcode} {target} = {self.address(LOADS[opcode], target[2])}")

    def store(self):
        opcode = self.rng.choice(["stw", *STORES])
        source = self.rng.choice(self.rng.choice(self.banks)[0])
        self.do(f"{opcode} {self.address(STORES[opcode], source[2])} = {source}")

    def point(self):
        rng = self.rng
        (p, q), x, flag = rng.sample(POINTERS, 2), rng.choice(DATA), rng.choice(FLAGS)
        up, reload = f"add {p} = {p}, 4", f"ldh {x} = {rng.choice([4, 6, 8])}[{p}]"
        forms = [
            [f"mov {p} = {self.place()}"],
            [f"mov {p} = {q}"],
            [f"slct {p} = {flag}, {p}, {q}"],
            [f"and {TEMP} = {x}, 12", f"add {p} = {TEMP}, {self.place()}"],
            [f"stw (cell + 0)[{ZERO}] = {q}", f"ldw {p} = (cell + 0)[{ZERO}]"],
            [f"stw 0[{p}] = {x}", f"add {p} = {p}, -8", up, reload, up],
        ]
        self.do(*rng.choice(forms + [[f"add {p} = {SP}, {LOCALS}"]] * 2 * self.framed))

    def knot(self):
        """Two operations, each of which must act before the other."""
        rng = self.rng
        (x, y), (p, q), flag = rng.sample(DATA, 2), rng.sample(POINTERS, 2), rng.choice(FLAGS)
        forms = [
            (f"mov {x} = {y}", f"mov {y} = {x}"),
            (f"mov {p} = {q}", f"mov {q} = {p}"),
            (f"{rng.choice(BINARY)} {x} = {x}, {y}", f"sub {y} = {y}, {x}"),
            (f"slct {x} = {flag}, {y}, 7", f"cmplt {flag} = {x}, {y}"),
            (f"ldw {x} = 4[{p}]", f"add {y} = {x}, 1"),
        ]
        self.items.append(rng.choice(forms))

    def tangle(self):
        (x, y, z), flag = self.rng.sample(DATA, 3), self.rng.choice(FLAGS)
        skip, test = self.program.label(), f"cmplt {flag} = {x}, 70000"
        forms = [
            (f"mov {x} = {y}", f"add {y} = {z}, 999", f"mpyl {z} = {x}, {y}"),
            (f"ldw {x} = 0[{POINTERS[0]}]", f"stw 0[{POINTERS[1]}] = {x}"),
            (
                f"br {flag}, {skip}",
                test,
                f"ldh {x} = 2[{POINTERS[1]}]",
                f"stb 3[{POINTERS[1]}] = {y}",
            ),
            (f"brf {flag}, {skip}", test, f"shl {x} = {y}, 1"),
        ]
        self.items.append(self.rng.choice(forms))
        self.compute()
        self.items.append(skip)

    def stack_argument(self):
        slot, x = f"{FRAME * self.framed + ARGUMENT}[{SP}]", self.rng.choice(DATA)
        self.do(self.rng.choice([f"ldw {x} = {slot}", f"stw {slot} = {x}"]))

    def second_return(self):
        out = self.program.label()
        self.branch(out)
        warm, self.items = self.items, [out]
        self.epilogue()
        self.cold += self.items
        self.items = warm

    def frozen(self):
        self.items.append("## vliwsched: off")
        self.do(f"add {HASH} = {HASH}, 1")
        self.items.append("## vliwsched: on")

    def guarded_load(self):
        """A load through a pointer that may be null: dismissible, or else behind a branch."""
        rng = self.rng
        flag, target, skip = rng.choice(FLAGS), rng.choice(DATA), self.program.label()
        self.do(f"slct {TEMP} = {flag}, {rng.choice(POINTERS)}, 0")
        if rng.random() < 0.4:
            self.do(f"{rng.choice(list(LOADS))}.d {target} = 4[{TEMP}]")
        else:
            self.do(f"brf {flag}, {skip}", f"ldw {target} = 0[{TEMP}]", f"stb 5[{TEMP}] = {target}")
            self.items.append(skip)

    def branch(self, label):
        rng = self.rng
        flag, x = rng.choice(FLAGS), rng.choice(DATA)
        if rng.random() < 0.75:
            test = rng.choice([f"tbit {flag} = {x}, 2", f"cmplt {flag} = {x}, {rng.choice(DATA)}"])
            self.do(test)
        jump = f"{rng.choice(['br', 'brf'])} {flag}, {label}"
        if self.program.bundled and rng.random() < 0.15 * self.shape.knots:
            self.items.append((jump, f"cmpgt {flag} = {x}, 0"))
        else:
            self.do(jump)

    def leave_early(self):
        self.branch(self.rng.choice(self.rng.choice(self.loops)[:2]))

    def diamond(self, count, depth):
        other, join = self.program.label(), self.program.label()
        self.branch(other)
        self.statements(self.rng.randint(0, count), depth)
        form = self.rng.choice(["triangle", "diamond", "cold"])
        if form == "diamond":
            self.do(f"goto {join}")
        if form == "cold":
            warm, self.items = self.items, [other]
            self.statements(count // 2, depth)
            self.do(f"goto {join}")
            self.cold += self.items
            self.items = warm
        else:
            self.items.append(other)
            self.statements(count // 2 * (form == "diamond"), depth)
        self.items.append(join)

    def switch(self, count, depth):
        program = self.program
        table, join, cases = program.label(), program.label(), [program.label() for _ in range(3)]
        entries = self.rng.sample([*cases, self.rng.choice([join, *cases])], 4)
        program.tables += [f"{table}:", *(f"\t.data4 ({label})" for label in entries)]
        self.do(
            f"and {TEMP} = {self.rng.choice(DATA)}, 3", f"sh2add {TEMP} = {TEMP}, ({table} + 0)"
        )
        self.do(f"ldw {LINK} = 0[{TEMP}]", f"goto {LINK}")
        for case in cases:
            self.items.append(case)
            self.statements(count // 3 + 1, depth)
            if self.rng.random() < 0.7:
                self.do(f"goto {join}")
        self.items.append(join)

    def loop(self, count, depth):
        """A counted loop of 0 to 9 turns, with or without a pointer that steps through an array."""
        rng, program = self.rng, self.program
        counter, step = self.counters[2 * len(self.loops) :][:2]
        top, again, out = program.label(), program.label(), program.label()
        flag, stride = f"$b0.{3 + len(self.loops)}", rng.choice([0, 4, 4, 8, -4])
        if stride:
            self.do(f"mov {step} = ({rng.choice('ab')} + {rng.choice([4, 8]) + 48 * (stride < 0)})")
        turns, known = rng.randint(0, 9), rng.random() < 0.5
        if known and rng.random() < 0.6:
            change, goes_on = (
                1,
                f"{rng.choice(['cmplt', 'cmpne', 'cmpltu'])} {flag} = {counter}, {turns}",
            )
            self.do(f"mov {counter} = {ZERO}")
        else:
            change, goes_on = -1, f"{rng.choice(['cmpgt', 'cmpne'])} {flag} = {counter}, 0"
            drawn = [
                f"and {counter} = {rng.choice(DATA)}, 7",
                f"add {counter} = {counter}, {turns % 3}",
            ]
            self.do(*([f"mov {counter} = {turns}"] if known else drawn))
        tested_first, straight = rng.random() < 0.2, rng.random() < 0.55
        if not tested_first and not (known and turns):
            self.do(goes_on, f"brf {flag}, {out}")
        if not straight and known and turns and self.odd(0.5):
            self.branch(again)
        self.items.append(top)
        if tested_first:
            self.do(goes_on, f"brf {flag}, {out}")
        counted = [f"add {counter} = {counter}, {change}", *[goes_on] * (not tested_first)]
        counts_first = straight and rng.random() < 0.5
        self.do(*counted * counts_first)
        self.loops.append((out, again, stride and step))
        self.statements(count + 2 * straight, 9 if straight else depth)
        self.loops.pop()
        self.items += [again] * (not straight)
        self.do(*[f"add {step} = {step}, {stride}"] * bool(stride), *counted * (not counts_first))
        self.do(f"goto {top}" if tested_first else f"br {flag}, {top}")
        self.items.append(out)

    def call(self):
        rng, conventional = self.rng, self.program.conventional
        callee = rng.choice([*self.callees * 3, "putchar"])
        kept = [HASH, "$r0.4", POINTERS[0]]
        self.do(*(f"stw {SPILLS + 4 * i}[{SP}] = {r}" for i, r in enumerate(kept)))
        self.do(f"xor $r0.4 = {rng.choice(DATA)}, {rng.choice(DATA)}")
        self.do(*[f"stw {ARGUMENT}[{SP}] = {DATA[0]}"] * bool(self.shape.oddities))
        if callee == "putchar":
            self.do(f"and {HASH} = $r0.4, 15", f"add {HASH} = {HASH}, 97")
        elif rng.random() < 0.2:
            self.do(f"mov {LINK} = {callee}")
            callee = LINK
        note = f".call {callee}, caller, arg($r0.3:u32,$r0.4:u32,$r0.5:u32), ret($r0.3:u32)\n"
        self.do(f"{note * conventional}call {LINK} = {callee}")
        self.do(f"ldw {TEMP} = {SPILLS}[{SP}]", f"add {HASH} = {HASH}, {TEMP}")
        if conventional or callee == "putchar":
            self.do(f"ldw $r0.4 = {SPILLS + 4}[{SP}]", f"ldw {kept[2]} = {SPILLS + 8}[{SP}]")
            self.define_all()
