"""The pipeline stage at which each result is written and each operand read, core by core.

The stages are those of LLVM's itineraries. Two of them make one cycle of a hardware thread, and
every result has a bypass, so a latency is the difference of two stages, halved and rounded up.
LLVM gives no stage to a register that an instruction does not name, nor to those of the frame
instructions: these never make a packet wait.
"""

from __future__ import annotations

import re
from functools import cache
from typing import Final

from vliwsched.isa.hexagon.encoding import encoding
from vliwsched.isa.hexagon.forms import Form
from vliwsched.isa.hexagon.spelling import forwards
from vliwsched.isa.hexagon.syntax import Parsed
from vliwsched.machine.model import Machine
from vliwsched.program.operation import TEMPORARY, Op

NEVER_LATE: Final = 0
"""The stage of a result for which nothing waits."""
NEVER_EARLY: Final = 99
"""The stage of an operand that waits for nothing."""
_ADDRESS, _ORDINARY, _STEPPED_BASE = 1, 2, 3
_UNDER_NEW_PREDICATE = 4
"""From V65 on, nothing that obeys a `.new` predicate is written before this stage."""

_WRITTEN: Final = {
    "alu": 3, "shift": 3, "combined": 4, "multiply": 4, "load": 4, "control": 4, "add_pc": 4,
    "float": 5,
}  # fmt: skip
_READ: Final = {"multiply": 1, "float": 1, "loop": 1, "prefetch": 1, "store": 3, "memop": 3}
"""By class, for a source that is no accumulator and no part of an address; else `_ORDINARY`."""
_FILES: Final = {"v": (9, 5), "q": (9, 3), "p": (5, 2)}
"""The latest write and the earliest read of any register of a file; of the others, 5 and 1."""

_HALVES = r"R=(add|sub)\(R\.[hl],R\.[hl]\)"
_WRITTEN_EXCEPTIONS: Final = (
    (r"D=dfmpyll.*|D\+=dfmpylh.*", 60, 4),
    (r"R=v?(add|sub)u?h?\(R,R\):sat|D=bitsplit.*|R=vitpack.*|P=tlbmatch.*", 60, 4),
    (rf"{_HALVES}|D=(add|sub)\(D,D,P\):carry", 60, 4),
    (rf"{_HALVES}:<<16|D=add\(D,D\):raw.*|D=add\(R,D\)", 62, 4),
    (r"D=(add|sub)\(D,D,P\):carry", 62, 3),
    (r"[RD]=vn?avg\w+\([RD],[RD]\)(:rnd)?", 60, 3),
    (r"[RD]=vn?avg\w+\([RD],[RD]\)(:rnd)?", 66, 4),
)
"""(shape, first core, stage) of results. The last row that fits holds."""
_TESTS = r"P=(?!P|not|a[nl][yl]8\(P|and|x?or|!?fastcorner|!any8).*|jumpr.*|if\(R.*"
_READ_EXCEPTIONS: Final = (
    (_TESTS, 60, (1,)),
    (_TESTS, 65, (2,)),
    (r"D=(add|sub)\(D,D,P\):carry", 60, (1, 1, 2)),
    (r"D=(add|sub)\(D,D,P\):carry", 62, (2,)),
    (r"if\(!?cmp.*", 66, (3,)),
    (r"C=R|K=D|callr.*|D=decbin.*|P=tlbmatch.*|P=sp.loop.*", 60, (1,)),
    (r"D,P=vminub.*", 60, (2,)),
    (r"D,P=vacsh.*", 60, (1,)),
    (r"D,P=vacsh.*", 62, (2, 1)),
    (r"R=add\(R,mpyi.*", 60, (2, 1)),
    (r"D=vr(min|max).*", 60, (1, 1, 2)),
    (r"R\+=sfmpy\(R,R,P\):scale", 60, (2, 1, 1, 2)),
)
"""(shape, first core, stages) of the source registers, in the order of the text. The last stage
goes for the rest."""


class Stages:
    """When an operation writes and reads each register."""

    def __init__(self) -> None:
        self.written: dict[str, int] = {}
        self.read: dict[str, int] = {}


