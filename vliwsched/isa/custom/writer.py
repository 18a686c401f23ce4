"""Write a scheduled block in a declared instruction set."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.isa.custom.model import Bundling, InstructionSet
from vliwsched.isa.slots import seat
from vliwsched.machine.model import Machine
from vliwsched.program.model import Block
from vliwsched.program.operation import Op


def write_block(block: Block, isa: InstructionSet, machine: Machine) -> str:
    """Return the text of a block's bundles and remarks."""
    # Every dependence of a sequence points forward in it, so its order is right inside a cycle.
    bundles = [
        bundle if isa.bundling else sorted(bundle, key=lambda op: op.detail.order)
        for bundle in block.bundles
        if bundle or not machine.interlocks
    ]
    ops = [op for bundle in bundles for op in bundle]
    marks = _place_marks(ops, isa.stack)
    locations = _restate_locations(ops) if isa.bundling is None else {}
    parts = [f"\t{remark.lstrip()}" for remark in block.remarks]
    done = 0
    for bundle in bundles:
        if isa.bundling:
            parts += marks[done : done + len(bundle)]
            parts.append(_delimited(bundle, isa, isa.bundling, machine))
        elif not bundle:
            parts.append(f"\t{isa.nop}\n")
        else:
            for at, op in enumerate(bundle, done):
                parts += marks[at], locations.get(at, ""), op.before, f"\t{op.text}{op.comment}"
        done += len(bundle)
    return "".join(parts) + marks[done] + locations.get(done, "")


def _place_marks(ops: Sequence[Op], stack: Sequence[str]) -> list[str]:
    """Return the debug labels and `.cfi` lines that go before each operation, and after the last.

    Each kind keeps its order. A label keeps its distance from the block's start, so that no range
    of addresses turns negative; a `.cfi` line follows the uses of the stack that it describes.
    """
    marks = [""] * (len(ops) + 1)
    frame_ready = 0
    by_source = sorted(enumerate(ops), key=lambda pair: pair[1].detail.order)
    for original, (now, op) in enumerate(by_source):
        for mark in op.detail.marks:
            marks[frame_ready if mark.lstrip().lower().startswith(".cfi_") else original] += mark
        if not stack or any(register in stack for register in (*op.reads, *op.writes)):
            frame_ready = max(frame_ready, now + 1)
    return marks


def _restate_locations(ops: Sequence[Op]) -> dict[int, str]:
    """Return the `.loc` lines that keep each operation, and the code after, on its source line."""
    by_source = sorted(ops, key=lambda op: op.detail.order)
    if not (ops and by_source[-1].detail.location):
        return {}
    lines = {}
    current = None if _has_location(by_source[0]) else by_source[0].detail.location
    for at, op in enumerate(ops):
        if op.detail.location != current and not _has_location(op):
            lines[at] = op.detail.location
        current = op.detail.location
    if current != by_source[-1].detail.location:
        lines[len(ops)] = by_source[-1].detail.location
    return lines


def _has_location(op: Op) -> bool:
    return "\t.loc" in op.before


def _delimited(bundle: list[Op], isa: InstructionSet, style: Bundling, machine: Machine) -> str:
    places: Sequence[Op | None] = bundle or (None,)
    if style.fill:
        seated = seat(bundle, machine)
        assert seated is not None, "a bundle that fits the machine has a slot for each operation"
        places = [bundle[seated[n]] if n in seated else None for n in range(machine.issue_width)]
    texts = [op.text if op else isa.nop for op in places]
    above = "".join(op.before for op in bundle)
    if style.one_line:
        comments = [op.comment for op in bundle if op.comment.strip()]
        beside = comments.pop() if len(comments) == 1 else "\n"
        above += "".join(f"\t{comment.lstrip()}" for comment in comments)
        line = " ".join((style.open, f" {style.join or isa.separator} ".join(texts), style.close))
        return f"{above}\t{line.strip()}{beside}"
    lines = [text + (op.comment if op else "\n") for text, op in zip(texts, places, strict=True)]
    if style.join:
        return f"{above}\t" + f"{style.join}\t".join(lines)
    indent = "\t\t" if style.open else "\t"
    body = "".join(
        (op.before if op else "") + indent + line for line, op in zip(lines, places, strict=True)
    )
    return f"\t{style.open}\n{body}\t{style.close}\n" if style.open else f"{body}{style.close}\n"
