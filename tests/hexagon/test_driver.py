"""`vliwsched as`, with the real llvm-mc and with stand-ins for an assembler."""

import json
import os
import re
import subprocess
from pathlib import Path

import pytest

from bench import hexagon_tools as tools
from tests.hexagon.support import function, toolchain
from tests.hexagon.test_programs import EXPECTED
from tests.tools import need
from vliwsched.cli.main import main

LLVM = tools.ASSEMBLER[1:]
CODE = function("r0 = #1\nr1 = #2\nr0 = add(r0,r1)\njumpr r31")
VEX = "f::\nc0 add $r0.3 = $r0.4, 1\n;;\nc0 add $r0.5 = $r0.6, 2\n;;\nc0 sub $r0.7 = 1, $r0.9\n;;\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "a cache's folder"))
    monkeypatch.delenv("VLIWSCHED_FLAGS", raising=False)
    Path("a.s").write_text(CODE)


def script(path, body):
    path = Path(path).absolute()
    path.parent.mkdir(exist_ok=True)
    path.write_text(f"#!/bin/sh\n{body}\n")
    path.chmod(0o755)
    return str(path)


def shim(capfd):
    assert main(["as", "--print-shim-dir"]) == 0
    return capfd.readouterr().out.strip()


def packets_run(path="a.o"):
    run = toolchain().run(Path(path))
    assert run.result == "00000003"
    return run.packets - toolchain().run(CODE).packets + 4


def test_it_schedules_and_assembles(capfd):
    toolchain()
    assert main(["as", *LLVM, "-o", "a.o", "a.s"]) == 0
    assert capfd.readouterr() == ("", "") and packets_run() == 2


def test_the_shim_keeps_bytecode_where_python_may_write_none(capfd):
    folder = Path(shim(capfd))
    environment = {**os.environ, "PYTHONDONTWRITEBYTECODE": "1"}
    command = [next(folder.glob("*llvm-mc")), "--help"]
    subprocess.run(command, env=environment, check=True, capture_output=True)
    assert list((folder.parent / "bytecode").glob("**/driver/build.*.pyc"))


NOT_FOR_A_PLAIN_FILE = re.compile(
    r"site|json|pathlib|concurrent|multiprocessing|llvmlite|networkx|tqdm"
    r"|argparse|dataclasses|inspect|shutil|signal|subprocess|tempfile|tomllib"
    r"|vliwsched\.(codegen|sim|problems|isa\.(vex|custom|rewriter)|passes\.(regions|loops)"
    r"|report\.(?!results)\w+|asm\.(cpp\w*|expand|macros)|jobs\.(api|reports|driver\.messages)"
    r"|isa\.hexagon\.(hvx_table|hvx_meaning|rewriter|line_table)"
    r"|scheduling\.(loops|modulo\w*|stretches))"
)


def test_a_plain_file_imports_only_what_it_needs(capfd):
    """Start-up is most of the cost of a small file."""
    toolchain()
    environment = {**os.environ, "PYTHONVERBOSE": "1"}
    command = [f"{shim(capfd)}/llvm-mc", *LLVM, "a.s", "-o", "a.o"]
    subprocess.run(command, check=True)  # It fills the cache.
    done = subprocess.run(command, env=environment, check=True, capture_output=True, text=True)
    imported = re.findall(r"^import '([\w.]+)'", done.stderr, re.MULTILINE)
    assert {"vliwsched.check.function", "vliwsched.passes.blocks"} <= set(imported)
    assert list(filter(NOT_FOR_A_PLAIN_FILE.fullmatch, imported)) == []
    assert packets_run() == 2


def test_options_come_from_the_environment_and_the_command_line(monkeypatch):
    toolchain()
    monkeypatch.setenv("VLIWSCHED_FLAGS", "-O0 --report 'the report.json'")
    assert main(["as", *LLVM, "a.s", "-o", "a.o"]) == 0 and packets_run() == 4
    Path("arguments").write_text("-O1 --effort=quick a.s -o a.o")
    assert main(["as", *LLVM, "@arguments"]) == 0 and packets_run() == 2
    assert json.loads(Path("the report.json").read_text())["totals"]["after"] == 2


def test_memory_is_strict_unless_asked():
    Path("a.s").write_text("r6 = add(r6,#4)\nr0 = memw(r6)\nr1 = memw(r7)\nr1 = add(r1,#1)\n")
    command = ["as", "--assembler", script("fake", "true"), "a.s", "--report", "r.json"]
    lengths = []
    for more in [], ["--memory", "disjoint"]:
        assert main(command + more) == 0
        lengths.append(json.loads(Path("r.json").read_text())["totals"]["after"])
    assert lengths == [4, 2]


