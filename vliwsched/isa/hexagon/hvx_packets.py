"""Vectors that pass within a packet: `.cur`, `.tmp`, `.new` and the result of a gather.

In the text, `.cur` and `.tmp` mark the load, and every reader in its packet gets the new value. An
operation says instead what it takes from its own bundle. So a load is held without `.cur`, which
is written again wherever something takes its result. A `.tmp` leaves its register as it was: we
give it, and its readers, a register of another name.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Final

from vliwsched.isa.hexagon import hvx
from vliwsched.isa.hexagon.meaning import decode
from vliwsched.program.model import Bundle
from vliwsched.program.operation import TEMPORARY, Op, is_temporary

_NO_READERS: Final = frozenset((
    "none", "extract", "histogram", "scatter", "scatter_pair", "unaligned_store",
))  # fmt: skip
"""The keys of `hvx.UNITS` whose instructions we give no `.cur` operand."""
_INCOMPLETE: Final = frozenset(
    units
    for units in hvx.UNITS
    if "gather" in units or units in ("none", "temporary_load", "histogram")
)
"""Those that make or need a value that lasts one packet."""


def forwards(producer: Op, consumer: Op, register: str) -> bool:
    """Whether ``consumer`` can read ``register`` from the packet of ``producer``."""
    if is_temporary(register):
        return True
    if register not in _plain_sources(consumer):
        return False
    if can_be_current(producer):
        return _units(consumer) not in _NO_READERS and consumer.kind != "vector_load"
    if _units(consumer) != "store" or producer.kind == "vector_load":
        return False
    parsed = producer.detail.parsed
    pairs = zip(parsed.form.fields, parsed.operands, strict=True)
    results = next((o.registers for f, o in pairs if f.written and f.letter in "VWAB"), ())
    return register in results and producer.guard in (None, consumer.guard)


def with_bypass(op: Op, bypassed: tuple[str, ...]) -> Op | None:
    """Return the form of a vector operation that takes exactly ``bypassed`` from its packet."""
    lasting = {name for name in bypassed if not is_temporary(name)}
    if set(bypassed) - lasting != set(filter(is_temporary, op.reads)):
        return None
    if not lasting.issubset(_plain_sources(op)):
        return None
    if _units(op) == "store":
        return _spelt(op, _store_text(op, bool(lasting)))
    return op.but(bypassed=bypassed)


def with_temporary(bundle: Bundle, load: Op) -> Bundle | None:
    """Return the bundle with ``load`` as a `.tmp`."""
    name = load.writes[0]
    if any(name in op.reads and name not in op.bypassed for op in bundle):
        return None  # it would hide the old value
    marked = _spelt(load, _marked(load, TEMPORARY))
    made = as_meant([marked if op is load else op for op in bundle]) if marked else ""
    return None if isinstance(made, str) else made


def as_meant(packet: Bundle) -> Bundle | str:
    """Return the bundle of a packet's instructions, or why we cannot tell what it does."""
    bundle = list(packet)
    for k, op in enumerate(packet):
        parsed = op.detail.parsed
        if not (parsed and parsed.form.units):
            continue
        temporaries = [name for name in op.writes if is_temporary(name) and name != hvx.GATHERED]
        is_current = ".cur" in parsed.form.shape
        if (is_current or temporaries) and op.guard:
            return "a .cur or .tmp under a predicate"
        for i, other in enumerate(bundle):
            changed: Op | None = other
            if i == k and is_current:
                end = parsed.operands[0].end
                changed = _spelt(op, op.text[:end] + op.text[op.text.lower().index("cur") + 3 :])
            elif i != k and is_current and op.writes[0] in other.reads:
                changed = with_bypass(other, tuple(sorted({*other.bypassed, op.writes[0]})))
            elif i != k and temporaries:
                changed = _reading(other, temporaries)
            if changed is None:
                return f"'{other}' cannot take the result of '{op}' in its packet"
            bundle[i] = changed
    # Memory is changed from slot 1 first, and a vector store has slot 0.
    accesses = [op for op in bundle if op.access]
    if any(op.kind == "vector_store" for op in accesses[:-1]):
        bundle.sort(key=lambda op: (op.kind == "endloop", op.kind == "vector_store"))
    return bundle


