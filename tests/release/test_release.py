"""What worked in release 0.1.0 still works. The files in `data/` are its own: never update them."""

import json
import re
import shutil
from pathlib import Path

import pytest

import vliwsched
from tests.release import surface
from tests.release.surface import DATA, printed

RELEASED = json.loads((DATA / "surface.json").read_text())
MACHINES = DATA / "machines"
CYCLES = {
    "defaults.mm": ("fir.s", (48, 24)),
    "hexagon-v68.toml": ("hexagon.s", (8, 7)),
    "manual-forms.toml": ("forms.s", (5, 3)),
    "manual-rv32.toml": ("riscv.s", (8, 7)),
    "manual-vex.toml": ("fir.s", (54, 24)),
    "rv32im-dual.toml": ("riscv.s", (10, 8)),
    "rvex-4.toml": ("fir.s", (42, 20)),
    "trio-2port.toml": ("dot.s", (20, 9)),
    "trio.toml": ("dot.s", (20, 11)),
    "vex-2.toml": ("fir.s", (48, 28)),
    "vex-4.toml": ("fir.s", (48, 24)),
    "vex-8.toml": ("fir.s", (48, 21)),
}
"""A program for each machine file, and its blocks' cycles at -O0 and at -O1 in the release."""


@pytest.mark.parametrize("machine", sorted(path.name for path in MACHINES.iterdir()))
def test_a_machine_file_means_what_it_meant(machine, tmp_path):
    name, cycles = CYCLES[machine]
    done = vliwsched.schedule(DATA / name, MACHINES / machine, level=1)
    assert done.warnings == []
    blocks = [block for function in done.report["functions"] for block in function["blocks"]]
    assert tuple(sum(block[when] for block in blocks) for when in ("before", "after")) == cycles
    (tmp_path / "out.s").write_text(done.text)
    assert vliwsched.verify(DATA / name, tmp_path / "out.s", MACHINES / machine) == []


def test_the_built_in_machines_keep_their_names():
    names = {"hexagon-v68", "rv32im-dual", "rvex-4", "vex-2", "vex-4", "vex-8"}
    assert names <= set(printed("targets").split())


def test_the_problem_file_has_its_answer():
    answer = json.loads(printed("solve", DATA / "problem.json"))
    assert answer.items() >= json.loads((DATA / "answer.json").read_text()).items()


@pytest.mark.parametrize("number", range(3), ids=["schedule", "solve", "explore"])
def test_the_python_examples_run(number, tmp_path, monkeypatch, capsys):
    example = re.findall(r"(?s)```python\n(.*?)```", (DATA / "api.md").read_text())[number]
    monkeypatch.chdir(tmp_path)
    for folder in "examples", "bench/kernels":
        Path(folder).mkdir(parents=True)
    shutil.copy(DATA / "fir.s", "examples")
    Path("bench/kernels/fir.ll").write_text("define i32 @run() {\n  ret i32 42\n}\n")
    exec(example, {"__name__": "__main__"})
    assert "assert" in example or "issue_width" in capsys.readouterr().out


@pytest.mark.parametrize("name", RELEASED["signatures"])
def test_a_function_takes_what_it_took(name):
    old, new = RELEASED["signatures"][name], surface.signatures()[name]
    positional = [parameter for parameter in old if parameter.startswith("positional")]
    assert new[: len(positional)] == positional
    assert set(old) <= set(new)
    assert [p for p in new if p not in old and " = " not in p] == []


def test_results_keep_their_attributes():
    found = surface.records()
    for name, attributes in RELEASED["records"].items():
        assert found[name].items() >= attributes.items()


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_a_command_keeps_its_flags(command):
    found = surface.flags(command)
    for name, old in RELEASED["flags"][command].items():
        new = found[name]
        assert (new["nargs"], new["default"]) == (old["nargs"], old["default"]), name
        assert set(old["choices"]) <= set(new["choices"]), name


def test_every_field_of_a_report_is_there_with_its_type():
    found = surface.reports()
    for kind, fields in RELEASED["reports"].items():
        assert fields.keys() <= found[kind].keys(), kind
        for path, old in fields.items():
            new = set(found[kind][path])
            if ".loops[]." in path and "float" in new:  # a rate is written whole where it is
                new = new - {"float"} | {"int"}
            # A sample does not show every type of a field that may be null.
            assert old == ["NoneType"] or (new <= set(old) and new != {"NoneType"}), (kind, path)
