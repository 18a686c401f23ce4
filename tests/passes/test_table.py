"""The table of passes, and the loop that runs it."""

from importlib import import_module
from pathlib import Path

import pytest

from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine
from vliwsched.passes.context import Context
from vliwsched.passes.pipeline import PASSES, PassError, highest_level, run_passes

EXAMPLES = Path(__file__).parents[2] / "examples"


def example(level, name="fir.s", target="vex-4"):
    dialect = dialect_for(load_machine(target))
    program = dialect.read((EXAMPLES / name).read_text(), name)
    return program.functions[0], Context(dialect, program, level)


def observed(level, *source):
    seen = []
    improved = run_passes(
        *example(level, *source), lambda name, now, seconds: seen.append((name, now(), seconds))
    )
    assert [block.bundles for block in seen[-1][1].blocks] == [
        block.bundles for block in improved.after.blocks
    ]
    return [name for name, _, _ in seen]


def test_each_row_has_a_name_of_its_own_and_code_that_exists():
    names = [row.name for row in PASSES]
    assert len(set(names)) == len(names)
    for position, row in enumerate(PASSES):
        module, _, name = row.code.rpartition(".")
        assert callable(getattr(import_module(f"vliwsched.passes.{module}"), name))
        assert not row.back_to or row.back_to in names[:position]


def test_a_row_runs_at_its_levels_on_a_machine_that_has_what_it_needs():
    assert observed(0) == observed(1) == ["legalise", "blocks"]
    second, third = observed(2), observed(3)
    assert "superblocks" in second and "pipeline-loops" not in second
    assert third.index("pipeline-loops") < third.index("superblocks")
    assert "pair-jumps" not in third
    assert observed(2, "dot.s", str(EXAMPLES / "trio.toml")) == ["legalise", "blocks"]


def test_a_failure_names_the_pass_and_the_function(monkeypatch):
    monkeypatch.setattr("vliwsched.passes.regions.joins.hoist_from_joins", lambda state: 1 // 0)
    function, context = example(2)
    with pytest.raises(PassError, match="ZeroDivisionError") as caught:
        run_passes(function, context)
    assert (caught.value.name, caught.value.function) == ("hoist-from-joins", function.name)
    assert isinstance(caught.value.__cause__, ZeroDivisionError)


def test_the_highest_level_is_what_machine_and_function_allow():
    function, context = example(3)
    assert highest_level(function, context) == 3
    function.rigid = "it is a test"
    assert highest_level(function, context) == 1
    assert highest_level(*example(3, "dot.s", str(EXAMPLES / "trio.toml"))) == 1
    assert highest_level(*example(0, "dot.s", str(EXAMPLES / "trio.toml"))) == 0


@pytest.mark.parametrize("level", [1, 2])
@pytest.mark.parametrize("entry", ["r2 = memw(r0+#0)", "r2 = #0"])
def test_the_code_is_the_same_without_reports(level, entry):
    text = f"""f:
    {entry}
.L1:
    {{ r3 = memw(r2+#0); r4 = add(r4,#1) }}
.L2:
    r5 = mpyi(r3,r3)
    r6 = #1
    p0 = cmp.eq(r5,#0)
    if (p0) jump .L1
    jump .L2
"""
    dialect = dialect_for(load_machine("hexagon-v68"))
    program, written = dialect.read(text, "f.s"), set()
    for reports in True, False:
        context = Context(dialect, program, level, reports=reports)
        improved = run_passes(program.functions[0], context)
        assert all(improved.outcomes.values()) or not reports
        written.add(dialect.write(program.with_functions([improved.after])))
    assert len(written) == 1 and written != {text}
