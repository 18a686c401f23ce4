"""The vector unit: its registers, its resources, and what an instruction's meaning depends on."""

from __future__ import annotations

import re
from functools import cache
from typing import Final

from vliwsched.machine.model import Demand, Resource
from vliwsched.program.operation import TEMPORARY, VECTOR_LENGTH, Op
from vliwsched.support.classes import NamedTuple

CLASSES: Final = ("vector", "vector_multiply", "vector_load", "vector_store")
"""A machine that lacks them has no HVX."""
VECTORS: Final = tuple(f"v{n}" for n in range(32))
PREDICATES: Final = tuple(f"q{n}" for n in range(4))
GATHERED: Final = "gather" + TEMPORARY
"""What the text calls `vtmp`."""
Z_BUFFER: Final = "z"
LONGEST: Final = 128
"""The bytes in a vector, at most."""

# These stand among an operation's constants, so that it means the same when it is spelt anew. So
# does the name of each register that it reads from a `.tmp` of its packet, in angle brackets.
CORE: Final = "<core>"
LENGTH: Final = VECTOR_LENGTH
HIDDEN_BITS: Final = "<hidden bits>"
"""A vector may hold a qf value with bits that a copy loses, so a copy is not its source."""
HIDDEN_BITS_SINCE: Final = 79

MENTION: Final = re.compile(r"\b(?:[vq]\d|vmem|vw?hist)", re.IGNORECASE)
"""Every vector instruction has one."""
QF: Final = re.compile(r"\.qf\d\d|qfext", re.IGNORECASE)
"""Every instruction that makes or uses a qf value has one."""

_PERMUTE, _SHIFT, _FIRST, _SECOND, _LOAD, _STORE, _Z = (1 << n for n in range(7))
_ANY: Final = _PERMUTE, _SHIFT, _FIRST, _SECOND
_PAIRS: Final = _PERMUTE | _SHIFT, _FIRST | _SECOND


class Needs(NamedTuple):
    """What an instruction takes beside the slot of its class."""

    choices: tuple[int, ...]
    """Sets of units, as masks, of which it takes one."""
    slots: int = 0b1111
    wide: bool = False
    """It takes both memory slots."""
    least: str = ""
    """The needs of the spelling that takes least: `.tmp` for a load, `.new` for a store."""


def _with(port: int, choices: tuple[int, ...]) -> tuple[int, ...]:
    return tuple(port | choice for choice in choices)


UNITS: Final = {
    "none": Needs((0,)),
    "any": Needs(_ANY),
    "pair": Needs(_PAIRS),
    "permute": Needs((_PERMUTE,)),
    "shift": Needs((_SHIFT,)),
    "permute_shift": Needs((_PERMUTE | _SHIFT,)),
    "multiply": Needs((_FIRST, _SECOND)),
    "multiplies": Needs((_FIRST | _SECOND,)),
    "multiply_more": Needs(_with(_PERMUTE, (_FIRST, _SECOND)) + _with(_SHIFT, (_FIRST, _SECOND))),
    "table": Needs((_FIRST | _SECOND,), 0b0100),
    "all": Needs((sum(_ANY),)),
    "histogram": Needs((sum(_ANY),)),
    "extract": Needs(_ANY, 0b0001),
    "load": Needs(_with(_LOAD, _ANY), least="temporary_load"),
    "temporary_load": Needs((_LOAD,)),
    "unaligned_load": Needs((_LOAD | _PERMUTE,), 0b0001, True),
    "z_load": Needs((_Z,)),
    "gather": Needs(_with(_LOAD, _ANY)),
    "gather_pair": Needs(_with(_LOAD, _PAIRS)),
    "early_gather": Needs(_with(_LOAD, _ANY), 0b0010),
    "early_gather_pair": Needs(_with(_LOAD, _PAIRS), 0b0010),
    "store": Needs(_with(_STORE, _ANY), least="new_store"),
    "new_store": Needs((_STORE,)),
    "unaligned_store": Needs((_STORE | _PERMUTE,), 0b0001, True),
    "masked_store": Needs(_with(_STORE, _ANY)),
    "scatter": Needs(_with(_STORE, _ANY)),
    "scatter_pair": Needs(_with(_STORE, _PAIRS)),
    "release": Needs((_STORE,)),
}

_WEIGHTS: Final = {
    "vector units": dict.fromkeys(_ANY, 1),
    "vector multipliers": {_FIRST: 1, _SECOND: 1},
    "vector permute": {_PERMUTE: 1},
    "vector shift": {_SHIFT: 1},
    "vector load": {_LOAD: 1},
    "vector store": {_STORE: 1},
    # A pair of units is the multipliers or the other two, so it fits beside only one of those.
    "vector permute and multipliers": {_PERMUTE: 2, _FIRST: 1, _SECOND: 1},
    "vector shift and multipliers": {_SHIFT: 2, _FIRST: 1, _SECOND: 1},
}
"""Weighted counts of units. No packet exceeds one, whichever choices its instructions take."""
RESOURCES: Final = tuple(Resource(name, sum(units.values())) for name, units in _WEIGHTS.items())


def is_mentioned(text: str) -> bool:
    """Whether a text has a `MENTION`."""
    return ("v" in text or "q" in text or "V" in text or "Q" in text) and bool(MENTION.search(text))


def least_demand(units: str, first: int) -> Demand:
    """What any spelling takes of `RESOURCES`, if those are numbered from ``first``."""
    choices = UNITS[UNITS[units].least or units].choices
    amounts = (
        min(sum(n for unit, n in weights.items() if unit & choice) for choice in choices)
        for weights in _WEIGHTS.values()
    )
    return tuple((index, amount) for index, amount in enumerate(amounts, first) if amount)


@cache
def units_suffice(units: tuple[str, ...], taken: int = 0) -> bool:
    """Whether instructions with these keys of `UNITS` can each have a choice of their own."""
    return not units or any(
        not choice & taken and units_suffice(units[1:], taken | choice)
        for choice in UNITS[units[0]].choices
    )


def writes_qf(op: Op) -> bool:
    """Whether its result is a qf value, which must never be copied or spilled."""
    parsed = op.detail.parsed
    return parsed is not None and ".qf" in parsed.form.shape.partition("=")[0]
