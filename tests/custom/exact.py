"""A small machine with delay slots and exact latencies, random programs for it, and a model of its
pipeline that shares no code with vliwsched."""

import random
import re

MACHINE = """
format = 1
dialect = "custom"
issue_width = 4
interlocks = false
exact_latencies = true
units = { ALU = 2, MUL = 1, LSU = 2, BR = 2 }

[classes]
alu      = { unit = "ALU" }
multiply = { unit = "MUL", latency = 3 }
load     = { unit = "LSU", latency = 4, latency_of = { rx = 1 } }
store    = { unit = "LSU" }
branch   = { unit = "BR", delay_slots = 3 }

[syntax]
comments = "#"
bundle = { join = "||" }
nop = "nop n"
registers = { r = "r0..r31" }
aliases = { sp = "r30", lr = "r31" }
stack = "sp"
guards = { "[rg]" = true, "[!rg]" = false }

[syntax.operands]
rd = { writes = "r" }
ra = { reads = "r" }
rb = { reads = "r" }
rg = { reads = "r" }
rx = { reads = "r", writes = "r" }
imm = "immediate"
n = { range = [1, 9], default = 1 }
k = { range = [0, 7] }
label = "label"

[convention]
arguments = "r0..r3"
results = "r0"
scratch = "r0..r29"
link = "lr"

[instructions]
"mv rd, ra"       = "alu: rd = ra"
"li rd, imm"      = "alu: rd = imm"
"add rd, ra, rb"  = "alu: rd = ra + rb"
"addi rd, ra, imm" = "alu: rd = ra + imm"
"andi rd, ra, imm" = "alu: rd = ra & imm"
"mul rd, ra, rb"  = "multiply: rd = ra * rb"
"ld rd, [rx++]"   = "load: rd = mem32[rx]; rx = rx + 4"
"st ra, [rx++]"   = "store: mem32[rx] = ra; rx = rx + 4"
"b label"         = "branch: goto label"
"bnop label, k"   = { class = "branch", does = "goto label", idle = "k" }
"call label"      = "branch: call label"
"callp label"     = { class = "branch", does = "lr = next; call label", idle = 3 }
"ret"             = "branch: return lr"
"""
DATA = [(2654435761 * n + 12345) % (1 << 32) for n in range(1, 200)]


def function(body):
    words = "".join(f"\t.4byte {word}\n" for word in DATA)
    return f"\t.text\n\t.globl run\n\t.type run, @function\nrun:\n{body}\n\t.data\ndata:\n{words}"


def model(text):
    """Run the text cycle by cycle; return r0 and the cycles, or None if two writes collide."""
    packets, labels = [], {}
    for line in text.partition(".data")[0].splitlines():
        line = line.partition("#")[0].strip()
        if line.endswith(":"):
            labels[line[:-1]] = len(packets)
        elif line.startswith("||"):
            packets[-1].append(line[2:].strip())
        elif line and line[0] != ".":
            packets.append([line])
    registers, memory = {}, {4 * n: word for n, word in enumerate(DATA)}
    writes, jumps, at, idle = [], {}, labels["run"], 0
    for cycle in range(100_000):
        packet, at, idle = ([], at, idle - 1) if idle else (packets[at], at + 1, 0)
        stores = {}
        for statement in packet:
            negated, guard, opcode, rest = re.match(
                r"(?:\[(!?)(\w+)\]\s*)?(\w+)(.*)", statement
            ).groups()
            names = re.findall(r"[-\w.]+", rest)
            x = [registers.get(n, 0) if not re.match(r"-?\d", n) else int(n) for n in names]
            if opcode in ("nop", "bnop"):
                idle = (x[-1] if x else 1) - (opcode == "nop")
            if opcode == "nop" or (guard and bool(registers.get(guard)) == bool(negated)):
                continue
            if opcode in ("b", "bnop", "ret"):
                jumps.setdefault(cycle + 3, labels[names[0]] if names else None)
            elif opcode in ("ld", "st"):
                writes.append((cycle, names[1], x[1] + 4))
                if opcode == "ld":
                    writes.append((cycle + 3, names[0], memory[x[1]]))
                else:
                    stores[x[1]] = x[0]
            else:
                results = {"add": x[1] + x[-1], "addi": x[1] + x[-1], "andi": x[1] & x[-1]}
                value = x[1] * x[2] if opcode == "mul" else results.get(opcode, x[1])
                writes.append((cycle + 2 * (opcode == "mul"), names[0], value))
        landing = [(name, value % (1 << 32)) for when, name, value in writes if when == cycle]
        if len(dict(landing)) < len(landing):
            return None
        registers.update(landing)
        memory.update(stores)
        writes = [write for write in writes if write[0] > cycle]
        if cycle in jumps:
            at, idle = jumps.pop(cycle), 0
            if at is None:
                return registers["r0"], cycle + 1
    raise AssertionError("it does not end")


def random_program(seed):
    """Loops and branches whose reads are often early, and whose nops often outlast the slots."""
    rng = random.Random(seed)
    hasty = rng.random() < 0.5

    def cycles(count, patient=False):
        lines = []
        for _ in range(count):
            d, a, b = (f"r{rng.randint(1, 6)}" for _ in range(3))
            quick = [f"add {d}, {a}, {b}", f"andi {d}, {a}, 3", f"addi {d}, {a}, 5", "nop"]
            slow = [f"mul {d}, {a}, {b}", f"ld {d}, [r10++]"]
            choice = rng.choice([*quick, f"st {a}, [r11++]", *slow * (hasty or patient)])
            guard = f"[{rng.choice(['', '!'])}r{rng.randint(1, 6)}] " * (rng.random() < 0.2)
            lines.append(f"\t{guard * (choice != 'nop')}{choice}")
            lines += ["\tnop 3"] * (choice in slow and not hasty)
        return lines

    def branch(guard, label):
        slots = rng.choice([cycles(3), [*cycles(1), f"\tnop {rng.randint(2, 6)}"], None])
        return [f"\t[{guard}] b {label}", *slots] if slots else [f"\t[{guard}] bnop {label}, 3"]

    lines = [f"\tli r{n}, {rng.randint(0, 3)}" for n in range(7)]
    lines += ["\tli r10, data", "\taddi r11, r10, 400"]
    for part in range(3):
        if rng.random() < 0.5:
            lines += [f"\tli r12, {rng.randint(1, 5)}", *["\tnop 3"] * hasty, f".L{part}:"]
            lines += [*cycles(rng.randint(1, 5), True), "\taddi r12, r12, -1"]
            lines += branch("r12", f".L{part}")
        else:
            test = f"r{rng.randint(1, 6)}"
            lines += [*cycles(2, True), f"\tandi {test}, r{rng.randint(1, 6)}, 1"]
            lines += [*branch(test, f".L{part}"), *cycles(3, True), f".L{part}:"]
    lines += ["\tnop 3", *(f"\tadd r0, r0, r{n}\n\tadd r0, r0, r0" for n in range(1, 7))]
    return function("\n".join([*lines, "\tret", "\tnop 3"]))
