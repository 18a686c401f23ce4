"""The manual's commands print what it shows, its examples run, and its links lead somewhere.

A `console` block is run from the root of a copy of the examples. A command with no text under it
must only succeed.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from vliwsched.cli.main import main
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine

ROOT = Path(__file__).parents[1]
PAGES = ["README.md", *sorted(str(p.relative_to(ROOT)) for p in ROOT.glob("docs/**/*.md"))]


def fenced(page, language):
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"))


@pytest.fixture(autouse=True)
def in_a_copy(tmp_path, monkeypatch):
    for folder in "examples", "bench/kernels":
        shutil.copytree(ROOT / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", [page for page in PAGES if fenced(page, "console")])
def test_commands_print_what_the_page_shows(page, capfd):
    steps = re.findall(r"(?m)^\$ (.*)\n((?:[^$].*\n)*)", "".join(fenced(page, "console")))
    assert steps
    for command, shown in steps:
        program, *arguments = shlex.split(command.removeprefix("python3 -m "), comments=True)
        if program == "cat":
            assert Path(arguments[0]).read_text() == shown
        else:
            assert (program, main(arguments)) == ("vliwsched", 0)
            printed = "".join(capfd.readouterr())
            assert printed == shown or not shown


@pytest.mark.parametrize("page", [page for page in PAGES if fenced(page, "python")])
def test_python_examples_run(page):
    scope = {"__name__": "__main__"}
    for example in fenced(page, "python"):
        exec(example, scope)
    assert "vliwsched" in scope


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
