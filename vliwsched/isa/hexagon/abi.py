"""Hexagon's calling convention."""

from __future__ import annotations

from typing import Final

from vliwsched.isa.hexagon.hvx import PREDICATES, VECTORS
from vliwsched.program.abi import Abi

_ARGUMENTS: Final = (*(f"r{n}" for n in range(6)), *VECTORS[:16], *PREDICATES)
_RESULTS: Final = "r0", "r1", "v0", "v1", "q0"
_SCRATCH: Final = (
    *(f"r{n}" for n in (*range(16), 28)),
    *("p0", "p1", "p2", "p3", "sa0", "lc0", "sa1", "lc1"),
    *VECTORS,
    *PREDICATES,
)
_OWN_RULES: Final = r"^__(?:hexagon|save|restore|runtime)_|^__tls_get_addr|^_?mcount$|@[GL]D"
"""Runtime helpers, and the symbols that ask a linker for one, have rules of their own."""
_REGISTERS: Final = (*(f"r{n}" for n in range(32)), *_SCRATCH[17:])

ABI: Final = Abi(_REGISTERS, _SCRATCH, _ARGUMENTS, _RESULTS, special_names=_OWN_RULES)
