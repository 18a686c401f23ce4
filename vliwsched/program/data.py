"""What a file holds beside its code, as a loader needs it."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Final, Literal, NamedTuple

from vliwsched.semantics.linear import Linear

MAX_DATA_BYTES: Final = 1 << 30


class Datum(NamedTuple):
    """One step in laying out data.

    - ``section``: what follows lies in the section ``name``.
    - ``label``: ``name`` is the current address.
    - ``value``: ``value``, of ``size`` bytes, ``times`` times.
    - ``align``: pad to a multiple of ``size``.
    - ``common``: ``name`` is ``times`` zero bytes elsewhere, aligned to ``size``.
    - ``unknown``: the directive ``name``, which we cannot lay out.
    """

    kind: Literal["section", "label", "value", "align", "common", "unknown"]
    line: int
    name: str = ""
    size: int = 1
    times: int = 1
    value: Linear = Linear()


class Contents(NamedTuple):
    """The data and the names of one file."""

    data: Sequence[Datum]
    exported: Collection[str]
    weak: Collection[str]
    """Those of `exported` that yield to another file's."""
    aliases: Mapping[str, Linear]
    """Names that are given a value, and no place."""
    big_endian: bool
    options: Mapping[str, str]
    """From its `vliwsched:` comments."""
