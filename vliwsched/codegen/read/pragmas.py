"""Loop pragmas, which IR holds as `llvm.loop` metadata on a loop's latch."""

from __future__ import annotations

import re
from typing import Any

from vliwsched.codegen.ir import Module
from vliwsched.codegen.read.hosted import run_passes

UNROLL = "unroll"
"""Stands for a request to unroll that LLVM has not met. The other words are hints of assembly."""

_PROPERTY = re.compile(
    r'^(!\d+) = (?:distinct )?!\{!"llvm\.loop\.([\w.]+)"(?:, i\d+ (\w+))?\}$', re.M
)
_LOOP = re.compile(r"^(!\d+) = distinct !\{\1, (.*)\}$", re.M)
_ASKS = re.compile(r'"llvm\.loop\.unroll\.(?:count|enable|full)"')


def loop_pragmas(text: str) -> dict[str, tuple[str, ...]]:
    """Map each loop's metadata, such as ``!7``, in a module's print to what it asks for."""
    words = {node: _word(name, value) for node, name, value in _PROPERTY.findall(text)}
    found = ((node, map(words.get, rest.split(", "))) for node, rest in _LOOP.findall(text))
    return {node: tuple(dict.fromkeys(filter(None, own))) for node, own in found}


def _word(name: str, value: str) -> str:
    if name == "unroll.disable" or (name == "unroll.count" and value == "1"):
        return "nounroll"
    if name == "pipeline.disable" and value != "false":
        return "nopipeline"
    if name == "pipeline.initiationinterval" and value.isdigit() and int(value):
        return f"interval {value}"
    return UNROLL * (name in ("unroll.count", "unroll.full"))


def unroll_as_asked(module: Any) -> Any:
    """Without LLVM's optimiser, run its unroller on the loops whose pragmas ask for that."""
    import llvmlite.binding as llvm

    if not _ASKS.search(str(module)):
        return module
    for option in "threshold=1", "partial-threshold=1", "allow-peeling=false":  # 0 turns it off
        llvm.set_option("vliwsched", f"-unroll-{option}")
    return run_passes(module, ["loop_unroll"])


def not_unrolled(module: Module) -> list[str]:
    """Return the functions that still have a loop which asks to be unrolled."""
    return [
        name
        for name, function in module.functions.items()
        if any(UNROLL in block[-1].pragmas for block in function.blocks)
    ]
