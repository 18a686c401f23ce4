"""Run a linked image: find, check and translate each block when control first reaches it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from types import FrameType
from typing import Any, NoReturn

from vliwsched.isa.dialect import Dialect
from vliwsched.program.operation import Op
from vliwsched.semantics.linear import signed
from vliwsched.sim.calls import Crossing, Suspended, call_back
from vliwsched.sim.formulas import HELPERS
from vliwsched.sim.image import EXIT, Code, Image
from vliwsched.sim.library import functions
from vliwsched.sim.library.control import start
from vliwsched.sim.library.process import Finished
from vliwsched.sim.memory import BASE, MASK, STACK_BYTES, STACK_TOP, Fault
from vliwsched.sim.timing import Flight, StoreBuffer, advance
from vliwsched.sim.trace import HOT, Jumps, Node, Trace
from vliwsched.sim.translate import Body, Exit, Registers, Templates, Translator, base_of
from vliwsched.support.errors import InputError, suggest
from vliwsched.support.figures import count

_TRANSLATED = "<translated code>"


class Engine:
    """One run of a program."""

    def __init__(self, image: Image, dialect: Dialect) -> None:
        self.image = image
        self.dialect = dialect
        self.registers = Registers()
        assert image.info.convention is not None
        self.convention = image.info.convention
        self.process = image.process
        self.suspended: list[Suspended] = []
        self.waits: Counter[int] = Counter()
        """By a block's address, the stalls that depend on its data or on the library."""
        ops = (op for code in image.code.values() for op in code.block.ops)
        kinds = {op.kind for op in ops if op.access and op.access.stores}
        slow = any(map(dialect.machine.has_latency, kinds))
        self._stores = StoreBuffer(dialect) if slow else None
        self._templates: Templates = {}
        self._names: dict[str, Any] = image.memory.views
        self._names.update(HELPERS, __builtins__={"IndexError": IndexError})
        if self._stores:
            self._names.update(load=self._stores.load, store=self._stores.store, waits=self.waits)
        self._nodes: dict[tuple[Code, Flight], Node] = {}
        self._bodies: dict[tuple[Code, tuple[int, ...]], Body] = {}
        self._compiled: dict[str, Callable[..., Callable[[], Node]]] = {}
        self._counters: list[tuple[list[frozenset[Node]], list[int]]] = []
        self._crossings: list[Crossing] = []
        self._limit = 0

    def run(self, entry: Code, argv: Sequence[bytes], max_cycles: int) -> int:
        """Run until the program ends, and return its result."""
        image, values = self.image, self.registers.values
        values[0] = self._limit = max_cycles
        steps = start(self.process, entry.address, argv, image.constructors, image.destructors)
        first = next(steps)
        call_back(self, Suspended("the caller", steps, STACK_TOP, EXIT), first)
        node = self._node(image.code[first.address], Flight())
        try:
            while values[0] >= 0:
                node = node.run()
        except Finished as finished:
            return finished.result
        except (IndexError, Fault) as error:
            raise self._explain(error, node) from None
        cause = f"the program has not ended after {count(max_cycles, 'cycle')}"
        raise (node.code or entry).error(None, cause)

    def cycles(self) -> int:
        """Return the cycles so far."""
        return self._limit - self.registers.values[0]

    def visits(self) -> Counter[Node]:
        """Return how often each block ran, in each state of flight."""
        total: Counter[Node] = Counter()
        for paths, times in self._counters:
            for path, n in zip(paths, times, strict=True):
                for node in path if n else ():
                    total[node] += n
        return total

    def library_calls(self) -> Counter[str]:
        """Return how often each function of the library was called."""
        total: Counter[str] = Counter()
        for crossing in filter(lambda each: each.count, self._crossings):
            total[crossing.name] += crossing.count
        return total

    def _node(self, code: Code, flight: Flight) -> Node:
        node = self._nodes.get((code, flight))
        if node is None:
            node = self._nodes[code, flight] = Node(lambda: self._reach(code, flight), code)
        return node

    def _reach(self, code: Code, flight: Flight) -> Node:
        """Check a block that is about to run for the first time in this state; translate it."""
        node = self._nodes[code, flight]
        if code.block.opaque:
            raise code.error(None, f"this text cannot be run: {code.block.frozen}")
        issues, node.cycles, after, node.stalls = advance(code, flight, self.dialect)
        if (code, issues) not in self._bodies:
            translator = Translator(code, self.image, self.registers, self._stores, self._templates)
            self._bodies[code, issues] = translator.translate(issues)
        node.body = self._bodies[code, issues]
        node.successors = [self._successor(code, way, after) for way in node.body.exits]
        alone = self._compile(node, grow=False)

        def warm_up() -> Node:
            node.visits += 1
            if node.visits <= HOT:
                return alone()
            node.run = self._compile(node, grow=True)
            return node

        node.run = alone if self._stores else warm_up
        return node

    def _compile(self, node: Node, grow: bool) -> Callable[[], Node]:
        trace = Trace(node, grow)
        recursion = self.registers.slot(self.convention.stack) in trace.carried
        if trace.endless and not recursion:
            assert node.code is not None
            cause = "the program never ends: this loop has no exit, and would pass any cycle limit"
            raise node.code.error(None, cause)
        if trace.source not in self._compiled:
            exec(compile(trace.source, _TRANSLATED, "exec"), self._names)
            self._compiled[trace.source] = self._names["make"]
        times = [0] * len(trace.paths)
        self._counters.append((trace.paths, times))
        node.origins = trace.origins
        return self._compiled[trace.source](self.registers.values, times, trace.exits)

    def _successor(self, code: Code, way: Exit, flight: Flight) -> Node | Jumps:
        op = way.op
        if op is None:
            if code.next is not None:
                return self._node(code.next, flight)
            last = code.block.ops[-1] if code.block.ops else None
            return _failure(code, last, "control runs off the end of the code")
        assert op.branch is not None
        flight = flight.closed()
        if way.halts:
            return Node(self._halt, code)
        if op.branch.target is None:
            return Jumps(partial(self.at, code, op, flight))
        return self.at(code, op, flight, self.image.address(op.branch.target, code.unit))

    def _halt(self) -> NoReturn:
        raise Finished(self.registers[self.convention.results[0]])

    def at(self, code: Code, op: Op, flight: Flight, address: int) -> Node:
        """Return where the branch ``op`` goes to."""
        if address in self.image.code:
            return self._node(self.image.code[address], flight)
        name = "" if address == EXIT else self.image.externals.get(address)
        if name is None:
            return _failure(code, op, f"bad address: no label is at 0x{address:08x}")
        if name and not self.image.in_library(name):
            lacking = "; the simulator's library lacks it, so link a file that defines it"
            if name.startswith("_Z"):  # of C++, whose names all look alike
                hint = f"{lacking}, or let clang -O2 inline it"
            else:
                hint = suggest(name, [*functions(), *self.image.exported], 0.75) or lacking
            return _failure(code, op, self.image.why_missing(name, code, hint))
        self._crossings.append(crossing := Crossing(self, code, op, flight, name))
        return Node(crossing.call if name else crossing.resume, code)

    def _explain(self, error: IndexError | Fault, node: Node) -> Exception:
        """Find the operation behind an error in translated code."""
        traceback = error.__traceback__
        while traceback and traceback.tb_frame.f_code.co_filename != _TRANSLATED:
            traceback = traceback.tb_next
        if traceback is None:
            return error
        code, op = node.origins[traceback.tb_lineno]
        if op is None or op.access is None:
            return error
        if isinstance(error, Fault):
            return code.error(op, str(error))
        return self._bad_access(code, op, traceback.tb_frame)

    def _bad_access(self, code: Code, op: Op, frame: FrameType) -> InputError:
        def current(register: str) -> int:
            name = f"r{self.registers.slot(register)}"
            return int(frame.f_locals.get(name, self.registers[register]))

        assert op.access is not None
        where, size, stack = base_of(op), op.access.size, self.convention.stack
        bases = [register for register, _ in where.registers] if where else []
        address = self.image.evaluate(where, code.unit) if where else frame.f_locals["a"]
        address = address + sum(map(current, bases)) & MASK
        in_frame = bases == [stack] or BASE // 2 < address < BASE
        if self.image.memory.holds(address, size):
            cause = f"misaligned address: 0x{address:08x} is not a multiple of {min(size, 4)}"
        elif in_frame and signed(address) < BASE and signed(current(stack)) < BASE:
            cause = f"stack overflow: the stack has {STACK_BYTES >> 20} MB"
        elif name := self.image.external_near(address):
            cause = self.image.why_missing(name, code)
        else:
            cause = f"bad address: 0x{address:08x} is outside the stack, the data and the heap"
        return code.error(op, cause)


def _failure(code: Code, op: Op | None, cause: str) -> Node:
    def fail() -> NoReturn:
        raise code.error(op, cause)

    return Node(fail, code)
