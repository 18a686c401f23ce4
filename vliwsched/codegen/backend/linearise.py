"""Turn a graph of selected nodes into operations on virtual registers.

Each phi gets a register of its own that the predecessors copy into and the block copies out of,
so the copies can never disturb each other; coalescing removes nearly all of them.
"""

from __future__ import annotations

from collections import defaultdict

from vliwsched.codegen.backend.code import (
    FIRST_ARGUMENT,
    LINK,
    STACK,
    ZERO,
    Code,
    Immediate,
    Op,
    Region,
    Section,
    Source,
)
from vliwsched.codegen.backend.frequency import chances, frequencies
from vliwsched.codegen.backend.patterns import BRANCH, takes_immediate
from vliwsched.codegen.words.flow import Flow, Loop, entry_of, has_call, with_preheaders
from vliwsched.codegen.words.graph import Graph, floating_below
from vliwsched.codegen.words.node import LITERALS, Access, Block, Node
from vliwsched.codegen.words.placement import place
from vliwsched.program.operation import AliasInfo

_SIZES = {1: "b", 2: "h", 4: "w"}
TABLE = "?table"
"""Stands for the label of a section's own jump table."""


def linearise(graph: Graph, most_constants: int) -> Code:
    """`most_constants` is how many long immediates a loop may keep in registers."""
    _split_edges(graph)
    return _Writer(graph, most_constants).run()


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


def _load_literal(register: int, node: Node) -> Op:
    if node.op == "frame":
        return Op("add", [register], [STACK, _immediate(node)])
    return Op("mov", [register], [ZERO if node.value == 0 else _immediate(node)])


class _Writer:
    def __init__(self, graph: Graph, most_constants: int) -> None:
        self.graph, self.flow, self.most_constants = graph, Flow(graph), most_constants
        self.code = Code(graph.name, graph.exported, graph.slots, graph.outgoing, graph.variadic)
        weights = frequencies(self.flow)
        self.sections = {
            block: Section(n, weights[block]) for n, block in enumerate(self.flow.order)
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
        self.block, self.ops = graph.blocks[0], list[Op]()

    def run(self) -> Code:
        sections = self.sections
        for self.block, section in sections.items():
            self.ops, self.loaded = section.ops, {}
            section.successors = [sections[target] for target in self.block.successors]
            section.chances = chances(self.flow, self.block)
            self._block(self.block, section)
        self.code.sections = list(sections.values())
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
            self.ops.append(Op("enter", list(range(FIRST_ARGUMENT, FIRST_ARGUMENT + count)), []))
        for phi in block.phis:
            self.ops.append(Op("mov", [self._define(phi)], [self.carriers[phi]]))
            self.code.phis[self.carriers[phi]] = self.registers[phi]
        for node in self._in_order(block):
            self._node(node)
        for target in block.successors:
            for phi in target.phis:
                self._move(self.carriers[phi], phi.args[self.edges[block, target]])
        self._exit(block.exit, section)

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
        self.registers[node] = self.code.new_register(node.attribute == BRANCH)
        return self.registers[node]

    def _node(self, node: Node) -> None:
        if node.op == "stack":
            self.registers[node] = STACK
        elif node.op in ("argument", "result"):
            self.ops.append(Op("mov", [self._define(node)], [FIRST_ARGUMENT + node.attribute]))
        elif node.op == "call":
            self._call(node)
        elif node.op in ("load", "store"):
            access, (base, offset, *value) = node.attribute, node.args
            sources: list[Source] = [
                self._register(base),
                _immediate(offset),
                *map(self._register, value),
            ]
            opcode = ("st" if value else "ld") + _SIZES[access.size]
            if not value:
                opcode += "u" * (access.size < 4 and not access.signed) + ".d" * access.dismissible
            self.ops.append(Op(opcode, [] if value else [self._define(node)], sources, access))
        else:
            sources = [
                self._source(arg, takes_immediate(node.op, n)) for n, arg in enumerate(node.args)
            ]
            self.ops.append(Op(node.op, [self._define(node)], sources))

    def _call(self, node: Node) -> None:
        callee, results = node.attribute
        args = node.args if callee else node.args[:-1]
        if not callee:
            self._set_link(node.args[-1])
        written = list(range(FIRST_ARGUMENT, FIRST_ARGUMENT + results))
        self.ops.append(Op("call", written, self._pass(args), callee=callee))
        self.loaded = {}

    def _set_link(self, address: Node) -> None:
        """An address that was loaded only for this call goes straight into the link register."""
        register = self._register(address)
        for op in reversed(self.ops if address.op == "load" and self.uses[address] == 1 else ()):
            if op.opcode == "ldw" and op.writes == [register]:
                op.writes = [LINK]
                return
            if op.opcode == "call":
                break
        self.ops.append(Op("mov", [LINK], [register]))

    def _pass(self, words: list[Node]) -> list[Source]:
        for register, word in enumerate(words, FIRST_ARGUMENT):
            self._move(register, word)
        return list(range(FIRST_ARGUMENT, FIRST_ARGUMENT + len(words)))

    def _exit(self, node: Node, section: Section) -> None:
        if node.op == "return":
            self.ops.append(Op("return", [], self._pass(node.args)))
        elif node.op == "branch":
            self.ops.append(Op("br", [], [self.registers[node.args[0]]]))
        elif node.op == "table":
            section.table, offset = node.attribute, self.code.new_register()
            self.ops.append(Op("shl", [offset], [self._register(node.args[0]), Immediate(2)]))
            entry = Access(4, False, AliasInfo(constant=True))
            self.ops.append(Op("ldw", [LINK], [offset, Immediate(0, TABLE)], entry))
            self.ops.append(Op("table", [], []))
        else:
            self.ops.append(Op("goto" if node.op == "jump" else "stop", [], []))

    def _move(self, register: int, node: Node) -> None:
        literal = node.op in LITERALS
        self.ops.append(
            _load_literal(register, node)
            if literal
            else Op("mov", [register], [self.registers[node]])
        )

    def _source(self, node: Node, immediate: bool) -> Source:
        if not immediate or node.op not in ("const", "symbol") or node.value == 0:
            return self._register(node)
        literal = _immediate(node)
        return (literal.long and self._hoist(node, self.most_constants)) or literal

    def _register(self, node: Node) -> int:
        if node.op not in LITERALS:
            return self.registers[node]
        if node.value == 0:
            return ZERO
        register = self._hoist(node, None) or self.loaded.get(node)
        if not register:
            register = self.loaded[node] = self.code.new_register()
            self.ops.append(_load_literal(register, node))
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
            self.sections[entry_of(loop)].ops.insert(-1, _load_literal(held[literal], literal))
        return held.get(literal)
