"""The user decides what is compiled: loop pragmas, and LLVM's optimiser."""

import re

import pytest

import vliwsched
from bench.ir_tools import CLANG, to_ir
from tests.tools import need
from vliwsched.cli.main import main

LOOP = """
int a[64], b[64];
volatile int sixty = 60;
__attribute__((noinline)) void scale(int *restrict to, const int *restrict from, int n) {{
#pragma {pragma}
    for (int i = 0; i < {count}; i++) to[i] = from[i] * from[i] + 3;
}}
int run(void) {{ b[59] = 6; scale(a, b, sixty); return a[59] + a[60]; }}
"""
UNTOUCHED = "-Xclang", "-disable-llvm-passes"


def compiled(folder, pragma, count="n", flags=()):
    need(CLANG)
    (folder / "loop.c").write_text(LOOP.format(pragma=pragma, count=count))
    (folder / "loop.ll").write_text(to_ir(folder / "loop.c", "riscv32-O2", *flags))
    return folder / "loop.ll"


def scheduled(path, target="vex-4", **options):
    done = vliwsched.schedule(path, target, **options)
    assert done.warnings == [] and vliwsched.run(done).result == 39
    (function,) = (each for each in done.report["functions"] if each["name"] == "scale")
    stores = re.findall(r"\bstw .*objects=arg", done.text)
    return function["loops"], len(stores)


@pytest.mark.parametrize("llvm_opt", [True, False])
def test_a_count_is_obeyed_where_clang_left_it(llvm_opt, tmp_path):
    path = compiled(tmp_path, "unroll 3", "60", UNTOUCHED)
    scheduled(path, level=1, llvm_opt=llvm_opt)
    text = vliwsched.schedule(path, level=0, llvm_opt=llvm_opt).text
    assert len(re.findall(r"\bmpyhs\b", text)) == 3


def test_nounroll_holds_in_every_stage(tmp_path):
    assert scheduled(compiled(tmp_path, "STDC FP_CONTRACT OFF", "60"), level=2)[1] > 1
    assert scheduled(compiled(tmp_path, "nounroll", "60"), level=2)[1] == 1
    (free,), _ = scheduled(compiled(tmp_path, "STDC FP_CONTRACT OFF"), "vex-2", level=3)
    (kept,), _ = scheduled(compiled(tmp_path, "nounroll"), "vex-2", level=3)
    assert free["cycles_per_iteration"] < kept["cycles_per_iteration"] == 5


@pytest.mark.parametrize("target", ["vex-4", "rv32im-dual"])
def test_pipelining_can_be_forbidden(target, tmp_path):
    (loop,), _ = scheduled(compiled(tmp_path, "clang loop pipeline(disable)"), target, level=3)
    assert "forbids" in loop["reason"]


@pytest.mark.parametrize(
    ("interval", "reason"), [(4, None), (5, None), (1, "its bound is 3"), (40, "as it is")]
)
def test_an_interval_is_met_or_explained(interval, reason, tmp_path):
    path = compiled(tmp_path, f"clang loop pipeline_initiation_interval({interval})")
    (loop,), _ = scheduled(path, level=3)
    if reason:
        assert reason in loop["reason"]
    else:
        assert (loop["reason"], loop["cycles_per_iteration"]) == (None, interval)


def test_a_pragma_that_cannot_be_met_is_a_warning(tmp_path):
    (warning,) = vliwsched.schedule(compiled(tmp_path, "clang loop unroll(full)"), level=0).warnings
    assert "'scale' cannot be unrolled" in warning


def test_without_the_optimiser_a_call_stays(tmp_path, capsys):
    path, out = tmp_path / "call.ll", str(tmp_path / "call.s")
    path.write_text(
        "define internal i32 @twice(i32 %x) {\n %y = add i32 %x, %x\n ret i32 %y\n}\n"
        "define i32 @run() {\n %y = call i32 @twice(i32 21)\n ret i32 %y\n}\n"
    )
    assert "twice" not in vliwsched.schedule(path).text
    kept = vliwsched.schedule(path, llvm_opt=False)
    assert "call $l0.0 = twice" in kept.text
    assert vliwsched.verify(path, kept, llvm_opt=False) == [] != vliwsched.verify(path, kept)
    assert main(["schedule", str(path), "--no-llvm-opt", "-o", out]) == 0
    assert main(["check", str(path), out, "--no-llvm-opt"]) == 0
    assert main(["run", str(path), "--no-llvm-opt"]) == 0
    slow = vliwsched.run(path, llvm_opt=False)
    assert f"result 0000002a: {slow.cycles} cycles" in capsys.readouterr().out
    assert slow.cycles > vliwsched.run(path).cycles
