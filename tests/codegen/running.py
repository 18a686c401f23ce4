"""Compile IR and run it unscheduled, which tests the compiler alone."""

from bench.ir_tools import machine_named
from vliwsched.codegen.compile import compile_ir
from vliwsched.isa.registry import dialect_for
from vliwsched.jobs.run import run_inputs
from vliwsched.jobs.sources import from_text
from vliwsched.support.invocation import Invocation

LITTLE = 'target datalayout = "e-p:32:32-i64:64-n32"\n'
BIG = 'target datalayout = "E-p:32:32-i64:64-n32"\n'


def assembly(ir, target="vex-4", **options):
    compiled = compile_ir(ir, "test.ll", dialect_for(machine_named(target)), **options)
    assert compiled.warnings == []
    return compiled.text


def execute(*texts, target="vex-4", level=0):
    sources = [from_text(text, f"test{n}.s") for n, text in enumerate(texts)]
    run, warnings = run_inputs(
        sources, machine_named(target), level, Invocation(max_cycles=20_000_000)
    )
    assert warnings == []
    return run


def run_ir(ir, target="vex-4", **options):
    return execute(assembly(ir, target, **options), target=target)
