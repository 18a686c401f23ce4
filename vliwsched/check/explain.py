"""Trace a difference between two symbolic runs back to the operation that causes it."""

from __future__ import annotations

from collections.abc import Mapping

from vliwsched.check.execute import Step
from vliwsched.check.fault import Fault, cite, quote
from vliwsched.program.operation import Op
from vliwsched.support.classes import NamedTuple

_STRAY = "a value that the original does not have"


class Strays(NamedTuple):
    """Registers of the schedule that already differed when the logs began."""

    names: Mapping[int, str]
    """By the base of the value that stands for each."""
    blamed: list[str]
    """Those that an explanation has come back to, for the caller to trace further."""


class Explainer:
    """Words for a difference, from the logs of both programs since they last agreed."""

    def __init__(
        self,
        original: list[Step],
        scheduled: list[Step],
        line: int,
        strays: Strays | None = None,
    ) -> None:
        self.original = original
        self.scheduled = scheduled
        self.line = line
        self.strays = strays or Strays({}, [])
        self._known = {v for step in original for v in (*_made(step), *step.operands.values())}
        self._events = {step.event for step in original}
        self._makers = {value: step for step in reversed(scheduled) for value in _made(step)}

    def register(self, name: str, expected: int, found: int, where: str) -> Fault:
        """Explain why a register holds ``found`` at the place that ``where`` names."""
        maker = self._makers.get(found)
        if maker and found not in self._known:
            return self.step(maker)
        return Fault(
            maker.op.line if maker else self.line,
            f"{where}, {name} holds {self._source(found, name, self.scheduled)}; in the "
            f"original it holds {self._source(expected, name, self.original)}",
        )

    def memory(self, expected: int, found: int, where: str) -> Fault:
        """Explain why the events are ``found``."""
        for step in self.scheduled:
            if step.event & found & ~expected:
                return self.step(step, where)
        for step in self.original:
            if step.event & expected & ~found:
                return Fault(self.line, f"{where}, the original's {cite(step.op)} is missing")
        return Fault(self.line, f"{where}, memory differs from the original's")

    def operation(self, op: Op) -> Fault:
        """Explain why the last run of ``op`` has no equal in the original."""
        for step in reversed(self.scheduled):
            if step.op is op:
                return self.step(step)
        return Fault(op.line, f"{quote(op)} does not do what the original does here")

    def load(self, op: Op) -> Fault:
        """Explain a load from an address that the original does not access."""
        for step in reversed(self.scheduled):
            if step.op is op and not self._known.issuperset(step.operands.values()):
                if self._twin(step):
                    return self.step(step)
                break
        return Fault(
            op.line,
            f"{quote(op)} may fault where the original does not: a load that the original "
            "might not execute must be dismissible, guarded, or of a known object",
        )

    def step(self, step: Step, where: str = "") -> Fault:
        """Blame the first operation, among those that lead to ``step``, that went wrong."""
        seen = set()
        while id(step) not in seen:
            seen.add(id(step))
            foreign = [v for v in step.operands.values() if v not in self._known]
            step = next((self._makers[v] for v in foreign if v in self._makers), step)
        return Fault(step.op.line, f"{quote(step.op)} {self._cause(step, where)}")

    def _cause(self, step: Step, where: str) -> str:
        for name, value in step.operands.items():
            if self._is_stray(value):
                return f"reads {name}, which holds {_STRAY}"
        twin = self._twin(step)
        if step.rival and not (twin and twin.rival) and not self._known.issuperset(step.merged):
            return f"shares its bundle with {cite(step.rival)}, which writes the same register"
        if twin is None:
            if step.event in self._events and step.event:
                return f"has run {where}, but not in the original"
            what = "stores" if step.op.access and step.op.access.stores else "computes"
            return f"{what} something that the original does not"
        for name, value in step.operands.items():
            if twin.operands.get(name, value) != value:
                return (
                    f"finds in {name} {self._source(value, name, self.scheduled)}; in the "
                    f"original it finds {self._source(twin.operands[name], name, self.original)}"
                )
        for mine, log in (step.version, self.scheduled), (twin.version, self.original):
            for other in log:
                if other.event & mine & (step.version ^ twin.version):
                    verb = "follows" if log is self.scheduled else "no longer follows"
                    return (
                        f"{verb} {cite(other.op)}, unlike in the original; accesses that may "
                        "overlap, or are volatile, must keep their order"
                    )
        if step.op.alias_info != twin.op.alias_info:
            return "claims facts about its address that the original does not"
        return "runs where the original does not run it"

    def _twin(self, step: Step) -> Step | None:
        """Return the original's run of the same operation, as far as its text tells."""
        text = str(step.op).replace(".new", "")
        twins = [other for other in self.original if str(other.op).replace(".new", "") == text]
        matched = {(other.results, other.event) for other in self.scheduled}
        unmatched = [other for other in twins if (other.results, other.event) not in matched]
        return next(iter(unmatched or twins), None)

    def _is_stray(self, value: int) -> bool:
        if name := self.strays.names.get(value >> 32):
            self.strays.blamed.append(name)
        return bool(name)

    def _source(self, value: int, name: str, log: list[Step]) -> str:
        if log is self.scheduled and self._is_stray(value):
            return _STRAY
        makers = [step.op for step in log if value in _made(step)]
        makers.sort(key=lambda op: name not in op.writes)
        if makers:
            return f"the result of {cite(makers[0])}"
        writers = [step.op for step in log if name in (*step.op.writes, *step.op.sticky)]
        return f"the value from before {cite(writers[0])}" if writers else "an earlier value"


def _made(step: Step) -> tuple[int, ...]:
    return step.results + step.merged
