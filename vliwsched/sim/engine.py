"""Run a linked image: find, check and translate each block when control first reaches it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from functools import partial
from operator import mul
from types import FrameType
from typing import Any, NoReturn

from vliwsched.isa.dialect import Dialect
from vliwsched.program.operation import Op
from vliwsched.semantics.effect import UNDEFINED
from vliwsched.semantics.expression import evaluate
from vliwsched.semantics.linear import signed
from vliwsched.sim.formulas import HELPERS
from vliwsched.sim.hosted import FUNCTIONS
from vliwsched.sim.image import EXIT, Code, Image
from vliwsched.sim.library import Finished, Library
from vliwsched.sim.memory import BASE, MASK, STACK_BYTES, STACK_TOP, Fault
from vliwsched.sim.timing import Flight, StoreBuffer, advance, early
from vliwsched.sim.trace import HOT, Jumps, Node, Trace
from vliwsched.sim.translate import Body, Exit, Registers, Templates, Translator, base_of
from vliwsched.support.errors import InputError, suggest

_TRANSLATED = "<translated code>"


class Engine:
    """One run of a program."""

    def __init__(self, image: Image, dialect: Dialect) -> None:
        self.image = image
        self.dialect = dialect
        self.registers = Registers()
        assert image.info.convention is not None
        self.convention = image.info.convention
        self.library = Library(image.memory, image.long_bits, self.convention.aligned_pairs)
        self.result = 0
        """What the program ended with."""
        ops = (op for code in image.code.values() for op in code.block.ops)
        kinds = {op.kind for op in ops if op.access and op.access.stores}
        slow = any(map(dialect.machine.has_latency, kinds))
        self._stores = StoreBuffer(dialect) if slow else None
        self._templates: Templates = {}
        self._names: dict[str, Any] = image.memory.views
        self._names.update(HELPERS, __builtins__={"IndexError": IndexError})
        if self._stores:
            self._names.update(load=self._stores.load, store=self._stores.store)
        self._nodes: dict[tuple[Code, Flight], Node] = {}
        self._bodies: dict[tuple[Code, tuple[int, ...]], Body] = {}
        self._compiled: dict[str, Callable[..., Callable[[], Node]]] = {}
        self._counters: list[tuple[list[tuple[Code, ...]], list[int]]] = []
        self._stalls: list[list[int]] = []

    def run(self, entry: Code, max_cycles: int) -> int:
        """Run until the program ends, and return the cycles that it took."""
        self.registers[self.convention.stack] = STACK_TOP
        self.registers[self.convention.link] = EXIT
        values = self.registers.values
        values[0] = max_cycles
        node = self._node(entry, Flight())
        try:
            while values[0] >= 0:
                node = node.run()
        except Finished:
            return max_cycles - values[0]
        except (IndexError, Fault) as error:
            raise self._explain(error, node) from None
        cause = f"the program has not ended after {max_cycles:,} cycles, the cycle limit"
        raise (node.code or entry).error(None, cause)

    def counts(self) -> Counter[Code]:
        """Return how often each block ran."""
        total: Counter[Code] = Counter()
        for paths, times in self._counters:
            for path, n in zip(paths, times, strict=True):
                for code in path if n else ():
                    total[code] += n
        return total

    def stalls(self) -> int:
        """Return how long cross paths have stalled the machine."""
        pairs = zip(self._stalls, self._counters, strict=True)
        return sum(sum(map(mul, stalls, times)) for stalls, (_, times) in pairs)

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
        self._stalls.append(trace.stalls)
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
            return Jumps(partial(self._at, code, op, flight))
        return self._at(code, op, flight, self.image.address(op.branch.target, code.unit))

    def _halt(self) -> NoReturn:
        self.result = self.registers[self.convention.results[0]]
        raise Finished

    def _at(self, code: Code, op: Op, flight: Flight, address: int) -> Node:
        """Return where the branch ``op`` goes to."""
        if address in self.image.code:
            return self._node(self.image.code[address], flight)
        name = "exit" if address == EXIT else self.image.externals.get(address)
        if name is None:
            return _failure(code, op, f"bad address: no label is at 0x{address:08x}")
        if address != EXIT and not self.image.in_library(name):
            hint = suggest(name, [*FUNCTIONS, *self.image.exported], 0.75)
            hint = hint or "; the simulator's C library lacks it, so link a file that defines it"
            return _failure(code, op, self.image.why_missing(name, hint))
        return self._library_call(code, op, flight, name, "the caller" if address == EXIT else name)

    def _library_call(self, code: Code, op: Op, flight: Flight, name: str, reader: str) -> Node:
        calls, library, registers = self.convention, self.library, self.registers
        does = calls.helpers.get(name, name)
        arguments = calls.arguments if name == reader else calls.results
        anything = op.but(kind="", delay=0)  # the library reads by no class with its own latency
        unready = {
            register: (early(register, producer, -issued, latency), latency + issued)
            for register, producer, issued in flight.results
            if -issued < (latency := self.dialect.timing.true_latency(producer, anything, register))
        }
        stall = 0

        def read(register: str) -> int:
            nonlocal stall
            if register in unready:
                complaint, wait = unready[register]
                if self.dialect.timing.exposed:
                    raise Fault(complaint)
                registers.values[0] -= max(0, wait - stall)
                stall = max(stall, wait)
            return registers[register]

        def word() -> int:
            """Take the next argument. That of `exit` is the program's result."""
            index, library.taken = library.taken, library.taken + 1
            if index < len(arguments):
                self.result = read(arguments[index])
            else:
                address = read(calls.stack) + calls.stack_arguments + 4 * (index - len(arguments))
                self.result = int.from_bytes(library.memory.read(address, 4), library.memory.order)
            return self.result

        def upper() -> int:
            index = library.taken - 1
            return (
                read(calls.upper[index])
                if index < len(calls.upper) and name in calls.helpers
                else word()
            )

        def routine(library: Library) -> int | tuple[int, ...] | None:
            if isinstance(does, str):
                return FUNCTIONS[does](library)
            values = {register: read(register) for register in does.names() if register[0] != "<"}
            for register, value in does.results:
                registers[register] = evaluate(value, {**values, UNDEFINED: 0})
            return None

        def resume(idle: int, address: int) -> Node:
            if address in self.image.externals:
                raise Fault("it returns into the library")
            left = tuple(result for result in flight.results if result[0] != calls.results[0])
            return self._at(code, op, flight._replace(results=left).after(idle), address)

        returns = [Jumps(partial(resume, idle)) for idle in range(self.dialect.timing.longest)]

        def run() -> Node:
            nonlocal stall
            stall = 0
            library.word, library.upper, library.taken = word, upper, 0
            try:
                result = routine(library)
                results = (result,) if isinstance(result, int) else result or ()
                for register, value in zip(calls.results, results, strict=False):
                    registers[register] = value
                link = read(calls.link)
                return returns[stall][link]
            except Fault as fault:
                raise code.error(op, f"in {reader}: {fault}") from None

        return Node(run, code)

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
            cause = self.image.why_missing(name)
        else:
            cause = f"bad address: 0x{address:08x} is outside the stack, the data and the heap"
        return code.error(op, cause)


def _failure(code: Code, op: Op | None, cause: str) -> Node:
    def fail() -> NoReturn:
        raise code.error(op, cause)

    return Node(fail, code)
