"""Addressing modes: a form that names one stands for a form with each of its spellings."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from vliwsched.isa.custom.effects import operand_scope, register_scope
from vliwsched.isa.custom.model import InstructionSet
from vliwsched.machine.tables import Table
from vliwsched.semantics.parse import NotationError, parse_effect

_SIZE = re.compile(r"\bsize\b")


class Mode(NamedTuple):
    """One way to write an address."""

    text: str
    address: str
    updates: str
    """Further statements, such as the step of a pointer."""
    written: str = ""
    """The mode of which it is another spelling, if any."""


Modes = Mapping[str, list[Mode]]


def read_modes(table: Table, isa: InstructionSet) -> Modes:
    """Return the modes of `[syntax.modes]`, by the word that stands for them in a form."""
    scope = {**register_scope(isa), **operand_scope(isa.operands)} if table.data else {}
    modes: dict[str, list[Mode]] = {}
    for word in table:
        if not word.isidentifier() or word in scope:
            raise table.error(word, f"'{word}' must be a word that names no operand or register")
        own = table.table(word)
        if not own.data:
            raise table.error(word, f'\'{word}\' needs a mode, such as "[ra]" = "ra"')
        for text in own:
            if own.string(text) in own and own.string(own.string(text)) not in own:
                modes.setdefault(word, []).append(Mode(text, "", "", own.string(text)))
                continue
            address, _, updates = own.string(text).partition(";")
            try:
                parse_effect(_SIZE.sub("1   ", f"mem8[{address}]=0;{updates}").rstrip(";"), scope)
            except NotationError as error:
                offset = error.offset - (5 if error.offset <= 5 + len(address) else 8)
                raise own.error_within(text, max(0, offset), str(error)) from None
            modes.setdefault(word, []).append(Mode(text, address, updates))
    return modes


def expanded(table: Table, modes: Modes) -> Iterator[tuple[str, Mapping[str, Any] | str]]:
    """Yield the spelling of each form that an entry stands for, with its entry or else the form of
    which it is another spelling."""
    key = table.keys[-1]
    used = [word for word in re.findall(r"\w+", key) if word in modes] if modes else []
    if not used:
        yield key, table.data
        return
    does, word = table.string("does", ""), rf"\b{used[0]}\b"
    access = re.search(rf"\bmem(\d{{1,4}})\[\s*{word}\s*\]", does)
    if len(used) > 1 or not access:
        cause = f"a form with a mode has just one, and accesses it, as in mem32[{used[0]}]"
        raise table.error(None, cause)
    size = max(1, int(access[1]) // 8)
    for text, address, updates, written in modes[used[0]]:
        whole = address.join(re.split(word, does)) + (f";{updates}" if updates else "")
        spelt = text.join(re.split(word, key))
        entry = {**table.data, "does": _SIZE.sub(str(size), whole)}
        yield spelt, written.join(re.split(word, key)) if written else entry
