"""Where each register is live, as a bit mask over the function's operations.

Operation i reads at bit 2i and writes at bit 2i + 1, so two registers can be one exactly when
their masks have no bit in common.
"""

from __future__ import annotations

from collections import defaultdict

from vliwsched.analysis.graphs import live_variables, predecessors_of
from vliwsched.codegen.backend.code import FIRST_VIRTUAL, Code, Section
from vliwsched.codegen.backend.masks import Masks
from vliwsched.codegen.target.registers import STACK


def live_out(code: Code) -> dict[Section, set[int]]:
    """Return the virtual registers that are live at the end of each section."""
    bits: dict[int, int] = {}
    """Only the registers that some section reads before it writes them get a bit."""
    used, written = [], []
    for section in code.sections:
        seen, mask = set[int](), 0
        for op in section.ops:
            for register in op.reads:
                if register >= FIRST_VIRTUAL and register not in seen:
                    mask |= 1 << bits.setdefault(register, len(bits))
            seen.update(op.writes)
        used.append(mask)
        written.append(seen)
    killed = [sum(1 << bits[register] for register in seen if register in bits) for seen in written]
    number = {section: n for n, section in enumerate(code.sections)}
    sources = predecessors_of([[number[to] for to in s.successors] for s in code.sections])
    _, after = live_variables(sources, list(zip(used, killed, strict=True)), [0] * len(used))
    registers = list(bits)
    out: dict[Section, set[int]] = {section: set() for section in code.sections}
    for section, mask in zip(code.sections, after, strict=True):
        while mask:
            out[section].add(registers[mask.bit_length() - 1])
            mask ^= 1 << mask.bit_length() - 1
    return out


class Liveness:
    """The masks, and what the allocator needs to know about each register's uses."""

    def __init__(self, code: Code) -> None:
        self.masks = Masks()
        self.cost: dict[int, float] = defaultdict(float)
        """The estimated number of reads and writes in one call."""
        self.calls = 0
        """The bits at which calls overwrite the scratch registers."""
        self.starts: dict[Section, int] = {}
        self.crossing: set[int] = set()
        """The registers that are live from one section to another."""
        start = 0
        for section, out in live_out(code).items():
            self.starts[section] = start
            self.crossing |= out
            for register, mask in self._local_masks(section, out).items():
                self.masks.add(register, mask, start)
            start += 2 * len(section.ops)

    def _local_masks(self, section: Section, out: set[int]) -> dict[int, int]:
        masks: dict[int, int] = defaultdict(int)
        ends = dict.fromkeys(out, 2 * len(section.ops))
        for index in range(len(section.ops) - 1, -1, -1):
            op, write = section.ops[index], 2 * index + 1
            if op.opcode == "call":
                self.calls |= 1 << self.starts[section] + write
            for register in op.writes:
                if register > STACK:
                    masks[register] |= (1 << ends.pop(register, write + 1)) - (1 << write)
                    self.cost[register] += section.frequency
            for register in op.reads:
                if register > STACK:
                    ends.setdefault(register, write)
                    self.cost[register] += section.frequency
        for register, end in ends.items():
            masks[register] |= (1 << end) - 1
        return masks

    def enters(self, register: int, section: Section) -> bool:
        """Say whether `register` is live at the start of `section`."""
        return bool(self.masks[register] >> self.starts[section] & 1)
