"""Turn the tables of a machine description into a `Machine`, checking every key."""

from __future__ import annotations

from collections.abc import Collection, Mapping

from vliwsched.machine.dialects import DEFAULT_MACHINE, DIALECTS
from vliwsched.machine.model import Cluster, Machine, OpClass, Opcode
from vliwsched.machine.tables import Table
from vliwsched.support.errors import suggest

FORMAT = 1
MAX_COUNT = 4096
MAX_LATENCY = 1000
MAX_CLUSTERS = 64
MAX_SLOTS = 16
MAX_DELAY_SLOTS = 64

_KEYS = (
    "format", "description", "extends", "dialect", "issue_width", "syllables", "interlocks",
    "branch_last", "clusters", "cluster_width", "units", "shared_units", "registers", "classes",
    "opcodes", "dismissible_loads", "syntax", "instructions", "convention", "core", "vector_bytes",
    "exact_latencies",
)  # fmt: skip
_DECLARED = ("syntax", "instructions", "convention")
_OPTIONAL = {
    "clusters": (1, "its operations cannot name a cluster"),
    "branch_last": (False, "a branch acts last wherever it is written"),
    "dismissible_loads": (False, "it has no such loads"),
    "core": ("", "it has no cores to choose from"),
    "vector_bytes": ([], "it has no vectors whose length varies"),
    "exact_latencies": (False, "its code never reads a result that is in flight"),
    "opcodes": ({}, "its instructions are not named by an opcode alone"),
}
"""Keys that only some dialects honour, with the value that says what the others do anyway."""
_CLASS_KEYS = (
    "unit", "slots", "latency", "latency_to", "busy", "latency_of", "delay_slots", "reserves",
)  # fmt: skip
_RESERVED_UNITS = ("issue width", "syllables")


def check_outline(root: Table) -> None:
    """Check what must hold of one file before it is merged with the one that it extends."""
    version = root.integer("format", 1, 1 << 31, FORMAT)
    if version > FORMAT:
        raise root.error("format", f"format {version} needs a newer release of vliwsched")
    root.only(_KEYS)


