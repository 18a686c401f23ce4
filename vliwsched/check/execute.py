"""Run bundles on symbols."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Final, NamedTuple

from vliwsched.check.aliasing import ENTRY_STACK, Location
from vliwsched.check.memory import Memory
from vliwsched.check.terms import (
    COMBINED,
    FALSE,
    LOW,
    PLACE,
    STICKY,
    TRUE,
    UNKNOWN,
    Registers,
    in_order,
    registers,
)
from vliwsched.program.comparisons import COMPARISONS
from vliwsched.program.model import Bundle
from vliwsched.program.operation import AND, MEMORY, SELECT, TEMPORARY, XOR, Op, commutes
from vliwsched.semantics.linear import signed

_NONE: Final[Mapping[tuple[str, int], Op | None]] = {}


class Touch:
    """One executed access, in a list that runs backwards."""

    def __init__(
        self,
        op: Op,
        address: int,
        location: Location,
        guard: int,
        stack: int,
        pops: int,
        pushes: tuple[Op, ...],
        earlier: Touch | None,
        with_push: bool = False,
    ) -> None:
        self.op = op
        self.address = address
        self.location = location
        self.guard = guard
        self.stack = stack
        """The stack pointer; if its bundle pushes a frame of known size, the new one."""
        self.pops = pops
        self.pushes = pushes
        """`State.pops` and `State.pushes` as it starts."""
        self.earlier = earlier
        self.with_push = with_push
        """Its own bundle may push a frame."""


class State:
    """What a program has computed."""

    def __init__(
        self,
        registers: Registers,
        memory: int = 0,
        touches: Touch | None = None,
        pops: int = 0,
        pushes: tuple[Op, ...] = (),
        reserved: Mapping[tuple[str, int], Op | None] = _NONE,
    ) -> None:
        self.registers = registers
        self.memory = memory
        """The mask of the events so far."""
        self.touches = touches
        self.pops = pops
        """How often the stack pointer may have risen."""
        self.pushes = pushes
        """The operations by which it may have fallen."""
        self.reserved = reserved
        """Each value that a reserved register has been given, and by what."""

    def copy(self) -> State:
        """Return a state that can go another way."""
        values = registers(self.registers.terms, self.registers)
        return State(values, self.memory, self.touches, self.pops, self.pushes, self.reserved)

    def accesses(self) -> Iterator[Touch]:
        """Yield the accesses, the latest first."""
        touch = self.touches
        while touch:
            yield touch
            touch = touch.earlier


class Exit:
    """An executed branch."""

    def __init__(self, op: Op, condition: int, operand: int) -> None:
        self.op = op
        self.condition = condition
        self.operand = operand
        """Stands for what it was given: a computed target, the number of a trap."""


class Step(NamedTuple):
    """An executed operation, for those who ask `Executor.log` to keep them."""

    op: Op
    operands: dict[str, int]
    results: tuple[int, ...]
    version: int
    event: int
    condition: int
    """That of a branch or a guard, without its sign."""
    merged: tuple[int, ...] = ()
    """What its registers hold after the bundle, if guards or other writers have a say."""
    rival: Op | None = None
    """Another operation of its bundle that writes one of them."""


class Record(NamedTuple):
    """What each operation left, for those who ask `Executor.record` to keep it."""

    values: dict[tuple[object, str], int]
    events: dict[Op, int]
    updates: dict[Op, int]
    """Of sticky bits."""


class Watched(NamedTuple):
    """What an interrupt may rely on at any time."""

    stack_pointer: str | None
    reserved: frozenset[str]
    written_order: Callable[[Bundle], list[Op] | None]
    """`Dialect.written_order`."""


_Write = tuple[str, int, int, Op]
"""A register, its value, the condition under which it is written, and the writer."""


class Executor:
    """Runs either program in one stretch of code, under the conditions that are `assumed`."""

    def __init__(self, memory: Memory, watched: Watched) -> None:
        self.memory = memory
        self.terms = memory.terms
        self.stack_pointer, self.reserved, self._written_order = watched
        self.outdated: Collection[tuple[Op, int]] = ()
        """Loads, with their addresses, whose results equal no others."""
        self.reloaded: Op | None = None
        """One of those, if any has run."""
        self.assumed: frozenset[int] = frozenset()
        self.selectors: dict[int, None] = {}
        """The conditions on which some value or event has come to depend."""
        self.narrows = True
        """Whether a guarded operation's operands are simplified by its guard. That matches it
        with the arm of a diamond, but hides that an unguarded access has the same base."""
        self.narrowed: dict[int, None] = {}
        """The guards that have so changed an address."""
        self.context = TRUE
        """The condition under which the present block runs, inside a merged diamond."""
        self.log: list[Step] | None = None
        self.record: Record | None = None

    def run(self, bundles: Sequence[Bundle], state: State) -> list[Exit]:
        """Change ``state`` as the bundles do, and return their branches in order."""
        exits: list[Exit] = []
        values, stack_pointer = state.registers, self.stack_pointer
        for bundle in bundles:
            if not bundle:
                continue
            writes: list[_Write] = []
            before = state.touches
            ops = bundle
            for op in bundle:
                if op.bypassed or (op.access and op.access.stores):
                    ops = _in_order_of_effect(bundle) if len(bundle) > 1 else bundle
                    break
            for op in ops:
                self._execute(op, state, writes, exits)
            if len(exits) > 1:
                self._try_in_order(bundle, exits, writes)
            new = {}
            for name, value, guard, _ in writes:
                if guard == TRUE:
                    new[name] = value
            if len(new) != len(writes):
                new = {write[0]: self._written(write[0], writes, values) for write in writes}
                if self.log:
                    _log_merges(self.log, writes, new)
            if stack_pointer in new:
                self._move_stack(state, new[stack_pointer], before, bundle)
            if self.reserved and not self.reserved.isdisjoint(new):
                own = [write for write in writes if write[0] in self.reserved]
                given = {(name, value): op for name, value, _, op in own}
                state.reserved = {
                    **{(r, new[r]): None for r, _ in given},
                    **state.reserved,
                    **given,
                }
            for name, value in new.items():
                if not name.endswith(TEMPORARY):
                    values[name] = value
            if self.record:
                self.record.values.update({(op, name): new[name] for name, _, _, op in writes})
                for name, result, guard, op in writes:
                    if guard != TRUE:  # what it gives if it acts
                        self.record.values[(op,), name] = result
        return exits

    def past_return(self, bundles: Sequence[Bundle], state: State, passed: Sequence[int]) -> State:
        """Return the state on the way past a block's conditional return, given the conditions that
        were ``passed``: the frame that it would have popped is still there."""
        last = bundles[-1] if bundles and passed else ()
        names = [r for op in last if op.branch and op.branch.kind == "return" for r in op.writes]
        if names:
            state = state.copy()
            for name in names:
                state.registers[name] = self.terms.under(passed[-1], state.registers[name])
        return state

    def resolve(self, condition: int) -> int:
        """Return TRUE or FALSE if ``condition`` is decided, else itself."""
        if condition in self.assumed:
            return TRUE
        if -condition in self.assumed:
            return FALSE
        self.selectors[abs(condition)] = None
        return condition

    def _execute(self, op: Op, state: State, writes: list[_Write], exits: list[Exit]) -> None:
        terms = self.terms
        linear = terms.linear
        values: Mapping[str, int] = state.registers
        guard = condition = TRUE
        if op.bypassed or op.guard:
            values, condition = self._operands(op, state, writes)
            if op.guard and (op.writes or op.access or op.sticky):
                guard = self.resolve(condition)
                if guard == FALSE:
                    if op.branch:
                        exits.append(Exit(op, condition, 0))
                    return
        forms = op.values
        version = event = 0
        if len(forms) == 1 and forms[0] and not (op.access or op.branch or op.sticky):
            results: tuple[int, ...] = (linear(forms[0], values),)
        else:
            arguments = tuple([linear(form, values) for form in op.inputs])
            if commutes(op.function):
                arguments = in_order(arguments)
            if op.sticky:
                arguments += tuple([terms.split_sticky(state.registers[r])[0] for r in op.sticky])
                self._stick(op, arguments, guard, state, writes)
            if op.access:
                arguments, version, event = self._access(op, arguments, values, guard, state)
            if op.branch:
                if op.branch.conditional and not op.guard:
                    condition = terms.test(op.function, arguments)
                    if self.record and op.function.startswith("cmp.") and len(arguments) == 2:
                        self._record_predicates(self.record, op, arguments)
                exits.append(Exit(op, condition, terms.make((op.function, -1, *arguments))))
            if op.function == SELECT and len(arguments) == 1 + 2 * len(op.writes):
                results = self._select(arguments)
            elif forms or len(op.writes) != 1:
                results = tuple([
                    linear(form, values) if form else terms.make((op.function, k, *arguments))
                    for k, form in enumerate(forms or [None] * len(op.writes))
                ])  # fmt: skip
            elif op.function == AND:
                results = (terms.masked(*arguments),)
            elif op.function.startswith(XOR):
                if inner := op.function.removeprefix(XOR):
                    results = (terms.xor([arguments[0], terms.make((inner, 0, *arguments[1:]))]),)
                else:
                    results = (terms.xor(arguments),)
            elif op.function == "cmpne" and arguments[1:] == (0,) and arguments[0] in terms.flags:
                results = (terms.flags[arguments[0]],)
            else:
                results = (terms.make((op.function, 0, *arguments)),)
        if len(results) == 1:
            writes.append((op.writes[0], results[0], guard, op))
        else:
            writes += [(r, value, guard, op) for r, value in zip(op.writes, results, strict=True)]
        if self.log is not None:
            operands = {name: values[name] for name in op.reads}
            self.log.append(Step(op, operands, results, version, event, abs(condition)))

    def _try_in_order(self, bundle: Bundle, exits: list[Exit], writes: list[_Write]) -> None:
        """Sort a bundle's branches; each writes only if those before it are not taken."""
        exits.sort(key=lambda taken: bundle.index(taken.op) if taken.op in bundle else -1)
        for earlier, later in pairwise(exits):
            for k, (name, value, guard, op) in enumerate(writes):
                if op is later.op and guard == TRUE:
                    writes[k] = name, value, self.resolve(-earlier.condition), op

    def _operands(
        self, op: Op, state: State, writes: list[_Write]
    ) -> tuple[Mapping[str, int], int]:
        """Return the registers as a guarded or forwarding operation sees them, and its guard."""
        old = state.registers
        values = {
            r: self._written(r, writes, old) if r in op.bypassed else old[r] for r in op.reads
        }
        if not op.guard:
            return values, TRUE
        condition = self.terms.condition(values[op.guard.register])
        if not op.guard.sense:
            condition = -condition
        if op.branch or not self.narrows:
            return values, condition
        narrow = {name: self.terms.under(condition, value) for name, value in values.items()}
        form = op.access.address if op.access else None
        if form and any(narrow[name] != values[name] for name, _ in form.registers):
            self.narrowed[abs(condition)] = None
        return narrow, condition

    def _record_predicates(self, record: Record, branch: Op, arguments: tuple[int, ...]) -> None:
        """Offer what a schedule may hold that has parted a branch's comparison from it."""
        relation = COMPARISONS.get(branch.function, ("",))[0]
        for name, (other, _, _) in COMPARISONS.items():
            for step in (1, -1) if other == relation and name.startswith("cmp.") else ():
                pair = in_order(arguments) if commutes(name) else arguments[::step]
                record.values[(branch, step), name] = self.terms.make((name, 0, *pair))

    def _select(self, arguments: tuple[int, ...]) -> tuple[int, ...]:
        condition = self.resolve(self.terms.condition(arguments[0]))
        count = len(arguments) // 2
        if arguments[1:] == (1, 0) and abs(condition) != TRUE:
            self.terms.flags[self.terms.choose(condition, 1, 0)] = arguments[0]
        return tuple(
            self.terms.choose(condition, arguments[1 + k], arguments[1 + count + k])
            for k in range(count)
        )

    def _access(
        self,
        op: Op,
        arguments: tuple[int, ...],
        values: Mapping[str, int],
        guard: int,
        state: State,
    ) -> tuple[tuple[int, ...], int, int]:
        """Load or store. Return the arguments with the bytes read, the version and the event."""
        assert op.access is not None
        form, size, loads, stores, _, grain = op.access
        terms, memory = self.terms, self.memory
        if form is None:
            address = terms.make((UNKNOWN, *[values[name] for name in op.reads]))
        else:
            address = terms.linear(form, values)
        location = memory.locate(address, size, op.alias_info, grain)
        version = memory.version(state.memory, location, guard)
        if memory.gaps is not None and version and not memory.is_ordered(location):
            version &= ~memory.parted(version, terms.masked(address, -grain & LOW), size)
        if self.context != TRUE:
            guard = terms.both(self.context, guard)
        # The facts are part of the term, so an access that claims others matches nothing.
        place = terms.make((PLACE, address, size, op.alias_info, version))
        if self.outdated and (op, address) in self.outdated:
            place, self.reloaded = terms.make((UNKNOWN, PLACE, place)), op
        event = 0
        if stores or (loads and memory.is_ordered(location)):
            event = memory.event((op.function, place, guard, arguments), location, stores, guard)
            state.memory |= event
            if stores and memory.gaps is not None:
                memory.stored[event] = terms.masked(address, -grain & LOW), size
            if self.record:
                self.record.events[op] = event
        stack = state.registers[self.stack_pointer] if self.stack_pointer else 0
        state.touches = Touch(
            op, address, location, guard, stack, state.pops, state.pushes, state.touches
        )
        return (*arguments, place) if loads else arguments, version, event

    def _stick(
        self, op: Op, arguments: tuple[int, ...], guard: int, state: State, writes: list[_Write]
    ) -> None:
        """Add to the sets of updates that status registers have had."""
        terms = self.terms
        update = terms.make((op.function, -2, *arguments)), guard
        bit = 1 << self.memory.updates.setdefault(update, len(self.memory.updates))
        if self.record:
            self.record.updates[op] = bit
        for name in op.sticky:
            status = state.registers[name]
            for k, (written, value, _, writer) in enumerate(writes):
                if written == name and name in writer.sticky:
                    status = value
                    del writes[k]
                    break
            start, updates = terms.split_sticky(status)
            writes.append((name, terms.make((STICKY, start, updates | bit)), TRUE, op))

    def _written(self, name: str, writes: list[_Write], old: Registers) -> int:
        """Return a register's value after a bundle that may write it any number of times."""
        own = [write for write in writes if write[0] == name]
        if len(own) > 1:
            own = [write for write in own if not write[3].yields] or own[-1:]
        if len(own) > 2 or (len(own) == 2 and own[0][2] != -own[1][2]):
            kept = 0 if any(write[2] == TRUE for write in own) else old[name]
            return self.terms.make((COMBINED, kept, *sorted(write[1:3] for write in own)))
        value = old[name]
        for _, result, guard, _ in own:
            value = self.terms.choose(guard, result, value)
        return value

    def _move_stack(self, state: State, stack: int, before: Touch | None, bundle: Bundle) -> None:
        """Count a move of the stack pointer, and place the bundle's accesses around it.

        A move by an unknown amount may go either way, unless it restores an older frame.
        """
        assert self.stack_pointer is not None
        old = state.registers[self.stack_pointer]
        mover = next(op for op in bundle if self.stack_pointer in op.writes)
        known = stack >> 32 == old >> 32
        if known:
            pushes = signed(stack - old) < 0
        else:
            loaded = mover.access and mover.access.loads
            pushes = not loaded and self.terms.named(stack) != ((ENTRY_STACK, 1),)
        state.pushes += (mover,) * pushes
        state.pops += not known or signed(stack - old) > 0
        order = self._written_order(bundle)
        touch = state.touches
        while touch is not None and touch is not before:
            if order is None:
                touch.stack, touch.with_push = stack if known and pushes else old, pushes
            elif order.index(touch.op) > order.index(mover):
                touch.stack, touch.pops, touch.pushes = stack, state.pops, state.pushes
            touch = touch.earlier


