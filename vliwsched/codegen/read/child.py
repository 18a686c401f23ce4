"""The child process: IR on standard input, a pickled `Module` or error text on standard output."""

from __future__ import annotations

import pickle
import sys
from dataclasses import replace
from functools import partial

from vliwsched.codegen.ir import Function, Module
from vliwsched.codegen.read.hosted import run_passes, simplified
from vliwsched.codegen.read.optimise import (
    optimise,
    parse,
    prepare,
    with_default_layout,
    without_debug_information,
)
from vliwsched.codegen.read.places import find_places, with_places
from vliwsched.codegen.read.pragmas import unroll_as_asked
from vliwsched.codegen.read.tables import without_long_tables
from vliwsched.codegen.read.walk import copy_module
from vliwsched.codegen.runtime import PREFIX
from vliwsched.codegen.runtime.floats import float_routines
from vliwsched.codegen.runtime.integers import integer_routines
from vliwsched.support.positions import Place

_MEMORY_LIMIT = 8 << 30
_CPU_SECONDS = 600
"""This and the memory limit are arbitrary, and only meant to end a runaway."""
_TIDYING = ["always_inliner", "sroa", "instruction_combine", "simplify_cfg"] * 2
"""What turns the templates of the floating-point routines into plain functions."""


def read(source: str | bytes, level: int | None, locate: bool) -> Module:
    """Parse, verify and copy a module; optimise it first unless `level` is None.

    With ``locate``, instructions get their places.
    """
    module = parse(without_debug_information(source) if isinstance(source, str) else source)
    if isinstance(source, str) and not module.data_layout:
        # The parser fills in missing alignments, so it must see the layout.
        module = parse(with_default_layout(without_debug_information(source)))
    printed = source if isinstance(source, str) else str(module) if locate else ""
    module, places = prepare(module), list[Place]()
    if locate:
        text, places = with_places(str(module), find_places(printed, isinstance(source, str)))
        module = parse(text)
    module = simplified(module)
    if level is not None:
        module = without_long_tables(module, partial(optimise, level=level))
    else:
        module = unroll_as_asked(module)
    copy = copy_module(module, places)
    copy.runtime = _routines(integer_routines(copy), [])
    if floats := float_routines(copy):
        copy.runtime |= _routines(floats, _TIDYING)
    return copy


def _routines(text: str, passes: list[str]) -> dict[str, Function]:
    module = run_passes(parse(with_default_layout(text.replace("@.", f"@{PREFIX}"))), passes)
    functions = copy_module(module).functions
    return {name: replace(function, exported=False) for name, function in functions.items()}


def _limit_resources() -> None:
    """Damaged bitcode can take any memory or time, and a crash should leave no core file."""
    if sys.platform == "linux":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        for what, most in (resource.RLIMIT_AS, _MEMORY_LIMIT), (resource.RLIMIT_CPU, _CPU_SECONDS):
            soft, hard = resource.getrlimit(what)
            if soft == resource.RLIM_INFINITY:
                resource.setrlimit(what, (most, hard))


def main() -> None:
    """Serve one request."""
    _limit_resources()
    answer: Module | str
    try:
        answer = read(*pickle.load(sys.stdin.buffer))
        data = pickle.dumps(answer)
    except RecursionError:
        data = pickle.dumps("a type or constant is nested too deeply")
    except (RuntimeError, UnicodeError) as error:
        data = pickle.dumps(str(error))
    sys.stdout.buffer.write(data)
