"""VEX's registers and calling convention."""

from __future__ import annotations

from vliwsched.machine.model import Machine
from vliwsched.program.abi import Abi, CallingConvention
from vliwsched.program.model import Program

_FIRST_PRESERVED = 57
_ARGUMENTS = tuple(f"$r0.{n}" for n in range(3, 11))
FIXED = ("$r0.1", "$r0.63")
"""The stack pointer, and the register that may be the link register under another name."""


def allocatable(machine: Machine) -> dict[str, list[tuple[str, ...]]]:
    """Map each register file, such as ``$r0``, to those of its registers that are not `FIXED`."""
    counts = machine.registers
    files: dict[str, list[tuple[str, ...]]] = {}
    for cluster in range(len(machine.clusters)):
        general = [f"$r{cluster}.{n}" for n in range(1, counts.get("general", 0))]
        files[f"$r{cluster}"] = [(name,) for name in general if name not in FIXED]
        files[f"$b{cluster}"] = [(f"$b{cluster}.{n}",) for n in range(counts.get("branch", 0))]
    return files


def convention_of(machine: Machine) -> CallingConvention:
    """HP's from 63 registers up; with fewer, a third of the first cluster's spare ones survive."""
    general = min(machine.registers.get("general", 64), 1024)
    branch = min(machine.registers.get("branch", 8), 1024)
    first = _FIRST_PRESERVED if general >= 63 else general - (general - 10) // 3
    preserved = range(first, min(general, 64))
    scratch = [f"$r0.{n}" for n in range(2, general) if n not in preserved]
    scratch += [f"$b0.{n}" for n in range(branch)]
    for cluster in range(1, len(machine.clusters)):
        kept = range(_FIRST_PRESERVED, 64) if general >= 63 else ()
        scratch += [f"$r{cluster}.{n}" for n in range(1, general) if n not in kept]
        scratch += [f"$b{cluster}.{n}" for n in range(branch)]
    saved = tuple(f"$r0.{n}" for n in preserved)
    return CallingConvention(
        _ARGUMENTS, _ARGUMENTS, tuple(scratch), saved, "$l0.0", "$r0.1", 32, 16, False
    )


def abi_of(machine: Machine, program: Program) -> Abi:
    """HP's convention, which is sure only for 64 registers."""
    registers = tuple(name for file in allocatable(machine).values() for (name,) in file)
    functions = program.functions
    scratch = [f"$r0.{n}" for n in range(2, _FIRST_PRESERVED)] + [f"$b0.{n}" for n in range(8)]
    preamble = functions[0].blocks[0].head if functions and functions[0].blocks else ""
    return Abi(
        (*registers, "$r0.1", "$r0.63", "$l0.0"),
        tuple(scratch),
        _ARGUMENTS,
        _ARGUMENTS,
        special_operations=("rfi", "stop", "trap"),
        exact_lists='.comment "VEX C compiler' in preamble,
        certain=machine.registers.get("general", 0) in (63, 64),
    )
