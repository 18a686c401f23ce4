"""What libstdc++'s containers leave out of line: red-black trees, lists and hash tables."""

from __future__ import annotations

import math
from bisect import bisect_left
from itertools import pairwise

from vliwsched.semantics.floats import to_real
from vliwsched.sim.library.cxx import throw
from vliwsched.sim.library.process import Process, Words, provide, provides
from vliwsched.sim.memory import Fault

_PARENT, _LEFT, _RIGHT = 1, 2, 3
"""The pointers of a tree's node, after its colour. The header's lead to the root and both ends."""
_NEXT, _PREVIOUS = 0, 1
_BUCKETS = (
    2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89, 97,
    103, 109, 113, 127, 137, 139, 149, 157, 167, 179, 193, 199, 211, 227, 241, 257, 277, 293, 313,
    337, 359, 383, 409, 439, 467, 503, 541, 577, 619, 661, 709, 761, 823, 887, 953, 1031, 1109,
    1193, 1289, 1381, 1493, 1613, 1741, 1879, 2029, 2179, 2357, 2549, 2753, 2971, 3209, 3469, 3739,
    4027, 4349, 4703, 5087, 5503, 5953, 6427, 6949, 7517, 8123, 8783, 9497, 10273, 11113, 12011,
    12983, 14033, 15173, 16411, 17749, 19183, 20753, 22447, 24281, 26267, 28411, 30727, 33223,
    35933, 38873, 42043, 45481, 49201, 53201, 57557, 62233, 67307, 72817, 78779, 85229, 92203,
    99733, 107897, 116731, 126271, 136607, 147793, 159871, 172933, 187091, 202409, 218971, 236897,
    256279, 277261, 299951, 324503, 351061, 379787, 410857, 444487, 480881, 520241, 562841, 608903,
    658753, 712697, 771049, 834181, 902483, 976369, 1056323, 1142821, 1236397, 1337629, 1447153,
    1565659, 1693859, 1832561, 1982627, 2144977, 2320627, 2510653, 2716249, 2938679, 3179303,
    3439651, 3721303, 4026031, 4355707, 4712381, 5098259, 5515729, 5967347, 6456007, 6984629,
    7556579, 8175383, 8844859, 9569143, 10352717, 11200489, 12117689, 13109983, 14183539, 15345007,
    16601593, 17961079, 19431899, 21023161, 22744717, 24607243, 26622317, 28802401, 31160981,
    33712729, 36473443, 39460231, 42691603, 46187573, 49969847, 54061849, 58488943, 63278561,
    68460391,
)  # fmt: skip
"""The sizes that libstdc++ gives a hash table, as far as the heap could hold. They decide the
order of its elements."""


