"""Take out of a loop's body what a pipelined loop does not need to do in every iteration."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from vliwsched.analysis.graphs import reachable
from vliwsched.analysis.values import Terms, base_register, initial
from vliwsched.isa.rewriter import Rewriter
from vliwsched.passes.loops.body import (
    MOST_STAGES,
    Body,
    Conflict,
    Node,
    Ref,
    Stream,
    Value,
    sum_of,
)
from vliwsched.program.operation import Op
from vliwsched.semantics.linear import Linear, signed

_STEPS_AHEAD = MOST_STAGES // 2
"""How far an access may stray from its base's step: half of `MOST_STAGES`, as far as an operation
may stray from the last exit."""


def fold_inductions(body: Body, rewriter: Rewriter) -> None:
    """Step each induction variable once, and let accesses and exits read any instance of it."""
    inductions = {
        initial(name): value
        for name, value in body.final.items()
        if (step := body.iteration.stride(initial(name)))
        and _step_once(name, value, step, rewriter)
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
            reach = _reach(node.op, found, rewriter)
            if reach:
                node.streams[base] = found._replace(least=reach[0], most=reach[1])
                del node.sources[base]


def _step_once(name: str, value: Value, step: int, rewriter: Rewriter) -> bool:
    """Make ``value`` the direct successor of its own last instance, if it can be."""
    node = value.node
    assert node is not None
    op = node.op
    if node.exit or not rewriter.alternatives((name,)):
        return False
    if Ref(value, 1) not in node.sources.values():
        add = rewriter.add(name, name, step)
        if not (add and value.loose and len(node.results) == 1) or op.access or node.needed:
            return False
        if add.words > op.words:
            return False
        node.op = node.early = add.placed(op.alias_info, op.line, op.before, op.comment)
        node.sources = {name: Ref(value, 1)}
    if rewriter.dialect.timing.exposed_latency(node.op) > 1:
        return False
    if value.successor not in (None, value):
        return False
    value.step = step
    return True


def _base(node: Node) -> str | None:
    """The register that an access adds its offset to, unless it steps that in place."""
    name = base_register(node.op)
    return None if name in node.results and node.results[name].tied else name


def _reach(op: Op, stream: Stream, rewriter: Rewriter) -> tuple[int, int] | None:
    """The least and the most steps by which the base may be ahead."""

    def fits(ahead: int) -> bool:
        return bool(rewriter.displace_freely(op, signed(stream.offset - ahead * stream.value.step)))

    if not (fits(0) or fits(1)):
        return None
    least = next(filter(fits, range(-_STEPS_AHEAD, 2)))
    return least, next(filter(fits, range(_STEPS_AHEAD, -1, -1)))


def share_bases(body: Body, rewriter: Rewriter) -> None:
    """Let accesses whose bases differ by a constant use the first of them."""
    first: dict[Terms, Ref] = {}
    for node in body.nodes:
        base = _base(node)
        if base is None or base not in node.sources:
            continue
        ref = node.sources[base]
        terms, constant = sum_of(ref)
        shared = first.get(terms)
        if shared is None:
            if ref.value.loose or ref.value.node is None:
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
    for node in body.nodes:
        if not _is_copy(node):
            continue
        (value,), ((source, distance),) = node.results.values(), node.sources.values()
        uses = readers.get(value, [])
        depth = max((table[name].distance for table, name in uses), default=0)
        homes = {distance + n: value.homes[n] for n in range(1, depth + 1)}
        if (
            source is value
            or not (value.loose and (source.loose or source.node is None))
            or not _interchangeable(value.register, source.register, rewriter)
            or distance + depth > (farthest if source.node else 0)
            or any(source.homes.get(n, home) != home and _read_from(source, n, readers)
                   for n, home in homes.items())
        ):  # fmt: skip
            continue
        source.homes.update(homes)
        for table, name in uses:
            table[name] = Ref(source, table[name].distance + distance)
        readers[source] += uses
        readers[value] = []


def _read_from(
    value: Value, distance: int, readers: dict[Value, list[tuple[dict[str, Ref], str]]]
) -> bool:
    """Whether anything reads the instance that is ``distance`` before the first."""
    return any(table[name].distance >= distance for table, name in readers[value])


def _is_copy(node: Node) -> bool:
    op = node.op
    if node.needed or op.guard or op.access or not len(op.reads) == len(op.writes) == 1:
        return False
    return op.values == (Linear.of(op.reads[0]),)


def drop_unused(body: Body) -> None:
    """Remove the operations that no store and no exit depends on."""

    def producers(node: Node) -> list[Node]:
        tables: Sequence[Mapping[str, Ref | Stream]] = node.sources, node.outs, node.streams
        return [read.value.node for table in tables for read in table.values() if read.value.node]

    used = reachable([node for node in body.nodes if node.needed], producers)
    body.nodes = [node for node in body.nodes if node in used]
    for node in body.nodes:
        for value in node.results.values():
            if value.successor and value.successor.node not in used:
                value.successor = None


def hoist_invariants(body: Body, conflicts: Sequence[Conflict], most: int) -> None:
    """Move up to ``most`` operations that always give the same result in front of the loop."""
    changing = {node for conflict in conflicts for node in conflict[:2]}
    refs = [ref for node in body.nodes for ref in (*node.sources.values(), *node.outs.values())]
    carried = {ref.value for ref in refs if ref.distance}
    hoisted: set[Node | None] = {None}
    guarded = False
    for node in body.nodes:
        guarded = guarded or node.exit is not None
        op = node.early if guarded else node.op
        if (
            op is not None
            and len(body.hoisted) < most
            and not (node.needed or node.polls or node.streams or op.guard or node in changing)
            and all(ref.value.node in hoisted for ref in node.sources.values())
            and all(value.loose and value not in carried for value in node.results.values())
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
