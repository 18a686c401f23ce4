"""Check a schedule that comes as a file against its original."""

from __future__ import annotations

from itertools import chain

from vliwsched.asm.reading import Reading
from vliwsched.jobs.schedule import Options
from vliwsched.jobs.sources import Input, Target, choose_dialect, load
from vliwsched.program.model import Note
from vliwsched.support.errors import InputError
from vliwsched.support.options import DEFAULT_LEVEL, LEVELS


def check_inputs(
    original: Input, scheduled: Input, target: Target, memory: str, reading: Reading
) -> tuple[list[str], list[str]]:
    """Return a message for each rule that ``scheduled`` breaks, and for each part not judged.

    IR is lowered differently at each level, and the lowering of any one may be matched.
    """
    from vliwsched.check import check_program

    strict = Options(memory=memory).memory == "strict"
    dialect = choose_dialect(original, target)
    levels = sorted(LEVELS, key=lambda n: n != DEFAULT_LEVEL) if original.is_ir else [0]
    originals = (load(original, dialect, level, reading).program for level in levels)
    meant = next(originals)
    program = load(scheduled, dialect, 0, reading._replace(pinned=meant.left_alone())).program
    unread = [
        Note(block.line, f"only compared as text: {block.frozen}").as_warning(program.path)
        for function in program.functions
        for block in function.blocks
        if block.opaque
    ]
    first: list[str] = []
    for each in chain([meant], originals):
        faults = check_program(each, program, dialect, strict_memory=strict)
        if not faults:
            return [], unread
        first = first or [str(InputError(f.message, program.path, f.line or 1)) for f in faults]
    return first, unread
