"""Rewrite what a hosted program's IR leaves to its processor and its run-time system."""

from __future__ import annotations

import re
from typing import Any

from vliwsched.codegen.read.optimise import parse
from vliwsched.codegen.runtime import PREFIX

_UNFUSED = rf"""define internal \1 @{PREFIX}fmuladd\2(\1 %a, \1 %b, \1 %c) alwaysinline {{
  %product = fmul \1 %a, %b
  %sum = fadd \1 %product, %c
  ret \1 %sum
}}"""
"""A product and a sum that may be fused never are, so that all machines give one result."""
_ROOT = """
define internal {type} @{prefix}{name}({type} %x) alwaysinline {{
entry:
  %zero = sitofp i1 0 to {type}
  %negative = fcmp olt {type} %x, %zero
  br i1 %negative, label %error, label %root
error:
  %nan = call {type} @{name}({type} %x) nobuiltin cold
  ret {type} %nan
root:
  %result = call {type} @llvm.sqrt.{suffix}({type} %x)
  ret {type} %result
}}
"""
"""The square root is arithmetic, whose cycles count. The library is left to set `errno`."""
_SUFFIXES = {"float": "f32", "double": "f64", "x86_fp80": "f80", "fp128": "f128"}
_ONE_THREAD = re.compile(r"@_ZGV|@__libc_single_threaded|@_ZN\w*_Sp_counted_base")
"""The C++ library's marks of its own atomics: the guards of static objects, and shared counts."""
_EXCHANGE = r"""%old.\1 = load i32, \2\5
  %same.\1 = icmp eq i32 %old.\1, \3
  %new.\1 = select i1 %same.\1, i32 \4, i32 %old.\1
  store i32 %new.\1, \2\5
  %half.\1 = insertvalue { i32, i1 } poison, i32 %old.\1, 0
  %\1 = insertvalue { i32, i1 } %half.\1, i1 %same.\1, 1"""
"""A `cmpxchg` in one thread. `weak_ptr::lock` has one."""


def simplified(module: Any) -> Any:
    """Return the module without exception handlers, fused products and the C++ library's atomics.

    Nothing is ever thrown, since the simulator stops at `__cxa_throw`.
    """
    original = text = str(module)
    text = re.sub(r"^declare (.*) @llvm\.fmuladd([.\w]*)\(.*", _UNFUSED, text, flags=re.M)
    text = text.replace("@llvm.fmuladd", f"@{PREFIX}fmuladd")
    if not re.search(r'"no-builtins"|"no-builtin-sqrt', text):
        text = _with_own_roots(text)
    passes = ["always_inliner"] * (text != original) + ["lower_invoke"] * (" invoke " in text)
    if " atomic" in text:
        text = re.sub(r"^define .*\n(?:.*\n)*?\}$", _without_atomics, text, flags=re.M)
    return run_passes(module if text == original else parse(text), passes)


def run_passes(module: Any, names: list[str]) -> Any:
    """Run some of LLVM's passes, by their names in llvmlite, and return the module."""
    import llvmlite.binding as llvm

    if names:
        llvm.initialize_native_target()
        machine = llvm.Target.from_default_triple().create_target_machine()
        manager = llvm.create_new_module_pass_manager()
        for name in names:
            getattr(manager, f"add_{name}_pass")()
        manager.run(
            module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options())
        )
    return module


def _with_own_roots(text: str) -> str:
    declared = rf"^declare .*\b({'|'.join(_SUFFIXES)}) @(sqrt[fl]?)\(\1[ \w]*\)"
    for type_, name in re.findall(declared, text, re.M):
        text = re.sub(rf"(\bcall .*\b{type_} @){name}\(", rf"\1{PREFIX}{name}(", text)
        text += _ROOT.format(type=type_, prefix=PREFIX, name=name, suffix=_SUFFIXES[type_])
    return text


def _without_atomics(function: re.Match[str]) -> str:
    """A relaxed load of a word promises no more than a volatile one."""
    text = re.sub(
        r"= load atomic (?:volatile )?(i32, .*) monotonic,", r"= load volatile \1,", function[0]
    )
    if not _ONE_THREAD.search(text):
        return text
    text = re.sub(r"= load atomic (.*) (?:acquire|monotonic),", r"= load \1,", text)
    text = re.sub(
        r"%(\w+) = cmpxchg (?:weak )?(ptr .*), i32 (\S+), i32 (\S+) \w+ \w+(, align \d+).*",
        _EXCHANGE,
        text,
    )
    return re.sub(
        r"%(\w+) = atomicrmw (?:volatile )?(add|sub) (ptr .*), (i\d+) (\S+) \w+(, align \d+).*",
        r"%\1 = load \4, \3\6\n  %new.\1 = \2 \4 %\1, \5\n  store \4 %new.\1, \3\6",
        text,
    )
