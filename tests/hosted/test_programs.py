"""Hosted programs print what they print natively. `bench/hosted.py` tries every combination."""

import platform

import pytest

from tests.hosted.machines import MIPS, QUARTET
from tests.hosted.native import PROGRAMS, Program
from tests.tools import missing, need


@pytest.mark.parametrize(
    ("name", "trials"),
    [
        ("arithmetic.c", [("vex-4", 2)]),
        ("extended.c", [(MIPS, 0)]),
        ("streams.c", [("vex-4", 1), ("rv32im-dual", 0), ("c64x", 0)]),
        ("control.c", [("vex-2", 3), (QUARTET, 0)]),
        ("wide.c", [(QUARTET, 0)]),
        ("unoptimised.cpp", [("vex-4", 0)]),
        ("objects.cpp", [("vex-8", 0)]),
    ],
)
def test_a_run_equals_the_native_one(name, trials, tmp_path):
    need("clang-22", "g++")
    if platform.libc_ver()[0] != "glibc":
        missing("the host's C library is not glibc")
    program = Program(PROGRAMS / name, tmp_path, "-O0" if name == "unoptimised.cpp" else "-O2")
    for target, level in trials:
        assert program.simulated(target, level) == program.expected
