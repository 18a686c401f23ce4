"""Each row of the machine file against GNU as."""

import re
from itertools import product

import pytest

from tests.c6000.tools import dialect, refused
from vliwsched.isa.custom.instructions import filled

UNITS = [f".{unit}{side}{mark}" for unit in "lsmd" for side in "12" for mark in ("", "x")]
SYMBOLIC = re.compile(r"there|^(b|call|ret)\w* \.s1 ")
DATA_UNITS = [f".d{side}t{path}" for side in "12" for path in "12"]


def near_label(lines):
    return ["there:", *sorted(lines, key=lambda line: "there" not in line)]


def choices(name, operand, number):
    """A register of each side, or the ends of a range."""
    if operand.file:
        names = dialect().isa.registers.files[operand.file]
        sides = ([each for each in names if each[0] == side] for side in "ab")
        return [own[(number + 3) % len(own)] for own in sides if own]
    if operand.range:
        return list(map(str, operand.range))
    return {"unit": [""], "immediate": ["there+4", "-0x1234"]}.get(operand.kind, ["there"])


def instances(form):
    each = [choices(*entry, 3 * n) for n, entry in enumerate(form.operands.items())]
    for opcode, texts in product(form.opcodes, product(*each)):
        texts = dict(zip(form.operands, texts, strict=True))
        text = filled(form.key, {**texts, form.unit: "UNIT"}, dialect().isa.registers)
        yield " ".join((opcode, text.split(" ", 1)[1]))


@pytest.fixture(scope="module")
def verdicts():
    """For every form on every unit and every choice of sides: whether we take it as it is."""
    found = {}
    for form in dialect().isa.forms:
        modes = form.address and form.opcodes[0] not in ("ldh", "stdw", "ldndw")
        if form.alias or (modes and form.number % 7):  # the others have the same modes
            continue
        for text, unit in product(instances(form), DATA_UNITS if form.address else UNITS):
            line = text.replace("UNIT", unit)
            op = dialect().matcher.parse(line)
            found[line] = op if op and op.detail.exact else None
    return found


def test_gnu_as_takes_what_we_take_and_no_more(verdicts):
    """It takes a register for a symbol, where the unit can have only that."""
    lines = [line for line in verdicts if verdicts[line] or not SYMBOLIC.search(line)]
    bad = set(refused(near_label(lines)))
    assert [line for line in lines if verdicts[line] and line in bad] == []
    assert [line for line in lines if not verdicts[line] and line not in bad] == []


def test_every_opcode_is_tried(verdicts):
    tried = {op.opcode for op in verdicts.values() if op}
    forms = [form for form in dialect().isa.forms if not form.alias]
    assert tried == {name for form in forms for name in form.opcodes}
    assert len(tried) > 160


def test_gnu_as_takes_every_other_spelling(verdicts):
    seating, lines = dialect().seating, []
    for op in filter(None, verdicts.values()):
        for seat in seating.needs(op).spellings if "irp" not in op.text else ():
            lines.append(seating.on(op, seat).text)
            again = dialect().matcher.parse(lines[-1])
            assert again.detail.exact and again.writes == op.writes
            assert seating.demand(again) == seating.demand(op), (op.text, lines[-1])
    assert refused(near_label(lines)) == []
