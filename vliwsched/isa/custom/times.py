"""Read what a machine file says of its forms' time: delay slots, idle cycles, own latencies."""

from __future__ import annotations

from vliwsched.isa.custom.model import DeclaredForm, InstructionSet
from vliwsched.machine.description import MAX_DELAY_SLOTS, MAX_LATENCY
from vliwsched.machine.inheritance import long_entry
from vliwsched.machine.model import Machine
from vliwsched.machine.tables import Table
from vliwsched.program.operation import Op
from vliwsched.support.classes import replace
from vliwsched.support.errors import suggest


def with_times(root: Table, isa: InstructionSet, machine: Machine) -> InstructionSet:
    """Complete the forms of an instruction set. Raises `InputError`."""
    delays = {kind: _delay_slots(kind, isa, machine) for kind in machine.classes}
    for kind in machine.classes:
        _check_results(kind, isa, machine)
    instructions, forms = root.table("instructions"), []
    for form in isa.forms:
        entry = long_entry(instructions.data[form.entry], machine.classes)
        own, delay = machine.classes[form.kind].latency_of, delays[form.kind] * bool(form.branch)
        if own or delay or "idle" in entry:
            table = replace(instructions, data={form.entry: entry}).table(form.entry)
            latencies = tuple((name, n) for name, n in own if name in _results(form))
            form = replace(form, delay=delay, latencies=latencies, idle=_idle(table, form, delay))
            if form.idle and machine.interlocks and not delay:
                raise table.error(
                    "idle", "with interlocks, only a branch's delay slots can be idle"
                )
            if delay and (form.loads or form.stores or form.sticky):
                cause = "a branch with delay slots cannot touch memory or a sticky register"
                raise table.error(None, cause)
        forms.append(form)
    return replace(isa, forms=tuple(forms), reorder=_reorder(root, any(delays.values())))


def may_fill(op: Op, branch: Op, isa: InstructionSet) -> bool:
    """Whether ``op`` may stand in the delay slots of ``branch``.

    Without bundles a slot is one word. A link register is written at some time in between.
    """
    idle = branch.detail.form.idle
    if (isinstance(idle, int) and idle) or (isa.bundling is None and op.words > 1):
        return False
    return not any(name in op.reads or name in op.writes for name in branch.writes)


def _delay_slots(kind: str, isa: InstructionSet, machine: Machine) -> int:
    """Where latencies are exposed, that of a class of branches says the same as `delay_slots`."""
    op_class, forms = machine.classes[kind], [form for form in isa.forms if form.kind == kind]
    slots, key = op_class.delay_slots, "delay_slots"
    if slots and not any(form.branch for form in forms):
        raise machine.error("classes", kind, key, cause=f"the class '{kind}' holds no branch")
    if machine.has_latency(kind) and forms and all(form.branch for form in forms):
        if machine.interlocks or slots or machine.latency(Op("", "", kind)) != op_class.latency:
            meant = "the cost of a branch is not modelled, and 'delay_slots' gives its delay slots"
            cause = f"the class '{kind}' holds only branches, so its latency has no effect: {meant}"
            raise machine.error("classes", kind, cause=cause)
        slots, key = op_class.latency - 1, "latency"
    cause = ""
    if slots > MAX_DELAY_SLOTS:
        cause = f"a branch may have {MAX_DELAY_SLOTS} delay slots at most"
    elif slots and isa.bundling is None and machine.issue_width > 1:
        cause = "delay slots count cycles, so they need issue_width = 1, or a 'bundle' in [syntax]"
    elif slots and not isa.nop.text:
        cause = 'delay slots need nops, so [syntax] needs a key such as nop = "nop"'
    if cause:
        raise machine.error("classes", kind, key, cause=cause)
    return slots


def _results(form: DeclaredForm) -> list[str]:
    return [*(name for name, each in form.operands.items() if each.writes), *form.writes]


def _check_results(kind: str, isa: InstructionSet, machine: Machine) -> None:
    for name, _ in machine.classes[kind].latency_of:
        results = {each for form in isa.forms if form.kind == kind for each in _results(form)}
        if name not in results:
            cause = f"no form of the class '{kind}' writes '{name}'{suggest(name, sorted(results))}"
            raise machine.error("classes", kind, "latency_of", name, cause=cause)


def _idle(table: Table, form: DeclaredForm, delay: int) -> str | int:
    if "idle" not in table:
        return 0
    if not isinstance(table.data["idle"], str):
        if table.integer("idle", 1, MAX_LATENCY) != delay:
            cause = "a number for 'idle' must be that of a branch's delay slots; or name an operand"
            raise table.error("idle", cause)
        return delay
    name = table.string("idle")
    limits = form.operands[name].range if name in form.operands else None
    computes = form.effect is not None and name in form.effect.names()
    if not limits or limits[0] != 0 or limits[1] > MAX_LATENCY or computes:
        cause = "'idle' must name an operand of its own with a range from 0, such as [0, 7]"
        raise table.error("idle", cause)
    if form.branch and not delay:
        raise table.error("idle", "no cycle of a block follows a branch without delay slots")
    return name


def _reorder(root: Table, has_delay_slots: bool) -> tuple[tuple[str, bool], ...]:
    syntax = root.table("syntax")
    table = syntax.table("reorder")
    table.only(("on", "off"))
    if "reorder" in syntax and not (has_delay_slots and table.strings("off")):
        cause = "'reorder' needs a class with delay slots, and a directive for 'off'"
        raise syntax.error("reorder", cause)
    pairs = ((text, key == "on") for key in table for text in table.strings(key))
    return tuple((" ".join(text.lower().split()), on) for text, on in pairs)
