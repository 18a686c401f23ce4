"""Floating point, by routines and by declared forms. `bench/floats.py` tries a million operands."""

import random

import pytest

import vliwsched
from tests.codegen.running import BIG, LITTLE, run_ir
from tests.hosted.machines import MACHINES
from tests.hosted.operands import Operations, edge_cases, random_cases
from tests.tools import need
from vliwsched.codegen.runtime import PREFIX


@pytest.mark.parametrize(
    ("name", "target", "routines"),
    [
        ("float", "vex-4", "add convert div from mul sqrt to"),
        ("double", "rv32im-dual", "add convert div from mul sqrt to"),
        ("float", "vex", "convert div from sqrt to"),
        ("double", "pairs", "from to"),
        ("double", "halves", "from to"),
        ("float", "wide", "from to"),
    ],
)
def test_results_are_the_hosts(name, target, routines, tmp_path):
    need("clang-22")
    operations = Operations(name, tmp_path, MACHINES.get(target, target), 0)
    cases = edge_cases(operations.format) + random_cases(operations.format, random.Random(1), 700)
    assert operations.faults(cases) == []
    ran = {f.removeprefix(PREFIX).split(".")[0] for f in operations.run.functions if f != "main"}
    assert sorted(ran) == routines.split()


def test_a_declared_form_takes_its_latency():
    chain = "".join(f"%x{n + 1} = fmul double %x{n}, %x{n}\n" for n in range(10))
    text = f"{LITTLE}define double @run(double %x0) {{ {chain} ret double %x10 }}"
    cycles = []
    for latency in 3, 7:
        machine = MACHINES["pairs"] | {"classes": {"float": {"unit": "FPU", "latency": latency}}}
        cycles.append(vliwsched.run(vliwsched.schedule_text(text, machine)).cycles)
    assert cycles[1] - cycles[0] == 10 * 4 and cycles[0] <= 10 * 3 + 3


INTRINSICS = {
    "i32 @llvm.fptosi.sat.i32.f64(double 1.0e+30)": 0x7FFFFFFF,
    "i32 @llvm.fptosi.sat.i32.f64(double -3.9)": -3,
    "i32 @llvm.fptoui.sat.i32.f32(float -3.0)": 0,
    "float @llvm.minnum.f32(float 0x7FF8000000000000, float 2.0)": 0x40000000,
    "float @llvm.minimum.f32(float 0.0, float -0.0)": 0x80000000,
    "float @llvm.maximum.f32(float 0x7FF8000000000000, float 2.0)": 0x7FC00000,
    "float @llvm.powi.f32.i32(float 2.0, i32 -3)": 0x3E000000,
    "float @llvm.vector.reduce.fadd.v2f32(float 1.0, <2 x float> splat (float 3.0))": 0x40E00000,
    "float @llvm.ldexp.f32.i32(float 1.0, i32 4)": 0x41800000,
    "i32 @llvm.lround.i32.f64(double -2.5)": -3,
    "float @llvm.fmuladd.f32(float 4097.0, float 4097.0, float -16785408.0)": 0,
    "float @llvm.fma.f32(float 4097.0, float 4097.0, float -16785408.0)": 0x3F800000,
}


@pytest.mark.parametrize("layout", [LITTLE, BIG])
def test_intrinsics(layout):
    body = "".join(
        f"%v{n} = call {call}\n %w{n} = bitcast {call.split()[0]} %v{n} to i32\n"
        f"call i32 (ptr, ...) @printf(ptr @f, i32 %w{n})\n"
        for n, call in enumerate(INTRINSICS)
    )
    text = f"""{layout} @f = constant [4 x i8] c"%x \\00"
        declare i32 @printf(ptr, ...)
        define i32 @run() {{ {body} ret i32 0 }}"""
    printed = run_ir(text, optimise=False).output.split()
    assert printed == [f"{value % 2**32:x}" for value in INTRINSICS.values()]


def test_a_pair_of_doubles_is_refused():
    text = "define ppc_fp128 @f(ppc_fp128 %x) { %y = fmul ppc_fp128 %x, %x\n ret ppc_fp128 %y }"
    with pytest.raises(vliwsched.InputError, match=r"ppc_fp128.*-mlong-double-64"):
        vliwsched.schedule_text(text, name="pair.ll")
