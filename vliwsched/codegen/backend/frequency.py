"""Estimate how often each block runs, from the shape of the control flow alone."""

from __future__ import annotations

from vliwsched.codegen.words.flow import Flow
from vliwsched.codegen.words.node import Block

_TRIP_COUNT = 8
"""The iterations that every loop is taken to make. By judgement."""
_NEVER = 0.001
"""The weight of a path that aborts: any number far below 1 serves."""
_CONDITIONS = {"cmpeq": 0.6, "cmpne": 1.6}
"""Equality is the rarer outcome of a test for it. These weights, and those in `chances`, are by
judgement."""


def chances(flow: Flow, block: Block) -> list[float]:
    """Return the chance of going to each successor."""
    loop, weights = flow.loop_of.get(block), []
    for target in block.successors:
        weight = _NEVER if target.exit.op == "stop" else 1.0
        if loop and target not in loop.blocks:
            weight /= _TRIP_COUNT - 1
        elif flow.depth(target) > flow.depth(block) or any(
            flow.depth(after) > flow.depth(block) for after in target.successors
        ):
            weight *= 4  # A guard usually lets its loop run.
        elif any(node.op == "call" for node in target.body):
            weight /= 2  # Calls are often for the rare case.
        weights.append(weight)
    if block.exit.op == "branch":
        weights[0] *= _CONDITIONS.get(block.exit.args[0].op, 1)
    total = sum(weights)
    return [weight / total for weight in weights]


def frequencies(flow: Flow) -> dict[Block, float]:
    """Return each block's runs for one call of the function."""
    found = dict.fromkeys(flow.order, 0.0)
    found[flow.order[0]] = 1.0
    for block in flow.order:
        loop = flow.loop_of.get(block)
        if loop and loop.header is block and loop.depth < 20:
            found[block] *= _TRIP_COUNT
        for target, chance in zip(block.successors, chances(flow, block), strict=True):
            if flow.index[target] > flow.index[block]:
                found[target] += found[block] * chance
    return found
