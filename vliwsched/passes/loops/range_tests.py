"""The code that tests, before a loop, that differences of its addresses avoid their ranges."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import NamedTuple

from vliwsched.analysis.streams import Counter, combined, scaled
from vliwsched.analysis.values import Sum, Terms, initial
from vliwsched.isa.rewriter import Relation, Rewriter
from vliwsched.passes.loops.overlap import Gap, Overlap
from vliwsched.passes.loops.trace import LeftAloneError, made
from vliwsched.program.model import Bundle
from vliwsched.program.operation import Guard, Op
from vliwsched.semantics.linear import Linear
from vliwsched.timing.paths import issue_in_order

_made = partial(made, why="the machine cannot test whether its pointers overlap")
_LONGEST_SWEEP = 30
"""A test passes only runs in which a difference moves by less than 2 to this power, so that no sum
in it can wrap round."""


class Condition(NamedTuple):
    """A comparison of a register, and the result that lets the pipelined loop run."""

    relation: Relation
    left: str
    right: str | int
    passes: bool
    ready: int
    """How many of the tests' operations must have run."""


class _TooFewRegistersError(LeftAloneError):
    """The free registers do not hold all that the tests compute."""


class RangeTests:
    """Computes the operands of the tests: all at once, each in a register of its own, or else one
    test after the other in the same few registers."""

    def __init__(
        self,
        overlap: Overlap,
        rewriter: Rewriter,
        free: Sequence[str],
        live: Sequence[str],
        predicate: str,
        known: Mapping[str, Sum],
    ) -> None:
        """``free`` and ``predicate`` are dead at the loop's entry, and ``live`` are the other
        registers like them. ``known`` says what some hold that no addition can read, such as the
        count of a hardware loop."""
        self.rewriter, self.known = rewriter, known
        self.entry, self.streams = overlap.entry, overlap.streams
        self.free, self.live, self.predicate = list(free), live, predicate
        self.ops: list[Op] = []
        """In an order in which they can run one by one."""
        self.conditions: list[Condition] = []
        self._held: dict[Sum, str] = {}
        self._one_by_one = False

    def exclude(self, gaps: Sequence[Gap]) -> None:
        """Add the tests of some gaps. Raises `LeftAloneError`."""
        try:
            self._exclude_all(gaps)
        except _TooFewRegistersError:
            self.ops, self.conditions, self._held, self._one_by_one = [], [], {}, True
            self._exclude_all(gaps)
        self.blocks(self.rewriter.label_prefix + "plain")

    @property
    def cycles(self) -> int:
        """An estimate of what passing the tests takes."""
        timing = self.rewriter.dialect.timing
        return sum(len(issue_in_order(ops, timing)) + 1 for ops in self._operands())

    def blocks(self, label: str) -> list[list[Bundle]]:
        """Return blocks that each jump to ``label`` if a test fails. They are valid but slack."""
        rewriter, blocks = self.rewriter, []
        horizon = rewriter.dialect.timing.horizon
        for ops, condition in zip(self._operands(), self.conditions, strict=True):
            relation, left, right, passes, _ = condition
            test = _made(rewriter.compare(self.predicate, relation, left, right))
            jump = _made(rewriter.jump_if(Guard(self.predicate, not passes), label))
            waits = ([*([] for _ in range(horizon)), [op]] for op in (*ops, test, jump))
            blocks.append([bundle for bundles in waits for bundle in bundles])
        return blocks

    def _operands(self) -> Iterator[list[Op]]:
        """For each condition, the operations that run between it and the one before."""
        done = 0
        for condition in self.conditions:
            ready = condition.ready if self._one_by_one else len(self.ops)
            yield self.ops[done:ready]
            done = ready

    def _exclude_all(self, gaps: Sequence[Gap]) -> None:
        fall = max([0, *(abs(gap.drift) for gap in gaps)])
        counted = self._count(fall) if fall else None
        for gap in gaps:
            self._exclude(gap, counted)

    def _exclude(self, gap: Gap, counted: tuple[Counter, Sum] | None) -> None:
        """A difference that falls must start above its range by as much as it can fall."""
        value, width = (gap.difference, -gap.low), gap.high - gap.low
        limit: Sum = (), width
        if gap.drift > 0:
            value = scaled((gap.difference, -gap.high), -1)
        if counted and (fall := abs(gap.drift)):
            counter, left = counted
            if left[0]:
                steps_over = counter.step > 1 and not counter.must_hit
                limit = combined(((), width + fall * steps_over), left, -(-fall // counter.step))
            else:
                limit = (), width + -(-left[1] // counter.step) * fall
        tested = self._register(value)
        self._compare(tested, self._register(limit) if limit[0] else limit[1], True)

    def _compare(self, left: str, right: str | int, passes: bool) -> None:
        """Add an unsigned comparison. A constant that is too long for it gets a register."""
        if isinstance(right, int) and not self.rewriter.compare(self.predicate, "gtu", left, right):
            right = self._register(((), right))
        self._require("gtu", left, right, passes)

    def _require(self, relation: Relation, left: str, right: str | int, passes: bool) -> None:
        self.conditions.append(Condition(relation, left, right, passes, len(self.ops)))
        self._release(())

    def _count(self, fall: int) -> tuple[Counter, Sum]:
        """Choose the exit that bounds the iterations, and test that no sum will wrap round."""
        for counter in self.streams.counters:
            step, (unknowns, constant) = counter.step, self.entry.at(counter.left)
            most = (1 << max(0, _LONGEST_SWEEP - (-(-fall // step)).bit_length())) - 1
            if not unknowns:
                if 0 <= constant <= most and not (counter.must_hit and constant % step):
                    return counter, ((), constant)
            elif not (counter.must_hit and step & step - 1):
                register = self._register(counter.left)
                if counter.must_hit:
                    bits = ~(most & -step)
                    spare = self._take((((f"<{register}&{bits}>", 1),), 0))
                    self.ops.append(_made(self.rewriter.mask(spare, register, bits)))
                    self._require("eq", spare, 0, True)
                else:
                    self._compare(register, most, False)
                return counter, counter.left
        raise LeftAloneError("no exit bounds how far its pointers move")

    def _register(self, value: Sum) -> str:
        """Return a register that holds a sum of the registers at the loop's top."""
        if value not in self._held:
            total, earlier = Linear(constant=value[1]), list(self._held)
            for part, factor in self._parts(value[0]):
                total = total.plus(part, factor)
            if len(total.registers) == 1 and total == Linear.of(total.registers[0][0]):
                return total.registers[0][0]
            self.ops += self.rewriter.compute(self._take(value), total) or [_made(None)]
            self._release([*earlier, value])
        return self._held[value]

    def _parts(self, terms: Terms) -> Iterator[tuple[Linear, int]]:
        for name, factor in terms:
            if name in self.entry.roundings.meanings:
                yield self._rounded(name), factor
            elif name[0] != "<":
                yield Linear((), ((name, 1),)), factor
            elif name[1:-1] in self.known:
                inner, constant = self.known[name[1:-1]]
                yield Linear(constant=constant), factor
                yield from ((part, factor * times) for part, times in self._parts(inner))
            else:
                yield Linear.of(name[1:-1]), factor

    def _rounded(self, name: str) -> Linear:
        """Round a sum down, unless the code before the loop has left it so."""
        whole: Sum = ((name, 1),), 0
        inner, grain = self.entry.roundings.meanings[name]
        terms, constant = self.entry.at(whole)
        for register in self.live:
            held, offset = self.entry.at((initial(register), 0))
            if held == terms:
                return Linear.of(register, constant - offset)
        if whole not in self._held:
            earlier, source = list(self._held), self._register(inner)
            self.ops.append(_made(self.rewriter.mask(self._take(whole), source, -grain)))
            self._release([*earlier, whole])
        return Linear.of(self._held[whole])

    def _take(self, value: Sum) -> str:
        """Choose a register for a value that is about to be computed."""
        taken = self._held.values()
        register = next((name for name in self.free if name not in taken), None)
        if register is None:
            raise _TooFewRegistersError(
                "too few registers are free to test whether its pointers overlap"
            )
        self._held[value] = register
        return register

    def _release(self, kept: Sequence[Sum]) -> None:
        """If registers are short, free those of all other values."""
        if self._one_by_one:
            self._held = {value: self._held[value] for value in kept}
