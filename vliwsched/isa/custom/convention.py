"""Read and check the `[convention]` table of a machine file."""

from __future__ import annotations

from vliwsched.isa.custom.effects import parsed, register_scope
from vliwsched.isa.custom.model import InstructionSet
from vliwsched.isa.custom.registers import named
from vliwsched.machine.tables import Table
from vliwsched.program.abi import CallingConvention
from vliwsched.semantics.effect import Effect
from vliwsched.semantics.parse import parse_effect

_KEYS = (
    "arguments", "results", "scratch", "preserved", "link", "stack_align", "stack_arguments",
    "aligned_pairs", "result_address", "helpers",
)  # fmt: skip


def read_convention(table: Table, isa: InstructionSet) -> CallingConvention:
    """Return the calling convention that a machine file declares."""
    table.only(_KEYS)
    if not isa.stack:
        raise table.error(None, '[convention] needs the stack pointer: stack = "..." in [syntax]')

    def parts(key: str, required: bool = False) -> tuple[str, ...]:
        names = named(table, key, isa.registers)
        if required and not names:
            raise table.error(key, f"[convention] needs '{key}', with a register at least")
        for n, name in enumerate(names):
            if key in ("arguments", "results") and name in names[:n]:
                raise table.error(key, f"'{name}' stands twice among '{key}'")
            if not isa.registers.parts[name] or isa.stack[0] in isa.registers.parts[name]:
                what = "the stack pointer" if isa.registers.parts[name] else "always zero"
                raise table.error(key, f"'{name}' is {what}, so it cannot be among '{key}'")
        return tuple(dict.fromkeys(part for name in names for part in isa.registers.parts[name]))

    arguments, results, link = parts("arguments", True), parts("results", True), parts("link", True)
    preserved, address = parts("preserved"), parts("result_address")
    passed = [name for name in (*arguments, *address) if name not in preserved]
    scratch = tuple(dict.fromkeys((*parts("scratch"), *passed, *results)))
    widths = {len(isa.registers.parts[name]) for name in named(table, "arguments", isa.registers)}
    arguments, upper = (arguments[::2], arguments[1::2]) if widths == {2} else (arguments, ())
    if len(address) > 1:
        raise table.error("result_address", "'result_address' is one register")
    if len(link) > 1:
        raise table.error("link", "'link' is the one register that holds the return address")
    if link[0] in (*arguments, *upper):
        raise table.error("link", f"'{link[0]}' carries an argument, so it cannot be the link")
    if both := [name for name in preserved if name in (*scratch, *link)]:
        raise table.error("preserved", f"a call destroys '{both[0]}', so it cannot be preserved")
    offset = table.integer("stack_arguments", 0, 1024, 0)
    if (align := table.integer("stack_align", 8, 64, 8)).bit_count() != 1:
        raise table.error("stack_align", "'stack_align' must be 8, 16, 32 or 64")
    if offset % 4:
        raise table.error("stack_arguments", "'stack_arguments' must be a multiple of 4")
    return CallingConvention(
        arguments,
        results,
        tuple(name for name in scratch if name not in link),
        preserved,
        link[0],
        isa.stack[0],
        align,
        offset,
        table.boolean("aligned_pairs", False),
        upper,
        address,
        _helpers(table.table("helpers"), isa),
    )


def _helpers(table: Table, isa: InstructionSet) -> dict[str, Effect | str]:
    helpers: dict[str, Effect | str] = {}
    scope = register_scope(isa) if table.data else {}
    for name in table:
        if table.string(name).isidentifier():
            helpers[name] = table.string(name)
            continue
        effect = helpers[name] = parsed(table, name, parse_effect, scope)
        used = (*effect.names(), *dict(effect.results))
        if effect.address or effect.jump or any(isa.registers.parts.get(r) != (r,) for r in used):
            cause = "a helper only assigns to single registers, or is the name of a C function"
            raise table.error(name, cause)
    return helpers
