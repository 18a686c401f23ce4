"""What the campaigns on LLVM IR share: ways to compile C, native answers, and one trial."""

from __future__ import annotations

import argparse
import subprocess
from pathlib import Path
from typing import NamedTuple

from vliwsched.jobs.run import run_inputs
from vliwsched.jobs.sources import choose_dialect, from_text, load
from vliwsched.machine.load import load_machine
from vliwsched.machine.model import Machine
from vliwsched.passes.context import Context
from vliwsched.passes.legalise import legalise
from vliwsched.sim import simulate
from vliwsched.support.classes import replace
from vliwsched.support.errors import InputError
from vliwsched.support.invocation import Invocation
from vliwsched.support.options import DEFAULT_LEVEL, LEVELS

CLANG = "clang-22"
SOURCES = Path(__file__).parent / "ir_sources"
_MOST_CYCLES = 50_000_000
_HEADERS = ["-nostdlibinc", "-isystem", str(SOURCES / "include"), "-idirafter", "/usr/include"]
_HEADERS += ["-U__STDC_HOSTED__", "-D__STDC_HOSTED__=0"]  # clang's own stdint.h and limits.h
_SCALAR = ["-ffreestanding", "-fno-vectorize", "-fno-slp-vectorize"]
RECOMMENDED = ["--target=riscv32-unknown-elf", "-march=rv32im", "-mabi=ilp32", *_SCALAR]
TARGETS = {
    "riscv32": [*RECOMMENDED, *_HEADERS],
    "host": [],
    "x86_64": ["--target=x86_64-linux-gnu", *_HEADERS],
    "avx2": ["--target=x86_64-linux-gnu", "-march=haswell", *_HEADERS],
    "i386": ["--target=i386-linux-gnu", *_HEADERS],
    "aarch64": ["--target=aarch64-linux-gnu", *_HEADERS],
    "macos": ["--target=arm64-apple-macos13", *_HEADERS],
    "arm": ["--target=armv7-none-eabi", *_HEADERS],
    "mips": ["--target=mips-unknown-elf", *_HEADERS],
    "powerpc": ["--target=powerpc-unknown-elf", *_HEADERS],
}


class Outcome(NamedTuple):
    """What a simulated program did; `fault` is the error that stopped it, if any."""

    result: int = 0
    output: str = ""
    cycles: int = 0
    warnings: tuple[str, ...] = ()
    fault: str = ""

    def complaint(self, expected_output: str) -> str:
        """Say what is wrong with the run of a program that should print this and return 0."""
        if self.fault or self.warnings:
            return self.fault or self.warnings[0]
        if self.output != expected_output:
            pairs = zip(self.output.splitlines(), expected_output.splitlines(), strict=False)
            got, wanted = next((p for p in pairs if p[0] != p[1]), (self.output, expected_output))
            return f"printed {got!r}, not {wanted!r}"
        return f"returned {self.result}" if self.result else ""


def to_ir(source: Path, flavour: str, *flags: str) -> str:
    """Compile C for a flavour: a target and clang's flags without their dashes, as `mips-O2-g`."""
    target, *options = flavour.split("-")
    command = [CLANG, *TARGETS[target], *(f"-{option}" for option in options), "-w", *flags]
    command += ["-S", "-emit-llvm", str(source), "-o", "-"]
    return subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout


def native_output(source: Path, program: Path, *flags: str, seconds: float = 60) -> str:
    """Build `source` for this computer as `program`, and return what it prints."""
    subprocess.run([CLANG, "-w", *flags, str(source), "-o", str(program)], check=True)
    done = subprocess.run([program], capture_output=True, text=True, check=True, timeout=seconds)
    return done.stdout


def machine_named(name: str) -> Machine:
    """Load a target. `vex-4:16:2` is `vex-4` with 16 general and 2 branch registers."""
    base, *counts = name.split(":")
    machine = load_machine(base)
    if not counts:
        return machine
    registers = dict(zip(("general", "branch"), map(int, counts), strict=True))
    return replace(machine, name=name, registers={**machine.registers, **registers})


def simulate_ir(
    ir: str, name: str, machine: Machine, level: int, scheduled: bool = True
) -> Outcome:
    """Compile, schedule, check and run IR. Unscheduled, it runs one operation at a time."""
    source = from_text(ir, f"{name}.ll")
    try:
        if scheduled:
            run, warnings = run_inputs(
                [source], machine, level, Invocation(max_cycles=_MOST_CYCLES)
            )
        else:
            loaded = load(source, choose_dialect(source, machine), level)
            dialect, program, warnings = loaded.dialect, loaded.program, loaded.warnings
            context = Context(dialect, program, 0)
            valid = [legalise(f, context).function() for f in program.functions]
            padded = program.with_functions(valid)
            run = simulate([padded], dialect, max_cycles=_MOST_CYCLES)
    except InputError as error:
        return Outcome(fault=str(error))
    return Outcome(run.result, run.output, run.cycles, tuple(warnings))


def add_trial_options(parser: argparse.ArgumentParser, flavours: str, targets: str) -> None:
    """Add the options that say how each program is compiled and where it runs."""
    words = {"type": lambda text: text.split(","), "metavar": "A,B"}
    parser.add_argument("-O", dest="level", type=int, choices=LEVELS, default=DEFAULT_LEVEL)
    parser.add_argument("--flavours", default=flavours, help=to_ir.__doc__, **words)
    parser.add_argument("--targets", default=targets, help=machine_named.__doc__, **words)
    quick = "test the compiler alone: lower for the level, but do not schedule"
    parser.add_argument("--unscheduled", dest="scheduled", action="store_false", help=quick)
