"""The manual's commands print what it shows, its examples run, and its links lead somewhere.

A `console` block is run from the root of a copy of the examples. A command with no text under it
must only succeed, as must each command of an `sh` block, among the files of `PROJECT`.
"""

import json
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.tools import need
from vliwsched.cli.main import main
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine

ROOT = Path(__file__).parents[1]
PAGES = [str(p.relative_to(ROOT)) for p in sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")])]
TUTORIAL = "docs/tutorial.md"
"""Its commands need the files that it has the reader write, so it has a test of its own."""
RETURN = "\tc0 return $r0.1 = $r0.1, 0, $l0.0\n"
PROJECT = {
    "fir.c": "int run(void) { return 42; }\n",
    "fir.s": (ROOT / "examples/fir.s").read_text(),
    "main.ll": "declare i32 @run()\ndefine i32 @main() {\n%r = call i32 @run()\nret i32 %r\n}\n",
    "table.s": "## vliwsched: little-endian\n.section .data\ntable::\n.data4 1\n",
    "main.s": "test::\n\tc0 goto helper\n",
    "library.s": f"helper::\n{RETURN}",
    "mine.toml": 'extends = "vex-4"\n',
    "Makefile": "fir.o: fir.c\n\tclang --target=hexagon $(CFLAGS) -c fir.c\n",
    "bin/vliwsched": f'#!/bin/sh\nexec {shlex.quote(sys.executable)} -m vliwsched "$@"\n',
    "bin/clang": '#!/bin/sh\nexec clang-22 "$@"\n',
    "bin/rvex-elf32-as": "#!/bin/sh\n",
}
"""What the manual takes its reader to have. No Debian package has rho-VEX's assembler."""
NOT_RUN = re.compile(
    r"(pip|uv|rm) |python3? (-m venv|setup\.py|-m bench\.)|.* [A-Z]{4,}( |$)|.* \[-"
)
"""Commands that change the installation, benchmarks, and synopses."""


def fenced(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"))


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    for folder in "examples", "bench/kernels", "bench/c6000_kernels":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [p for p in PAGES if fenced(p, "console") and p != TUTORIAL])
def test_commands_print_what_the_page_shows(page, capfd):
    steps = re.findall(r"(?m)^\$ (.*)\n((?:[^$].*\n)*)", "".join(fenced(page, "console")))
    assert steps
    for command, shown in steps:
        program, *arguments = shlex.split(command.removeprefix("python3 -m "), comments=True)
        quiet = arguments[-2:] == [">", "/dev/null"]
        if program == "cat":
            assert Path(arguments[0]).read_text() == shown
        else:
            assert (program, main(arguments[: -2 if quiet else None])) == ("vliwsched", 0)
            printed = "".join(capfd.readouterr()[quiet:])
            assert printed == shown or not shown


@pytest.mark.parametrize("page", [page for page in PAGES if fenced(page, "python")])
def test_python_examples_run(page):
    scope = {"__name__": "__main__"}
    for example in fenced(page, "python"):
        exec(example, scope)
    assert "vliwsched" in scope


def shell_commands(page):
    text = (ROOT / page).read_text(encoding="utf-8")
    for language, block in re.findall(r"(?ms)^```(\w*)\n(.*?)^```", text):
        if language == "sh" or (not language and block.startswith(("vliwsched ", "python -m "))):
            lines = block.replace("\\\n", " ").splitlines()
            yield from filter(None, (re.sub(r"(^|\s+)#.*", "", line) for line in lines))


def runnable(page):
    return [command for command in shell_commands(page) if not NOT_RUN.match(command)]


@pytest.mark.parametrize("page", [page for page in PAGES if runnable(page)])
def test_shell_examples_succeed(page, tmp_path):
    need("clang-22", "llvm-mc-22", "make")
    Path("bin").mkdir()
    for name, text in PROJECT.items():
        if page != "README.md" or name.startswith("bin/"):  # its commands run in a bare clone
            Path(name).write_text(text)
            Path(name).chmod(0o755)
    environment = os.environ | {
        "PATH": f"{tmp_path / 'bin'}{os.pathsep}{os.environ['PATH']}",
        "PYTHONPATH": str(ROOT),
        "XDG_CACHE_HOME": str(tmp_path / "cache"),
    }
    script = "\n".join(runnable(page))
    done = subprocess.run(["bash", "-exc", script], env=environment, capture_output=True, text=True)
    assert done.returncode == 0 and "warning:" not in done.stderr, done.stderr


def test_benchmark_commands_name_real_scripts_and_flags():
    commands = [c for page in PAGES for c in shell_commands(page) if " -m bench." in c]
    assert commands
    for command in commands:
        name = re.search(r"bench\.(\w+)", command)[1]
        source = "".join(
            path.read_text(encoding="utf-8")
            for place in (f"bench/{name}.py", f"bench/{name}/*.py")
            for path in ROOT.glob(place)
        )
        assert source, command
        assert all(f'"{flag}"' in source for flag in re.findall(r" (--[\w-]+)", command)), command


@pytest.mark.parametrize("first", [0, 3], ids=["block", "loop"])
def test_the_problem_example_has_the_answer_shown(capfd, first):
    problem, answer = fenced("docs/problems.md", "json")[first : first + 2]
    Path("p.json").write_text(problem)
    assert main(["solve", "p.json"]) == 0
    assert json.loads(capfd.readouterr().out) == json.loads(answer)


def test_the_machine_example_loads():
    Path("mine.toml").write_text(*fenced("docs/machines.md", "toml"))
    assert (
        dialect_for(load_machine("mine.toml")).parse("satadd $r0.2 = $r0.2, 1").kind == "multiply"
    )


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    text = re.sub(r"(?s)```.*?```|`[^`\n]*`", "", (ROOT / page).read_text(encoding="utf-8"))
    links = re.findall(r"\]\((?!https?:)([^)#]+)", text)
    assert [link for link in links if not ((ROOT / page).parent / link).exists()] == []
