"""The dialect of a machine file that declares its own instruction set."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.asm.front import Read
from vliwsched.isa.custom.description import read_description
from vliwsched.isa.custom.forms import Matcher
from vliwsched.isa.custom.reader import CustomReader, syntax_of
from vliwsched.isa.custom.writer import write_block
from vliwsched.isa.dialect import Dialect
from vliwsched.machine.model import Machine
from vliwsched.program.model import Block, Program
from vliwsched.program.operation import Op


class CustomDialect(Dialect):
    """Reads and writes the assembly that `[syntax]` and `[instructions]` describe."""

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self.isa = read_description(machine)
        self.syntax = syntax_of(self.isa)
        self.matcher = Matcher(self.isa)
        self.stack_registers = self.isa.stack
        self.counts_packets = machine.interlocks and self.isa.bundling is not None

    def parse_file(self, read: Read) -> Program:
        """Turn a file's tokens into a program. Raises `InputError`."""
        return CustomReader(read, self.isa, self.matcher, self.machine, self.timing).read()

    def register_parts(self, name: str) -> tuple[str, ...] | None:
        """Return the smallest registers of a name or an alias, or None if it is neither."""
        return self.isa.registers.parts.get(name.strip().lower())

    def write_block(self, block: Block, program: Program) -> str:
        """Return the text of a block's bundles and remarks, without its head."""
        return write_block(block, self.isa, self.machine)

    def written_order(self, bundle: Sequence[Op]) -> list[Op] | None:
        """A cycle of a sequence keeps the input's order."""
        return None if self.isa.bundling else sorted(bundle, key=lambda op: op.detail.order)