@pytest.mark.parametrize(
    ("line", "status", "word"),
    [
        ("r5 = frobnicate(r1)", 1, "error"),
        ("{ r5 = r1; r5 = r2 }", 1, "error"),
        ('.warning "look"', 0, "warning"),
    ],
)
def test_messages_point_into_the_users_file(capfd, line, status, word):
    toolchain()
    Path("a.s").write_text(CODE + line + "\n")
    assert main(["as", *LLVM, "a.s", "-o", "a.o"]) == status
    first = capfd.readouterr().err.splitlines()[0]
    assert first.startswith("a.s:9:") and word in first
    assert packets_run() == 2 if status == 0 else not Path("a.o").exists()


def test_the_input_is_assembled_if_the_assembler_refuses_our_output(capfd):
    fake = script("fake", 'if grep -q "{" "$1"; then exit 1; fi; cat "$1"')
    assert main(["as", "--assembler", fake, "a.s"]) == 0
    out, err = capfd.readouterr()
    assert out == CODE and "refused the scheduled code" in err


@pytest.mark.parametrize("flag", ["-mcpu=hexagonv55", "-mcpu=hexagonv67t", "--triple=x86_64"])
def test_what_we_have_no_rules_for_passes_through(capfd, flag):
    assert main(["as", "--assembler", script("fake", 'cat "$2"'), flag, "a.s"]) == 0
    out, err = capfd.readouterr()
    assert out == CODE and "not scheduled" in err


def test_vex_needs_its_assembler_named(capfd):
    Path("v.s").write_text(VEX)
    assert main(["as", "v.s"]) == 1
    assert "--assembler" in capfd.readouterr().err


def test_vex_messages_and_status_are_passed_on(capfd):
    Path("v.s").write_text(VEX)
    fake = script(
        "fake", 'cat "$3"; echo "$3:$(grep -n sub "$3" | cut -d: -f1): Error: no" >&2; exit 7'
    )
    assert main(["as", "--assembler", fake, "--issue", "4", "v.s"]) == 7
    out, err = capfd.readouterr()
    assert out.count(";;") == 1 and err == "v.s:6: Error: no\n"


def test_without_an_assembler_it_says_what_to_install(capfd, monkeypatch):
    own = shim(capfd)
    script("wrapped/llvm-mc", f'exec "{own}/llvm-mc" "$@"')
    for path in own, os.pathsep.join([os.path.abspath("wrapped"), own]):
        monkeypatch.setenv("PATH", path)
        assert main(["as", *LLVM, "a.s"]) == 1
        assert "apt install llvm-22" in capfd.readouterr().err
    assert main(["as", "--assembler", f"{own}/llvm-mc", "a.s"]) == 1
    assert "leads back to vliwsched" in capfd.readouterr().err


def test_a_missing_file_and_a_bad_option(capfd):
    assert main(["as", *LLVM, "none.s"]) == 1
    assert capfd.readouterr().err.startswith("none.s:")
    with pytest.raises(SystemExit) as stop:
        main(["as", "--effort", "heroic", "a.s"])
    assert stop.value.code == 2


def test_standard_input_and_output(capfd):
    toolchain()
    done = subprocess.run(
        [f"{shim(capfd)}/llvm-mc", *LLVM], input=CODE.encode(), capture_output=True
    )
    Path("a.o").write_bytes(done.stdout)
    assert done.returncode == 0 and packets_run() == 2


def test_a_parallel_make_builds_through_one_flag(capfd):
    need("make")
    names = ["dot", "sad", "crc32"]
    toolchain()
    Path("Makefile").write_text(
        f"VPATH = {tools.KERNELS}\nall: {' '.join(name + '.o' for name in names)}\n"
        "%.o: %.c\n\t$(CC) -O2 $(CFLAGS) -Wa,--report,$*.json -c $< -o $@\n"
    )
    flags = f'CFLAGS=-fno-integrated-as -B "{shim(capfd)}" -Wa,--effort=quick'
    subprocess.run(["make", "-sj3", f"CC={' '.join(tools.CLANG)}", flags], check=True)
    assert capfd.readouterr().err == ""
    for name in names:
        assert toolchain().run(Path(f"{name}.o")).result == EXPECTED[name]
        assert json.loads(Path(f"{name}.json").read_text())["totals"]["blocks"] > 5
