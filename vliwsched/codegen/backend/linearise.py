"""Turn a graph of selected nodes into operations on virtual registers.

Each phi gets a register of its own that the predecessors copy into and the block copies out of,
so the copies can never disturb each other; coalescing removes nearly all of them.
"""

from __future__ import annotations

from collections import defaultdict

from vliwsched.codegen.backend.addresses import TABLE
from vliwsched.codegen.backend.code import Code, Immediate, Op, Region, Section, Source
from vliwsched.codegen.backend.frequency import chances, frequencies
from vliwsched.codegen.backend.stage import Stager
from vliwsched.codegen.target.machine import Target
from vliwsched.codegen.target.operations import Operation
from vliwsched.codegen.target.registers import LINK, STACK, ZERO
from vliwsched.codegen.target.staging import Staging
from vliwsched.codegen.words.flow import Flow, Loop, entry_of, has_call, with_preheaders
from vliwsched.codegen.words.graph import Graph, floating_below
from vliwsched.codegen.words.node import LITERALS, Block, Node, literal_of
from vliwsched.codegen.words.placement import place


def linearise(graph: Graph, target: Target, most_constants: int) -> Code:
    """`most_constants` is how many long immediates a loop may keep in registers."""
    _split_edges(graph)
    return _Writer(graph, target, most_constants).run()


def _split_edges(graph: Graph) -> None:
    """Give copies a place on each edge, except that a loop's latch keeps its own."""
    flow = with_preheaders(graph)
    for block in flow.order:
        loop = flow.loop_of.get(block)
        for target in list(block.successors):
            critical = len(block.successors) > 1 and len(target.predecessors) > 1
            if critical and not (loop and loop.header is target):
                graph.gather([block], target)


def _immediate(node: Node) -> Immediate:
    if node.op == "const":
        return Immediate(node.attribute)
    name, offset = node.attribute
    return Immediate(offset, name) if node.op == "symbol" else Immediate(offset, "", name)


