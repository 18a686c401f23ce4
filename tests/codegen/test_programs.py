"""Whole C programs, against known checksums and native runs."""

import functools
import re
import subprocess
import sys
from pathlib import Path

import pytest

from bench import ir_csmith, ir_loops, kernels
from bench.ir_libraries import write_images
from bench.ir_tools import CLANG, SOURCES, machine_named, native_output, simulate_ir, to_ir
from tests.codegen.running import assembly
from tests.tools import missing, need
from vliwsched.support.options import LEVELS

PROGRAMS = Path(__file__).parent / "programs"
WAYS = [
    ("riscv32-O2", "vex-4", 3),
    ("host-O2", "vex-4:11:1", 1),
    ("powerpc-O0-g", "vex-2:16:2", 2),
    ("aarch64-Os", "vex-8", 0),
]


@pytest.mark.parametrize(("number", "name"), list(enumerate(kernels.CHECKSUMS)))
def test_kernel(number, name):
    """The kernels take the machines and levels in turn; the benchmark runs all combinations."""
    machine = machine_named(("vex-2", "vex-4", "vex-8")[number % 3])
    ir = (kernels.FOLDER / f"{name}.ll").read_text()
    outcome = simulate_ir(ir, name, machine, LEVELS[1 + number // 3 % (len(LEVELS) - 1)])
    assert (outcome.fault, outcome.warnings, outcome.result) == ("", (), kernels.CHECKSUMS[name])


def test_the_benchmark_orders_its_columns():
    ir, machine = (kernels.FOLDER / "dot.ll").read_text(), machine_named("vex-4")
    ways = kernels.Options(0), kernels.Options(1, "list"), kernels.Options(1)
    serial, listed, ours = (kernels.measure("dot", ir, machine, way) for way in ways)
    assert 0 < ours.proven <= ours.bound <= ours.cycles <= listed.cycles < serial.cycles


@pytest.fixture(scope="module")
def native(tmp_path_factory):
    need(CLANG)
    program = tmp_path_factory.mktemp("native") / "program"
    return functools.cache(lambda source: native_output(source, program))


@pytest.mark.parametrize(("flavour", "target", "level"), WAYS)
@pytest.mark.parametrize("source", sorted(PROGRAMS.glob("*.c")), ids=lambda path: path.stem)
def test_program(native, source, flavour, target, level):
    outcome = simulate_ir(to_ir(source, flavour), source.stem, machine_named(target), level, False)
    assert outcome.complaint(native(source)) == ""


@pytest.mark.parametrize(("seed", "way"), list(zip((2, 3, 4), WAYS, strict=False)))
def test_csmith(tmp_path, seed, way):
    need(CLANG, "csmith")
    source, expected = ir_csmith.generate(seed, tmp_path, functions=2)
    ir = to_ir(source, way[0], *ir_csmith.FLAGS)
    assert simulate_ir(ir, "csmith", machine_named(way[1]), way[2]).complaint(expected) == ""


@pytest.mark.parametrize(("seed", "flavour"), [(1, "riscv32-O2"), (2, "host-O2")])
def test_random_loops(native, tmp_path, seed, flavour):
    source = tmp_path / "loops.c"
    source.write_text(ir_loops.program(seed, functions=8))
    outcome = simulate_ir(to_ir(source, flavour), "loops", machine_named("vex-4"), 3, False)
    assert outcome.complaint(native(source)) == ""


@pytest.mark.parametrize("flavour", ["host-O2", "mips-O2", "powerpc-O2"])
def test_small_variadic_structs_and_printf_through_a_pointer(tmp_path, flavour):
    need(CLANG)
    source = tmp_path / "unnamed.c"
    source.write_text("""#include <stdarg.h>
    #include <stdio.h>
    struct three { char a, b, c; };
    int (*volatile print)(const char *, ...) = printf;
    int digits(int n, ...) {
        va_list list;
        va_start(list, n);
        struct three t = va_arg(list, struct three);
        va_end(list);
        return t.a * 100 + t.b * 10 + t.c;
    }
    int main(void) { print("%d %d %lld", digits(0, (struct three){1, 2, 3}), 4, 5ll); }""")
    outcome = simulate_ir(to_ir(source, flavour), "unnamed", machine_named("vex-4"), 1)
    assert outcome.complaint("123 4 5") == ""


def test_png_decoder(tmp_path):
    need(CLANG)
    if not Path("/usr/include/stb/stb_image.h").exists():
        missing("stb_image.h is not installed")
    write_images(tmp_path)
    source = SOURCES / "png_driver.c"
    expected = native_output(source, tmp_path / "png", f"-I{tmp_path}")
    ir = to_ir(source, "riscv32-Os", f"-I{tmp_path}")
    assert simulate_ir(ir, "png", machine_named("vex-4"), 1, False).complaint(expected) == ""


def test_debug_information_changes_nothing():
    need(CLANG)
    plain, debug = (
        assembly(to_ir(kernels.FOLDER / "fft.c", f)) for f in ("riscv32-O2", "riscv32-O2-g")
    )
    assert plain == debug


def test_the_same_text_in_every_process():
    command = [
        sys.executable,
        "-m",
        "vliwsched",
        "schedule",
        "-O0",
        str(kernels.FOLDER / "agc64.ll"),
    ]
    first, second = (
        subprocess.run(command, capture_output=True, text=True, check=True).stdout for _ in range(2)
    )
    assert re.search("^agc::", first, re.M)
    assert first == second