def as_written(bundle: Sequence[Op]) -> Bundle:
    """Return the operations with `.cur` on a load whose result its packet takes.

    A store then needs no `.new`, and has none if a unit is free for it, as in clang's code.
    """
    ops = list(bundle)
    load = next(filter(can_be_current, bundle), None)
    readers = [op for op in bundle if load and load.writes[0] in op.reads]
    if load and readers and all(load.writes[0] in op.bypassed for op in readers):
        ops[ops.index(load)] = load.but(text=_marked(load, ".cur"))
        has_room = hvx.units_suffice(tuple(filter(None, map(_units, bundle))))
        for op in readers:
            if has_room and _units(op) == "store":
                ops[ops.index(op)] = op.but(text=_store_text(op, False))
    return ops


def fault(bundle: Sequence[Op]) -> str | None:
    """Name a misuse of a value that passes within the packet. The assembler lets some through."""
    if not any([op.bypassed or op.detail.units in _INCOMPLETE for op in bundle]):
        return None
    producers = [op for op in bundle if any(map(is_temporary, op.writes))]
    if len(producers) > 1:
        return "a packet has at most one .tmp or gather"
    for producer in producers:
        readers = [op for op in bundle if not set(producer.writes).isdisjoint(op.bypassed)]
        if hvx.GATHERED in producer.writes:
            if not readers:
                return "a gather needs the store of vtmp.new in its packet"
        elif any(op.access or _units(op) == "extract" for op in readers):
            return "a .tmp cannot be stored, or be part of an address"
        hidden = {name.removesuffix(TEMPORARY) for name in producer.writes if is_temporary(name)}
        for op in bundle:
            if op is not producer and _units(op) != "histogram" and hidden.intersection(op.reads):
                return f"'{op}' reads a register that a .tmp of its packet hides"
    for op in bundle:
        if _units(op) == "histogram" and not any(
            _units(load) == "temporary_load" and op.bypassed == load.writes[:1] for load in bundle
        ):
            return "a histogram needs a .tmp load in its packet"
        if op.writes and can_be_current(op):
            name = op.writes[0]
            is_current = any(name in o.bypassed and _units(o) != "store" for o in bundle)
            if is_current and any(name in o.reads and name not in o.bypassed for o in bundle):
                return f"beside {name}.cur, nothing can read the old {name}"
    return None


def _units(op: Op) -> str:
    return op.detail.parsed.form.units if op.detail.parsed else ""


def can_be_current(op: Op) -> bool:
    """Whether it is a load that has the forms `.cur` and `.tmp`."""
    return _units(op) == "load" and op.guard is None


def _plain_sources(op: Op) -> list[str]:
    """The vectors that it reads and does not accumulate in."""
    if not _units(op):
        return []
    pairs = list(zip(op.detail.parsed.form.fields, op.detail.operands, strict=True))
    tied = [name for field, o in pairs if field.role == "both" for name in o.registers]
    sources = [o.registers for field, o in pairs if field.role == "source" and field.letter in "VW"]
    return [name for names in sources for name in names if name not in tied]


def _reading(op: Op, temporaries: list[str]) -> Op | None:
    """Return ``op`` as it acts in a packet that has these."""
    hidden = {name.removesuffix(TEMPORARY) for name in temporaries}
    if hidden.isdisjoint(op.reads):
        return op
    kept = {name for name in op.bypassed if name not in hidden}
    made = decode(op.text, {**op.detail.constants, **{f"<{name}>": 1 for name in temporaries}})
    if made is None:
        return None
    made = made.placed(op.alias_info, op.line, op.before, op.comment)
    return made.but(bypassed=tuple(sorted(kept.union(made.bypassed))))


def _with_offset(op: Op) -> str:
    """Return an access's text; the assembler has some forms only with an offset."""
    parsed = op.detail.parsed
    end = parsed.operands[parsed.form.address[0]].end
    return f"{op.text[:end]}+#0{op.text[end:]}" if parsed.form.mode == "R" else op.text


def _marked(load: Op, suffix: str) -> str:
    text, end = _with_offset(load), load.detail.operands[0].end
    return text[:end] + suffix + text[end:]


def _store_text(store: Op, new: bool) -> str:
    text = _with_offset(store) if new and store.guard else store.text
    end = store.detail.operands[-1].end + len(text) - len(store.text)
    return text[:end] + ".new" * new


def _spelt(op: Op, text: str) -> Op | None:
    made = decode(text, op.detail.constants)
    return made and made.placed(op.alias_info, op.line, op.before, op.comment)
