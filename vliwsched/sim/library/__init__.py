"""The C and C++ libraries. A call takes no cycles, and changes no register but its result's.

Each of `_FAMILIES` is a module that adds to the tables. They are loaded when a program first names
something that it does not define.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import cache
from importlib import import_module

from vliwsched.sim.library.process import FUNCTIONS, VARIABLES, Process, Routine

_FAMILIES = (
    "characters", "clock", "control", "cxx", "cxx_containers", "cxx_streams", "cxx_strings", "heap",
    "maths", "numbers", "options", "posix", "printf", "scanf", "sorting", "stdio", "strings",
)  # fmt: skip


@cache
def functions() -> Mapping[str, Routine]:
    """Return every function by its name."""
    for family in _FAMILIES:
        import_module(f"{__name__}.{family}")
    return FUNCTIONS


def variables() -> Mapping[str, Callable[[Process], int]]:
    """Return what makes each variable."""
    functions()
    return VARIABLES
