"""Which dialect serves a machine, and which built-in machine a text is for."""

from __future__ import annotations

import importlib
import re

from vliwsched.isa.dialect import Dialect
from vliwsched.machine.model import Machine

_CLASSES = {"vex": "VexDialect", "hexagon": "HexagonDialect", "custom": "CustomDialect"}

_VEX = re.compile(r"\$[rbl]\d\.\d", re.IGNORECASE)
_HEXAGON = re.compile(
    r"^[ \t{]*(?:[\w.$]+:[ \t{]*)?(?:[rp]\d+(?::\d+)?\s*[-+|&^]?=|mem[bhwd]\s*\(|jumpr\s+r\d"
    r"|allocframe|dealloc_return|\.attribute\s+4,\s*\d\d\b)|^\s*\{\s*$",
    re.IGNORECASE | re.MULTILINE,
)


def dialect_for(machine: Machine) -> Dialect:
    """Return the machine's dialect; only that one is imported."""
    module = importlib.import_module(f"vliwsched.isa.{machine.dialect}.dialect")
    dialect: Dialect = getattr(module, _CLASSES[machine.dialect])(machine)
    return dialect


def default_target(text: str) -> str:
    """Name the built-in machine for assembly that came without one."""
    return "hexagon-v68" if not _VEX.search(text) and _HEXAGON.search(text) else "vex-4"
