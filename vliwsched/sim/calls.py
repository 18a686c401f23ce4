"""Control passes between the program and the library, by the machine's convention."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from itertools import takewhile
from typing import TYPE_CHECKING, Any, NamedTuple

from vliwsched.program.operation import Op
from vliwsched.semantics.effect import UNDEFINED, Effect
from vliwsched.semantics.expression import evaluate
from vliwsched.sim.image import EXIT, Code
from vliwsched.sim.library import functions
from vliwsched.sim.library.process import Callback, Calling, Words
from vliwsched.sim.memory import Fault, align
from vliwsched.sim.timing import Flight, early
from vliwsched.sim.trace import Jumps, Node

if TYPE_CHECKING:
    from vliwsched.sim.engine import Engine


class Suspended(NamedTuple):
    """A function of the library that waits for one of the program to return, to `EXIT`."""

    name: str
    steps: Calling[Words]
    stack: int
    link: int
    awaits_result: bool = False


def pass_words(engine: Engine, words: Words, registers: Sequence[str]) -> None:
    """Put words in registers, and those for which there are none above the stack pointer."""
    for register, word in zip(registers, words, strict=False):
        engine.registers[register] = word
    for index, word in enumerate(words[len(registers) :]):
        start = engine.registers[engine.convention.stack] + engine.convention.stack_arguments
        engine.image.memory.store(start + 4 * index, 4, word)


def call_back(engine: Engine, waiting: Suspended, callback: Callback) -> None:
    """Set the registers for a function of the program."""
    calls, spilled = engine.convention, len(callback.arguments) - len(engine.convention.arguments)
    alignment = max(calls.stack_align, engine.process.abi.stack_align)
    room = align(calls.stack_arguments + 4 * spilled, alignment) if spilled > 0 else 0
    engine.suspended.append(waiting._replace(awaits_result=callback.has_result))
    engine.registers[calls.stack], engine.registers[calls.link] = waiting.stack - room, EXIT
    pass_words(engine, callback.arguments, calls.arguments)


class Crossing:
    """One branch into the library, in one state of flight. It is the library's `Caller`.

    With a name it is a call. Without one, a function that the library called returns.
    """

    def __init__(self, engine: Engine, code: Code, op: Op, flight: Flight, name: str) -> None:
        self.engine, self.code, self.op, self.name = engine, code, op, name
        self.calls = calls = engine.convention
        self.abi = code.unit.abi
        self.count = 0
        """How often it was taken."""
        self._registers, self._timing = engine.registers, engine.dialect.timing
        self._does = calls.helpers.get(name, name)
        anything = op.but(kind="", delay=0)  # the library reads by no class with its own latency
        self._unready = {
            register: (early(register, producer, -issued, latency), latency + issued)
            for register, producer, issued in flight.results
            if -issued < (latency := self._timing.true_latency(producer, anything, register))
        }
        self._stall = 0
        self._values, self._result = self._registers.values, self._registers.slot(calls.results[0])
        ready = takewhile(lambda register: register not in self._unready, calls.arguments)
        self._ready = list(map(self._registers.slot, ready))
        """The slots of the first arguments, as far as they need no wait."""
        self._returns = self._ways(flight, calls.results[:1], True)
        self._callbacks = self._ways(flight, (*calls.arguments, calls.link), False)

    def _ways(self, flight: Flight, written: Sequence[str], returns: bool) -> list[Jumps]:
        """For each stall, where control goes on after the library has written some registers."""
        flight = flight._replace(results=tuple(r for r in flight.results if r[0] not in written))

        def go_on(idle: int, address: int) -> Node:
            if returns and address in self.engine.image.externals:
                raise Fault("it returns into the library")
            return self.engine.at(self.code, self.op, flight.after(idle), address)

        return [Jumps(partial(go_on, idle)) for idle in range(self._timing.longest)]

    def call(self) -> Node:
        """Run the function."""
        self._enter()
        self.count += 1
        calls, does = self.calls, self._does
        try:
            outcome = (
                functions()[does](self.engine.process)
                if isinstance(does, str)
                else self._apply(does)
            )
            if isinstance(outcome, tuple):
                return self._return(outcome, self._read(calls.link))
            stack, link = self._registers[calls.stack], self._registers[calls.link]
            return self._step(Suspended(self.name, outcome, stack, link), partial(next, outcome))
        except Fault as fault:
            raise self.code.error(self.op, f"in {self.name}: {fault}") from None

    def resume(self) -> Node:
        """Go on with the function that called back."""
        self._enter()
        waiting = self.engine.suspended.pop()
        try:
            result = self._read(self.calls.results[0]) if waiting.awaits_result else 0
            return self._step(waiting, partial(waiting.steps.send, result))
        except Fault as fault:
            raise self.code.error(self.op, f"in {waiting.name}: {fault}") from None

    def _enter(self) -> None:
        process, self._stall = self.engine.process, 0
        process.caller, process.abi, process.taken = self, self.abi, 0

    def _step(self, waiting: Suspended, advance: Callable[[], Callback]) -> Node:
        try:
            callback = advance()
        except StopIteration as done:
            self._registers[self.calls.stack] = waiting.stack
            return self._return(done.value, waiting.link)
        call_back(self.engine, waiting, callback)
        return self._callbacks[self._stall][callback.address]

    def _return(self, results: Words, link: int) -> Node:
        if len(results) == 1:
            self._values[self._result] = results[0]
        else:
            pass_words(self.engine, results, self.calls.results)
        return self._returns[self._stall][link]

    def _apply(self, does: Effect) -> Words:
        values = {register: self._read(register) for register in does.names() if register[0] != "<"}
        for register, value in does.results:
            self._registers[register] = evaluate(value, {**values, UNDEFINED: 0})
        return ()

    def _read(self, register: str) -> int:
        if register in self._unready:
            complaint, wait = self._unready[register]
            if self._timing.exposed:
                raise Fault(complaint)
            self._registers.values[0] -= max(0, wait - self._stall)
            self.engine.waits[self.code.address] += max(0, wait - self._stall)
            self._stall = max(self._stall, wait)
        return self._registers[register]

    def word(self, index: int, is_second: bool) -> int:
        """Return a word of the arguments."""
        if index < len(self._ready) and not is_second:
            return self._values[self._ready[index]]
        calls = self.calls
        if is_second and index <= len(calls.upper) and self.name in calls.helpers:
            self.engine.process.taken -= 1  # the two words of a pair take one place
            return self._read(calls.upper[index - 1])
        if index < len(calls.arguments):
            return self._read(calls.arguments[index])
        offset = calls.stack_arguments + 4 * (index - len(calls.arguments))
        return self.engine.image.memory.load(self._read(calls.stack) + offset, 4)

    def cycles(self) -> int:
        """Return the cycles since the start."""
        return self.engine.cycles()

    def save(self) -> Hashable:
        """Return all that the call must preserve, and where it returns to."""
        names = *self.calls.preserved, self.calls.stack, self.calls.link
        return tuple([(name, self._registers[name]) for name in names]), len(self.engine.suspended)

    def restore(self, saved: Any) -> None:
        """Make the call return as the one that `save` saw."""
        values, depth = saved
        for name, value in values:
            self._registers[name] = value
        del self.engine.suspended[depth:]
