"""Reads that see an old value: is each one said rightly, and what does it mean?"""

from __future__ import annotations

from vliwsched.check.fault import Fault, quote
from vliwsched.check.flow import Flow
from vliwsched.isa.dialect import Dialect
from vliwsched.program.model import Bundle, Function
from vliwsched.program.operation import Op
from vliwsched.semantics.linear import Linear


def stale_faults(function: Function, flow: Flow, dialect: Dialect) -> list[Fault]:
    """Check that on every path each such read passes over as many writes as `Op.stale` says."""
    return [
        Fault(op.line, f"{quote(op)} does not always pass over the last {count} writes of {name}")
        for i, block in enumerate(function.blocks)
        for cycle, bundle in enumerate(block.bundles)
        for op in bundle
        for name, count in op.stale
        if _passed(flow, dialect, i, cycle, op, name) != {count}
    ]


def _passed(flow: Flow, dialect: Dialect, i: int, cycle: int, op: Op, name: str) -> set[int]:
    """Count the writes that ``op`` does not see, back along each path.

    It is -1 if they land out of order, or if one lies outside frozen code, which keeps no history.
    """
    blocks, exact = flow.function.blocks, dialect.machine.exact_latencies
    reach = op.delay + (dialect.longest_latency - 1 if exact else 0)
    pending, seen, counts = [(i, cycle, 0, 0, False)], set(), set()
    while pending:
        state = i, cycle, age, count, landed = pending.pop()
        if state in seen:
            continue
        seen.add(state)
        if age == reach:
            counts.add(count)
        elif cycle:
            writers = [other for other in blocks[i].bundles[cycle - 1] if name in other.writes]
            late = {not exact or age + 1 < dialect.latency(w, op, name) for w in writers}
            if True in late and (landed or False in late or not blocks[i].frozen):
                counts.add(-1)
            pending.append((i, cycle - 1, age + 1, count + (True in late), landed or False in late))
        else:
            sources = flow.predecessors[i]
            known = [j for j in sources if j not in flow.calls and j != flow.hub]
            if not i or blocks[i].entered or known != sources:
                counts.add(count)
            pending += [(j, len(blocks[j].bundles), age, count, landed) for j in known]
    return counts or {count for other, count in op.stale if other == name}


def with_history(original: Function, scheduled: Function) -> tuple[Function, Function]:
    """Give the old values registers of their own, which each write shifts along."""
    depths: dict[str, int] = {}
    for function in original, scheduled:
        for name, count in (old for op in function.operations() for old in op.stale):
            depths[name] = max(count, depths.get(name, 0))
    if not depths:
        return original, scheduled
    return _explicit(original, depths), _explicit(scheduled, depths)


def _explicit(function: Function, depths: dict[str, int]) -> Function:
    """Only frozen code has writes that are passed over. Other code does not see the history."""
    flow, blocks = Flow(function), list(function.blocks)
    names = [_older(name, back + 1) for name, depth in depths.items() for back in range(depth)]
    cleared = [Op(f"{n} = 0", "", "", (), (n,), values=(Linear(),), words=0) for n in names]
    for i, block in enumerate(function.blocks):
        bundles = [_shifting(b, depths) for b in block.bundles] if block.frozen else block.bundles
        read_on = i not in flow.calls and any(blocks[j].frozen for j in flow.blocks_after(i))
        if i in flow.hands_over and not (block.opaque or read_on):
            *bundles, last = [bundle for bundle in bundles if bundle] or [[]]
            bundles.append([*cleared, *(op for op in last if set(names).isdisjoint(op.writes))])
        blocks[i] = block if bundles is block.bundles else block.with_bundles(bundles)
    return function.with_blocks(blocks)


def _shifting(bundle: Bundle, depths: dict[str, int]) -> Bundle:
    shifts = [
        Op(
            f"{_older(name, back + 1)} = {_older(name, back)}", "", op.kind,
            (_older(name, back),), (_older(name, back + 1),),
            values=(Linear.of(_older(name, back)),), words=0, line=op.line,
        )
        for name, op in {name: op for op in bundle for name in op.writes}.items()
        for back in range(depths.get(name, 0))
    ]  # fmt: skip
    return [*shifts, *(_reading_history(op) if op.stale else op for op in bundle)]


def _older(name: str, back: int) -> str:
    return f"<{name} before {back} writes>" if back else name


def _reading_history(op: Op) -> Op:
    names = {name: _older(name, back) for name, back in op.stale}

    def renamed(value: Linear) -> Linear:
        for name, factor in value.registers:
            if name in names:
                value = value.plus(Linear.of(name), -factor).plus(Linear.of(names[name]), factor)
        return value

    guard, access = op.guard, op.access
    return op.but(
        reads=tuple([names.get(name, name) for name in op.reads]),
        inputs=tuple(map(renamed, op.inputs)),
        values=tuple([value and renamed(value) for value in op.values]),
        guard=guard and guard._replace(register=names.get(guard.register, guard.register)),
        access=access and access._replace(address=access.address and renamed(access.address)),
        stale=(),
    )
