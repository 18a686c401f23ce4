"""Join translated blocks into one Python function.

A trace is a tree of blocks. Registers live in local variables from its entry to an exit, an edge
back to the root is a turn of a Python loop, and each path counts its cycles once, at its leaf.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from vliwsched.program.operation import Op
from vliwsched.sim.image import Code
from vliwsched.sim.translate import Body

HOT = 2500
"""After so many visits, a block becomes the root of a trace that spans blocks.
Chosen, not measured; like the next three, it changes only the simulator's speed."""
WARM = HOT // 10
"""A block with fewer visits is left out of such a trace."""
MAX_LINES = 600
"""A cap on the Python code of a trace, which takes time to compile."""
MAX_DEPTH = 40
"""A cap on the blocks of one path through a trace."""


@dataclass(slots=True, eq=False)
class Node:
    """A place to run from: a block in one state of flight, or a library function."""

    run: Callable[[], Node]
    """Runs some way, and returns where to go on."""
    code: Code | None = None
    body: Body | None = None
    """None until its timing is checked."""
    cycles: int = 0
    stalls: int = 0
    """What the block takes in this state, with its stalls."""
    successors: list[Node | Jumps] = field(default_factory=list)
    """For each of the body's exits."""
    visits: int = 0
    origins: list[tuple[Code, Op | None]] = field(default_factory=list)
    """For each line of the function behind `run`."""


class Jumps(dict[int, Node]):
    """Where an indirect branch has gone, by address."""

    def __init__(self, resolve: Callable[[int], Node]) -> None:
        super().__init__()
        self.resolve = resolve

    def __missing__(self, address: int) -> Node:
        self[address] = node = self.resolve(address)
        return node


class _Path(NamedTuple):
    codes: tuple[Code, ...]
    nodes: frozenset[Node]
    writes: frozenset[int]


class Trace:
    """The source of ``make(r, n, e)``, which returns the function that runs from ``root``.

    ``r`` is `Registers.values`, ``n`` counts how often each of `paths` ran, and ``e`` is `exits`.
    """

    def __init__(self, root: Node, grow: bool) -> None:
        assert root.code is not None
        self.root = root
        self.paths: list[frozenset[Node]] = []
        self.exits: list[Node | Jumps] = []
        self._grow = grow
        self._lines: list[str | tuple[str, frozenset[int]]] = []
        """A pair stands for the write-back of registers, which is known last."""
        self._origins: list[tuple[Code, Op | None]] = []
        self._loaded: set[int] = set()
        self.carried: set[int] = set()
        """The slots written on a path that loops."""
        self._loops = False
        self._visit(root, _Path((), frozenset(), frozenset()), "   ")
        self.endless = not self.exits
        head = [
            "def make(r, n, e):",
            " " + "".join(f"e{i}, " for i in range(len(self.exits) + 1)) + "= e",
            " def run():",
            "  t = r[0]" + "".join(f"; r{n} = r[{n}]" for n in sorted(self._loaded | self.carried)),
            "  while True:",
        ]
        self.exits.append(root)
        self.origins = [(root.code, None), *[(root.code, None)] * len(head), *self._origins]
        """By line number."""
        self.source = "\n".join([*head, *self._finished_lines(), " return run"])

    def _finished_lines(self) -> list[str]:
        lines = [
            line if isinstance(line, str) else line[0] + self._write_back(line[1])
            for line in self._lines
        ]
        if self._loops:
            leave = f"{self._write_back(frozenset())}; return e{len(self.exits) - 1}"
            lines = [line.replace("<stop>", leave) for line in lines]
        return lines

    def _write_back(self, writes: frozenset[int]) -> str:
        return "r[0] = t" + "".join(f"; r[{n}] = r{n}" for n in sorted(writes | self.carried))

    def _visit(self, node: Node, path: _Path, indent: str) -> None:
        code, body = node.code, node.body
        assert code is not None and body is not None
        self._loaded |= body.reads - path.writes
        path = _Path((*path.codes, code), path.nodes | {node}, path.writes | body.writes)
        self._lines += [indent + line for line in body.lines]
        self._origins += [(code, op) for op in body.origins]
        for way, successor in zip(body.exits, node.successors, strict=True):
            inner = indent + " " * bool(way.condition)
            if way.condition:
                self._emit(f"{indent}if {way.condition}:", code)
            if isinstance(successor, Jumps):
                for address, target in successor.items() if len(successor) <= 8 else ():
                    if self._grow and (target is self.root or self._joins(target, path)):
                        self._emit(f"{inner}if {way.address} == {address}:", code)
                        self._follow(target, path, inner + " ")
                self._leave(successor, path, inner, f"[{way.address}]")
            else:
                self._follow(successor, path, inner)

    def _joins(self, node: Node, path: _Path) -> bool:
        return (
            node.body is not None
            and WARM <= node.visits <= HOT
            and node not in path.nodes
            and len(path.codes) < MAX_DEPTH
            and len(self._lines) + len(node.body.lines) < MAX_LINES
        )

    def _follow(self, node: Node, path: _Path, indent: str) -> None:
        if self._grow and node is self.root:
            self._loops = True
            self.carried |= path.writes
            self._count(path, indent)
            self._emit(f"{indent}if t >= 0: continue", path.codes[-1])
            self._emit(f"{indent}<stop>", path.codes[-1])
        elif self._grow and self._joins(node, path):
            self._visit(node, path, indent)
        else:
            self._leave(node, path, indent, "")

    def _leave(self, target: Node | Jumps, path: _Path, indent: str, index: str) -> None:
        self._count(path, indent)
        self._emit((indent, path.writes), path.codes[-1])
        self._emit(f"{indent}return e{len(self.exits)}{index}", path.codes[-1])
        self.exits.append(target)

    def _count(self, path: _Path, indent: str) -> None:
        cycles = sum(node.cycles for node in path.nodes)
        self._emit(f"{indent}n[{len(self.paths)}] += 1; t -= {cycles}", path.codes[-1])
        self.paths.append(path.nodes)

    def _emit(self, line: str | tuple[str, frozenset[int]], code: Code) -> None:
        self._lines.append(line)
        self._origins.append((code, None))
