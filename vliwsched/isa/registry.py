"""Which dialect serves a machine, and which built-in machine a text is for."""

from __future__ import annotations

import importlib
import re

from vliwsched.isa.dialect import Dialect
from vliwsched.machine.dialects import DEFAULT_MACHINE, DIALECTS
from vliwsched.machine.load import load_machine
from vliwsched.machine.model import Machine
from vliwsched.support.patterns import lazy_pattern

_VEX = lazy_pattern(r"\$[rbl]\d\.\d", re.IGNORECASE)
_HEXAGON = lazy_pattern(
    r"^[ \t{]*(?:[\w.$]+:[ \t{]*)?(?:[rp]\d+(?::\d+)?\s*[-+|&^]?=|v?mem[bhwdu]?\s*\(|jumpr\s+r\d"
    r"|[\w\\()]+[ \t]*[-+|&^]?=[ \t]*(?:[a-z]\w+\(|#)|jump(?::n?t)?[ \t]+[\w.\\]+[ \t]*(?:[;}/]|$)"
    r"|allocframe|dealloc_return|\.attribute\s+4,\s*\d\d\b)|^\s*\{\s*$",
    re.IGNORECASE | re.MULTILINE,
)


def dialect_for(machine: Machine) -> Dialect:
    """Return the machine's dialect; only that one is imported."""
    module = importlib.import_module(f"vliwsched.isa.{machine.dialect}.dialect")
    dialect: Dialect = getattr(module, DIALECTS[machine.dialect].class_name)(machine)
    return dialect


def machine_for(text: str, given: Machine | None) -> Machine:
    """Return the machine for some assembly: the one ``given``, or else the one that it suggests."""
    if given.dialect != "hexagon" if given else _VEX.search(text) or not _HEXAGON.search(text):
        return given or load_machine(DEFAULT_MACHINE)
    from vliwsched.isa.hexagon import cores

    return cores.fitted(given or cores.machine_for(text), text)