def build_machine(root: Table, name: str, base: Machine | None) -> Machine:
    """Build the machine of ``root``, into which the tables of ``base`` are already merged."""
    if "dialect" not in root:
        raise root.error(
            None, f'the file needs extends = "{DEFAULT_MACHINE}" (or another machine) or a dialect'
        )
    dialect = root.string("dialect")
    if dialect not in DIALECTS:
        hint = suggest(dialect, DIALECTS) or f"; the dialects are {', '.join(DIALECTS)}"
        raise root.error("dialect", f"unknown dialect '{dialect}'{hint}")
    honoured = DIALECTS[dialect].keys
    for key in _DECLARED:
        if key in root and key not in honoured:
            needed = next(name for name, entry in DIALECTS.items() if key in entry.keys)
            raise root.error(key, f'[{key}] needs dialect = "{needed}"')
    for key, (harmless, why) in _OPTIONAL.items():
        if key not in honoured and root.data.get(key, harmless) != harmless:
            raise root.error(key, f"'{key}' has no effect in the dialect \"{dialect}\": {why}")
    issue_width = root.integer("issue_width", 1, MAX_COUNT)
    count = root.integer("clusters", 1, MAX_CLUSTERS, 1)
    width = min(issue_width, root.integer("cluster_width", 1, MAX_COUNT, -(-issue_width // count)))
    units, shared = _units(root.table("units")), _units(root.table("shared_units"))
    classes, overrides = _classes(root.table("classes"), {**units, **shared}, base)
    for kind, op_class in () if "instructions" in honoured else classes.items():
        if op_class.choice or op_class.reserves:
            cause = "a choice of units, and 'reserves', need an instruction set of your own"
            raise root.table("classes").error(kind, cause)
    used = {u for c in classes.values() for u in (*c.units, *c.choice, *dict(c.reserves))}
    for table in root.table("units"), root.table("shared_units"):
        for unit in table:
            if unit not in used and not (base and unit in base.units):
                raise table.error(unit, f"no class uses the unit '{unit}'{suggest(unit, used)}")
    _check_time(root, dialect)
    syllables = root.integer("syllables", 1, MAX_COUNT, max(width, 2))
    return Machine(
        name=name,
        dialect=dialect,
        issue_width=issue_width,
        clusters=(Cluster(width, syllables, units, classes, overrides),) * count,
        shared_units=shared,
        registers=_registers(root, dialect),
        opcodes=_opcodes(root.table("opcodes"), classes),
        interlocks=root.boolean("interlocks", False),
        exact_latencies=root.boolean("exact_latencies", False),
        branch_last=root.boolean("branch_last", False),
        dismissible_loads=root.boolean("dismissible_loads", "dismissible_loads" in honoured),
        core=_core(root, DIALECTS[dialect].cores),
        vector_bytes=tuple(sorted(set(root.integers("vector_bytes")))),
        stated_latencies=frozenset(k for k in classes if "latency" in root.data["classes"][k]),
        description=root.string("description", ""),
        syntax={key: root.data[key] for key in _DECLARED if key in root},
        path=root.path,
        text=root.text,
    )


def _check_time(root: Table, dialect: str) -> None:
    if root.boolean("exact_latencies", False) and root.boolean("interlocks", False):
        cause = "a core with interlocks waits for each result, so no read sees an old value"
        raise root.error("exact_latencies", cause)
    for entry in map(root.table("classes").table, root.table("classes")):
        for key in () if "instructions" in DIALECTS[dialect].keys else entry:
            if key in ("latency_of", "delay_slots"):
                raise entry.error(key, f"'{key}' needs a machine that declares its [instructions]")


def _core(root: Table, cores: Collection[str]) -> int:
    core = root.string("core", "")
    if core and core not in cores:
        raise root.error("core", f"unknown core '{core}'; the cores are {', '.join(cores)}")
    return int(core[1:] or 0)


def _registers(root: Table, dialect: str) -> dict[str, int]:
    table, files = root.table("registers"), DIALECTS[dialect].registers
    if table.data and not files:
        cause = "[registers] has no effect here; [syntax.registers] declares a machine's own"
        raise root.error("registers", cause)
    table.only(files)
    return {file: table.integer(file, 1, files[file]) for file in table}


def _units(table: Table) -> dict[str, int]:
    for unit in table:
        if unit in _RESERVED_UNITS:
            raise table.error(unit, f"'{unit}' cannot name a unit")
        if table.data[unit] == 0:
            raise table.error(unit, f"the unit '{unit}' has no instance; it needs at least 1")
    return {unit: table.integer(unit, 1, MAX_COUNT) for unit in table}


def _classes(
    table: Table, units: Mapping[str, int], base: Machine | None
) -> tuple[dict[str, OpClass], dict[tuple[str, str], int]]:
    if not table.data:
        raise table.error(None, "the machine has no [classes]")
    classes, overrides = {}, {}
    for kind in table:
        entry = table.table(kind)
        entry.only(_CLASS_KEYS)
        own_units, slots = entry.strings("unit"), entry.integers("slots")
        if not own_units and not slots:
            hint = suggest(kind, base.classes) if base else ""
            raise table.error(kind, f"the class '{kind}' has neither a unit nor slots{hint}")
        choice: tuple[str, ...] = ()
        if own_units and "|" in own_units[0] and own_units[0] not in units:
            choice, own_units = tuple(dict.fromkeys(own_units[0].split("|"))), own_units[1:]
        for unit in (*choice, *own_units):
            if unit not in units and "|" in unit:
                raise entry.error("unit", "only the first of a class's units may be a choice")
            if unit not in units:
                hint = suggest(unit, units) or "; add it to [units]"
                raise entry.error("unit", f"the unit '{unit}' has no instance{hint}")
        if not all(0 <= slot < MAX_SLOTS for slot in slots):
            raise entry.error("slots", f"slots are numbered from 0 to {MAX_SLOTS - 1}")
        busy = entry.integer("busy", 1, MAX_LATENCY, 1)
        if busy > 1 and (choice or not own_units):
            raise entry.error(
                "busy", "'busy' needs a unit to block" + ", not a choice" * any(choice)
            )
        latency = entry.integer("latency", 1, MAX_LATENCY, 1)
        results = entry.table("latency_of")
        classes[kind] = OpClass(own_units, tuple(sorted(set(slots))), latency, busy)._replace(
            delay_slots=entry.integer("delay_slots", 0, MAX_DELAY_SLOTS, 0),
            latency_of=tuple((name, results.integer(name, 1, MAX_LATENCY)) for name in results),
            choice=choice,
            reserves=_reserves(entry.table("reserves"), units, own_units),
        )
        special = entry.table("latency_to")
        special.only(table.data)
        for consumer in special:
            overrides[kind, consumer] = special.integer(consumer, 1, MAX_LATENCY)
    return classes, overrides


def _reserves(
    table: Table, units: Mapping[str, int], own: tuple[str, ...]
) -> tuple[tuple[str, int], ...]:
    uses = []
    for unit in table:
        if unit not in units:
            hint = suggest(unit, units) or "; add it to [units]"
            raise table.error(unit, f"the unit '{unit}' has no instance{hint}")
        cycles = table.integers(unit)
        if not cycles or not all(0 <= cycle < MAX_LATENCY for cycle in cycles):
            cause = f"give the cycles in which '{unit}' is held, from 0 to {MAX_LATENCY - 1}"
            raise table.error(unit, cause)
        taken = [*cycles, *[0] * own.count(unit)]
        if (most := max(map(taken.count, taken))) > units[unit]:
            cause = f"the class takes {most} of '{unit}' at once, but the machine has {units[unit]}"
            raise table.error(unit, cause)
        uses += [(unit, cycle) for cycle in cycles]
    return tuple(uses)


def _opcodes(table: Table, classes: Collection[str]) -> dict[str, Opcode]:
    opcodes = {}
    for name in table:
        entry = table.table(name)
        entry.only(("class", "like"))
        kind, like = entry.string("class", ""), entry.string("like", "")
        if kind and kind not in classes:
            raise entry.error("class", f"unknown class '{kind}'{suggest(kind, classes)}")
        if not kind and not like:
            raise table.error(name, f"the opcode '{name}' needs 'class', 'like' or both")
        opcodes[name.lower()] = Opcode(kind or None, like.lower() or None)
    return opcodes
