"""`vliwsched run` on hosted programs: what goes in, and what is reported."""

import json

import pytest

from tests.codegen.running import LITTLE
from tests.sim.running import run_steps
from vliwsched.cli.main import main

COPY = """
@mode = constant [2 x i8] c"w\\00"
@stderr = external global ptr
declare ptr @fopen(ptr, ptr)
declare i32 @getchar()
declare i32 @fputc(i32, ptr)
declare i32 @putchar(i32)
declare i32 @lacking()
define i32 @first() noinline { %c = call i32 @getchar()
  ret i32 %c }
define i32 @main(i32 %argc, ptr %argv) {
  %c = call i32 @first()
  call i32 @putchar(i32 %c)
  %errors = load ptr, ptr @stderr
  call i32 @fputc(i32 33, ptr %errors)
  %second = getelementptr ptr, ptr %argv, i32 1
  %name = load ptr, ptr %second
  %file = call ptr @fopen(ptr %name, ptr @mode)
  call i32 @fputc(i32 %c, ptr %file)
  %more = icmp sgt i32 %argc, 2
  br i1 %more, label %fail, label %done
fail:
  call i32 @lacking()
  br label %done
done:
  ret i32 %argc
}"""


@pytest.fixture
def run(tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "copy.ll").write_text(LITTLE + COPY)
    (tmp_path / "input").write_text("x")
    return lambda *more: (main(["run", "copy.ll", "--stdin", "input", *more]), *capfd.readouterr())


def test_the_terminal_and_json_say_where_the_cycles_went(run, tmp_path):
    status, out, _ = run("--args='a b'", "--dir", ".", "--json")
    report = json.loads(out)
    assert (status, report["output"], report["stderr"]) == (0, "x", "!")
    assert (tmp_path / "a b").read_text() == "x"
    assert list(report["functions"]) == ["main", "first"]
    assert sum(report["functions"].values()) == report["cycles"]
    assert report["library_calls"] == {"fputc": 2, "fopen": 1, "getchar": 1, "putchar": 1}
    _, out, err = run("--args=a", "--dir", ".")
    assert out.startswith("x\nresult 00000002: ") and err.startswith("!\ncycles")
    assert (
        f"{report['functions']['first']}" in err.splitlines()[3] and "no cycles: 5 (fputc 2," in err
    )


def test_a_failed_run_shows_its_output_and_changes_no_file(run, tmp_path):
    status, out, err = run("--args=input more", "--dir", ".")
    assert (status, out) == (1, "x\n") and "'main' needs the undefined symbol 'lacking'" in err
    assert (tmp_path / "input").read_text() == "x"


def test_a_denied_file_is_named(run):
    status, _, err = run("--args=input")
    assert status == 1 and "denied 'input', which is in no folder named with --dir" in err


def test_bad_options(run, capfd):
    assert run("--dir", "absent")[2] == "absent:1:1: error: there is no such folder\n"
    with pytest.raises(SystemExit, match="2"):
        run("--args='open")
    assert "no closing quotation" in capfd.readouterr().err


def test_the_clock_counts_cycles():
    call = "call $l0.0 = clock"
    assert run_steps(*["nop"] * 7, call).result - run_steps(call).result == 7