class _Writer:
    def __init__(self, graph: Graph, target: Target, most_constants: int) -> None:
        self.target, self.physical = target, target.registers
        self.graph, self.flow, self.most_constants = graph, Flow(graph), most_constants
        self.code = Code(graph.name, graph.exported, graph.slots, graph.outgoing, graph.variadic)
        weights = frequencies(self.flow)
        self.sections = {
            block: Section(n, weights[block], hints=block.hints)
            for n, block in enumerate(self.flow.order)
        }
        self.floating: dict[Block, list[Node]] = defaultdict(list)
        for node, block in reversed(place(graph, self.flow).items()):
            self.floating[block].append(node)
        self.quiet = {loop for loop in self.flow.loops if not has_call(loop)}
        self.uses = graph.use_counts()
        self.registers: dict[Node, int] = {}
        self.carriers = {
            phi: self.code.new_register() for block in graph.blocks for phi in block.phis
        }
        self.edges = {
            (source, block): n
            for block in graph.blocks
            for n, source in enumerate(block.predecessors)
        }
        """Each edge's place among its target's predecessors."""
        self.hoisted: dict[Loop, dict[Node, int]] = defaultdict(dict)
        self.loaded: dict[Node, int] = {}
        self.stager = Stager(self.code, self.physical, bool(target.info.notation.big_endian))
        self.highs: dict[Node, int] = {}
        self.block, self.ops = graph.blocks[0], list[Op]()

    def run(self) -> Code:
        sections = self.sections
        for self.block, section in sections.items():
            self.ops, self.loaded = section.ops, {}
            self.stager.forget()
            section.successors = [sections[target] for target in self.block.successors]
            section.chances = chances(self.flow, self.block)
            section.depth, loop = self.flow.depth(self.block), self.flow.loop_of.get(self.block)
            while loop and loop in self.quiet:
                section.entries.insert(0, sections[entry_of(loop)])
                loop = loop.parent
            self._block(self.block, section)
        self.code.sections = list(sections.values())
        self.stager.finish()
        for loop in self.flow.loops:
            if loop.innermost and loop in self.quiet:
                inside = sorted(loop.blocks, key=self.flow.index.__getitem__)
                exits = [
                    sections[t]
                    for block in inside
                    for t in block.successors
                    if t not in loop.blocks
                ]
                body = [sections[block] for block in inside]
                self.code.regions.append(Region(sections[entry_of(loop)], body[0], body, exits))
        return self.code

    def _block(self, block: Block, section: Section) -> None:
        if section.number == 0:
            count = self.graph.argument_words
            self.ops.append(Op("enter", list(self.physical.arguments[:count]), []))
        for phi in block.phis:
            self.ops.append(Op("mov", [self._define(phi)], [self.carriers[phi]]))
            self.code.phis[self.carriers[phi]] = self.registers[phi]
        for node in self._in_order(block):
            first = len(self.ops)
            self._node(node)
            self._place(first, node)
        first = len(self.ops)
        for target in block.successors:
            for phi in target.phis:
                self._move(self.carriers[phi], phi.args[self.edges[block, target]])
        self._exit(block.exit, section)
        self._place(first, block.exit)

    def _place(self, first: int, node: Node) -> None:
        for op in self.ops[first:] if node.origin.place else ():
            op.place = node.origin.place

    def _in_order(self, block: Block) -> list[Node]:
        """Merge the floating nodes into the pinned ones, each about where the source had it."""
        keys: dict[Node, tuple[int, int]] = {}
        rank = 0
        for index, node in enumerate(block.body):
            rank = rank if node.op in ("argument", "result") else max(rank, node.origin.rank)
            keys[node] = rank, index
        for node in self.floating[block]:
            own = node.origin.rank, len(block.body)
            keys[node] = max([own, *(keys[arg] for arg in node.args if arg in keys)])
        done: dict[Node, None] = {}
        for node in sorted(keys, key=keys.__getitem__):
            below = floating_below(node.args, lambda n: n in done or n not in keys)
            done.update(dict.fromkeys([*below, node]))
        return list(done)

    def _define(self, node: Node) -> int:
        is_predicate = node.op == "machine" and node.attribute.holder == "predicate"
        self.registers[node] = self.code.new_register(is_predicate)
        return self.registers[node]

    def _node(self, node: Node) -> None:
        if node.op == "stack":
            self.registers[node] = STACK
        elif node.op in ("argument", "result"):
            passed = self.physical.arguments if node.op == "argument" else self.physical.results
            self.ops.append(Op("mov", [self._define(node)], [passed[node.attribute]]))
        elif node.op == "call":
            self._call(node)
        elif node.op in ("load", "store"):
            base, offset, *value = node.args
            sources: list[Source] = [self._register(base), _immediate(offset)]
            sources += map(self._register, value)
            writes = [] if value else [self._define(node)]
            self.ops.append(Op(node.op, writes, sources, node.attribute))
        elif node.op == "high":
            self.registers[node] = self.highs[node.args[0]]
        elif isinstance(node.attribute, Staging):
            self._staged(node, node.attribute)
        else:
            sources = self._sources(node.attribute, node.args)
            self.ops.append(Op("machine", [self._define(node)], sources, operation=node.attribute))

    def _staged(self, node: Node, staging: Staging) -> None:
        words, result = list(map(self._register, node.args)), [self._define(node)]
        if staging.operands[-1][1] == 2:
            result.append(self.highs.setdefault(node, self.code.new_register()))
        first = node.args[0]
        dying = self.uses[first] == 1 + (first in self.highs)
        self.ops += self.stager.write(staging, words, result, dying)

    def _call(self, node: Node) -> None:
        callee, results = node.attribute
        address = [] if callee else [self._address(node.args[-1], "d = next; call x")]
        passed = self._pass(node.args if callee else node.args[:-1], self.physical.arguments)
        written = list(self.physical.results[:results])
        self.ops.append(Op("call", written, passed + address, callee=callee))
        self.stager.forget()
        self.loaded = {}

    def _address(self, address: Node, branch: str) -> Source:
        """Return the register through which a branch can go to an address.

        If that is the link register, an address that was loaded only for this goes straight there.
        """
        register = self._register(address, zero=False)
        if self.target.branches_by_word(branch):
            return register
        for op in reversed(self.ops if address.op == "load" and self.uses[address] == 1 else ()):
            if (
                op.access
                and op.access.size == 4
                and not op.access.dismissible
                and op.writes == [register]
            ):
                op.writes = [LINK]
                return LINK
            if op.opcode == "call":
                break
        self.ops.append(Op("mov", [LINK], [register]))
        return LINK

    def _pass(self, words: list[Node], registers: tuple[int, ...]) -> list[Source]:
        for register, word in zip(registers, words, strict=False):
            self._move(register, word)
        return list(registers[: len(words)])

    def _exit(self, node: Node, section: Section) -> None:
        if node.op == "return":
            self.ops.append(Op("return", [], self._pass(node.args, self.physical.results)))
        elif node.op == "branch":
            operation, negated = node.attribute
            self.ops.append(Op("br", [], self._sources(operation, node.args), operation=operation))
            if negated:
                section.successors.reverse()
                section.chances = section.chances[::-1]
        elif node.op == "table":
            section.table, section.table_name = node.attribute, f"{TABLE}{self.block.id}"
            self.ops.append(Op("table", [], [self._address(node.args[0], "goto x")]))
        else:
            self.ops.append(Op("goto" if node.op == "jump" else "stop", [], []))

    def _load_literal(self, register: int, node: Node) -> Op:
        if node.op == "frame":
            return Op("add", [register], [STACK, _immediate(node)])
        is_zero = node.value == 0 and self.physical.has_zero
        return Op("mov", [register], [ZERO if is_zero else _immediate(node)])

    def _move(self, register: int, node: Node) -> None:
        literal = node.op in LITERALS
        self.ops.append(
            self._load_literal(register, node)
            if literal
            else Op("mov", [register], [self.registers[node]])
        )

    def _sources(self, operation: Operation, nodes: list[Node]) -> list[Source]:
        """A long immediate gives way to a register that a loop keeps it in."""
        kept = operation.immediates(tuple(map(literal_of, nodes)), self.physical.has_zero)
        assert kept is not None
        sources: list[Source] = []
        for n, node in enumerate(nodes):
            plain, own = operation.choose((*kept[:n], None, *kept[n + 1 :])), operation.choose(kept)
            if kept[n] is None:
                sources.append(self._register(node))
            elif (
                plain
                and own
                and plain[1] < own[1]
                and (held := self._hoist(node, self.most_constants))
            ):
                sources.append(held)
                kept = (*kept[:n], None, *kept[n + 1 :])
            else:
                sources.append(_immediate(node))
        return sources

    def _register(self, node: Node, zero: bool = True) -> int:
        if node.op not in LITERALS:
            return self.registers[node]
        if node.value == 0 and zero and self.physical.has_zero:
            return ZERO
        register = self._hoist(node, None) or self.loaded.get(node)
        if not register:
            register = self.loaded[node] = self.code.new_register()
            self.ops.append(self._load_literal(register, node))
        return register

    def _hoist(self, literal: Node, most: int | None) -> int | None:
        """Return a register that holds `literal` throughout the loops around the current block."""
        loop = self.flow.loop_of.get(self.block)
        if loop not in self.quiet or not loop or (most is not None and not loop.innermost):
            return None
        while loop.parent and loop.parent in self.quiet:
            loop = loop.parent
        held = self.hoisted[loop]
        if literal not in held and (most is None or len(held) < most):
            held[literal] = self.code.new_register()
            self.sections[entry_of(loop)].ops.insert(-1, self._load_literal(held[literal], literal))
        return held.get(literal)
