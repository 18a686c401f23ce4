"""The C and C++ libraries. A call takes no cycles, and changes no register but its result's.

Each module adds one family to `FUNCTIONS` and `VARIABLES`.
"""

from vliwsched.sim.library import (  # noqa: F401
    characters,
    clock,
    control,
    cxx,
    cxx_containers,
    cxx_streams,
    cxx_strings,
    heap,
    maths,
    numbers,
    options,
    posix,
    printf,
    scanf,
    sorting,
    stdio,
    strings,
)
from vliwsched.sim.library.process import FUNCTIONS, VARIABLES

__all__ = ["FUNCTIONS", "VARIABLES"]