class _Links:
    """Nodes in the program's memory. The tree algorithms are those of Cormen et al., chapter 13."""

    def __init__(self, c: Process, header: int = 0) -> None:
        self.c, self.header = c, header

    def __getitem__(self, link: tuple[int, int]) -> int:
        return self.c.pointer_at(*link)

    def __setitem__(self, link: tuple[int, int], node: int) -> None:
        self.c.set_pointers(link[0] + link[1] * self.c.pointer_size, node)

    def is_red(self, node: int) -> bool:
        return bool(node) and not self.c.memory.load(node, 4)

    def paint(self, node: int, red: bool) -> None:
        self.c.memory.store(node, 4, not red)

    def end(self, node: int, side: int) -> int:
        while child := self[node, side]:
            node = child
        return node

    def step(self, node: int, side: int) -> int:
        """Return the next node towards one side; beyond either end lies the header."""
        if self._is_header(node):
            return self[node, _other(side)]
        if child := self[node, side]:
            return self.end(child, _other(side))
        while not self._is_header(parent := self[node, _PARENT]) and self[parent, side] == node:
            node = parent
        return parent

    def _is_header(self, node: int) -> bool:
        """The root is its parent's parent too, but it is black."""
        return self.is_red(node) and self[self[node, _PARENT], _PARENT] == node

    def _side(self, node: int, parent: int) -> int:
        return _PARENT if parent == self.header else _LEFT + (self[parent, _LEFT] != node)

    def _replace(self, old: int, new: int) -> None:
        parent = self[old, _PARENT]
        self._attach(parent, self._side(old, parent), new)

    def _attach(self, parent: int, side: int, child: int) -> None:
        self[parent, side] = child
        if child:
            self[child, _PARENT] = parent

    def _rotate(self, node: int, side: int) -> None:
        """Move a node down to one side."""
        child = self[node, _other(side)]
        self._attach(node, _other(side), self[child, side])
        self._replace(node, child)
        self._attach(child, side, node)

    def insert(self, node: int, parent: int, side: int) -> None:
        self.paint(node, True)
        self[node, _LEFT] = self[node, _RIGHT] = 0
        self._attach(parent, _PARENT if parent == self.header else side, node)
        for end in (_LEFT, _RIGHT) if parent == self.header else (side,):
            if self[self.header, end] == parent:
                self[self.header, end] = node
        while (parent := self[node, _PARENT]) != self.header and self.is_red(parent):
            above = self[parent, _PARENT]
            side = self._side(parent, above)
            self.paint(above, True)
            if self.is_red(uncle := self[above, _other(side)]):
                self.paint(parent, False)
                self.paint(uncle, False)
                node = above
                continue
            if self[parent, side] != node:
                self._rotate(parent, side)
                parent = node
            self.paint(parent, False)
            self._rotate(above, _other(side))
            break
        self.paint(self[self.header, _PARENT], False)

    def erase(self, node: int) -> int:
        for end in _LEFT, _RIGHT:
            if self[self.header, end] == node:
                self[self.header, end] = self.step(node, _other(end))
        left, right = self[node, _LEFT], self[node, _RIGHT]
        moved = self.end(right, _LEFT) if left and right else node
        child, parent = self[moved, _LEFT] or self[moved, _RIGHT], self[moved, _PARENT]
        was_red = self.is_red(moved)
        self._replace(moved, child)
        if moved != node:
            self._replace(node, moved)
            self.paint(moved, self.is_red(node))
            for side in _LEFT, _RIGHT:
                self._attach(moved, side, self[node, side])
        if not was_red:
            self._restore(child, moved if parent == node else parent)
        return node

    def _restore(self, node: int, parent: int) -> None:
        """The paths through ``node``, which may be null, lack one black node."""
        while parent != self.header and not self.is_red(node):
            side = self._side(node, parent)
            far = _other(side)
            if self.is_red(self[parent, far]):
                self.paint(self[parent, far], False)
                self.paint(parent, True)
                self._rotate(parent, side)
            sibling = self[parent, far]
            if not (self.is_red(self[sibling, side]) or self.is_red(self[sibling, far])):
                self.paint(sibling, True)
                node, parent = parent, self[parent, _PARENT]
                continue
            if not self.is_red(self[sibling, far]):
                self._rotate(sibling, far)
                sibling = self[parent, far]
            self.paint(sibling, self.is_red(parent))
            self.paint(parent, False)
            self.paint(self[sibling, far], False)
            self._rotate(parent, side)
            return
        if node:
            self.paint(node, False)

    def chain(self, *nodes: int) -> None:
        """Make each node of a list the next of the one before."""
        for before, after in pairwise(nodes):
            self[before, _NEXT], self[after, _PREVIOUS] = after, before


def _other(side: int) -> int:
    return _LEFT + _RIGHT - side


@provides(":uuuu", "_ZSt29_Rb_tree_insert_and_rebalancebPSt18_Rb_tree_node_baseS0_RS_")
def _insert(c: Process, left: int, node: int, parent: int, header: int) -> None:
    _Links(c, header).insert(node, parent, _LEFT if left & 1 else _RIGHT)


@provides("u:uu", "_ZSt28_Rb_tree_rebalance_for_erasePSt18_Rb_tree_node_baseRS_")
def _erase(c: Process, node: int, header: int) -> int:
    return _Links(c, header).erase(node)


