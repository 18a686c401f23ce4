"""Every kind of expectation can hold and can fail, and a test that is written wrongly fails."""

import pytest

from tests.regressions.runner import EXPECTATIONS, run_test
from tests.regressions.script import BadScriptError

VEX = """.section .text
run::
	c0 mov $r0.3 = 6
	c0 mov $r0.4 = 7
second:
	c0 mpyll $r0.3 = $r0.3, $r0.4
	c0 return $r0.1 = $r0.1, 0, $l0.0
"""
BUNDLED = ".section .text\nrun::\n\tc0 return $r0.1 = $r0.1, 0, $l0.0\n;;\n"
HEXAGON = "\t.globl run\nrun:\n\tr0 = #6\n\tr1 = #7\n1:\tr0 = mpyi(r0,r1)\n\tjumpr r31\n"
RISCV = "\t.globl run\nrun:\n\tli a0, 21\n\ttail twice\n"
WRONG = "run::\n\tc0 add $r0.3 = $r0.3\n"
WARNS = "run:\n\tfrobnicate r0\n\tjumpr r31\n"
O1 = "schedule -O1"

CASES = [
    (VEX, O1, "ORDER: = 7 | mpyll", "ORDER: mpyll | = 7"),
    (VEX, O1, "ORDER: mov | second: | return", "ORDER: = 6 | = 7"),
    (VEX, O1, "ORDER: mov | {{mpy[lh]+}}", "ORDER: mov | absent"),
    (VEX, O1, "NO-LATER: = 6 | = 7 | mpyll", "NO-LATER: mpyll | = 7"),
    (VEX, O1, "TOGETHER: = 6 | = 7", "TOGETHER: = 6 | mpyll"),
    (VEX, O1, "APART: = 6 | mpyll", "APART: = 6 | = 7"),
    (VEX, O1, "LABEL: second | mpyll", "LABEL: run | mpyll"),
    (VEX, O1, "OUTPUT: $r0.4 = 7", "OUTPUT: only in this comment"),
    (VEX, O1, "OUTPUT-NOT: only in this comment", "OUTPUT-NOT: mpyll"),
    (VEX, O1, "OUTPUT-NOT: intent", "OUTPUT: intent"),
    (VEX, O1, "COUNT: = 2 | mov", "COUNT: >= 3 | mov"),
    (VEX, O1, "MESSAGE: proven optimal", "MESSAGE: mpyll"),
    (VEX, O1, "MESSAGE-NOT: mpyll", "MESSAGE-NOT: proven optimal"),
    (VEX, O1, "CYCLES: <= 3", "CYCLES: <= 2"),
    (VEX, O1, "EXECUTED: <= 4", "EXECUTED: <= 2"),
    (VEX, O1, 'REPORT: functions.0.name = "run"', "REPORT: level = 2"),
    (VEX, O1, "RESULT: 0000002a", "RESULT: 0000002b"),
    (VEX, "run", "RESULT: 0000002a", "RESULT: 0000002b"),
    (VEX, "run -O1 --json", "CYCLES: <= 4", "CYCLES: <= 2"),
    (VEX, "schedule -O{0,1}", "RESULT: 0000002a", "CYCLES: <= 3"),
    (VEX, O1, "RUN: check %s %o\n# EXIT: 0", "UNCHANGED:"),
    (VEX, f"{O1}\n# EXIT: 0", f"RUN: {O1}\n# SAME:", "RUN: schedule -O0\n# SAME:"),
    (VEX, O1, 'REPORT: target has "vex"', 'REPORT: target has "hex"'),
    (BUNDLED, O1, "UNCHANGED:", "EXIT: 1"),
    (VEX, "schedule -O9", "EXIT: 2", "MESSAGE: invalid choice"),
    (WRONG, O1, "ERROR@+2: add", "ERROR@+1: add"),
    (WRONG, O1, "ERROR@t.s:5: add", "ERROR@*: another cause"),
    (HEXAGON, O1, "PACKETS: = 2", "PACKETS: <= 1"),
    (HEXAGON, O1, "TOGETHER: #6 | #7", "TOGETHER: #6 | mpyi"),
    (HEXAGON, O1, "LABEL: 1 | mpyi", "LABEL: 1 | #7"),
    (HEXAGON, O1, "RESULT: 0000002a", "RESULT: 0000002b"),
    (HEXAGON + "\t.long V\n", O1, "ASSEMBLES:", "ASSEMBLES: -mcpu=none"),
    (RISCV, "schedule -t rv32im-dual", "RESULT: 0000002a twice.s", "RESULT: 00000015 twice.s"),
    (WARNS, "check %s %s -t hexagon-v68", "WARNING@+2: frobnicate", "EXIT: 0"),
    (WARNS, "check %s %s -t hexagon-v68", "WARNING@*: frobnicate", "WARNING@+1: frobnicate"),
]


@pytest.fixture
def attempt(tmp_path_factory):
    def attempt(text, name="t.s"):
        topic = tmp_path_factory.mktemp("topic")
        (topic / "inputs").mkdir()
        (topic / "inputs/twice.s").write_text(".globl twice\ntwice: add a0, a0, a0; ret\n")
        (topic / name).write_text(text)
        run_test(topic / name, tmp_path_factory.mktemp("run"))

    return attempt


@pytest.mark.parametrize(("body", "command", "true", "false"), CASES, ids=[c[3] for c in CASES])
def test_an_expectation_holds_or_fails(attempt, body, command, true, false):
    attempt(f"# The intent.\n# RUN: {command}\n# {true}\n{body}")
    with pytest.raises(AssertionError):
        attempt(f"# The intent.\n# RUN: {command}\n# {false}\n{body}")


def test_every_kind_is_seen_to_fail():
    last = [case[3].split("# ")[-1] for case in CASES]
    assert {line.split(":")[0].split("@")[0] for line in last} == set(EXPECTATIONS)


def test_an_error_is_expected_on_its_own_line(attempt):
    attempt("# RUN: schedule\nrun::\n\tc0 add $r0.3 = $r0.3  # ERROR: add\n")
    with pytest.raises(AssertionError):
        attempt("# RUN: schedule\nrun::  # ERROR: add\n\tc0 add $r0.3 = $r0.3\n")


def test_c_is_compiled(attempt):
    text = "// CLANG: ir -O2\n// RUN: run\n// RESULT: 0000002a\nint run(void) { return 42; }\n"
    attempt(text, "t.c")
    with pytest.raises(AssertionError):
        attempt(text.replace("42", "43"), "t.c")


@pytest.mark.parametrize(
    "header",
    [
        "",
        "# RUN: schedule",
        "# EXIT: 0\n# RUN: schedule",
        "# RUN: schedule\n# EXIT: 0\n# RESLUT: 00000001",
        "# RUN: schedule\n# EXIT: 0\n# Result: 00000001",
        "# RUN: schedule\n# EXIT: 0\n# RESULT 00000001",
        "# RUN: schedule\n# EXIT: 0\n# RESULT:00000001",
        "# RUN: schedule\n# EXIT: 0\n#RESULT: 00000001",
        "# RUN: schedule\n# ORDER: mov",
        "# RUN: schedule\n# OUTPUT:",
        "# RUN: schedule\n# CYCLES: 3",
    ],
)
def test_a_test_that_is_written_wrongly_fails(attempt, header):
    with pytest.raises(BadScriptError):
        attempt(f"{header}\n{VEX}")
