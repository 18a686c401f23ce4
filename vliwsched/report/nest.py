"""The loops of a function's input, each with the blocks that stand for it in the output."""

from __future__ import annotations

from vliwsched.analysis.flow import Flow
from vliwsched.analysis.graphs import Loop
from vliwsched.passes.pipeline import Improved
from vliwsched.program.hints import Kernel, stated_kernels
from vliwsched.program.model import Block, Function
from vliwsched.support.classes import dataclass, field

BODY, PROLOGUE, KERNEL, EPILOGUE, FALLBACK = "body", "prologue", "kernel", "epilogue", "fallback"
"""A block's role. A fallback is the input's loop, kept for the runs that fail a test."""


@dataclass
class NestedLoop:
    """One loop, without the loops inside it. Blocks are named by their index."""

    header: int
    parent: int | None
    """The header of the loop around it."""
    depth: int
    old: list[int]
    """Its blocks at -O0: if `simple`, in the order in which they run."""
    innermost: bool
    simple: bool
    """It holds no loop, and every iteration takes the same way."""
    roles: dict[int, str] = field(default_factory=dict)
    """Its blocks in the output."""
    shares: dict[int, float] = field(default_factory=dict)
    """How much of a block is its own, where a prologue or epilogue has merged with other code."""
    turn: list[int] = field(default_factory=list)
    """Those that repeat, in order, if every turn takes the same way."""
    iterations: int = 1
    """In a turn."""
    old_iterations: int = 1
    """In a turn of the input, which may be pipelined already."""

    @property
    def is_pipelined(self) -> bool:
        """Whether this run gave it a kernel."""
        return KERNEL in self.roles.values()


def find_nest(improved: Improved) -> list[NestedLoop]:
    """List the loops in the order of their headers. A loop that the passes removed is left out."""
    if not _may_loop(improved.before):
        return []
    old, new = Flow(improved.before), Flow(improved.after)
    stated = {kernel.label: kernel for kernel in stated_kernels(improved.before)}
    made = {k.label: k for k in stated_kernels(improved.after) if k.label not in stated}
    nest = {loop.header: loop for loop in _old_loops(old, stated)}
    owners = {key: loop for loop in nest.values() for i in loop.old for key in _keys(old.blocks[i])}
    turns = {inner.header: list(inner.blocks) for inner in new.inner_loops() if inner.simple}
    plain: list[tuple[NestedLoop, int, list[int]]] = []
    for natural in new.forest.loops:
        own = _own_blocks(new, natural)
        labels = new.blocks[natural.header].labels if natural.header in own else ()
        kernel = next(filter(None, map(made.get, labels)), None)
        if kernel and (loop := owners.get(kernel.of)):
            loop.roles.update(dict.fromkeys(own, KERNEL))
            loop.turn, loop.iterations = turns.get(natural.header, own), kernel.iterations
        elif found := [owners[k] for i in own for k in _keys(new.blocks[i]) if k in owners]:
            plain.append((min(found, key=lambda loop: loop.depth), natural.header, own))
    for loop, header, own in plain:
        if not loop.roles:
            loop.turn, loop.iterations = turns.get(header, []), loop.old_iterations
        loop.roles.update(dict.fromkeys(own, FALLBACK if loop.is_pipelined else BODY))
    _claim_ramps(list(nest.values()), old, new)
    return [loop for loop in nest.values() if loop.roles]


def _may_loop(function: Function) -> bool:
    """A quick test: only a jump to an earlier label, or an indirect one, can close a loop."""
    seen: set[str] = set()
    for block in function.blocks:
        seen.update(block.labels)
        if block.address_taken or any(
            [op.branch.target in seen for op in block.branches if op.branch]
        ):
            return True
    return False


def _keys(block: Block) -> tuple[str | int, ...]:
    return *block.labels, *block.absorbed, block.key


def _own_blocks(flow: Flow, loop: Loop[int]) -> list[int]:
    inside = flow.forest.loop_of
    return sorted(i for i in loop.blocks if inside[i] is loop and i < len(flow.blocks))


def _old_loops(flow: Flow, stated: dict[str, Kernel]) -> list[NestedLoop]:
    simple = {inner.header: list(inner.blocks) for inner in flow.inner_loops() if inner.simple}
    loops = []
    for natural in flow.forest.loops:
        if own := simple.get(natural.header) or _own_blocks(flow, natural):
            header = natural.header if natural.header in own else own[0]
            parent = natural.parent.header if natural.parent else None
            loop = NestedLoop(
                header, parent, natural.depth, own, natural.innermost, header in simple
            )
            for kernel in filter(None, map(stated.get, flow.blocks[header].labels)):
                loop.old_iterations = kernel.iterations
            loops.append(loop)
    return sorted(loops, key=lambda loop: loop.header)


def _claim_ramps(nest: list[NestedLoop], old: Flow, new: Flow) -> None:
    """Give each pipelined loop its prologues and epilogues, which have the line of its header."""
    pipelined = {old.blocks[loop.header].line: loop for loop in nest if loop.is_pipelined}
    homes = {op.line: i for i, b in enumerate(old.blocks if pipelined else ()) for op in b.ops}
    for i, block in enumerate(new.blocks if pipelined else ()):
        loop = pipelined.get(block.line)
        if loop and i not in loop.roles and new.depth[i] < new.depth[loop.turn[0]]:
            foreign = sum(homes.get(op.line, loop.header) not in loop.old for op in block.ops)
            loop.shares[i] = 1 - foreign / max(1, len(block.ops))
            for other in nest:
                if other.roles.pop(i, None):
                    other.shares[i] = 1 - loop.shares[i]
            loop.roles[i] = PROLOGUE if i < loop.turn[0] else EPILOGUE
