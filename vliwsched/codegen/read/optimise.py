"""Prepare a module for LLVM's optimiser, and run it."""

from __future__ import annotations

import re
from functools import partial
from typing import Any

from vliwsched.codegen.read.datalayout import DataLayout

DEFAULT_LAYOUT = "e-m:e-p:32:32-i64:64-n32-S128"

_CANNOT_RUN = re.compile(
    r"^  (?:\S+ = )?(?:atomicrmw|cmpxchg|fence(?! syncscope..singlethread)|(?:load|store) atomic)"
    r" (?!i8, ptr @_ZGV)",
    re.M,
)
_HEADER = re.compile(r"(.*\)(?: \w*unnamed_addr)?) (?:(#\d+)|\{$|personality|!)", re.M)
_ABS = """define internal i32 @abs(i32 %x) {
  %opposite = sub i32 0, %x
  %negative = icmp slt i32 %x, 0
  %result = select i1 %negative, i32 %opposite, i32 %x
  ret i32 %result
}"""
"""With -ffreestanding, clang leaves the library's `abs` a call; it is two operations."""
_TUNING = {
    # A VLIW has slots to spare, so it gains more from selects than the scalar cost model thinks.
    "two-entry-phi-node-folding-threshold": 8,
    "phi-node-folding-threshold": 4,
    # Loops are unrolled whole or not at all: the rest is the software pipeliner's business.
    "unroll-allow-partial": "false",
    "unroll-runtime": "false",
    "unroll-allow-peeling": "false",
    # A loop of the user's must not become a call of the library, whose cycles are not counted.
    "disable-loop-idiom-strlen": "true",
    "disable-loop-idiom-wcslen": "true",
}
"""LLVM's options. The thresholds, here and in `_UNROLLING`, are by judgement."""
_UNROLLING = {2: {"unroll-threshold": 300, "unroll-full-max-count": 16}}
"""Level 2 has no pipelining, so a few iterations of a long body gain most from being one block.
Unrolling more than 16 grew the benchmark kernels by a sixth and gained nothing."""


def parse(text: str | bytes) -> Any:
    """Parse and verify text or bitcode in a context of its own; raise RuntimeError if it is bad."""
    import llvmlite.binding as llvm

    reader = llvm.parse_bitcode if isinstance(text, bytes) else llvm.parse_assembly
    module = reader(text, context=llvm.create_context())
    module.verify()
    return module


def without_debug_information(text: str) -> str:
    """Rename the flag without which LLVM's parser drops debug information.

    The same flag makes the parser abort on a module that does not verify.
    """
    return text.replace('!"Debug Info Version"', '!"Debug Info Dropped"')


def prepare(module: Any) -> Any:
    """Return the module without what ties it to a processor or keeps the optimiser away."""
    text = without_debug_information(str(module))
    text = re.sub(r"^attributes #\d+ = .*$", _portable_attributes, text, flags=re.M)
    forced = re.findall(r"^attributes (#\d+) = .* alwaysinline ", text, re.M)
    text = re.sub(r"^define .*\n(?:.*\n)*?\}$", partial(_keep_apart, forced), text, flags=re.M)
    text = re.sub(r"^declare [^@\n]*i32 @abs\((?:i32[^,()]*|\.\.\.)\).*$", _ABS, text, flags=re.M)
    return parse(text if module.data_layout else with_default_layout(text))


def with_default_layout(text: str) -> str:
    """Give our layout to IR that has none; LLVM's own default has 64-bit pointers."""
    rest = re.sub(r'^\s*target datalayout = ""', "", text, flags=re.M)
    return f'target datalayout = "{DEFAULT_LAYOUT}"\n{rest}'


def _portable_attributes(found: re.Match[str]) -> str:
    line = re.sub(r' "(?:target-cpu|target-features|tune-cpu)"="[^"]*"', "", found[0])
    if " optnone" in line:  # clang -O0 puts both words on every function.
        line = line.replace(" optnone", "").replace(" noinline", "")
    line = line.replace(" optsize", "").replace(" minsize", "")
    return line.replace("{ }", '{ "portable" }')


def _keep_apart(forced: list[str], found: re.Match[str]) -> str:
    """Keep a function that cannot run from being inlined, so that the error can name it.

    `forced` are the attribute groups that demand inlining.
    """
    header = _HEADER.match(found[0])
    if not header or header[2] in forced or not _CANNOT_RUN.search(found[0]):
        return found[0]
    return f"{header[1]} noinline{found[0][header.end(1) :]}"


def optimise(module: Any, level: int) -> None:
    """Run LLVM's standard pipeline without its vectorisers; higher levels unroll more."""
    import llvmlite.binding as llvm

    llvm.initialize_all_targets()
    llvm.initialize_all_asmprinters()
    for option, value in (_TUNING | _UNROLLING.get(level, {})).items():
        llvm.set_option("vliwsched", f"-{option}={value}")
    # RISC-V's costs are the nearest to our machines' among LLVM's targets.
    try:
        bits = 64 if DataLayout(module.data_layout).pointer_bits == 64 else 32
        machine = llvm.Target.from_triple(f"riscv{bits}").create_target_machine(features="+m,+zbb")
    except RuntimeError:
        machine = llvm.Target.from_default_triple().create_target_machine()
    options = llvm.create_pipeline_tuning_options(speed_level=3 if level >= 3 else 2)
    options.loop_vectorization = options.slp_vectorization = options.loop_interleaving = False
    options.loop_unrolling = True
    builder = llvm.create_pass_builder(machine, options)
    builder.getModulePassManager().run(module, builder)
