"""Schedule clang's RV32IM output for the kernels, and run it: ``python -m bench.riscv``.

With ``--trace``, also time each whole run on a model of the core, from qemu's instruction trace.
The model here shares no code with the scheduler, and sees the stalls between blocks.
With ``--levels``, give each level's cycles in the simulator, from assembly and from IR.
"""

import argparse
import re
import statistics
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path

import vliwsched
from tests.custom import riscv
from vliwsched.machine.load import load_machine

TARGET = "rv32im-dual"
FLAGS = ("-O0", "-O1", "-O2", "-O3", "-Os", "-O2 -g -fPIC")
CLASSES = {
    "multiply": "mul.*",
    "divide": "(div|rem)u?",
    "load": "l[bhw]u?",
    "store": "s[bhw]",
    "branch": "b.*|jalr?",
    "alu": ".*",
}


def disassemble(program, machine):
    """Map each address to its instruction's class, destination and sources."""
    command = ["llvm-objdump-22", "-d", "--no-show-raw-insn", "-M", "no-aliases,numeric", program]
    listing = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    code = {}
    for address, opcode, operands in re.findall(r"(?m)^ +(\w+):\s+(\S+)([^<\n]*)", listing):
        kind = next(kind for kind, pattern in CLASSES.items() if re.fullmatch(pattern, opcode))
        registers = [int(n) for n in re.findall(r"\bx(\d+)", operands)]
        writes = registers and kind != "store" and opcode[0] != "b"
        code[int(address, 16)] = machine.classes[kind], registers.pop(0) if writes else 0, registers
    return code


def traced_cycles(folder, machine):
    """Issue the executed instructions in order. A taken branch ends its cycle, at no other cost."""
    code = disassemble(folder / "program", machine)
    usage = subprocess.run(["qemu-riscv32", "-h"], capture_output=True, text=True).stdout
    stepping = "-one-insn-per-tb" if "one-insn-per-tb" in usage else "-singlestep"
    command = ["qemu-riscv32", stepping, "-d", "exec,nochain", "-D", "trace", "./program"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    units = machine.units
    cycle, expected, issued, ready, written, free = 0, None, [], [0] * 32, [-1] * 32, Counter()
    with open(folder / "trace") as trace:
        for line in trace:
            address = int(line.split("/")[1], 16)
            op_class, result, sources = code[address]
            unit = op_class.units[0]
            full = len(issued) == machine.issue_width or issued.count(unit) == units[unit]
            earliest = cycle + (full or address != expected)
            at = max(earliest, free[unit], written[result] + 1, *[ready[r] for r in sources])
            issued = [*issued, unit] if at == cycle else [unit]
            if result:
                ready[result], written[result] = at + op_class.latency, at
            if op_class.busy > 1:
                free[unit] = at + op_class.busy
            cycle, expected = at, address + 4
    return cycle


def measure(flags, trace, folder):
    """Print one row; return the number of wrong results."""
    machine, totals, ratios = load_machine(TARGET), Counter(), {}
    checksums = riscv.expected_checksums()
    for kernel, checksum in checksums.items():
        original = folder / "original.s"
        original.write_text(riscv.compile_c(riscv.KERNELS / f"{kernel}.c", *flags.split()))
        result = vliwsched.schedule(original, TARGET, level=1)
        totals.update(result.report["totals"])
        right = riscv.run_assembly(result.text, folder) == checksum
        faults = result.warnings + vliwsched.verify(original, folder / "program.s", TARGET)
        totals["right"] += right and not faults
        if faults or not right:
            print(f"{kernel} {flags}: {faults or 'wrong checksum'}", file=sys.stderr)
        if trace:
            after = traced_cycles(folder, machine)
            riscv.run_assembly(original.read_text(), folder)
            ratios[kernel] = after / traced_cycles(folder, machine)
    print(
        f"| `{flags}` | {totals['right']} of {len(checksums)} | {totals['before']} "
        f"| {totals['after']} | {totals['optimal_blocks']} of {totals['blocks']} |"
    )
    if ratios:
        each = ", ".join(f"{kernel} {ratio:.3f}" for kernel, ratio in ratios.items())
        print(
            f"whole runs, after / before: {statistics.geometric_mean(ratios.values()):.3f}; {each}"
        )
    return len(checksums) - totals["right"]


def levels(folder):
    """Print a row for each input and level; return the number of wrong results."""
    print(
        "| input | level | right | cycles | best, worst kernel | size |\n|---|---|---|---|---|---|"
    )
    checksums, first, wrong = riscv.expected_checksums(), {}, 0
    for suffix, level in (".s", 1), (".s", 2), (".s", 3), (".ll", 1), (".ll", 3):
        cycles, sizes, right = [], [], 0
        for kernel, checksum in checksums.items():
            source = riscv.KERNELS / f"{kernel}.ll"
            if suffix == ".s":
                source = folder / f"{kernel}.s"
                source.write_text(riscv.compile_c(riscv.KERNELS / f"{kernel}.c", "-O2"))
            result = vliwsched.schedule(source, TARGET, level=level)
            judged = riscv.run_assembly(result.text, folder)
            done = vliwsched.run(folder / "program.s", TARGET)
            right += judged == f"{done.result:08x}" == checksum and not result.warnings
            size = len(re.findall(r"(?m)^\t[a-z]", result.text))
            base = first.setdefault(kernel, (done.cycles, size))
            cycles.append(done.cycles / base[0])
            sizes.append(size / base[1])
        wrong += len(checksums) - right
        print(
            f"| {'assembly' if suffix == '.s' else 'IR'} | `-O{level}` "
            f"| {right} of {len(checksums)} "
            f"| {statistics.geometric_mean(cycles):.3f} | {min(cycles):.3f}, {max(cycles):.3f} "
            f"| {statistics.geometric_mean(sizes):.2f} |",
            flush=True,
        )
    return wrong


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--flags", action="append", help="for clang, as in --flags=-O2")
    parser.add_argument("--trace", action="store_true")
    parser.add_argument("--levels", action="store_true")
    args = parser.parse_args()
    if args.levels:
        with tempfile.TemporaryDirectory() as folder:
            sys.exit(levels(Path(folder)) > 0)
    print(
        "| clang | right | cycles before | after | blocks proven optimal |\n|---|---|---|---|---|"
    )
    with tempfile.TemporaryDirectory() as folder:
        wrong = sum(measure(flags, args.trace, Path(folder)) for flags in args.flags or FLAGS)
    sys.exit(wrong > 0)


if __name__ == "__main__":
    main()
