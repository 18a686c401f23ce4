"""The tutorial's files and commands, and the examples of the reference."""

import re
import shlex
import shutil
from pathlib import Path

from tests.custom.test_description import DSP, load
from vliwsched.cli.main import main

ROOT = Path(__file__).parents[2]


def fenced(page, language):
    text = (ROOT / "docs" / page).read_text()
    return re.findall(rf"(?ms)^```{language}\n(.*?)^```", text)


def example(name):
    return (ROOT / "examples" / name).read_text()


def test_the_tutorial_shows_its_files_whole():
    *machine, variant = fenced("tutorial.md", "toml")
    assert "\n".join(machine) == example("trio.toml")
    assert example("trio.toml").count("\n") < 60
    assert variant == example("trio-2port.toml")
    assert fenced("tutorial.md", "asm") == [example("dot.s")]


def test_the_tutorials_commands_print_what_it_shows(tmp_path, monkeypatch, capfd):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    steps = re.findall(r"(?m)^\$ (.*)\n((?:[^$].*\n)*)", "".join(fenced("tutorial.md", "console")))
    assert len(steps) == 4
    for command, shown in steps:
        program, *arguments = shlex.split(command)
        if program == "cat":
            assert Path(arguments[0]).read_text() == shown
        else:
            assert main(arguments) == 0
            assert "".join(capfd.readouterr()) == shown


def test_the_references_examples_load(tmp_path):
    forms, extension = fenced("instruction-sets.md", "toml")
    assert load(tmp_path, extension).matcher.parse("min a0, a1, a2").reads == ("x11", "x12")
    head = DSP.partition("[instructions]")[0].replace(
        'short = { unit = "ALU" }', 'load = { unit = "ALU" }, branch = { unit = "ALU" }'
    )
    dialect = load(tmp_path, f'{head}rb = {{ reads = "r" }}\n[instructions]\n{forms}')
    assert dialect.matcher.parse("$r1 = add($r2, #4)").values[0].constant == 4
