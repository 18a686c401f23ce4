"""What both comparisons know about a function before they run it."""

from __future__ import annotations

from vliwsched.check.aliasing import ENTRY_STACK
from vliwsched.check.execute import Executor, State, Watched
from vliwsched.check.flow import Flow
from vliwsched.check.frame import Frame
from vliwsched.check.graph import Graph
from vliwsched.check.memory import Memory
from vliwsched.check.terms import SYMBOL, Terms, plus, registers
from vliwsched.isa.dialect import Dialect
from vliwsched.program.hints import loop_hints
from vliwsched.program.model import Function, Program


class Setting:
    """The original function, with the facts that are taken from it alone."""

    def __init__(self, original: Function, dialect: Dialect, program: Program, strict: bool):
        self.original = original
        self.dialect = dialect
        self.program = program
        self.strict = strict
        self.flow = Flow(original)
        self.frame = Frame(self.flow, dialect.stack_registers)
        self.terms = Terms()
        self._stack = self.terms.make((SYMBOL, ENTRY_STACK))
        watched = dialect.stack_registers and not program.fragment
        self.stack_pointer = dialect.stack_registers[0] if watched else None
        self.watched = Watched(self.stack_pointer, program.reserved, dialect.written_order)

    def adopt_private_frame(self, scheduled: Function) -> bool:
        """Take the frame as private, and say so, if only the schedule makes no pointer into it.

        Such a pointer of the original's is dead, or else the two will be found to differ.
        """
        if self.frame.private or not self.stack_pointer:
            return False
        self.frame.private = Frame(Flow(scheduled), self.dialect.stack_registers).private
        return self.frame.private

    def executor(self) -> Executor:
        """Return an executor for a stretch at whose start both programs have the same memory."""
        memory = Memory(self.terms, self.program.symbols, self.frame.private, self.strict)
        return Executor(memory, self.watched)

    def take_promises(self, block: int, state: State, executor: Executor) -> None:
        """If a stretch starts in a loop of the original, apply that loop's `noalias` hints."""
        if block in self._promises:
            values = state.registers
            executor.memory.promise([(values[a], values[b]) for a, b in self._promises[block]])

    _cached_graph: Graph | None = None

    @property
    def graph(self) -> Graph:
        """The shape of the original."""
        if self._cached_graph is None:
            self._cached_graph = Graph(self.flow)
        return self._cached_graph

    _cached_promises: dict[int, tuple[tuple[str, str], ...]] | None = None

    @property
    def _promises(self) -> dict[int, tuple[tuple[str, str], ...]]:
        if self._cached_promises is None:
            blocks = self.original.blocks
            self._cached_promises = {
                i: pairs
                for header, members in self.graph.innermost_loops.items()
                if (pairs := loop_hints(blocks[header]).noalias)
                for i in members
            }
        return self._cached_promises

    def frame_values(self, block: int) -> dict[str, int]:
        """Return the registers that point into the frame when one of its blocks starts."""
        pointers = self.frame.pointers.get(block, {})
        return {name: plus(self._stack, at) for name, at in pointers.items()}

    def state(self, block: int) -> State:
        """Return the most general state in which one of its blocks starts."""
        return State(registers(self.terms, self.frame_values(block)))
