"""Choices of units, reservation tables, sides and modes, on the small core of the manual."""

import re
from pathlib import Path

import pytest

import vliwsched

PAGE = (Path(__file__).parents[2] / "docs" / "units.md").read_text()
CORE = re.search(r"```toml\n(.*?)```", PAGE, re.DOTALL)[1]
PLAIN = """
dialect = "custom"
issue_width = 3
units = { A = 1, B = 1, C = 1 }
classes = { ab = { unit = "A|B" }, bc = { unit = "B|C" }, a = { unit = "A" } }
[syntax]
bundle = { join = "||" }
nop = "nop"
registers = { r = "r0..r7" }
operands = { rd = { writes = "r" }, ra = { reads = "r" } }
[instructions]
"p ra, rd" = "ab"
"q ra, rd" = "bc"
"mv .l1 ra, rd" = "a"
"""


@pytest.fixture
def bundles(tmp_path):
    def scheduled(machine, *lines):
        (tmp_path / "core.toml").write_text(machine)
        text = "".join(f"\t{line}\n" for line in lines)
        out = vliwsched.schedule_text(text, tmp_path / "core.toml", level=1)
        assert not out.warnings
        code = re.sub(r"(?m)^#.*", "", out.text).replace("\n||", " ||").strip()
        return [" ".join(line.split()) for line in code.splitlines()]

    return scheduled


@pytest.mark.parametrize(
    ("opcodes", "cycles"),
    [(["p", "q", "mv .l1"], 1), (["p", "p", "q"], 1), (["p", "p", "mv .l1"], 2), (["q"] * 5, 3)],
)
def test_a_bundle_holds_what_can_be_matched_with_units(bundles, opcodes, cycles):
    assert len(bundles(PLAIN, *(f"{op} r0, r{n}" for n, op in enumerate(opcodes, 1)))) == cycles


def test_the_unit_and_the_path_are_spelt(bundles):
    assert bundles(CORE, "add p1, p2, q2", "ADD Q1, P3, Q3") == [
        "add .a1x p1, p2, q2 || ADD .A2X Q1, Q3, P3"
    ]


def test_a_write_port_is_reserved_when_the_result_comes(bundles):
    sums = [f"add p{n}, p0, p0" for n in (2, 3, 4)]
    out = bundles(CORE, "mul p1, p0, p0", *sums)
    assert len(out) == 4
    assert "add" not in out[2 + next(n for n, line in enumerate(out) if "mul" in line)]


def test_the_checker_sees_two_results_on_one_port(tmp_path):
    (tmp_path / "core.toml").write_text(CORE)
    (tmp_path / "good.s").write_text("mul .m1 p1, p0, p0\nadd .a1 p2, p0, p0\nnop\n")
    (tmp_path / "bad.s").write_text("mul .m1 p1, p0, p0\nnop\nadd .a1 p2, p0, p0\n")
    (fault,) = vliwsched.verify(tmp_path / "good.s", tmp_path / "bad.s", tmp_path / "core.toml")
    assert "BUS1" in fault


def test_a_stall_is_waited_for(bundles):
    assert bundles(CORE, "add p1, p0, p0", "add q1, q0, p1")[1] == "nop"


MODES = '\n[syntax.modes.at]\n"[ra]" = "ra"\n'
MISTAKES = [
    ('"A|M"', '"A|N"', "'N' has no instance"),
    ('unit = "M",', 'unit = ["M", "A|M"],', "only the first"),
    ('"A|M",', '"A|M", busy = 2,', "not a choice"),
    ("{ BUS = 2 }", "{ BUSS = 2 }", "did you mean 'BUS'"),
    ("{ BUS = 2 }", "{ BUS = -1 }", "give the cycles"),
    ("{ BUS = 2 }", "{ BUS = [2, 2] }", "takes 2 of 'BUS' at once"),
    ("{ BUS = 2 }", "{ BUS = 2, M = 0 }", "takes 2 of 'M' at once"),
    ('2 = "q0..q7" }', '2 = "p7" }', "on side 1 already"),
    (', 2 = "q0..q7" }', " }", "2 to 8"),
    ("stall = 1", "stal = 1", "did you mean 'stall'"),
    ("stall = 1", "cross = false, stall = 1", "only on a cross path"),
    ('mark = "x"', 'mark = "{unit}"', "there is side"),
    ('path = "X"', 'path = "Y"', r"'Y' is not in \[syntax.paths\]"),
    (".{unit}{side}", ".{unt}", "did you mean 'unit'"),
    ('"multiply: rd = ra * rx"', '{ class = "multiply", side = "3" }', "'3' is not in"),
    ('"multiply: rd = ra * rx"', '{ class = "multiply", guarded = false }', "no effect"),
    ('"multiply: rd = ra * rx"', '{ class = "multiply", unaligned = true }', "accesses memory"),
    (
        '"mul unit rd, ra, rx" = "multiply: rd = ra * rx"',
        '"sum rd" = "add unit rd, ra, rx"',
        "all of",
    ),
    ("[instructions]", MODES.replace('"ra"', '"ra + rb"') + "[instructions]", "rb"),
    ("[instructions]", MODES + '[instructions]\n"ld unit rd, at" = "alu: rd = at"', "accesses it"),
]


@pytest.mark.parametrize(("old", "new", "cause"), MISTAKES)
def test_a_mistake_gets_its_line_and_cause(bundles, old, new, cause):
    machine = CORE.replace(old, new)
    with pytest.raises(vliwsched.InputError, match=cause) as caught:
        bundles(machine, "nop")
    assert machine.splitlines()[caught.value.line - 1] not in CORE.splitlines()


def test_other_dialects_refuse_a_choice(bundles):
    with pytest.raises(vliwsched.InputError, match="instruction set of your own"):
        bundles('extends = "vex-4"\nclasses.alu.unit = "ALU|MUL"\n', "")
