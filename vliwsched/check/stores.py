"""On an exposed machine whose stores take more than a cycle: is each one waited for?"""

from __future__ import annotations

from vliwsched.check.execute import Executor, State, Touch
from vliwsched.check.fault import Fault, cite, quote
from vliwsched.check.setting import Setting
from vliwsched.isa.dialect import Dialect
from vliwsched.program.model import Function, Program

_Flight = tuple[Touch, int, int]
"""A store, its cycle, and the cycle from which a load sees it."""


def store_faults(function: Function, dialect: Dialect, program: Program) -> list[Fault]:
    """Check the distance from each store to the accesses that may touch its bytes."""
    machine = dialect.machine
    if machine.interlocks or machine.longest_latency == 1:
        return []
    slow = [
        i
        for i, block in enumerate(function.blocks)
        for bundle in block.bundles
        for op in bundle
        if op.access and op.access.stores and dialect.store_lags(op)[0] > 1
    ]
    if not slow:
        return []
    stores = _Stores(Setting(function, dialect, program, False))
    for i in dict.fromkeys(slow):
        stores.follow(i)
    return list(stores.faults)


class _Stores:
    def __init__(self, setting: Setting) -> None:
        self.setting = setting
        self.blocks, self.flow = setting.original.blocks, setting.flow
        self.faults: dict[Fault, None] = {}

    def follow(self, first: int) -> None:
        """Check one block's stores, into its successors until they have landed."""
        flow, executor = self.flow, self.setting.executor()
        state = self.setting.state(first)
        pending = [(first, state, self._scan(first, executor, state, [], True), frozenset[int]())]
        while pending:
            i, state, flights, empty = pending.pop()
            if flights and i in flow.hands_over:
                op = flights[0][0].op
                message = f"{quote(op)} has not reached memory when other code gets control"
                self.faults[Fault(op.line, message)] = None
            elif flights:
                for j in flow.successors[i]:
                    if j not in empty:
                        after = state.copy()
                        left = self._scan(j, executor, after, flights, False)
                        passed = frozenset() if self.blocks[j].bundles else empty | {j}
                        pending.append((j, after, left, passed))

    def _scan(
        self, i: int, executor: Executor, state: State, flights: list[_Flight], whole: bool
    ) -> list[_Flight]:
        """Check a block against ``flights``, and if ``whole`` against its own stores."""
        bundles = self.blocks[i].bundles
        for cycle, bundle in enumerate(bundles):
            flights = [flight for flight in flights if flight[2] > cycle]
            if not (flights or whole):
                break
            state.touches = None
            executor.run([bundle], state)
            issued = []
            for touch in state.accesses():
                assert touch.op.access is not None
                lands = cycle
                if touch.op.access.stores:
                    lands += self.setting.dialect.store_lags(touch.op)[0]
                    issued.append((touch, cycle, lands))
                for store, at, landed in flights:
                    early = touch.op.access.loads or lands < landed
                    if early and store.location.meets(touch.location):
                        self._report(store, touch, cycle - at, landed - at)
            flights += issued if whole else ()
        length = len(bundles)
        return [(store, at - length, end - length) for store, at, end in flights if end > length]

    def _report(self, store: Touch, touch: Touch, distance: int, latency: int) -> None:
        message = (
            f"{quote(touch.op)} may touch the bytes of {cite(store.op)} at a distance of "
            f"{distance}, but that store's latency is {latency}"
        )
        self.faults[Fault(touch.op.line, message)] = None
