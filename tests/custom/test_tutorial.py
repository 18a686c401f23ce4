"""The tutorial's files, and the examples of the reference."""

from tests.custom.test_description import DSP, load
from tests.test_manual import ROOT, fenced


def example(name):
    return (ROOT / "examples" / name).read_text()


def test_the_tutorial_shows_its_files_whole():
    *machine, variant = fenced("docs/tutorial.md", "toml")
    assert "\n".join(machine) == example("trio.toml")
    assert example("trio.toml").count("\n") < 60
    assert variant == example("trio-2port.toml")
    assert fenced("docs/tutorial.md", "asm") == [example("dot.s")]


def test_the_references_examples_load(tmp_path):
    forms, extension, _ = fenced("docs/instruction-sets.md", "toml")
    assert load(tmp_path, extension).matcher.parse("min a0, a1, a2").reads == ("x11", "x12")
    head = DSP.partition("[instructions]")[0].replace(
        'short = { unit = "ALU" }', 'load = { unit = "ALU" }, branch = { unit = "ALU" }'
    )
    dialect = load(tmp_path, f'{head}rb = {{ reads = "r" }}\n[instructions]\n{forms}')
    assert dialect.matcher.parse("$r1 = add($r2, #4)").values[0].constant == 4
