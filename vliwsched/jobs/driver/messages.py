"""Make an assembler's messages about scheduled text point into the user's file."""

from __future__ import annotations

import os
import re

from vliwsched.program.model import Program
from vliwsched.support.files import display_name


def relocated(
    messages: bytes, path: str, name: str, original: str, scheduled: str, program: Program
) -> bytes:
    """Replace each place in ``path``, which held ``scheduled``, by its place in ``name``."""
    lines = _origins(original, scheduled, program)
    shown = os.fsencode(display_name(name))

    def place(found: re.Match[bytes]) -> bytes:
        if not found[2]:
            return shown
        return b"%s%s%d" % (shown, found[1], lines[min(int(found[2]), len(lines) - 1)])

    pattern = re.escape(os.fsencode(path)) + rb'(?:(:|\(|"?, line )(\d{1,9}))?'
    return re.sub(pattern, place, messages)


def _origins(original: str, scheduled: str, program: Program) -> list[int]:
    """For each line of ``scheduled``, from 1, the line of ``original`` that it came from."""

    def code(line: str) -> str:
        return " ".join(line.partition("#")[0].split())

    places: dict[str, list[int]] = {}
    for function in program.functions:
        for op in function.operations():
            places.setdefault(code(op.text), []).append(op.line)
    operations = set(places)
    for number, line in enumerate(original.split("\n"), 1):
        if code(line) not in operations:
            places.setdefault(code(line), []).append(number)
    unused = {text: iter(numbers) for text, numbers in places.items() if text not in ("", ";;")}
    origins = [1]
    for line in scheduled.split("\n"):
        origins.append(next(unused.get(code(line), iter(())), 0) or origins[-1])
    return origins
