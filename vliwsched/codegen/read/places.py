"""Follow each instruction's place in the source through LLVM's optimiser.

The optimiser keeps debug locations, and its work does not depend on them. So every instruction gets
one of ours, whose "line" is the number of its place. That place is the input's own debug location
or, where it has none, the instruction's line in the IR.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator, Sequence

from vliwsched.codegen.read.syntax import NAME, name_of, unescape
from vliwsched.support.positions import Place

_FUNCTION = re.compile(rf"^([ \t]*define [^@\n]*(@{NAME}).*)\n((?:.*\n)*?)[ \t]*\}}", re.M)
_INSTRUCTION = re.compile(
    rf"^[ \t]*(?!{NAME}:|[;#\]{{\n]|i\d+ |to label|cleanup\b(?!\w)|catch |filter |uselistorder)"
    r"(?!.*@llvm\.dbg\.)\S.*(?:\n[ \t]*(?:i\d+ |\]|to label|cleanup\b(?!\w)|catch |filter ).*)*",
    re.M,
)
_NODE = re.compile(r"^!(\d+) = (?:distinct )?!DI\w+\((.*)\)[ \t]*$", re.M)
_FIELD = re.compile(r'(\w+): (?:"([^"]*)"|!?(\d+))')
_ATTACHED = re.compile(r",? !dbg !(\d+)")


def find_places(text: str, is_file: bool) -> dict[str, list[Place | None]]:
    """Return the place of each instruction, by function. ``is_file``: the user has this text."""
    nodes = {n: _fields(fields) for n, fields in _NODE.findall(text)}
    places: dict[str, list[Place | None]] = {}
    line, counted = 1, 0
    for function in _FUNCTION.finditer(text):
        own = places[name_of(function[2])] = []
        has_locations = "!dbg" in function[1]
        for found in _INSTRUCTION.finditer(text, *function.span(3)):
            line, counted = line + text.count("\n", counted, found.start()), found.start()
            if has_locations:
                attached = _ATTACHED.search(found[0])
                own.append(_located(attached[1], nodes) if attached else None)
            else:
                own.append(Place("", line) if is_file else None)
    return places


def _fields(text: str) -> dict[str, str]:
    return {key: string or number for key, string, number in _FIELD.findall(text)}


def _located(number: str, nodes: dict[str, dict[str, str]]) -> Place | None:
    location = nodes.get(number, {})
    file = nodes.get(nodes.get(location.get("scope", ""), {}).get("file", ""), {})
    name, folder = (os.fsdecode(unescape(file.get(key, ""))) for key in ("filename", "directory"))
    line = int(location.get("line", 0))
    return Place(name, line, folder) if name and line else None


def with_places(text: str, places: dict[str, list[Place | None]]) -> tuple[str, list[Place]]:
    """Give a printed module, which has no debug locations, ours; return the places they number."""
    numbers: dict[Place | None, int] = {None: 0}
    first = 1 + max(map(int, re.findall(r"^!(\d+) = ", text, re.M)), default=0)
    nodes = [
        '!{i32 2, !"Debug Info Version", i32 3}',
        '!DIFile(filename: "places", directory: "")',
        f"distinct !DICompileUnit(language: DW_LANG_C, file: !{first + 1}, emissionKind: NoDebug)",
        "!DISubroutineType(types: !{})",
    ]

    def mark_function(function: re.Match[str]) -> str:
        scope = first + len(nodes)
        nodes.append(
            f"distinct !DISubprogram(file: !{first + 1}, type: !{first + 3}, "
            f"spFlags: DISPFlagDefinition, unit: !{first + 2})"
        )
        own = places.get(name_of(function[2]), [])
        in_step = len(own) == len(_INSTRUCTION.findall(function[3]))
        pending: Iterator[Place | None] = iter(own if in_step else ())

        def mark(found: re.Match[str]) -> str:
            number = numbers.setdefault(next(pending, None), len(numbers))
            return f"{found[0]}, !dbg !DILocation(line: {number}, scope: !{scope})"

        head = function[1].removesuffix("{")
        return f"{head}!dbg !{scope} {{\n{_INSTRUCTION.sub(mark, function[3])}}}"

    lines = [_FUNCTION.sub(mark_function, text)]
    lines += (f"!{n} = {node}" for n, node in enumerate(nodes, first))
    lines += f"!llvm.module.flags = !{{!{first}}}", f"!llvm.dbg.cu = !{{!{first + 2}}}"
    return "\n".join(lines), [place for place in numbers if place]


def marked_places(text: str, places: Sequence[Place]) -> dict[str, Place]:
    """Map the debug locations of a module that `with_places` marked to their places."""
    found = re.findall(r"^!(\d+) = (?:distinct )?!DILocation\(line: ([1-9]\d*)", text, re.M)
    return {node: places[int(number) - 1] for node, number in found}


def without_location(line: str) -> tuple[str, str]:
    """Return an instruction's text without its debug location, and the number of that."""
    found = _ATTACHED.search(line)
    return (line[: found.start()] + line[found.end() :], found[1]) if found else (line, "")
