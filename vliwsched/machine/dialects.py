"""What a machine file may say for each dialect. `isa/dialects.toml` lists them."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Final

from vliwsched.support.cache import parsed_toml
from vliwsched.support.classes import NamedTuple


class Entry(NamedTuple):
    """One dialect."""

    class_name: str
    toolchain: str
    keys: Sequence[str]
    """Those of the keys that not every dialect honours."""
    registers: Mapping[str, int]
    """The files that `[registers]` may give, with their largest sizes."""
    cores: Sequence[str]
    """The values of the key `core`: a letter and a number."""


with open(
    os.path.join(os.path.dirname(os.path.dirname(__file__)), "isa", "dialects.toml"), "rb"
) as _file:
    _TABLE = parsed_toml(_file.read().decode())

DEFAULT_MACHINE: Final[str] = _TABLE["default_machine"]
DIALECTS: Final = {
    name: Entry(
        row["class"],
        row.get("toolchain", ""),
        row.get("keys", ()),
        row.get("registers", {}),
        row.get("cores", ()),
    )
    for name, row in _TABLE["dialects"].items()
}
