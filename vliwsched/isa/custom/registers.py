"""Read the register files, aliases and overlaps of `[syntax]`."""

from __future__ import annotations

import re
from collections.abc import Collection
from typing import Final

from vliwsched.isa.custom.model import Registers
from vliwsched.machine.tables import Table
from vliwsched.semantics.expression import MAX_BITS
from vliwsched.support.errors import suggest

MAX_REGISTERS: Final = 4096

_RANGE = re.compile(r"(\S*?)(\d{1,6})(\D*)\.\.\1(\d{1,6})\3")
_PAIRS = re.compile(r"(\D+)(\d{1,3})(\D+)(\d{1,3})\.\.\1(\d{1,3})\3(\d{1,3})")
_NAME = re.compile(r"[\w$%.:@]*\w")


def read_registers(syntax: Table) -> Registers:
    """Return the registers that ``syntax`` declares."""
    table = syntax.table("registers")
    files = {file: _names(table, file, table.strings(file)) for file in table}
    if not any(files.values()):
        raise syntax.error("registers", '[syntax.registers] needs a file, such as r = "r0..r15"')
    canonical = {name: name for names in files.values() for name in names}
    aliases = syntax.table("aliases")
    for key in aliases:
        new, old = _names(aliases, key, (key,)), _known(aliases, key, canonical)
        if len(new) != len(old):
            raise aliases.error(key, f"'{key}' gives {len(new)} names to {len(old)} registers")
        for alias, name in zip(new, old, strict=True):
            if alias in canonical:
                raise aliases.error(key, f"'{alias}' is already the name of a register")
            canonical[alias] = canonical[name]
    if len(canonical) > MAX_REGISTERS:
        raise table.error(None, f"there may be {MAX_REGISTERS} register names at most")
    parts = _parts(syntax.table("overlaps"), canonical)
    zero = {part for name in _known(syntax, "zero", canonical) for part in parts[canonical[name]]}
    bits = _bits(syntax.table("bits"), files, parts)
    return Registers(
        files,
        canonical,
        {name: tuple(p for p in parts[own] if p not in zero) for name, own in canonical.items()},
        {
            name: tuple([("" if p in zero else p, bits.get(p, 32)) for p in parts[own]])
            for name, own in canonical.items()
        },
        all(word.isupper() for file in table for word in table.strings(file)),
    )


def _bits(
    table: Table, files: dict[str, tuple[str, ...]], parts: dict[str, tuple[str, ...]]
) -> dict[str, int]:
    """Return the widths of the smallest registers, as far as they are declared."""
    table.only(files)
    bits: dict[str, int] = {}
    for file in table:
        width = table.integer(file, 1, MAX_BITS)
        for name in files[file]:
            if parts[name] != (name,):
                raise table.error(file, f"'{name}' is made of others, which give it its width")
            if bits.setdefault(name, width) != width:
                raise table.error(file, f"'{name}' has {bits[name]} bits in another file")
    return bits


def named(table: Table, key: str, registers: Registers) -> tuple[str, ...]:
    """Return the registers that the value of ``key`` lists, as it spells them."""
    return _known(table, key, registers.canonical)


def _parts(overlaps: Table, canonical: dict[str, str]) -> dict[str, tuple[str, ...]]:
    """Return each register's smallest parts."""
    halves: dict[str, tuple[str, list[str]]] = {}
    for key in overlaps:
        wholes = _declared(overlaps, key, _names(overlaps, key, (key,)), canonical)
        pieces = [canonical[name] for name in _known(overlaps, key, canonical)]
        each, left = divmod(len(pieces), len(wholes))
        if left or not each:
            cause = f"{len(pieces)} parts cannot be shared evenly among {len(wholes)} registers"
            raise overlaps.error(key, cause)
        for i, whole in enumerate(wholes):
            if canonical[whole] in halves:
                raise overlaps.error(key, f"the parts of '{whole}' are given twice")
            halves[canonical[whole]] = key, pieces[i * each : (i + 1) * each]
    parts: dict[str, tuple[str, ...]] = {r: (r,) for r in canonical.values() if r not in halves}
    while halves:
        ready = [whole for whole, (_, own) in halves.items() if all(p in parts for p in own)]
        if not ready:
            whole, (key, _) = next(iter(halves.items()))
            raise overlaps.error(key, f"the parts of '{whole}' go round in a circle")
        for whole in ready:
            parts[whole] = tuple(dict.fromkeys(p for q in halves.pop(whole)[1] for p in parts[q]))
    return parts


def _known(table: Table, key: str, known: Collection[str]) -> tuple[str, ...]:
    return _declared(table, key, _names(table, key, table.strings(key)), known)


def _declared(
    table: Table, key: str, names: tuple[str, ...], known: Collection[str]
) -> tuple[str, ...]:
    for name in names:
        if name not in known:
            raise table.error(key, f"'{name}' is not in [syntax.registers]{suggest(name, known)}")
    return names


def _pairs(word: str) -> list[str]:
    """Spell out a range such as ``r1:r0..r15:r14``."""
    if not (found := _PAIRS.fullmatch(word)):
        return []
    a, b, last_a, last_b = (int(found[n]) for n in (2, 4, 5, 6))
    step = abs(a - b) + 1
    if last_a - a != last_b - b or (last_a - a) % step:
        return []
    return [f"{found[1]}{a + n}{found[3]}{b + n}" for n in range(0, last_a - a + 1, step)]


def _names(table: Table, key: str, words: tuple[str, ...]) -> tuple[str, ...]:
    """Spell out ranges such as ``r0..r15``."""
    names: list[str] = []
    for word in words:
        word = word.lower()
        if found := _RANGE.fullmatch(word):
            first, last = int(found[2]), int(found[4])
            if not 0 <= last - first < MAX_REGISTERS - len(names):
                cause = f"'{word}' must count upwards, to {MAX_REGISTERS} registers at most"
                raise table.error(key, cause)
            width = len(found[2])
            names += [f"{found[1]}{n:0{width}}{found[3]}" for n in range(first, last + 1)]
        elif pairs := _pairs(word):
            names += pairs
        elif _NAME.fullmatch(word) and ".." not in word:
            names.append(word)
        else:
            raise table.error(key, f"'{word}' is neither a register nor a range such as r0..r15")
    return tuple(names)
