"""The forms of a loop's body, from the most freely rewritten to the one that is as it was."""

from __future__ import annotations

from typing import NamedTuple

from vliwsched.passes.context import Context
from vliwsched.passes.loops import simplify
from vliwsched.passes.loops.body import build_body, find_conflicts
from vliwsched.passes.loops.graph import LoopGraph
from vliwsched.passes.loops.pressure import Pressure
from vliwsched.passes.loops.trace import Trace


class Form(NamedTuple):
    """How freely a body is rewritten. Less freedom needs fewer registers."""

    rename: bool
    hoist: int
    """The most operations to move in front of the loop."""
    farthest: int
    """How many iterations a value may travel without a copy; below zero, all copies stay."""
    old_values: bool = False


FORMS = Form(True, 24, 4), Form(True, 6, 1), Form(True, 0, 1), Form(True, 0, -1), Form(False, 0, -1)
"""The steps between them are a judgement, not measured."""


class Rewrites:
    """Makes the graphs of one loop, each once."""

    def __init__(self, trace: Trace, context: Context) -> None:
        self.trace, self.context = trace, context
        self._graphs: dict[tuple[Form, int], LoopGraph] = {}

    def graph(self, form: Form, copies: int = 1) -> LoopGraph:
        """Return the graph of so many iterations in one form."""
        if (form, copies) not in self._graphs:
            self._graphs[form, copies] = self._build(form, copies)
        return self._graphs[form, copies]

    def affordable(self, form: Form) -> Form:
        """Hoist less, until the values would have registers in the input's order."""
        while form.hoist and (hoisted := len((graph := self.graph(form)).body.hoisted)):
            cycles = [node.cycle for node in graph.body.nodes]
            spare = min(Pressure(graph, len(self.trace.bundles), cycles).spare(), default=0)
            if spare >= 0:
                break
            form = form._replace(hoist=max(0, min(form.hoist, hoisted) + spare))
        return form

    def _build(self, form: Form, copies: int) -> LoopGraph:
        rewriter = self.context.rewriter
        body = build_body(self.trace, copies, rewriter, form.rename)
        body.old_values = form.old_values
        conflicts = find_conflicts(body, self.context)
        if form.farthest >= 0:
            simplify.split_increments(body, rewriter)
        simplify.fold_inductions(body, rewriter)
        if form.farthest >= 0:
            simplify.share_bases(body, rewriter)
            simplify.bypass_copies(body, rewriter, form.farthest)
        simplify.drop_unused(body)
        if form.farthest >= 0:
            simplify.fuse_increments(body, rewriter)
        simplify.hoist_invariants(body, conflicts, form.hoist)
        simplify.share_constants(body, rewriter, form.hoist + (form.rename and form.farthest != 1))
        graph = LoopGraph(body, conflicts, rewriter)
        if form.rename and any(rewriter.sides(web.like) for web in graph.webs):
            from vliwsched.passes.loops.sides import choose_sides

            body.crossed = choose_sides(graph)
        return LoopGraph(body, conflicts, rewriter) if body.crossed else graph
