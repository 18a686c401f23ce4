"""IR on machines that a file declares."""

import re

import pytest

import vliwsched
from bench.declared import complaint
from bench.ir_tools import CLANG, machine_named, native_output, simulate_ir, to_ir
from tests.codegen.running import BIG, LITTLE, assembly
from tests.codegen.test_programs import PROGRAMS
from tests.custom import riscv
from tests.custom.test_description import load
from tests.custom.test_quartet import QUARTET, without
from tests.random_declared import VARIATIONS, random_declared
from tests.tools import need
from vliwsched.jobs.abilities import abilities


def machine(folder, text):
    (folder / "core.toml").write_text(text)
    return str(folder / "core.toml")


@pytest.mark.parametrize("seed", range(8))
def test_random_machines_run_kernels_at_every_level(seed, tmp_path):
    kernel = ("dot", "heapsort", "adpcm", "matmul")[seed // 2]
    assert complaint(kernel, machine(tmp_path, random_declared(seed)), seed % 4) == ""


@pytest.fixture(scope="module")
def arithmetic(tmp_path_factory):
    need(CLANG)
    source = PROGRAMS / "arithmetic.c"
    return to_ir(source, "riscv32-O2"), native_output(source, tmp_path_factory.mktemp("c") / "a")


@pytest.mark.parametrize(("gone", "added"), VARIATIONS)
def test_what_a_machine_lacks_is_made_from_the_rest(gone, added, arithmetic, tmp_path):
    target = machine_named(machine(tmp_path, f"{without(*gone)}\n{added}\n"))
    ir, expected = arithmetic
    assert simulate_ir(ir, "arithmetic", target, 0, False).complaint(expected) == ""


@pytest.mark.parametrize("name", ["arithmetic", "control", "records"])
def test_programs_on_riscv(name, tmp_path):
    need(CLANG)
    source = PROGRAMS / f"{name}.c"
    outcome = simulate_ir(to_ir(source, "riscv32-O2"), name, machine_named("rv32im-dual"), 1, False)
    assert outcome.complaint(native_output(source, tmp_path / "native")) == ""


def test_riscv_from_ir_assembles_and_runs_under_qemu(tmp_path):
    need(*riscv.TOOLS)
    result = vliwsched.schedule(riscv.KERNELS / "agc64.ll", "rv32im-dual")
    assert result.warnings == []
    assert riscv.run_assembly(result.text, tmp_path) == riscv.expected_checksums()["agc64"]


def test_a_large_frame_is_reached_through_a_spare_register(tmp_path):
    ir = f"""{LITTLE}define i32 @run() {{
      %a = alloca [3000 x i32]
      %last = getelementptr i32, ptr %a, i32 2999
      store volatile i32 123456789, ptr %last
      %r = load volatile i32, ptr %last
      ret i32 %r }}"""
    (tmp_path / "frame.ll").write_text(ir)
    for target in "rv32im-dual", machine(tmp_path, without('"movl')):
        assert vliwsched.run(tmp_path / "frame.ll", target).result == 123456789


FUNCTIONS = f"""{LITTLE}define i32 @product(i32 %a, i32 %b, i32 %c) {{
  %p = mul i32 %b, %c
  %r = add i32 %a, %p
  ret i32 %r }}
define i32 @run() {{ ret i32 7 }}"""


def test_a_declared_form_is_used(tmp_path):
    target = machine(tmp_path, QUARTET + '"madd rx, ra, rb" = "multiply: rx = rx + ra * rb"\n')
    opcodes = re.findall(r"(?m)^\t(\w+)", assembly(FUNCTIONS, target, optimise=False))
    assert opcodes[:2] == ["madd", "ret"]


def test_a_missing_operation_is_named_and_the_rest_still_works(tmp_path):
    (tmp_path / "two.ll").write_text(FUNCTIONS)
    result = vliwsched.schedule(tmp_path / "two.ll", machine(tmp_path, without('"mul')))
    (warning,) = result.warnings
    assert "'product'" in warning and '"rd = ra * rb"' in warning and "run:" in result.text
    assert dict(abilities(load(tmp_path, without('"mul'))))["LLVM IR"].endswith("rd = ra * rb")


def test_the_byte_order_must_be_the_machines():
    with pytest.raises(vliwsched.InputError, match="little-endian, and the IR is not"):
        assembly(BIG + "define i32 @run() { ret i32 7 }", "rv32im-dual")