for _name, _side in {"increment": _RIGHT, "decrement": _LEFT}.items():
    _both = (f"_ZSt18_Rb_tree_{_name}{pointer}St18_Rb_tree_node_base" for pointer in ("P", "PK"))
    provide("u:u", " ".join(_both), lambda c, node, side=_side: _Links(c).step(node, side))

_LIST = "_ZNSt8__detail15_List_node_base"


@provides(":uu", f"{_LIST}7_M_hookEPS0_")
def _hook(c: Process, node: int, position: int) -> None:
    links = _Links(c)
    links.chain(links[position, _PREVIOUS], node, position)


@provides(":u", f"{_LIST}9_M_unhookEv")
def _unhook(c: Process, node: int) -> None:
    links = _Links(c)
    links.chain(links[node, _PREVIOUS], links[node, _NEXT])


@provides(":uuu", f"{_LIST}11_M_transferEPS0_S1_")
def _transfer(c: Process, position: int, first: int, end: int) -> None:
    links = _Links(c)
    if position != end and first != end:
        last = links[end, _PREVIOUS]
        links.chain(links[first, _PREVIOUS], end)
        links.chain(links[position, _PREVIOUS], first)
        links.chain(last, position)


@provides(":u", f"{_LIST}10_M_reverseEv")
def _reverse(c: Process, header: int) -> None:
    links, nodes = _Links(c), {header: None}
    node = header
    while (node := links[node, _NEXT]) not in nodes:
        nodes[node] = None
    links.chain(header, *reversed(nodes))


@provides(":uu", f"{_LIST}4swapERS0_S1_")
def _swap(c: Process, a: int, b: int) -> None:
    links = _Links(c)
    ends = [(new, old, links[old, _NEXT], links[old, _PREVIOUS]) for new, old in ((a, b), (b, a))]
    for new, old, first, last in ends:
        links.chain(new, new if first == old else first)
        links.chain(new if first == old else last, new)


_POLICY = "_ZNKSt8__detail20_Prime_rehash_policy"
"""Its object is the greatest load, a float, and the size at which the table must next grow."""


def _load(c: Process, policy: int) -> float:
    load = to_real(c.memory.load(policy, 4), 32)
    if not 0 < load < math.inf:
        raise Fault(f"a hash table's greatest load is {load}")
    return load


def _set_limit(c: Process, policy: int, buckets: int) -> int:
    c.set_pointers(policy + c.pointer_size, math.floor(buckets * _load(c, policy)))
    return buckets


@provides("L:uL", f"{_POLICY}11_M_next_bktEm {_POLICY}11_M_next_bktEj")
def _next_size(c: Process, policy: int, least: int) -> int:
    if least > _BUCKETS[-1]:
        throw("std::bad_alloc", c)
    return _set_limit(c, policy, _BUCKETS[bisect_left(_BUCKETS, least)]) if least else 1


@provides("*:uLLL", f"{_POLICY}14_M_need_rehashEmmm")
def _need_rehash(c: Process, policy: int, buckets: int, count: int, more: int) -> Words:
    limit, size = c.pointer_at(policy, 1), 0
    if count + more > limit:
        least = max(count + more, 0 if limit else 11) / _load(c, policy)
        if least >= buckets:
            size = _next_size(c, policy, max(math.floor(least) + 1, 2 * buckets))
        else:
            _set_limit(c, policy, buckets)
    answer = c.words(size > 0, 32 if c.abi.triple.startswith("x86_64") else 64)
    return answer + c.words(size, 64)


@provides("Q:uQQ", "_ZSt11_Hash_bytesPKvmm")
def _hash_bytes(c: Process, start: int, count: int, seed: int) -> int:
    """Appleby's MurmurHash64A."""
    data, factor, mask = c.memory.read(start, count), 0xC6A4_A793_5BD1_E995, (1 << 64) - 1

    def mixed(value: int) -> int:
        return value ^ value >> 47

    value = (seed ^ count * factor) & mask
    for at in range(0, count, 8):
        part = int.from_bytes(data[at : at + 8], c.memory.order)
        if at + 8 <= count:
            part = mixed(part * factor & mask) * factor & mask
        value = (value ^ part) * factor & mask
    return mixed(mixed(value) * factor & mask)
