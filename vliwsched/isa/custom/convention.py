"""Read and check the `[convention]` table of a machine file."""

from __future__ import annotations

from vliwsched.isa.custom.model import InstructionSet
from vliwsched.isa.custom.registers import named
from vliwsched.machine.tables import Table
from vliwsched.program.abi import CallingConvention

_KEYS = (
    "arguments", "results", "scratch", "preserved", "link", "stack_align", "stack_arguments",
    "aligned_pairs",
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
        for name in names:
            if not isa.registers.parts[name] or isa.stack[0] in isa.registers.parts[name]:
                what = "the stack pointer" if isa.registers.parts[name] else "always zero"
                raise table.error(key, f"'{name}' is {what}, so it cannot be among '{key}'")
        return tuple(dict.fromkeys(part for name in names for part in isa.registers.parts[name]))

    arguments, results, link = parts("arguments", True), parts("results", True), parts("link", True)
    scratch = tuple(dict.fromkeys((*parts("scratch"), *arguments, *results)))
    preserved = parts("preserved")
    if len(link) > 1:
        raise table.error("link", "'link' is the one register that holds the return address")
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
    )
