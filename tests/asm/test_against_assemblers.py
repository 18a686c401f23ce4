"""Our expansion of a file assembles to the bytes that the file does."""

import pytest

import vliwsched
from tests.asm.assemblers import TOOLS, assembled, read
from tests.asm.random_macros import HEXAGON, RISCV, Generator
from tests.tools import need

TARGETS = {"hexagon-v68": HEXAGON, "rv32im-dual": RISCV}


def check_seed(seed, target, folder):
    program = Generator(seed, TARGETS[target], cpp=seed % 2)
    for name, text in program.files.items():
        (folder / name).write_text(text)
    path, text = folder / program.name, program.files[program.name]

    def build(text, opened):
        define = "-DOPEN" if program.cpp else "-Wa,-defsym,OPEN=1"
        return assembled(text, program.name, target, f"-I{folder}", *[define] * opened)

    closed = read(path, target, is_build=True, flat=True).source
    assert not [region.reason for region in closed.regions.values() if region.reason]
    expected = build(text, False)
    assert expected[0], expected[1]
    assert assembled(closed.text, "flat.s", target) == expected

    # A conditional on OPEN stays, and holds in either build.
    expanded = read(path, target).source.text
    assert build(expanded, False) == expected
    if not program.cpp or ".ifdef OPEN" not in "".join(program.files.values()):
        assert build(expanded, True) == build(text, True)

    assert vliwsched.schedule(path, target, level=0).text == text
    for keep in False, True:
        done = vliwsched.schedule(path, target, keep_macros=keep, strict=True)
        assert build(done.text, False)[0]
        output = folder / f"out{path.suffix}"
        output.write_text(done.text)
        assert vliwsched.verify(path, output, target) == []


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("seed", range(12))
def test_a_random_program_expands_as_the_assembler_does(seed, target, tmp_path):
    need(*TOOLS)
    check_seed(seed, target, tmp_path)
