"""Write a scheduled block in a declared instruction set."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.isa.custom.idle import counted, nop_text
from vliwsched.isa.custom.model import Bundling, InstructionSet, Mark
from vliwsched.isa.custom.seating import Seating
from vliwsched.isa.custom.sequence import in_sequence
from vliwsched.isa.slots import seat
from vliwsched.machine.model import Machine
from vliwsched.program.model import Block
from vliwsched.program.operation import Op
from vliwsched.timing.slots import as_issued, written_places


def write_block(
    block: Block, isa: InstructionSet, machine: Machine, seating: Seating | None
) -> str:
    """Return the text of a block's bundles and remarks."""
    issued = as_issued(block.bundles)
    issued = seating.spelt(issued) if seating else issued
    if machine.interlocks:
        issued = [issued[at] for at in written_places(block.bundles)]
    bundles = [
        (bundle if isa.bundling else in_sequence(bundle, isa.stack) or bundle, cycles)
        for bundle, cycles in counted(issued, isa)
    ]
    ops = [op for bundle, _ in bundles for op in bundle]
    marks = _place_marks(block, ops, isa.stack)
    locations = _restate_locations(ops) if isa.bundling is None else {}
    parts = [f"\t{remark.lstrip()}" for remark in block.remarks if not isinstance(remark, Mark)]
    if block.head[-1:] not in ("", "\n") and not (parts or ops):
        parts.append("\n")
    done = 0
    for bundle, cycles in bundles:
        if isa.bundling:
            parts += marks[done : done + len(bundle)]
            parts.append(_delimited(bundle, cycles, isa, isa.bundling, machine))
        elif not bundle:
            parts.append(f"\t{nop_text(isa.nop, cycles)}\n")
        else:
            for at, op in enumerate(bundle, done):
                parts += marks[at], locations.get(at, ""), op.before, f"\t{op.text}{op.comment}"
        done += len(bundle)
    return "".join(parts) + marks[done] + locations.get(done, "")


def _place_marks(block: Block, ops: Sequence[Op], stack: Sequence[str]) -> list[str]:
    """Return the debug labels and `.cfi` lines that go before each operation, and after the last.

    Each kind keeps its order. A label keeps its distance from the block's start, so that no range
    of addresses turns negative; a `.cfi` line follows the uses of the stack that it describes.
    """
    marks = [""] * (len(ops) + 1)
    for mark in block.remarks:
        if isinstance(mark, Mark) and mark.is_frame:
            earlier = ((at, op) for at, op in enumerate(ops, 1) if op.detail.order < mark.order)
            uses = [at for at, op in earlier if not stack or {*op.reads, *op.writes} & {*stack}]
            marks[max(uses, default=0)] += mark
        elif isinstance(mark, Mark):
            marks[min(mark.distance, len(ops))] += mark
    return marks


def _restate_locations(ops: Sequence[Op]) -> dict[int, str]:
    """Return the `.loc` lines that keep each operation, and the code after, on its source line."""
    lines, current = {}, ""
    for at, op in enumerate(ops):
        if op.detail.location not in (current, "") and not _has_location(op):
            lines[at] = op.detail.location
        current = op.detail.location or current
    last = max(ops, key=lambda op: op.detail.order).detail.location if ops else ""
    if last not in (current, ""):
        lines[len(ops)] = last
    return lines


def _has_location(op: Op) -> bool:
    return "\t.loc" in op.before


def _delimited(
    bundle: list[Op], cycles: int, isa: InstructionSet, style: Bundling, machine: Machine
) -> str:
    places: Sequence[Op | None] = bundle or (None,)
    if style.fill:
        seated = seat(bundle, machine)
        assert seated is not None, "a bundle that fits the machine has a slot for each operation"
        places = [bundle[seated[n]] if n in seated else None for n in range(machine.issue_width)]
    texts = [op.text if op else nop_text(isa.nop, 1) for op in places]
    texts[0] = texts[0] if bundle else nop_text(isa.nop, cycles)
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
