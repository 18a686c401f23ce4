"""Hold the scheduler to its promises on one random program and one random machine."""

import random
from typing import NamedTuple

from tests.random_vex import Shape, meaning, random_machine, random_program
from vliwsched import InputError, schedule_text
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.passes.context import Context
from vliwsched.passes.pipeline import run_passes
from vliwsched.sim import simulate

SHAPES = [
    Shape(),
    Shape(),
    Shape(size=10),
    Shape(size=12, loops=4, branches=0.3, calls=0),
    Shape(size=16, branches=3, calls=0.3),
    Shape(size=16, memory=3, knots=2),
    Shape(size=16, clusters=2),
    Shape(size=18, calls=2, oddities=1),
]


class Trial(NamedTuple):
    text: str
    machine: str
    memory: str
    expected: tuple


def random_trial(seed, folder):
    """One program in four is already scheduled, and so leaves results in flight across edges."""
    rng = random.Random(f"trial {seed}")
    shape = SHAPES[seed % len(SHAPES)]
    text, machine = random_program(seed, shape), random_machine(seed, folder, shape.clusters)
    expected = meaning(text)
    if rng.random() < 0.25:
        first = rng.choice([machine, random_machine(-1 - seed, folder, shape.clusters)])
        text = schedule_text(text, first, level=1, algorithm="list").text
    return Trial(text, machine, rng.choice(["disjoint"] * 4 + ["strict"]), expected)


def trial_faults(trial, levels):
    """Yield a sentence for each broken promise."""
    dialect = dialect_for(load_machine(trial.machine))

    def run(text):
        return simulate([dialect.read(text, "output.s")], dialect, max_cycles=5_000_000)

    try:
        most = run(trial.text).cycles
    except InputError:
        most = None  # it does not obey this machine: -O0 sets the mark
    for level in sorted({0, *levels}):
        try:
            scheduled = schedule_text(trial.text, trial.machine, level=level, memory=trial.memory)
            after = run(scheduled.text)
        except InputError as error:
            yield f"-O{level}: {error}"
            continue
        for warning in scheduled.warnings:
            yield f"-O{level}: [{unchecked_verdict(trial, dialect, level)}] {warning}"
        if (after.result, after.output) != trial.expected:
            yield f"-O{level}: WRONG RESULT"
        if level == 0 and most is None:
            most = after.cycles
        if level <= 2 and most is not None and after.cycles > most:
            yield f"-O{level}: {after.cycles} cycles, more than the {most} before"
        blocks = [block for f in scheduled.report["functions"] for block in f["blocks"]]
        for block in blocks:
            if block["bound"] > block["after"] or (level == 1 and block["after"] > block["before"]):
                yield f"-O{level}: the block on line {block['line']} has the lengths {block}"


def unchecked_verdict(trial, dialect, level):
    """Run what the passes made, with no checker: is a fallback their fault, or the checker's?"""
    program = dialect.read(trial.text, "input.s")
    context = Context(dialect, program, level, strict_memory=trial.memory == "strict")
    try:
        functions = [run_passes(function, context).after for function in program.functions]
        run = simulate([program.with_functions(functions)], dialect, max_cycles=5_000_000)
    except Exception as error:
        return f"unchecked, it fails: {error}"
    right = (run.result, run.output) == trial.expected
    return f"unchecked, it runs {'right' if right else 'WRONG'}"
