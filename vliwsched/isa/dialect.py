"""What the passes and the checker may ask of an instruction set."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Final

from vliwsched.asm.comments import OPEN_SCRATCH, file_options
from vliwsched.asm.front import Read, read_source
from vliwsched.asm.lexer import Lexer, Syntax
from vliwsched.asm.reading import COMPILED, DEFAULT_READING, Reading
from vliwsched.asm.registers import register_list
from vliwsched.asm.restore import restore
from vliwsched.machine.model import Machine
from vliwsched.program.model import Block, Bundle, Function, Note, Program
from vliwsched.program.operation import Op
from vliwsched.program.rules import Rules
from vliwsched.support.classes import replace

if TYPE_CHECKING:
    from vliwsched.asm.statements import Statement
    from vliwsched.isa.catalogue import Catalogue
    from vliwsched.isa.forms import InstructionInfo
    from vliwsched.isa.rewriter import Rewriter
    from vliwsched.program.abi import Abi
    from vliwsched.timing.model import Timing

NO_REGISTER: Final = "the machine has no register"
"""How `Block.frozen` starts when that is why a statement is not understood."""


class Dialect(Rules, ABC):
    """An instruction set on one machine. The defaults suit one without packet rules."""

    syntax: Syntax
    language = "assembly"
    """What messages call its text."""
    pairs_branches = False
    """Whether a bundle can hold a second branch, for when the first is not taken."""
    limits_reach = False
    """Whether `out_of_range` ever finds a branch."""
    counts_packets = False
    """Whether the hardware interlocks but the text fixes the bundles, so that their number
    matters beside the number of cycles."""

    def __init__(self, machine: Machine) -> None:
        super().__init__(machine)
        self._rewriter: Rewriter | None = None
        self._lexer: Lexer | None = None
        self.for_checker: object = None
        """What the checker keeps from one function of a file to the next."""

    def __reduce__(self) -> tuple[object, ...]:
        return type(self), (self.machine,)

    _cached_timing: Timing | None = None

    @property
    def timing(self) -> Timing:
        """Through which all but the checker ask about latencies and resources."""
        if self._cached_timing is None:
            from vliwsched.timing.model import Timing

            self._cached_timing = Timing(self)
        return self._cached_timing

    _cached_info: InstructionInfo | None = None

    @property
    def info(self) -> InstructionInfo | None:
        """Its forms with their semantics, if it has those as data."""
        if self._cached_info is None:
            self._cached_info = self.load_info()
        return self._cached_info

    def load_info(self) -> InstructionInfo | None:
        """Import and make `info`, which only some levels need."""
        return None

    _cached_catalogue: Catalogue | None = None

    @property
    def catalogue(self) -> Catalogue:
        """The forms of `info`, by what they do."""
        if self._cached_catalogue is None:
            from vliwsched.isa.catalogue import Catalogue

            assert self.info is not None
            self._cached_catalogue = Catalogue(self.info, self.machine)
        return self._cached_catalogue

    def expand(self, text: str, path: str, reading: Reading) -> Read:
        """Take a file through the front end. Raises `InputError`."""
        if self._lexer is None:
            self._lexer = Lexer(self.syntax)
        return read_source(
            text, path, self._lexer, reading, lambda name: self.register_parts(name) is not None
        )

    def read(self, text: str, path: str, reading: Reading = DEFAULT_READING) -> Program:
        """Expand and parse a file. Raises `InputError`."""
        return self._gather(self.expand(text, path, reading))

    def build(self, statements: Iterable[Statement], path: str) -> Program:
        """Make a program of a compiler's statements. Raises `InputError`."""
        from vliwsched.asm.statements import as_source

        return self._gather(
            Read(as_source(statements, path, self.syntax), self.syntax, [], COMPILED)
        )

    def _gather(self, read: Read) -> Program:
        program = self.parse_file(read)
        if stated := file_options(read.source).get("scratch"):
            try:
                program.scratch = register_list(stated[0], self.register_parts)
            except ValueError as error:
                raise read.source.error(f"in the vliwsched comment: {error}", stated[1]) from None
        if any(OPEN_SCRATCH in region.code for region in read.source.regions.values()):
            program.scratch = ()
        return program

    @abstractmethod
    def parse_file(self, read: Read) -> Program:
        """Turn a file's tokens into a program. Raises `InputError`."""

    @abstractmethod
    def write_block(self, block: Block, program: Program) -> str:
        """Return the text of a block's bundles and remarks, without its head."""

    @abstractmethod
    def register_parts(self, name: str) -> tuple[str, ...] | None:
        """Return the smallest registers, as in `Op.reads`, of any spelling of a register or pair.

        A register that always reads as zero has none. None means that ``name`` is no register.
        """

    def misfits(self, program: Program) -> list[Note]:
        """Warn of what a file uses and the machine lacks, such as a register."""
        return [
            Note(block.line, block.frozen)
            for function in program.functions
            for block in function.blocks
            if block.frozen and block.frozen.startswith(NO_REGISTER)
        ]

    def write(self, program: Program) -> str:
        """Return a file's text. Whatever no pass changed comes out byte for byte."""
        return restore(program.source, self.write_functions(program), program.tail)

    def write_functions(self, program: Program) -> list[str]:
        """Return the expanded text of each function, with all that precedes it."""
        return [
            "".join(
                block.head
                + (self.write_block(block, program) if block.source is None else block.source)
                for block in function.blocks
            )
            for function in program.functions
        ]

    def why_no_convention(self) -> str | None:
        """Say why `documented_abi` promises nothing."""
        return None

    def documented_abi(self, program: Program) -> Abi:
        """The calling convention that holds in a file unless it states its own."""
        from vliwsched.program.abi import Abi

        return Abi()

    def caption(self, op: Op) -> str:
        """Return the text of an operation for a narrow cell, whose column names its cluster."""
        return str(op) or op.opcode

    def with_units(self, bundles: Sequence[Bundle]) -> list[list[tuple[Op, str]]]:
        """Return the operations that issue in some cycles as written, with the units they name."""
        return [[(op, "") for op in bundle] for bundle in bundles]

    def abi(self, program: Program) -> Abi:
        """The convention with the scratch registers that a file states, less the reserved ones.

        A stated list may hold the registers of arguments, so it counts only where those are known.
        """
        abi = self.documented_abi(program)
        if program.scratch is not None and abi.arguments:
            abi = replace(abi, scratch=program.scratch, exact_lists=True, certain=True)
        kept = program.reserved.union(self.stack_registers)
        return replace(abi, scratch=tuple(name for name in abi.scratch if name not in kept))

    def rewriter(self, program: Program) -> Rewriter:
        """Return the rewriter of a file as it was read. It is kept until another is asked for."""
        if self._rewriter is None or self._rewriter.program is not program:
            self._rewriter = self.rewriter_class()(self, program)
        return self._rewriter

    def is_plain(self, head: str, program: Program) -> bool:
        """`Rewriter.is_plain`, which a dialect may answer without loading its rewriter."""
        return self.rewriter(program).is_plain(head)

    def end_job(self) -> None:
        """Let go of the helpers that refer back to it or to a file, so that those are freed without
        the cycle collector. They are made again when they are asked for."""
        self._rewriter = self._cached_timing = self.for_checker = None

    def rewriter_class(self) -> type[Rewriter]:
        """Import what makes and changes its operations, which only some levels need."""
        from vliwsched.isa.rewriter import Rewriter

        return Rewriter

    def as_written(self, block: Block) -> list[Bundle]:
        """Return the bundles that a block's text has."""
        return block.bundles

    def needs_fitting(self, program: Program) -> bool:
        """Whether a file leaves it to us to form its bundles, and so cannot run as it is."""
        return False

    def may_fill(self, op: Op, branch: Op) -> bool:
        """Whether ``op`` may stand in the delay slots of ``branch``."""
        return True

    def sets_return_address(self, op: Op) -> bool:
        """Whether ``op`` gives a call that does not link the label at which to come back."""
        return False

    def has_temporary(self, op: Op) -> bool:
        """Whether ``op`` has a form whose first result only its own bundle sees."""
        return False

    def with_temporary(self, bundle: Bundle, op: Op) -> Bundle | None:
        """Return ``bundle`` with that form of ``op``, and the readers of its result to match."""
        return None

    def stand_in(self, op: Op, renamed: bool) -> Op:
        """What to show `demand` and `broken_rule` before registers are chosen.

        It clashes with no other over a register. If it may be ``renamed``, it needs as much as
        ``op`` could on any registers.
        """
        return op

    def shape(self, stand_in: Op) -> Hashable:
        """A key that is equal for stand-ins which `broken_rule` cannot tell apart."""
        return stand_in

    def words(self, block: Block) -> int:
        """The size of a block's code, before any branch is lengthened."""
        return sum(op.words for op in block.ops)

    def layout_faults(self, function: Function, original: Function) -> list[Note]:
        """List what only shows once a schedule of ``original`` is laid out: a branch too far."""
        return []

    def general_register(self, cluster: int) -> str:
        """Name any general register of a cluster, or "" if the next two methods need none."""
        return ""

    def load_immediate(self, op: Op, register: str) -> tuple[Op, Op] | None:
        """Return a move of the long immediate of ``op`` to ``register``, and ``op`` using that."""
        return None

    def copy_through(self, target: str, source: str, general: str) -> list[Op] | None:
        """Return a copy by way of a general register, for a file that has no move of its own."""
        return None

    def out_of_range(self, function: Function) -> dict[Op, Op]:
        """Map each branch of `layout_faults` to a form for which `broken_rule` keeps room."""
        return {}
