"""Loops that may wait for a device, an interrupt or another thread to change memory.

Assembly does not mark such a load as volatile. So where the original repeats a load that steers a
branch of its loop, the schedule must repeat it too: an older result does not stand for it.
"""

from __future__ import annotations

from vliwsched.check.execute import State, Touch
from vliwsched.check.graph import Graph
from vliwsched.program.operation import Op
from vliwsched.semantics.linear import Linear


class Waiting:
    """The loads of the original on which its loops may wait."""

    def __init__(self, graph: Graph) -> None:
        self.graph = graph
        self._steering: dict[frozenset[int], set[Op]] = {}

    def skipped(self, block: int, original: State, scheduled: State) -> set[tuple[Op, int]]:
        """Return such loads, with their addresses, that only the original made on its way here."""
        made = {touch.address for touch in scheduled.accesses() if _loads(touch.op)}
        missed = [t for t in original.accesses() if t.address not in made and _may_change(t)]
        if not missed or block not in self.graph.rank:
            return set()
        loop = self.graph.loop(block)
        if loop not in self._steering:
            self._steering[loop] = self._slice(loop)
        return {(touch.op, touch.address) for touch in missed if touch.op in self._steering[loop]}

    def _slice(self, loop: frozenset[int]) -> set[Op]:
        """Return the operations of a loop that its branches depend on."""
        graph = self.graph
        found: set[Op] = set()
        slots: set[Linear | None] = set()
        needed: dict[int, frozenset[str]] = dict.fromkeys(loop, frozenset())
        backwards = sorted(loop, key=graph.rank.__getitem__, reverse=True)
        while True:
            before = len(found), dict(needed)
            for i in backwards:
                names = set[str]().union(*(needed.get(j, ()) for j in graph.flow.successors[i]))
                for bundle in reversed(graph.bundles(i)):
                    ops = _needed_of(bundle, names, slots)
                    names -= {name for op in ops if not op.guard for name in op.writes}
                    names |= {name for op in ops for name in op.reads if name not in op.bypassed}
                    slots |= {op.access.address for op in ops if op.access and op.access.loads}
                    found.update(ops)
                needed[i] |= names
            if before == (len(found), needed):
                return found


def _needed_of(bundle: list[Op], names: set[str], slots: set[Linear | None]) -> list[Op]:
    """List what branches, writes one of ``names``, or stores to one of ``slots``."""
    ops = [
        op
        for op in bundle
        if (op.branch and (op.branch.conditional or op.branch.kind == "indirect"))
        or not names.isdisjoint(op.writes)
        or (op.access and op.access.stores and op.access.address in slots)
    ]
    for op in ops:
        ops += [o for o in bundle if o not in ops and not set(op.bypassed).isdisjoint(o.writes)]
    return ops


def _loads(op: Op) -> bool:
    return bool(op.access and op.access.loads)


def _may_change(touch: Touch) -> bool:
    """A compiler that describes an access also says whether it is volatile."""
    exposed = touch.location.area not in ("constant", "private")
    return exposed and _loads(touch.op) and not touch.op.alias_info.is_complete
