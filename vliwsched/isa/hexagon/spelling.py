"""The `.new` forms of an operation, and which producers may feed them."""

from __future__ import annotations

import re
from typing import Final

from vliwsched.isa.hexagon import hvx_packets
from vliwsched.isa.hexagon.encoding import encoding
from vliwsched.isa.hexagon.meaning import decode, new_value_operand
from vliwsched.program.model import Bundle
from vliwsched.program.operation import MEMORY, Guard, Op

STACK_POINTER: Final = "r29"


def forwards(producer: Op, consumer: Op, register: str) -> bool:
    """Whether ``consumer`` has a form that reads ``register`` from ``producer``'s packet."""
    parsed, source = encoding(consumer).parsed, encoding(producer).parsed
    if parsed is None or source is None:
        return False
    if parsed.form.units or source.form.units:
        return hvx_packets.forwards(producer, consumer, register)
    if consumer.guard and register == consumer.guard.register:
        can_read = consumer.branch is None or consumer.branch.kind != "call"
        return can_read and is_timely_predicate(producer)
    if register == STACK_POINTER and producer.kind == "allocframe":
        return beside_allocframe(consumer, producer, -1) is not None
    if consumer.kind == "compare_jump":
        if register != consumer.detail.new_value or "fpu" in source.form.flags:
            return False
    else:
        data = new_value_operand(consumer, parsed) if consumer.access else None
        if data is None or data.registers != (register,):
            return False
    return producer.guard in (None, consumer.guard) and is_new_value(producer, register)


def is_timely_predicate(producer: Op) -> bool:
    """Whether the predicate that ``producer`` writes can be read as `.new`."""
    parsed = encoding(producer).parsed
    assert parsed is not None
    return "late" not in parsed.form.flags and producer.kind != "control"


def is_new_value(producer: Op, register: str) -> bool:
    """Whether ``register`` is a result that a store or a jump can read as `.new`."""
    parsed = encoding(producer).parsed
    if (
        parsed is None
        or not parsed.operands
        or parsed.form.fields[0].role not in ("result", "both")
    ):
        return False
    return parsed.operands[0].registers == (register,)


def with_bypass(op: Op, bypassed: tuple[str, ...]) -> Op | None:
    """Return the form of ``op`` that takes exactly ``bypassed`` from its own packet."""
    if bypassed == op.bypassed:
        return op
    parsed = encoding(op).parsed
    if parsed is None or op.kind == "compare_jump":
        return None
    if parsed.form.units:
        return hvx_packets.with_bypass(op, bypassed)
    wanted, text = set(bypassed), op.text
    unwritten = {MEMORY} if op.kind == "load" and op.access else set()
    if is_frame_store(op):
        unwritten.add(STACK_POINTER)
    unwritten &= wanted
    wanted -= unwritten
    if data := new_value_operand(op, parsed):
        text = text[: data.end] + (".new" if data.registers[0] in wanted else "")
    if op.guard and (op.guard.register in wanted) != parsed.guard_is_new:
        text = _with_guard(op, text[parsed.body :], op.guard.register in wanted)
    spelt = decode(text, op.detail.constants)
    if spelt is None or set(spelt.bypassed) != wanted:
        return None
    detail = spelt.detail
    if op.branch:
        detail = detail.at(op.detail.distance, op.detail.reached)
    made = op.placed(op.alias_info, op.line, op.before, op.comment)
    made.text, made.bypassed, made.detail = text, bypassed, detail
    return made


def _with_guard(op: Op, body: str, new: bool) -> str:
    """A branch on a `.new` predicate needs a hint; a plain `dealloc_return` may have none."""
    assert op.guard is not None
    hinted = ":t" in op.detail.parsed.form.shape or ":nt" in op.detail.parsed.form.shape
    if op.branch and new and not hinted:
        body = re.sub(r"(?i)jumpr?|dealloc_return(\s*\(.*?\))?", r"\g<0>:nt", body, count=1)
    elif op.kind == "return" and not new:
        body = re.sub(r"(?i)\s*:\s*n?t\b", "", body)
    return guard_text(op.guard, new) + body


def guard_text(guard: Guard, new: bool) -> str:
    """Return what stands before a guarded instruction, such as ``if (!p0.new) ``."""
    return f"if ({'' if guard.sense else '!'}{guard.register}{'.new' * new}) "


def is_frame_store(op: Op) -> bool:
    """Whether ``op`` stores at a fixed offset from the stack pointer, and uses it for no more."""
    parsed = encoding(op).parsed if op.kind == "store" else None
    if parsed is None or parsed.form.mode not in ("R+#", "R"):
        return False
    operands = parsed.operands
    if operands[0].registers != (STACK_POINTER,):
        return False
    return not any(STACK_POINTER in o.registers or o.symbols for o in operands[1:])


def beside_allocframe(store: Op, allocframe: Op, direction: int) -> Op | None:
    """Rewrite a frame store for the stack pointer before (-1) or after (1) an `allocframe`.

    In the text, a store in the packet of an `allocframe` uses the old stack pointer. We hold it
    with the offset from the new one, in `Op.bypassed`: so it can leave the packet, but never rise
    above it, where a signal handler could overwrite what it stored.
    """
    if not is_frame_store(store):
        return None
    assert store.access and store.access.address and allocframe.values[0]
    frame = -allocframe.values[0].constant
    offset = store.access.address.constant + direction * frame
    above_new = offset if direction > 0 else store.access.address.constant
    if not 0 <= above_new <= frame - 8 - store.access.size:
        return None
    parsed = store.detail.parsed
    last = parsed.operands[1 if parsed.form.mode == "R+#" else 0]
    text = f"{store.text[: parsed.operands[0].end]}+#{offset}{store.text[last.end :]}"
    moved = decode(text, store.detail.constants)
    if moved is None:
        return None
    bypassed = tuple(sorted((*moved.bypassed, STACK_POINTER))) if direction > 0 else moved.bypassed
    return moved.placed(store.alias_info, store.line, store.before, store.comment).but(
        bypassed=bypassed
    )


def as_written(bundle: Bundle) -> Bundle | None:
    """Return the operations as the packet's text has them, or None if it cannot say this."""
    if not any(STACK_POINTER in op.bypassed and is_frame_store(op) for op in bundle):
        return bundle
    allocframe = next((op for op in bundle if op.kind == "allocframe"), None)
    written = []
    for op in bundle:
        if STACK_POINTER in op.bypassed and is_frame_store(op):
            moved = beside_allocframe(op, allocframe, -1) if allocframe else None
            if moved is None:
                return None
            op = moved
        written.append(op)
    return written
