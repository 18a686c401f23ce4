"""The stages of every row of the instruction table, on every core, against the installed LLVM."""

import re
import subprocess
from collections import defaultdict

import pytest

from bench import hexagon_cycles as judge
from tests.hexagon import hvx_judge
from tests.hexagon.judge import TOOLS, assembler, hexagon
from tests.hexagon.test_forms import edge, spelt
from tests.release.surface import DATA
from tests.tools import need
from vliwsched.isa.hexagon.forms import all_forms
from vliwsched.isa.hexagon.stages import NEVER_EARLY, NEVER_LATE, Latencies, cycles_between
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.dialects import DIALECTS
from vliwsched.machine.load import load_machine
from vliwsched.support.errors import InputError

WRITES = {"r": (3, 4, 5), "p": (3, 4, 5), "v": (9,), "q": (9,)}
READS = {"r": (1, 2, 3), "p": (2, 3), "v": (5, 7), "q": (3, 5, 7)}
BYPASS = {"r": 1, "p": 1, "v": 2, "q": 2}
GROUPS = {"R": ("r", 1), "D": ("r", 2), "P": ("p", 1), "V": ("v", 1), "W": ("v", 2), "Q": ("q", 1)}


def spellings(form):
    """A packet for a form, and for a guarded one another with the other kind of predicate."""
    packet = spelt(form, edge("high"))
    yield packet
    if form.row[0] == "?" and not hexagon().parse(packet.split(";")[0]).branch:
        if ".new)" in packet:
            yield re.sub(r"; p\d=cmp.*", "", packet.replace(".new)", ")", 1))
        elif found := re.match(r"if \(!?(p\d)\)", packet):
            yield packet.replace(")", ".new)", 1) + f"; {found[1]}=cmp.eq(r26,r27)"


@pytest.fixture(scope="module")
def assembled(tmp_path_factory):
    """An object file with a packet for each form, and the form's operation by its address."""
    need(*TOOLS, *judge.TOOLS)
    packets = [packet for form in all_forms() for packet in spellings(form)]
    forms = {form.row: form for form in all_forms(vector=True) if not re.search("[UFTO]", form.row)}
    packets += [
        hvx_judge.with_partner(hvx_judge.instance(form, hvx_judge.distinct()))
        for form in forms.values()
    ]
    target = tmp_path_factory.mktemp("forms") / "a.o"
    text = "".join(
        f"at{i}:\n{{ " + re.sub(r"\bL\b", f"at{i}", packet).replace(";", "\n") + "\n}\n"
        for i, packet in enumerate(packets)
    )
    subprocess.run([*assembler(79), "-o", target], input=text, text=True, check=True)
    labels = re.findall(r"^(\w+) t at(\d+)$", judge.output("llvm-nm-22", target), re.MULTILINE)
    return target, {int(at, 16): packets[int(n)].split(";")[0] for at, n in labels}


def parts(name):
    found = re.fullmatch(r"([RDPVWQ])(\d+)", name)
    file, size = GROUPS[found[1]] if found else ("", 0)
    return [f"{file}{int(found[2]) * size + k}" for k in range(size)]


def from_result(register, stage, bypass):
    file = register[0]
    return [judge.latency((stage, bypass), (read, BYPASS[file])) for read in READS[file]]


def to_operand(register, stage, bypass):
    file = register[0]
    return [judge.latency((written, BYPASS[file]), (stage, bypass)) for written in WRITES[file]]


@pytest.mark.parametrize("core", DIALECTS["hexagon"].cores)
def test_each_row_has_the_latencies_of_the_itineraries(assembled, core):
    target, texts = assembled
    latencies = Latencies(load_machine("hexagon-v68", {"core": core}))
    wrong, compared = [], 0
    for address, instructions in judge.read_instructions(target, f"hexagon{core}").items():
        own = [i for i in instructions if i[0] != "A4_ext" and "R26" not in dict(i[1])]
        if address not in texts or len(own) != 1:
            continue
        try:
            op = hexagon(int(core[1:])).parse(texts[address])
        except ValueError:
            continue  # the core lacks it
        stages, (_, uses, definitions) = latencies.stages(op), own[0]
        waits = defaultdict(list)
        for name, [(_, *stage), *_] in uses:
            for register in parts(name):
                waits[register].append(to_operand(register, *stage))
        if op.kind == "return" and not definitions:
            continue  # the disassembler drops the operands of some of its forms
        named = set(op.reads) - set(op.bypassed)  # a few aliases are encoded with a whole pair
        theirs = {("read", r): max(rows) for r, rows in waits.items() if r in named}
        for name, [(_, *stage), *_] in definitions:
            theirs |= {("written", r): from_result(r, *stage) for r in parts(name)}
        ours = {
            ("read", r): [cycles_between(w, stages.read.get(r, NEVER_EARLY)) for w in WRITES[r[0]]]
            for r in op.reads
            if r[0] in WRITES and r not in op.bypassed
        } | {
            ("written", r): [
                cycles_between(stages.written.get(r, NEVER_LATE), read) for read in READS[r[0]]
            ]
            for r in op.writes
            if r[0] in READS
        }
        slow = [{key: row for key, row in side.items() if max(row) > 1} for side in (theirs, ours)]
        compared += 1
        if slow[0] != slow[1]:
            wrong.append((op.text, *slow))
    assert compared > 1200 and not wrong, "\n".join(map(str, wrong))


def latency(machine, producer, consumer, register):
    dialect = dialect_for(machine)
    return dialect.timing.latency(dialect.parse(producer), dialect.parse(consumer), register)


LOAD, ADD, ADDRESS = "r1 = memw(r0++#4)", "r2 = add(r1,r0)", "r2 = memw(r1+r0<<#2)"


@pytest.mark.parametrize("base", ["hexagon-v68", DATA / "machines/hexagon-v68.toml"])
def test_a_machine_file_can_change_the_latencies_of_a_class(base):
    def loaded(keys, consumer, register="r1"):
        return latency(load_machine(base, keys), LOAD, consumer, register)

    assert (loaded({}, ADD), loaded({}, ADDRESS)) == (1, 2)
    assert loaded({"classes.load.latency": 4}, ADD) == 4
    assert loaded({"classes.load.latency": 4}, ADD, "r0") == 1
    assert loaded({"classes.load.latency_to.load": 5}, ADDRESS) == 5
    assert loaded({"classes.load.latency_to.load": 1}, ADDRESS) == 1
    assert loaded({"classes.load.latency_to.load": 5}, ADD) == 1
    floats = "r1 = sfadd(r0,r0)", ADD, "r1"
    assert latency(load_machine(base), *floats) == 2
    assert latency(load_machine(base, {"classes.float.latency": 1}), *floats) == 1


def test_a_file_that_names_no_core_has_only_its_own_latencies():
    released, now = load_machine(DATA / "machines/hexagon-v68.toml"), load_machine("hexagon-v68")
    saturating = "r1 = add(r2,r3):sat", ADDRESS, "r1"
    assert (latency(released, *saturating), latency(now, *saturating)) == (1, 2)
    jump = LOAD, "jumpr r1", "r1"
    assert (latency(released, *jump), latency(now, *jump)) == (2, 1)


@pytest.mark.parametrize(
    ("base", "core", "cause"), [("hexagon-v68", "v61", "v60, v62"), ("vex-4", "v68", "no effect")]
)
def test_a_core_that_the_dialect_lacks_is_refused(base, core, cause):
    with pytest.raises(InputError, match=cause):
        load_machine(base, {"core": core})
