"""Write the user's macros back wherever the expanded text did not change."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence

from vliwsched.program.source import Expansion, Source


def restore(source: Source | None, functions: Sequence[str], tail: str) -> str:
    """Return the output, given the new text of each function with all that precedes it.

    A function that changed is written expanded from its first instruction to its last.
    """
    if not (source and source.expansions) or len(functions) != len(source.extents):
        return "".join(functions) + tail
    text = source.text
    changes: list[tuple[int, int, str]] = []
    done = 0
    for (code, end), new in zip(source.extents, functions, strict=True):
        if new != text[done:end]:
            pairs = enumerate(zip(text[done:code], new, strict=False))
            same = next((at for at, (a, b) in pairs if a != b), min(code - done, len(new)))
            changes.append((done + same, end, new[same:]))
        done = end
    written = _unchanged(source.expansions, changes)
    parts = [source.preamble] if len(written) < len(source.expansions) else []
    done = 0
    for start, end, new in sorted([*(e[:3] for e in written), *changes], key=lambda c: c[:2]):
        parts += text[done:start], new
        done = end
    output = "".join(parts) + text[done:]
    twice = source.preamble and output.startswith(2 * source.preamble)
    return output[len(source.preamble) :] if twice else output


def _unchanged(expansions: list[Expansion], changes: list[tuple[int, int, str]]) -> list[Expansion]:
    """Return the expansions that no change touches, nor any other part of their conditionals."""
    ends = [end for _, end, _ in changes]
    members: dict[int, list[int]] = {}
    pending = []
    for index, expansion in enumerate(expansions):
        for group in expansion.groups:
            members.setdefault(group, []).append(index)
        following = bisect_right(ends, expansion.start)
        if following < len(changes) and changes[following][0] < expansion.end:
            pending.append(index)
    touched: set[int] = set()
    while pending:
        if (index := pending.pop()) not in touched:
            touched.add(index)
            pending += [
                other for group in expansions[index].groups for other in members.pop(group, ())
            ]
    return [expansion for index, expansion in enumerate(expansions) if index not in touched]
