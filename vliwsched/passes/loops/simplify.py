"""Take out of a loop's body what a pipelined loop does not need to do in every iteration."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Mapping, Sequence
from functools import partial

from vliwsched.analysis.graphs import reachable
from vliwsched.analysis.values import Terms, base_register, initial, sums
from vliwsched.isa.rewriter import Rewriter
from vliwsched.passes.loops.body import (
    STEPS_AHEAD,
    Body,
    Conflict,
    Node,
    Ref,
    Stream,
    Value,
    node_of,
    sum_of,
)
from vliwsched.passes.loops.webs import can_share, find_uses, find_webs, loose_values
from vliwsched.program.operation import Op
from vliwsched.semantics.linear import signed


def fold_inductions(body: Body, rewriter: Rewriter) -> None:
    """Step each induction variable once, and let accesses and exits read any instance of it."""
    loose = loose_values(body)
    inductions = {
        initial(name): value
        for name, value in body.final.items()
        if (step := body.iteration.stride(initial(name)))
        and _step_once(name, value, step, body, loose, rewriter)
    }

    def stream(ref: Ref) -> Stream | None:
        terms, constant = sum_of(ref)
        return Stream(inductions[terms], constant) if terms in inductions else None

    for node in body.nodes:
        for name, ref in list(node.outs.items()):
            if (found := stream(ref)) and rewriter.add(name, found.value.register, 1):
                node.streams[name] = found
                del node.outs[name]
        base = _base(node)
        if base and (found := stream(node.sources[base])):
            register = found.value.register  # it may lie in a cluster that the access cannot read
            near = register == base or rewriter.rename(node.op, {base: register}, {})
            if reach := _reach(node.op, found, rewriter) if near else None:
                node.streams[base] = found._replace(least=reach[0], most=reach[1])
                del node.sources[base]


def _step_once(
    name: str, value: Value, step: int, body: Body, loose: set[Value], rewriter: Rewriter
) -> bool:
    """Make ``value`` the direct successor of its own last instance, if it can be."""
    node = node_of(value)
    op = node.op
    if node.exit or not rewriter.alternatives((name,)) or node.pairs_written:
        return False
    if Ref(value, 1) not in node.sources.values():
        add = rewriter.add(name, name, step)
        if not (add and value in loose and len(node.results) == 1) or op.access or node.needed:
            return False
        if add.words > op.words:
            return False
        node.op = node.early = add.placed(op.alias_info, op.line, op.before, op.comment)
        node.sources, node.pairs_read = {name: Ref(value, 1)}, ()
    if rewriter.dialect.timing.exposed_latency(node.op) > 1:
        return False
    for other in body.nodes if value not in loose else ():
        linked = [*(other.tied if other is not node else ()), *sum(other.pairs_read, ())]
        if any(r in other.sources and other.sources[r].value is value for r in linked):
            return False
    value.step = step
    return True


def _base(node: Node) -> str | None:
    """The register that an access adds its offset to, unless it steps that in place."""
    name = base_register(node.op)
    return None if name in node.tied else name


def split_increments(body: Body, rewriter: Rewriter) -> None:
    """Part accesses from their steps where several step one pointer, and so wait for each other.

    That is done only where `fuse_increments` can give the whole step back to one of them. A single
    access is parted from a step that a test may read, where the next would wait for delay slots.
    """
    is_delayed = any(node.op.delay for node in body.exits)
    read = {
        name for node in body.nodes if is_delayed and not node.op.access for name in node.op.reads
    }
    steppers: dict[str, list[Node]] = {}
    for node in body.nodes:
        name = base_register(node.op)
        if name and any(result == name for result, _, _ in sums(node.op)):
            steppers.setdefault(name, []).append(node)
    for name, nodes in steppers.items():
        step = body.iteration.stride(initial(name))
        plain = [op for node in nodes if (op := rewriter.post_increment(node.op, 0))]
        if (
            not step
            or len(plain) < max(2 - (name in read), len(nodes))
            or not rewriter.post_increment(plain[0], step)
        ):
            continue
        for node, op in zip(nodes, plain, strict=True):
            add = rewriter.add(name, name, next(n for r, _, n in sums(node.op) if r == name))
            assert add is not None
            value, add = node.results.pop(name), add.but(line=op.line)
            value.node = Node(add, node.cycle)
            value.node.sources[name], value.node.results[name] = node.sources[name], value
            value.node.early = add
            node.op, node.tied = op, tuple(r for r in node.tied if r != name)
            body.nodes.insert(body.nodes.index(node) + 1, value.node)
    for index, node in enumerate(body.nodes):
        node.index = index


def fuse_increments(body: Body, rewriter: Rewriter) -> None:
    """Let an access step a pointer that only accesses and exits read."""
    uses = find_uses(body.nodes)
    for node in list(body.nodes):
        for name, (value, offset, _, _) in list(node.streams.items()) if node.op.access else ():
            stepper, address = node_of(value), node.op.access and node.op.access.address
            if stepper.op.access or stepper.needed or len(stepper.results) > 1 or node.op.guard:
                continue
            if not address or offset + address.constant or len(uses[value]) > 1 or value.fixed:
                continue
            op = None if name in node.results else rewriter.post_increment(node.op, value.step)
            if op and op.words <= node.op.words and name == value.register:
                node.op, node.early, node.tied = op, None, (*node.tied, name)
                node.sources[name], node.results[name], value.node = Ref(value, 1), value, node
                del node.streams[name]
                body.nodes.remove(stepper)


def _reach(op: Op, stream: Stream, rewriter: Rewriter) -> tuple[int, int] | None:
    """The least and the most steps by which the base may be ahead."""
    fits = partial(_can_be_ahead, op, stream, rewriter)
    inner = next(filter(fits, (0, 1)), None)
    if inner is None:
        return None
    least, most = [
        steps[0] if fits(steps[0]) else steps[bisect_left(steps, True, key=fits)]
        for steps in (range(-STEPS_AHEAD, inner + 1), range(STEPS_AHEAD, inner - 1, -1))
    ]
    return least, most


def _can_be_ahead(op: Op, stream: Stream, rewriter: Rewriter, steps: int) -> bool:
    return rewriter.can_displace_freely(op, signed(stream.offset - steps * stream.value.step))


def share_bases(body: Body, rewriter: Rewriter) -> None:
    """Let accesses whose bases differ by a constant use the first of them."""
    first: dict[Terms, Ref] = {}
    loose = loose_values(body)
    for node in body.nodes:
        base = _base(node)
        if base is None or base not in node.sources:
            continue
        ref = node.sources[base]
        terms, constant = sum_of(ref)
        shared = first.get(terms)
        if shared is None:
            if ref.value in loose or ref.value.node is None:
                first[terms] = ref
        elif shared != ref and _interchangeable(base, shared.value.register, rewriter):
            moved = rewriter.displace_freely(node.op, signed(constant - sum_of(shared)[1]))
            if moved:
                node.op, node.sources[base] = moved, shared
                node.early = node.early and rewriter.speculate(moved)


def _interchangeable(one: str, other: str, rewriter: Rewriter) -> bool:
    return (other,) in rewriter.alternatives((one,)) and (one,) in rewriter.alternatives((other,))


def bypass_copies(body: Body, rewriter: Rewriter, farthest: int) -> None:
    """Let readers of a copy read its source, up to ``farthest`` iterations back."""
    readers: dict[Value, list[tuple[dict[str, Ref], str]]] = {}
    for node in body.nodes:
        for table in node.sources, node.outs:
            for name, ref in table.items():
                readers.setdefault(ref.value, []).append((table, name))
    loose = loose_values(body)
    narrow = {id(node.sources): rewriter.restricted(node.op) for node in body.nodes}
    for node in list(body.nodes):
        copied = _copied(node)
        homes: dict[tuple[Value, int], str] = {}
        changes = []
        for value, (source, distance) in copied.items():
            uses = readers.get(value, [])
            depth = max((table[name].distance for table, name in uses), default=0)
            own = {distance + n: value.homes[n] for n in range(1, depth + 1)}
            if (
                source in copied
                or value.fixed
                or (source.fixed and source.node)
                or (source.step and value not in loose)
                or not _interchangeable(value.register, source.register, rewriter)
                or distance + depth > (farthest if source.node else 0)
                or any(source.homes.get(n, home) != home and _read_from(source, n, readers)
                       for n, home in own.items())
                or any(homes.setdefault((source, n), home) != home for n, home in own.items())
                or any(source.register not in narrow[id(table)].get(name, [source.register])
                       for table, name in uses if source.fixed and id(table) in narrow)
            ):  # fmt: skip
                break
            changes += [(table, name, table[name], source, distance) for table, name in uses]
        else:
            for table, name, old, source, distance in changes:
                table[name] = Ref(source, old.distance + distance)
            linked = not all(
                v in loose and (s in loose or not s.node) for v, (s, _) in copied.items()
            )
            if linked and not can_share([other for other in body.nodes if other is not node]):
                for table, name, old, _, _ in changes:
                    table[name] = old
                continue
            for (source, n), home in homes.items():
                source.homes[n] = home
            for value, (source, _) in copied.items():
                readers[source] += readers.pop(value, [])
            if copied:
                body.nodes.remove(node)
                loose = loose_values(body) if linked else loose
                for ref in node.sources.values():
                    readers[ref.value] = [r for r in readers[ref.value] if r[0] is not node.sources]


def _read_from(
    value: Value, distance: int, readers: dict[Value, list[tuple[dict[str, Ref], str]]]
) -> bool:
    """Whether anything reads the instance that is ``distance`` before the first."""
    return any(table[name].distance >= distance for table, name in readers[value])


def _copied(node: Node) -> dict[Value, Ref]:
    """For an operation that only copies, the source of each result."""
    op = node.op
    moves = [(result, source) for result, source, constant in sums(op) if not constant]
    if node.needed or op.access or len(moves) < len(op.writes):
        return {}
    return {node.results[result]: node.sources[source] for result, source in moves}


def drop_unused(body: Body) -> None:
    """Remove the operations that no store and no exit depends on."""

    def producers(node: Node) -> list[Node]:
        tables: Sequence[Mapping[str, Ref | Stream]] = node.sources, node.outs, node.streams
        return [read.value.node for table in tables for read in table.values() if read.value.node]

    used = reachable([node for node in body.nodes if node.needed], producers)
    body.nodes = [node for node in body.nodes if node in used]


def hoist_invariants(body: Body, conflicts: Sequence[Conflict], most: int) -> None:
    """Move up to ``most`` operations that always give the same result in front of the loop."""
    changing = {node for conflict in conflicts for node in conflict[:2]}
    refs = [ref for node in body.nodes for ref in (*node.sources.values(), *node.outs.values())]
    carried = {ref.value for ref in refs if ref.distance}
    hoisted: set[Node | None] = {None}
    webs = {value: web for web in find_webs(body.nodes) or () for value in web.phase}
    guarded = False
    for node in body.nodes:
        guarded = guarded or node.exit is not None
        op = node.early if guarded else node.op
        if (
            op is not None
            and len(body.hoisted) < most
            and not (node.needed or node.polls or node.streams or op.guard or node in changing)
            and all(ref.value.node in hoisted for ref in node.sources.values())
            and carried.isdisjoint(node.results.values())
            and not any(webs[value].fixed for value in node.results.values())
            and all(v.node is node for own in node.results.values() for v in webs[own].phase)
        ):
            node.op = op
            hoisted.add(node)
            body.hoisted.append(node)
    body.nodes = [node for node in body.nodes if node not in hoisted]


def share_constants(body: Body, rewriter: Rewriter, most: int) -> None:
    """Copy a long constant that has to be set in every iteration from a register that keeps it."""
    setters: dict[int, list[Node]] = {}
    for node in body.nodes:
        op = node.op
        if op.words > 1 and len(op.writes) == 1 and not (op.reads or op.access or node.needed):
            value = op.values[0] if op.values else None
            if value and not value.symbols:
                setters.setdefault(value.constant, []).append(node)
    for constant, nodes in sorted(setters.items(), key=lambda pair: -len(pair[1])):
        name = nodes[0].op.writes[0]
        load = rewriter.add(name, None, constant)
        if load is None or len(body.hoisted) >= most or not rewriter.alternatives((name,)):
            return
        keeper = Node(load, 0)
        kept = keeper.results[name] = Value(keeper, name, ((), constant))
        body.hoisted.append(keeper)
        for node in nodes:
            (target,) = node.op.writes
            copy = rewriter.copy((target,), (target,))
            if copy and _interchangeable(name, target, rewriter):
                node.op = node.early = copy.but(line=node.op.line)
                node.sources = {target: Ref(kept)}
