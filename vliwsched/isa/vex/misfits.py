"""Find what a VEX file uses and its machine lacks.

Code for a larger machine is still scheduled, as a design study needs, but with a warning.
"""

from __future__ import annotations

from typing import Final

from vliwsched.isa.dialect import NO_REGISTER
from vliwsched.isa.vex.operations import foreign_register, has_dismissible_hint
from vliwsched.machine.model import Machine
from vliwsched.program.model import Note, Program
from vliwsched.support.positions import LineNumber

_MOST_REGISTERS: Final = 5
"""So many get a warning each; the last one counts the rest."""
_FILES: Final = {"r": "general", "b": "branch"}


def misfits(program: Program, machine: Machine) -> list[Note]:
    """Warn at the first use of each absent register, a dismissible load, and another cluster's."""
    first: dict[str, LineNumber] = {}
    dismissible, foreign = [], []
    for function in program.functions:
        for op in function.operations():
            if op.function not in ("ldbr", "stbr"):  # these name no branch register
                for name in op.reads + op.writes:
                    first.setdefault(name, op.line)
            if not machine.dismissible_loads and has_dismissible_hint(op):
                dismissible.append(op)
            if len(machine.clusters) > 1 and not op.branch and (name := foreign_register(op) or ""):
                foreign.append(
                    Note(op.line, f"cluster {op.cluster} needs a copy to reach '{name}'")
                )
    notes = []
    for name, line in first.items():
        file = _FILES.get(name[1], "")
        count = machine.registers.get(file)
        if count is not None and int(name.partition(".")[2]) >= count:
            cause = f"{NO_REGISTER} '{name}': it has {count} {file} register{'s' * (count > 1)}"
            notes.append(Note(line, cause))
    if (more := len(notes) - _MOST_REGISTERS) > 0:
        line, cause = notes[_MOST_REGISTERS - 1]
        notes[_MOST_REGISTERS - 1 :] = [Note(line, f"{cause}; the file uses {more} more such")]
    for op in dismissible[:1]:
        cause = f"the machine has no dismissible load, so '{op.opcode}' may trap on it"
        notes.append(Note(op.line, cause))
    return notes + foreign[:1]
