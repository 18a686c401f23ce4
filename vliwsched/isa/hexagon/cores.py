"""Which core a file is for, and how long its vectors are."""

from __future__ import annotations

import re
from typing import Final

from vliwsched.machine.dialects import DIALECTS
from vliwsched.machine.load import load_machine
from vliwsched.machine.model import Machine
from vliwsched.support.classes import replace
from vliwsched.support.patterns import lazy_pattern

DEFAULT_CORE: Final = 68
"""That of a file or a machine which names none, as in LLVM."""
CORES: Final = tuple(int(name[1:]) for name in DIALECTS["hexagon"].cores)
LENGTHS: Final = 64, 128

_ARCH = re.compile(
    r"^[ \t]*\.attribute[ \t]+(?:4|(?:tag_)?arch)[ \t]*,[ \t]*(\d{1,4})\b", re.I | re.M
)
_SHORT_SPILL = lazy_pattern(r"// 64-byte Folded|\br29 = and\(r29,#-64\)")
_LABEL = lazy_pattern(r"^[ \t]*[.A-Za-z_][\w.$]*:(?!\d|n?t\b)", re.MULTILINE)
_BASE = lazy_pattern(r"vmem\s*\(\s*(r\d+)", re.IGNORECASE)
_STEP = lazy_pattern(r"\b(r\d+)\s*=\s*add\s*\(\s*\1\s*,\s*##?-?(\d{1,9})\s*\)", re.IGNORECASE)


def named_core(text: str) -> int | None:
    """Return the version that a file's `.attribute` line gives."""
    found = _ARCH.search(text) if ".attribute" in text else None
    return int(found[1]) if found else None


def target_of(core: int) -> str:
    """Name the built-in machine of a core, or of the newest one before it.

    >>> target_of(73), target_of(81)
    ('hexagon-v73', 'hexagon-v79')
    """
    return f"hexagon-v{max([known for known in CORES if known <= core], default=CORES[0])}"


def machine_for(text: str) -> Machine:
    """Return the machine of a file. One that names no core may have vectors of either length."""
    core = named_core(text)
    machine = load_machine(target_of(core or DEFAULT_CORE))
    return machine if core else replace(machine, vector_bytes=LENGTHS)


def fitted(machine: Machine, text: str) -> Machine:
    """Count on no vector length if the file looks as if it were made for a shorter one.

    No directive gives the length, and clang compiles for 64 bytes even where a core has 128.
    """
    if machine.vector_bytes == LENGTHS[1:] and "vmem" in text.lower() and _looks_short(text):
        return replace(machine, vector_bytes=LENGTHS)
    return machine


def _looks_short(text: str) -> bool:
    """Whether it spills 64 bytes, or a block steps the base of a `vmem` by half a long vector."""
    if _SHORT_SPILL.search(text):
        return True
    return any(
        int(step) % 128 == 64 and base.lower() in {name.lower() for name in _BASE.findall(block)}
        for block in _LABEL.split(text)
        for base, step in _STEP.findall(block)
    )
