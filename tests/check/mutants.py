"""Spoil VEX schedules at random, and let the simulator say which of them are wrong."""

import random
import re
from collections import Counter

from tests.random_vex import BINARY, TESTS, Shape, random_machine, random_program
from vliwsched import schedule_text
from vliwsched.check import check_program
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.sim import simulate
from vliwsched.support.errors import InputError

_OPERATION = re.compile(r"\s*c\d\s+([a-z]\S*)")
_REGISTER = re.compile(r"\$([rb])\d\.\d+")
_NUMBER = re.compile(r"(?<![\w.$?])(?:0x[0-9a-f]+|\d+)\b")
_LABEL = re.compile(r"^([^\s:#]+):", re.MULTILINE)
_FAMILIES = [
    BINARY, TESTS, ["br", "brf"], ["slct", "slctf"], ["stw", "sth", "stb"],
    ["ldw", "ldh", "ldhu", "ldb", "ldbu", "ldw.d"], ["sxtb", "zxtb", "sxth", "zxth"],
]  # fmt: skip


def _near(rng, lines, at):
    return min(len(lines) - 1, max(0, at + rng.choice([-1, 1]) * rng.randint(1, 9)))


def swap(rng, lines, at):
    other = _near(rng, lines, at)
    if _OPERATION.match(lines[other]):
        lines[at], lines[other] = lines[other], lines[at]


def move(rng, lines, at):
    lines.insert(_near(rng, lines, at), lines.pop(at))


def drop(rng, lines, at):
    del lines[at]


def duplicate(rng, lines, at):
    lines.insert(_near(rng, lines, at), lines[at])


def drop_cycle(rng, lines, at):
    ends = (i for i in range(at, len(lines)) if lines[i].strip().startswith((";;", "xnop")))
    del lines[next(ends) if rng.random() < 0.3 else _idle_cycle(lines, at)]


def _idle_cycle(lines, at):
    idle = (i for i in range(at, len(lines)) if lines[i] == lines[i - 1] == ";;")
    return next(idle, lines.index(";;", at))


def _replace_one(rng, lines, at, pattern, other):
    code, mark, comment = lines[at].partition("#")
    start = _OPERATION.match(code).end()
    if found := list(pattern.finditer(code, start)):
        old = rng.choice(found)
        lines[at] = code[: old.start()] + other(old) + code[old.end() :] + mark + comment


def register(rng, lines, at):
    def other(old):
        nearby = _REGISTER.finditer("\n".join(lines[max(0, at - 20) : at + 20]))
        return rng.choice([found[0] for found in nearby if found[1] == old[1]])

    _replace_one(rng, lines, at, _REGISTER, other)


def immediate(rng, lines, at):
    step = rng.choice([1, 4, 4, 8, -4])
    _replace_one(rng, lines, at, _NUMBER, lambda old: f"({old[0]} + {step})")


def target(rng, lines, at):
    jumps = [i for i, line in enumerate(lines) if re.match(r"\s*c\d\s+(brf?|goto)\s", line)]
    if jumps:
        at = min(jumps, key=lambda i: abs(i - at))
        labels = _LABEL.findall("\n".join(lines[max(0, at - 150) : at + 150]))
        lines[at] = re.sub(r"\S+$", rng.choice(labels or ["run"]), lines[at].split("#")[0].rstrip())


def opcode(rng, lines, at):
    old = _OPERATION.match(lines[at])[1]
    family = next((family for family in _FAMILIES if old in family), [old])
    new = old[:-2] if old.endswith(".d") else rng.choice(family)
    lines[at] = lines[at].replace(old, new, 1)


MUTATIONS = [swap, move, drop, duplicate, drop_cycle, register, immediate, target, opcode]


def pipelined_lines(lines):
    """The lines around each kernel: its prologue, itself and its epilogues."""
    kernels = [i for i, line in enumerate(lines) if "vliwsched: kernel" in line]
    return {i for at in kernels for i in range(at - 30, at + 70)}


def mutants(text, seed, count, where=None):
    """Yield (name, text) for `count` attempts; `where` picks the lines that may change."""
    rng = random.Random(f"mutants {seed}")
    lines = text.split("\n")
    allowed = where(lines) if where else range(len(lines))
    places = [i for i, line in enumerate(lines) if _OPERATION.match(line) and i in allowed]
    for _ in range(count if places else 0):
        mutation, changed = rng.choice(MUTATIONS), lines.copy()
        mutation(rng, changed, rng.choice(places))
        if changed != lines:
            yield mutation.__name__, "\n".join(changed)


def behaviour(program, dialect):
    """The result and output, or the simulator's complaint."""
    try:
        run = simulate([program], dialect, max_cycles=300_000)
    except InputError as error:
        return str(error)
    return run.result, run.output


def with_shared_blocks(program, original):
    """Give unchanged blocks the original's own operations, as the passes leave them."""

    def key(block):
        return tuple(tuple((op.text, op.branch) for op in bundle) for bundle in block.bundles)

    known = {key(block): block.bundles for f in original.functions for block in f.blocks}
    return program.with_functions([
        f.with_blocks([b.with_bundles(known.get(key(b), b.bundles)) for b in f.blocks])
        for f in program.functions
    ])  # fmt: skip


def trial(source, scheduled, dialect, seed, count, where=None, run_all=False):
    """Return a tally of the outcomes, and the mutants that were wrongly accepted.

    Rejected mutants are simulated only if `run_all`.
    """
    original, valid = dialect.read(source, "old.s"), dialect.read(scheduled, "new.s")
    assert check_program(original, valid, dialect) == []
    expected = behaviour(valid, dialect)
    assert isinstance(expected, tuple), expected
    tally, escaped = Counter(), []
    for n, (name, text) in enumerate(mutants(scheduled, seed, count, where)):
        try:
            mutant = dialect.read(text, "mutant.s")
        except InputError:
            tally["unreadable"] += 1
            continue
        if check_program(
            original, with_shared_blocks(mutant, original) if n % 2 else mutant, dialect
        ):
            same = run_all and behaviour(mutant, dialect) == expected
            outcome = "same on this run" if same else "wrong" if run_all else "not run"
            tally[f"rejected, {outcome}"] += 1
        elif behaviour(mutant, dialect) == expected:
            tally["accepted, same"] += 1
        else:
            tally["accepted, wrong"] += 1
            escaped.append((name, text))
    return tally, escaped


def random_trial(seed, level, count, folder, run_all=False):
    """A `trial` of a random program; at -O3, in and around its kernels."""
    shape = Shape(size=8, loops=3, calls=0.3) if level == 3 else Shape(size=8)
    source = random_program(seed, shape)
    machine = random_machine(seed, folder) if seed % 2 else "vex-4"
    scheduled = schedule_text(source, machine, level=level, algorithm="list")
    assert scheduled.warnings == []
    dialect, where = dialect_for(load_machine(machine)), pipelined_lines if level == 3 else None
    return trial(source, scheduled.text, dialect, seed, count, where, run_all)
