"""What a back end needs of the Python API: results as inputs, and machines and bundles as data."""

import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import vliwsched
from vliwsched import InputError

EXAMPLES = Path(__file__).parents[1] / "examples"
FIR = EXAMPLES / "fir.s"
SLOW = {"extends": "vex-8", "classes": {"load": {"latency": 5}}}


def test_a_result_runs_and_verifies_on_its_own_machine():
    scheduled = pickle.loads(pickle.dumps(vliwsched.schedule(FIR, "vex-8", level=3)))
    assert vliwsched.verify(FIR, scheduled) == []
    assert vliwsched.run(scheduled) == vliwsched.run([scheduled], "vex-8")
    assert vliwsched.run(scheduled).result == vliwsched.run(FIR).result
    assert "fir (scheduled).s" in vliwsched.verify(FIR, scheduled, "vex-2")[0]
    with pytest.raises(InputError, match="does not fit"):
        vliwsched.run(scheduled, "vex-2")


def test_a_result_of_ir_is_assembly_and_links_with_files(tmp_path):
    (tmp_path / "f.ll").write_text("define i32 @f() {\n  ret i32 42\n}\n")
    caller = "declare i32 @f()\ndefine i32 @run() {\n  %r = call i32 @f()\n  ret i32 %r\n}\n"
    scheduled = vliwsched.schedule_text(caller, name="caller.ll")
    assert vliwsched.run([scheduled, tmp_path / "f.ll"]).result == 42
    assert vliwsched.verify(tmp_path / "f.ll", vliwsched.schedule(tmp_path / "f.ll")) == []


def test_a_result_finds_the_includes_of_its_source(tmp_path):
    (tmp_path / "answer.h").write_text("#define ANSWER 42\n")
    code = "run::\n\tc0 mov $r0.3 = ANSWER\n\tc0 return $r0.1 = $r0.1, 0, $l0.0\n"
    (tmp_path / "p.S").write_text('#include "answer.h"\n' + code)
    assert vliwsched.run(vliwsched.schedule(tmp_path / "p.S")).result == 42


def test_the_bundles_are_those_of_the_text_and_the_report():
    scheduled = vliwsched.schedule(FIR, "vex-4", level=1)
    assert list(scheduled.functions) == [f["name"] for f in scheduled.report["functions"]]
    bundles = [b for f in scheduled.functions.values() for block in f for b in block["bundles"]]
    blocks = [block for f in scheduled.report["functions"] for block in f["blocks"]]
    assert len(bundles) == sum(block["after"] for block in blocks)
    assert max(map(len, bundles)) == 4
    written = iter(" ".join(scheduled.text.split()).split(";;"))
    for bundle in filter(None, bundles):
        assert any(all(op in text for op in bundle) for text in written)
    for name, function in scheduled.functions.items():
        assert name in function[0]["labels"]


def test_a_dict_means_what_the_file_means(tmp_path):
    (tmp_path / "slow.toml").write_text('extends = "vex-8"\nclasses.load.latency = 5\n')
    from_file = vliwsched.schedule(FIR, tmp_path / "slow.toml")
    from_dict = vliwsched.schedule(FIR, SLOW, jobs=2)
    assert from_dict.text == from_file.text != vliwsched.schedule(FIR, "vex-8").text
    assert vliwsched.run(from_file, SLOW) == vliwsched.run(from_dict)
    assert vliwsched.verify(FIR, from_file, {"extends": tmp_path / "slow.toml"}) == []
    (point,) = vliwsched.explore(FIR, SLOW, {"issue_width": [8]}).points
    assert point.cycles == vliwsched.run(from_dict).cycles


@pytest.mark.parametrize(
    ("machine", "message"),
    [
        ({**SLOW, "issue_widht": 2}, "unknown key 'issue_widht'; did you mean"),
        ({**SLOW, "units": {"ALU": None}}, "'units.ALU' cannot be NoneType"),
        ({**SLOW, "units": {1: 2}}, "the key 1 must be a string"),
        ({**SLOW, "issue_width": "4"}, "'issue_width' must be a whole number"),
        ({"extends": "vex-9"}, "unknown machine 'vex-9'"),
        ({}, "needs extends"),
    ],
)
def test_a_fault_in_a_dict_names_its_key(machine, message):
    with pytest.raises(InputError) as error:
        vliwsched.schedule(FIR, machine)
    assert message in str(error.value)


def test_arguments_need_not_have_the_exact_types_that_compiled_code_checks():
    text, two = FIR.read_text(), Fraction(2)
    loose = vliwsched.schedule_text(text, name=Path("f.s"), level=two, annotate=1, explain=1)
    assert loose == vliwsched.schedule_text(text, name="f.s", level=2, annotate=True, explain=True)
    assert vliwsched.run(FIR, level=two) == vliwsched.run(FIR, level=2)
    assert vliwsched.explore(FIR, None, {"width": [4]}, level=two).points[0].cycles