def cycles_between(written: int, read: int) -> int:
    """Return the latency from a result of one stage to an operand of another.

    >>> cycles_between(3, 1), cycles_between(4, 1), cycles_between(4, 2), cycles_between(9, 5)
    (1, 2, 1, 2)
    """
    return max(1, (written - read + 1) // 2)


class Latencies:
    """The latencies of a machine: its core's, but where its file gives a class others."""

    def __init__(self, machine: Machine) -> None:
        self._machine = machine
        self._core = machine.core
        self._overrides = machine.clusters[0].overrides
        self._stated = machine.stated_latencies if machine.core else frozenset(machine.classes)
        self._by_file = self._stated.union(kind for kind, _ in self._overrides)
        self._stages: dict[str, Stages] = {}
        self._landings: dict[str, int] = {}
        self._by_form: dict[tuple[str, str, bool, str], int] = {}
        by_stages = max(cycles_between(*stages) for stages in _FILES.values())
        self.longest = max(machine.longest_latency, by_stages if machine.core else 1)

    def latency(self, producer: Op, consumer: Op, register: str, result: str = "") -> int:
        """See `Dialect.latency`."""
        if self._landings.get(producer.text) == 1:
            return 1
        result = result or register
        if producer.kind in self._by_file and not _is_stepped_base(producer, result):
            early = consumer.detail is None or register in consumer.detail.early
            if early and (latency := self._overrides.get((producer.kind, consumer.kind))):
                return latency
            if producer.kind in self._stated:
                stored = not early and consumer.kind == "store" and producer.detail
                if stored and forwards(producer, consumer, register):
                    return 1  # what is in time for its own packet is in time for the next
                return self._machine.classes[producer.kind].latency
        written = self._written(producer, result)
        if written <= _STEPPED_BASE:
            return 1
        if consumer.detail is None:
            read = max(_extremes(register)[1], _READ.get(consumer.kind, _ORDINARY))
            return cycles_between(written, read)
        return cycles_between(written, self.stages(consumer).read.get(register, NEVER_EARLY))

    def landing(self, producer: Op, register: str = "") -> int:
        """See `Dialect.landing`."""
        worst = self._landings.get(producer.text)
        if worst is None:
            if not producer.writes:
                return 1
            worst = self._worst_landing(producer)
            if producer.text:  # else it stands for others
                self._landings[producer.text] = worst
        return self._landing(producer, register) if register and worst > 1 else worst

    def _worst_landing(self, producer: Op) -> int:
        """Of a scalar operation that writes only its first operand, the form decides it."""
        parsed = None if producer.detail is None else encoding(producer).parsed
        writes = producer.writes
        if not parsed or parsed.form.units or writes != _first_registers(parsed):
            return max([self._landing(producer, name) for name in writes])
        key = parsed.form.row, producer.kind, parsed.guard_is_new, writes[0][0]
        if key not in self._by_form:
            self._by_form[key] = max([self._landing(producer, name) for name in writes])
        return self._by_form[key]

    def _landing(self, producer: Op, register: str) -> int:
        latency = 1
        if producer.kind in self._by_file and not _is_stepped_base(producer, register):
            latency = self._machine.latency(producer)
            if producer.kind in self._stated:
                return latency
        by_stages = cycles_between(self._written(producer, register), _extremes(register)[1])
        return max(latency, by_stages)

    def _written(self, producer: Op, register: str) -> int:
        if not self._core:
            return NEVER_LATE
        if producer.detail is not None:
            return self.stages(producer).written.get(register, NEVER_LATE)
        if register[0] in "vq":
            return _extremes(register)[0]
        return _WRITTEN.get(producer.kind, NEVER_LATE)

    def stages(self, op: Op) -> Stages:
        """Return the stages of an operation as it is spelt."""
        stages = self._stages.get(op.text)
        if stages is None:
            stages = self._stages[op.text] = Stages()
            parsed = encoding(op).parsed
            if parsed is not None:
                fields = _field_stages(parsed.form, parsed.guard_is_new, self._core)
                for k, operand in enumerate(parsed.operands):
                    written, read = fields[k]
                    for spelt in operand.registers:
                        # One text may read a register or its `.tmp`, of which no latency is asked.
                        name = spelt.removesuffix(TEMPORARY)
                        stages.written[name] = max(written, stages.written.get(name, written))
                        stages.read[name] = min(read, stages.read.get(name, read))
                if parsed.guard:
                    stages.read.setdefault(parsed.guard.register, _ORDINARY)
        return stages


def _first_registers(parsed: Parsed) -> tuple[str, ...]:
    return parsed.operands[0].registers if parsed.operands else ()


def _extremes(register: str) -> tuple[int, int]:
    return _FILES.get(register[0], (5, _ADDRESS))


def _is_stepped_base(access: Op, register: str) -> bool:
    """Whether ``register`` is an address that an access updates, and not what it loads."""
    if access.access is None or access.detail is None:
        return False
    form, operands = access.detail.parsed.form, access.detail.operands
    if form.mode is None:
        return register == "r29" or access.kind == "allocframe"
    return all(register not in operands[i].registers for i in form.results)


@cache
def _field_stages(form: Form, new_guard: bool, core: int) -> list[tuple[int, int]]:
    """Return (written, read) for each field of a form."""
    if form.units:
        return [(field.written or NEVER_LATE, field.read or NEVER_EARLY) for field in form.fields]
    if "allocframe" in form.shape or form.kind == "return":
        return [(NEVER_LATE, NEVER_EARLY)] * len(form.fields)
    late = _UNDER_NEW_PREDICATE if new_guard and core >= 65 else NEVER_LATE
    written = _WRITTEN.get(form.kind, NEVER_LATE)
    for shape, first, stage in _WRITTEN_EXCEPTIONS:
        if core >= first and re.fullmatch(shape, form.shape):
            written = stage
    source = min(_READ.get(form.kind, _ORDINARY), 3 if core >= 66 else 2)
    steps = form.mode is not None and ("++" in form.mode or "=" in form.mode)
    if late and steps:
        source = _ADDRESS
    sources = [i for i in form.sources if form.fields[i].letter != "#"]
    read = {i: _ORDINARY if i in form.results else source for i in sources}
    for shape, first, stages in _READ_EXCEPTIONS:
        if core >= first and re.fullmatch(shape, form.shape):
            read = {i: stages[min(k, len(stages) - 1)] for k, i in enumerate(sources)}
    if form.row.startswith("X=add(R,mpyi"):
        read = dict(zip(sources, (1, 2, 1), strict=True))
    fields = []
    for i, field in enumerate(form.fields):
        if i not in form.address:
            result = max(written, late) if i in form.results else NEVER_LATE
            fields.append((result, read.get(i, NEVER_EARLY)))
        elif steps and i == form.address[0]:
            base = NEVER_EARLY if "=" in (form.mode or "") else _ADDRESS
            fields.append((max(_STEPPED_BASE, late), base))
        else:
            fields.append((NEVER_LATE, _ORDINARY if field.letter == "M" else _ADDRESS))
    return fields
