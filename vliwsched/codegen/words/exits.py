"""Rewrite the exit tests of counted loops.

The new test reads a counter before its step, so the branch need not wait for the addition. If
the counter serves only the test, a stepped pointer takes its place and the counter dies.
"""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from vliwsched.codegen.words.builder import NEGATED, SWAPPED, Builder
from vliwsched.codegen.words.flow import Flow, Loop, has_call, with_preheaders
from vliwsched.codegen.words.graph import Graph
from vliwsched.codegen.words.induction import steps_of
from vliwsched.codegen.words.node import INT_MAX, INT_MIN, Node
from vliwsched.codegen.words.ranges import COMPARISONS


class Test(NamedTuple):
    """A loop that goes on while ``counter + offset OP bound``."""

    counter: Node
    start: Node
    step: int
    offset: int
    op: str
    bound: Node


def exit_test(build: Builder, flow: Flow, loop: Loop) -> Test | None:
    """Describe the test in the loop's latch, if it compares a counter with an invariant."""
    latch, steps = loop.latches[0], steps_of(build, flow, loop)
    if latch.exit.op != "branch" or latch.exit.args[0].op not in COMPARISONS:
        return None
    compare = latch.exit.args[0]
    op = compare.op if latch.successors[0] is loop.header else NEGATED[compare.op]
    for way, (tested, bound) in ((op, compare.args), (SWAPPED[op], compare.args[::-1])):
        counter, offset = tested, 0
        if tested.op == "add" and tested.args[1].op == "const":
            counter, offset = tested.args[0], tested.args[1].attribute
        if counter in steps and flow.invariant(bound, loop) and (step := steps[counter][1].value):
            return Test(counter, steps[counter][0], step, offset, way, bound)
    return None


def _never_wraps(test: Test) -> bool:
    unsigned, (low, high, _) = test.op[-1] == "u", test.counter.range
    flags = test.counter.attribute or ()
    if test.offset in (0, test.step) and (
        "nuw" in flags and test.step > 0 if unsigned else "nsw" in flags
    ):
        return True
    reach = (0, test.offset, test.step)
    return (
        low + min(reach) >= (0 if unsigned else INT_MIN)
        and high + max(reach) <= INT_MAX
        and low > INT_MIN
    )


def travel(build: Builder, test: Test) -> Node | None:
    """Return how far the counter has moved when the test ends the loop."""
    first, (op, bound), size = build("add", test.start, test.offset), test[4:], abs(test.step)
    if op == "ne":
        return build("sub", bound, first)
    upward = test.step > 0
    if op[0] != ("l" if upward else "g") or size.bit_count() != 1 or not _never_wraps(test):
        return None
    if op[1] == "e":
        inside = bound.range.low > (0 if op[2:] else INT_MIN) and bound.range.high < INT_MAX
        if not inside:
            return None
        bound = build("add", bound, 1 if upward else -1)
    end = build(("max" if upward else "min") + op[2:], bound, first)
    distance = build("sub", *((end, first) if upward else (first, end)))
    rounded = build("and", build("add", distance, size - 1), -size)
    return rounded if upward else build("sub", 0, rounded)


def has_one_exit(loop: Loop) -> bool:
    """Say whether the only way out of the loop is from its one latch."""
    leaving = [b for b in loop.blocks for target in b.successors if target not in loop.blocks]
    return leaving == loop.latches and len(leaving) == 1 and not has_call(loop)


def rewrite_exit_tests(graph: Graph) -> None:
    """Rewrite the test of each loop that counts."""
    flow, uses, build = with_preheaders(graph), graph.use_counts(), graph.build
    for loop in flow.loops:
        build.origin = loop.header.exit.origin._replace(block=None)
        if not (test := exit_test(build, flow, loop)):
            continue
        latch, distance = loop.latches[0], travel(build, test)
        if distance is None or (has_call(loop) and distance.op != "const"):
            continue  # One more value to keep across calls costs more than the cycle gained.
        pointer = _only_counts(loop, test, uses) and _pointer(build, flow, loop, test)
        if pointer:
            counter, start, ratio = pointer
        elif test.offset or test.op != "ne":
            counter, start, ratio = test.counter, test.start, 1
        else:
            continue
        last = build("add", start, build("mul", distance, ratio))
        latch.exit.args = [
            build("ne" if latch.successors[0] is loop.header else "eq", counter, last)
        ]


def _only_counts(loop: Loop, test: Test, uses: Counter[Node]) -> bool:
    latch = loop.latches[0]
    following = test.counter.args[loop.header.predecessors.index(latch)]
    return uses[test.counter] + uses[following] == 3 and uses[latch.exit.args[0]] == 1


def _pointer(build: Builder, flow: Flow, loop: Loop, test: Test) -> tuple[Node, Node, int] | None:
    """Find a counter through which every turn accesses memory: it cannot come round to the same
    value twice. Return it with its start and the ratio of its step to the tested counter's."""
    if not has_one_exit(loop):
        return None
    steps = steps_of(build, flow, loop)
    for access in loop.header.body + loop.latches[0].body:
        base = access.args[0]
        if base.op == "add" and base.args[1].op == "const":
            base = base.args[0]
        if base in steps and not access.attribute.dismissible:
            start, step = steps[base]
            if step.value and step.value % test.step == 0:
                return base, start, step.value // test.step
    return None