def _log_merges(log: list[Step], writes: list[_Write], new: dict[str, int]) -> None:
    for k in range(max(0, len(log) - 2 * len(writes)), len(log)):
        step = log[k]
        if any(op is step.op for *_, op in writes):
            own = step.op.writes
            rivals = (op for name, *_, op in writes if name in own and op is not step.op)
            merged = tuple(new[name] for name in own)
            log[k] = step._replace(merged=merged, rival=next(rivals, None))


def _in_order_of_effect(bundle: Bundle) -> list[Op]:
    """Put producers before those they forward to, and stores after the loads that miss them."""
    order: list[Op] = []
    stores: list[Op] = []
    for op in bundle:
        if op.bypassed:
            break
        (stores if op.access and op.access.stores else order).append(op)
    else:
        return order + stores
    waiting, order = list(bundle), []
    while waiting:
        for ready in waiting:
            if not (ready.bypassed or ready.access) or not _waits(ready, waiting):
                break
        else:
            ready = waiting[0]
        waiting.remove(ready)
        order.append(ready)
    return order


def _waits(op: Op, waiting: list[Op]) -> bool:
    earlier = True
    for other in waiting:
        if other is op:
            earlier = False
        elif op.bypassed and any(name in op.bypassed for name in other.writes):
            return True
        elif op.access and other.access:
            if not op.access.stores:
                if other.access.stores and MEMORY in op.bypassed:
                    return True
            elif earlier if other.access.stores else MEMORY not in other.bypassed:
                return True
    return False
