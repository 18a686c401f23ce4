"""Run csmith's random programs from LLVM IR, and compare their checksums with a native run.

    python -m bench.ir_csmith --count 200 -O2

Each program is compiled in one flavour, taking the flavours in turn, and runs on every target.
A seed is passed over if its native run takes over a second, or if two native builds disagree.
"""

from __future__ import annotations

import argparse
import itertools
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from bench.ir_tools import add_trial_options, machine_named, native_output, simulate_ir, to_ir

FLAGS = ("-I/usr/include/csmith", "-funsigned-char")
FLAVOURS = "riscv32-O2,host-O2,mips-O1,riscv32-O0,aarch64-O2-g,riscv32-Os,host-O0"
_SMALL_CHECKSUM = """#include <stdint.h>
/* Inlined at each of its uses, the checksum would be most of the program. */
__attribute__((noinline)) static void transparent_crc(uint64_t, char *, int);
"""


def generate(seed: int, folder: Path, functions: int = 4) -> tuple[Path, str] | None:
    """Return a program and what it prints, or None for an unusable seed. Both stay in `folder`.

    The program must mean the same for every pointer size and byte order, so it has no unions
    and no constants of type `long`. It has no packed structs, whose fields csmith would reach
    through misaligned pointers.
    """
    source = folder / f"csmith-{seed}-{functions}.c"
    answer = source.with_suffix(".out")
    if not answer.exists():
        command = ["csmith", "--seed", str(seed), "--max-funcs", str(functions)]
        command += ["--no-argc", "--no-unions", "--no-packed-struct", "--concise"]
        command += ["--max-array-len-per-dim", "6"]
        text = subprocess.run(
            command, cwd=folder, capture_output=True, text=True, check=True
        ).stdout
        source.write_text(_SMALL_CHECKSUM + re.sub(r"\b((?:0x[0-9A-F]+|\d+)U?)L\b", r"\1LL", text))
        answer.write_text(_agreed_output(source))
    return (source, answer.read_text()) if answer.stat().st_size else None


def _agreed_output(source: Path) -> str:
    program = source.with_suffix("")
    try:
        outputs = {native_output(source, program, o, *FLAGS, seconds=1) for o in ("-O0", "-O1")}
    except subprocess.TimeoutExpired:
        return ""
    finally:
        program.unlink(missing_ok=True)
    return outputs.pop() if len(outputs) == 1 else ""


def campaign(arguments: argparse.Namespace, folder: Path) -> int:
    """Print a line for each fault and a summary; return the number of faults."""
    seeds = itertools.count(arguments.first)
    programs = ((seed, p) for seed in seeds if (p := generate(seed, folder, arguments.functions)))
    runs = faults = 0
    for seed, (source, expected) in itertools.islice(programs, arguments.count):
        flavour = arguments.flavours[seed % len(arguments.flavours)]
        ir = to_ir(source, flavour, *FLAGS)
        for target in arguments.targets:
            outcome = simulate_ir(
                ir, source.stem, machine_named(target), arguments.level, arguments.scheduled
            )
            runs += 1
            if complaint := outcome.complaint(expected):
                faults += 1
                print(f"seed {seed}, {flavour}, {target}: {complaint}", flush=True)
    print(f"{arguments.count} programs at -O{arguments.level}: {runs} runs, {faults} faults")
    return faults


def main() -> int:
    """Run the campaign; exit with 1 if any run is wrong or warns."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--first", type=int, default=1, help="the first seed")
    parser.add_argument("--count", type=int, default=200, help="how many usable programs")
    parser.add_argument("--functions", type=int, default=4, help="the most functions in a program")
    parser.add_argument("--keep", type=Path, help="a folder that keeps the programs between runs")
    add_trial_options(parser, FLAVOURS, "vex-4,vex-4:14:2")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary:
        folder = (arguments.keep or Path(temporary)).resolve()
        folder.mkdir(parents=True, exist_ok=True)
        return int(campaign(arguments, folder) > 0)


if __name__ == "__main__":
    sys.exit(main())
