from types import SimpleNamespace

import pytest

from vliwsched import InputError
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import builtin_names, flat_description, load_machine


def op(kind, cluster=0, words=1, writes=("r",)):
    return SimpleNamespace(
        kind=kind, cluster=cluster, delay=0, latencies=(), words=words, writes=writes
    )


def taken(machine, operation):
    return {machine.resources[index].name: n for index, n in machine.demand(operation)}


@pytest.fixture
def load(tmp_path):
    def load(text, name="mine.toml"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return dialect_for(load_machine(tmp_path / name)).machine

    return load


@pytest.mark.parametrize("name", builtin_names())
def test_a_printed_machine_means_the_same(name, load):
    machine, copy = load_machine(name), load(flat_description(name))
    assert (copy.clusters, copy.registers) == (machine.clusters, machine.registers)


def test_extends_changes_only_what_differs(load):
    machine = load('extends = "vex-4"\nissue_width = 6\n[classes]\nload = { latency = 7 }\n')
    assert machine.issue_width == machine.clusters[0].syllables == 6
    assert machine.classes["load"].units == ("LSU",)
    assert machine.latency(op("load")) == 7
    assert machine.units == load_machine("vex-4").units


def test_a_pair_of_classes_overrides_the_latency():
    machine = load_machine("vex-4")
    assert machine.latency(op("compare"), op("select")) == 1
    assert machine.latency(op("compare"), op("branch")) == 2


def test_an_older_write_lands_first():
    machine = load_machine("vex-4")
    assert machine.overwrite_lag(op("load"), op("alu")) == 3
    assert machine.overwrite_lag(op("alu"), op("load")) == 1
    assert machine.overwrite_lag(op("carry", writes=("r", "b")), op("alu")) == 1


def test_slots_become_one_resource_for_each_union(load):
    machine = load(
        'extends = "vex-4"\n[classes]\nload = { slots = [0] }\n'
        "multiply = { slots = [0, 1] }\nalu = { slots = [1, 2] }\n"
    )
    slots = {name for name in taken(machine, op("load")) if name.startswith("slot")}
    assert slots == {"slot 0", "slots 0, 1", "slots 0, 1, 2"}


def test_mm_counts_as_hp_does(load):
    text = "CFG: Debug 0\nRES: IssueWidth\t2 \nRES: Alu.0 128 # many\nDEL: Load.0 4\t\t\n"
    machine = load(text, "hp.mm")
    capacity = dict(machine.resources)
    assert (capacity["issue width"], capacity["syllables"], capacity["MUL"]) == (2, 128, 2)
    assert machine.latency(op("load")) == 5
    assert taken(machine, op("load", words=2)) == {
        "LSU": 1, "MemLoad": 1, "issue width": 1, "syllables": 2,
    }  # fmt: skip


def test_mm_defaults_are_vex_4(load):
    machine, standard = load("RES: IssueWidth 4\n", "hp.mm"), load_machine("vex-4")
    for first in standard.classes:
        for second in standard.classes:
            assert machine.latency(op(first), op(second)) == standard.latency(op(first), op(second))


def test_mm_clusters_have_their_own_units_and_delays(load):
    machine = load("RES: IssueWidth 8\nRES: Mpy.1 1\nDEL: Load.1 5\n", "two.mm")
    assert dict(machine.resources)["MUL of cluster 1"] == 1
    assert (machine.latency(op("load", 0)), machine.latency(op("load", 1))) == (3, 6)
    assert taken(machine, op("load", 1))["MemLoad"] == 1


def test_toml_extends_mm(load):
    load("RES: Mpy.0 3\nDEL: Multiply.0 2\n", "base.mm")
    machine = load('extends = "base.mm"\n[units]\nLSU = 2\n')
    assert (machine.units["MUL"], machine.latency(op("multiply"))) == (3, 3)
    assert (machine.units["LSU"], machine.shared_units) == (2, {})


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "latin-1"])
@pytest.mark.parametrize(
    ("name", "text"),
    [("a b.toml", '# größer\r\nextends = "vex-8"'), ("A.MM", "# größer\r\nres: MPY.0 4")],
)
def test_files_as_people_save_them(load, encoding, name, text):
    assert load(text.encode(encoding), name).units["MUL"] == 4


BASE = 'extends = "vex-4"\n'


@pytest.mark.parametrize(
    ("name", "text", "place", "cause"),
    [
        ("m.toml", BASE + "issue_widht = 2", "2:1", "did you mean 'issue_width'"),
        ("m.toml", BASE + "[units]\nMUL = 0", "3:1", "has no instance"),
        ("m.toml", BASE + "[units]\nMULT = 1", "3:1", "did you mean 'MUL'"),
        ("m.toml", BASE + "[classes]\nlod = { latency = 2 }", "3:1", "did you mean 'load'"),
        ("m.toml", BASE + '[classes]\nlod = { unit = "LSU" }', "3:1", "did you mean 'load'"),
        ("m.toml", BASE + "[classes]\nload = { latncy = 2 }", "3:10", "did you mean 'latency'"),
        ("m.toml", BASE + "[classes.load]\nlatency = 0", "3:1", "from 1 to"),
        ("m.toml", BASE + '[classes]\nload = { unit = "FPU" }', "3:10", "has no instance"),
        ("m.toml", BASE + 'issue_width = "4"', "2:1", "whole number"),
        ("m.toml", BASE + "issue_width = true", "2:1", "whole number"),
        ("m.toml", BASE + "[classes]\nbranch = { latency = 2 }", "3:1", "no latency"),
        ("m.toml", BASE + "format = 2", "2:1", "newer release"),
        ("m.toml", BASE + "[units", "2:7", "not valid TOML"),
        ("m.toml", BASE + '[opcodes]\nmac = { class = "alu" }', "3:1", "like ="),
        ("m.toml", 'extends = "vex4"', "1:1", "did you mean 'vex-4'"),
        ("m.toml", 'extends = "m.toml"', "1:1", "circle"),
        ("m.toml", "issue_width = 2", "1:1", "extends"),
        ("m.toml", "a = " + "[" * 5000, "1:1", "nested"),
        ("m.mm", "RES: Mpy.0 0", "1:12", "no instance"),
        ("m.mm", "\nDEL: Load.0 -2", "2:13", "a delay must be"),
        ("m.mm", "DEL: Lod.0 2", "1:6", "did you mean 'Load'"),
        ("m.mm", "RES: Alu.0", "1:1", "expected a line"),
        ("m.mm", b"RES:\x00\x01", "1:5", "binary"),
    ],
)
def test_a_fault_has_its_place_and_cause(load, name, text, place, cause):
    with pytest.raises(InputError) as caught:
        load(text, name)
    assert f"{name}:{place}: error: " in str(caught.value)
    assert cause in caught.value.cause
