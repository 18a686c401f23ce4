"""Make floating nodes: fold constants, apply identities, and share equal nodes."""

from __future__ import annotations

from typing import Any

from vliwsched.codegen.words.node import MASK, Block, Node, Origin, Range, wrap
from vliwsched.codegen.words.ranges import COMPARISONS, FOLD, range_of

Operand = Node | int

NEGATED = {"eq": "ne", "lt": "ge", "le": "gt", "ltu": "geu", "leu": "gtu"}
NEGATED |= {after: before for before, after in NEGATED.items()}
SWAPPED = {"lt": "gt", "le": "ge", "ltu": "gtu", "leu": "geu"}
SWAPPED |= {after: before for before, after in SWAPPED.items()}
SWAPPED |= {op: op for op in ("add", "mul", "mulh", "mulhu", "and", "or", "xor", "eq", "ne")}
SWAPPED |= {op: op for op in ("min", "max", "minu", "maxu")}
"""For an operation that allows it, the one that gives the same result on exchanged operands."""

_ORDER = {"const": 3, "symbol": 2, "frame": 1}
_NEUTRAL = {"add": 0, "or": 0, "xor": 0, "shl": 0, "shr": 0, "shru": 0, "mul": 1, "div": 1}
_NEUTRAL |= {"divu": 1, "and": -1}
_EXTREMES = {"min": "le", "max": "ge", "minu": "leu", "maxu": "geu"}


class Builder:
    """Calling it gives the node for an operation, simplified: ``build("add", x, 1)``."""

    def __init__(self) -> None:
        self.origin = Origin(None, 0)
        self.count = 0
        self._shared: dict[tuple[Any, ...], Node] = {}

    def forget(self) -> None:
        """Start afresh: nodes made from now on are not shared with earlier ones."""
        self._shared = {}

    def keep(self, node: Node) -> Node:
        """Share a node from before `forget` again, unless an equal one has been made since."""
        return self._shared.setdefault((node.op, node.attribute, *node.args), node)

    def pinned(self, block: Block, op: str, args: list[Node], attribute: Any = None) -> Node:
        """Return a new node of `block`; the caller puts it in its place there."""
        self.count += 1
        return Node(op, args, attribute, self.count, self.origin, block=block)

    def unshared(self, op: str, args: list[Node], attribute: Any = None) -> Node:
        """Return a floating node that is no other's equal, so its arguments may be changed."""
        self.count += 1
        return Node(op, args, attribute, self.count, self.origin)

    def const(self, value: int) -> Node:
        """Return the constant with the low 32 bits of `value`."""
        return self.plain("const", [], wrap(value))

    def node(self, operand: Operand) -> Node:
        """Return a node as it is, and a number as a constant."""
        return operand if isinstance(operand, Node) else self.const(operand)

    def plain(self, op: str, args: list[Node], attribute: Any = None) -> Node:
        """Return the shared node for exactly this operation, unless it has only one value."""
        key = (op, attribute, *args)
        node = self._shared.get(key)
        if node is None:
            if op == "const":
                known = Range(attribute, attribute, attribute & MASK)
            else:
                known = range_of(op, [arg.range for arg in args], attribute)
                if known.low == known.high:
                    return self.const(known.low)
            self.count += 1
            node = self._shared[key] = Node(op, args, attribute, self.count, self.origin, known)
        return node

    def __call__(self, op: str, *operands: Operand, attribute: Any = None) -> Node:
        args = [self.node(operand) for operand in operands]
        if op in FOLD:
            return self._binary(op, *args)
        if op == "copy":
            return args[0]
        if op == "select":
            return self._select(*args)
        if op == "sext":
            return self.extend(args[0], attribute, True)
        return self.plain(op, args, attribute)

    def extend(self, node: Node, width: int, signed: bool) -> Node:
        """Return the low `width` bits of `node`, extended to a word."""
        if width >= 32 or node.range.fits(width, signed):
            return node
        if not signed:
            return self("and", node, (1 << width) - 1)
        if node.value is not None:
            return self.const(wrap(node.value << 32 - width) >> 32 - width)
        if width == 1:
            return self("sub", 0, self("and", node, 1))
        return self.plain("sext", [low_bits(node, width)], width)

    def negate(self, condition: Node) -> Node:
        """Return the opposite of a value that is 0 or 1."""
        return self("xor", condition, 1)

    def _binary(self, op: str, a: Node, b: Node) -> Node:
        if a.op == b.op == "const":
            return self.const(FOLD[op](a.attribute, b.attribute))
        if op in SWAPPED and (_ORDER.get(a.op, 0), a.id) > (_ORDER.get(b.op, 0), b.id):
            op, a, b = SWAPPED[op], b, a
        simpler = self._with_constant(op, a, b.attribute) if b.op == "const" else None
        return simpler or self._general(op, a, b) or self.plain(op, [a, b])

    def _with_constant(self, op: str, a: Node, n: int) -> Node | None:
        if _NEUTRAL.get(op) == n:
            return a
        inner = a.args[1].value if len(a.args) == 2 and a.block is None else None
        if op == "sub":
            return self("add", a, -n)
        if op == "add" and a.op in ("symbol", "frame"):
            return self.plain(a.op, [], (a.attribute[0], wrap(a.attribute[1] + n)))
        if op == "add" and a.op == "sub" and a.args[0].op == "const":
            return self("sub", a.args[0].attribute + n, a.args[1])
        if op == a.op and inner is not None:
            if op in ("add", "mul", "and", "or", "xor"):
                return self(op, a.args[0], FOLD[op](inner, n))
            if op in ("shl", "shr", "shru") and 0 <= inner < 32 and 0 <= n < 32:
                return self(op, a.args[0], min(inner + n, 31) if op == "shr" else inner + n)
        if op == "mul" and n > 0 and n & n - 1 == 0:
            return self("shl", a, n.bit_length() - 1)
        if op in ("mul", "div") and n == -1:
            return self("sub", 0, a)
        if op == "divu" and n & n - 1 & MASK == 0:
            return self("shru", a, (n & MASK).bit_length() - 1)
        if op == "div" and n > 0 and a.range.low >= 0:
            return self("divu", a, n)
        if op in ("shl", "shru") and n & 255 >= 32:
            return self.const(0)
        if op == "shr" and a.op == "shl" and inner == n and 0 < n < 32:
            return self.extend(a.args[0], 32 - n, True)
        if op == "shr" and a.range.low >= -1 and a.range.high <= 0:
            return a
        if op == "and":
            return self._mask(a, n)
        if op == "xor" and n == 1 and a.op in COMPARISONS:
            return self(NEGATED[a.op], *a.args)
        return self._test(op, a, n) if op in COMPARISONS else None

    def _mask(self, a: Node, mask: int) -> Node | None:
        if not a.range.bits & ~mask:
            return a
        if mask == 1 and a.op == "sub" and a.args[0].value == 0:
            return self("and", a.args[1], 1)
        source = low_bits(a, (mask & MASK).bit_length())
        return None if source is a else self("and", source, mask)

    def _test(self, op: str, a: Node, n: int) -> Node | None:
        if (op, n) in (("gtu", 0), ("geu", 1), ("leu", 0), ("ltu", 1)):
            return self("ne" if op[0] == "g" else "eq", a, 0)
        if op not in ("eq", "ne"):
            return None
        if a.range.bits == 1 and n in (0, 1):
            return a if (op == "eq") == (n == 1) else self.negate(a)
        if n == 0 and a.op in ("xor", "sub"):
            return self(op, *a.args)
        return None

    def _general(self, op: str, a: Node, b: Node) -> Node | None:
        if a is b:
            if op in ("and", "or", *_EXTREMES):
                return a
            if op in ("sub", "xor") or op in COMPARISONS:
                return self.const(FOLD[op](0, 0))
        if op in _EXTREMES:
            first = range_of(_EXTREMES[op], [a.range, b.range], None)
            return None if first.low != first.high else a if first.low else b
        if op == "sub":
            if a.op == "add" and b in a.args:
                return a.args[a.args[0] is b]
            if a.op == b.op and a.op in ("symbol", "frame") and a.attribute[0] == b.attribute[0]:
                return self.const(a.attribute[1] - b.attribute[1])
        if op in ("add", "sub") and b.op == "sub" and b.args[0].value == 0:
            return self("sub" if op == "add" else "add", a, b.args[1])
        if op == "add" and a.op == "sub" and a.args[0].value == 0 and b.op != "const":
            return self("sub", b, a.args[1])
        if op == "shr" and a.range.low >= 0:
            return self("shru", a, b)
        return None

    def _select(self, test: Node, a: Node, b: Node) -> Node:
        if test.op == "const" or a is b:
            return a if test.attribute else b
        if test.op == "xor" and test.args[1].value == 1:
            return self._select(test.args[0], b, a)
        if a.range.bits | b.range.bits == 1 and "const" in (a.op, b.op):
            if b.op == "const":
                return self("or", self.negate(test), a) if b.attribute else self("and", test, a)
            return self("or", test, b) if a.attribute else self("and", self.negate(test), b)
        if test.op in COMPARISONS and {a, b} == set(test.args):
            op = test.op if a is test.args[0] else SWAPPED[test.op]
            if op in ("eq", "ne"):
                return b if op == "eq" else a
            return self(("min" if op[0] == "l" else "max") + op[2:], a, b)
        if test.op in COMPARISONS and _is_distance(test, a, b):
            return self("max", a, b)
        if a.op == "select" and a.args[0] is test:
            return self._select(test, a.args[1], b)
        if b.op == "select" and b.args[0] is test:
            return self._select(test, a, b.args[2])
        return self.plain("select", [test, a, b])


def _is_distance(test: Node, a: Node, b: Node) -> bool:
    """Say whether a select is ``x > y ? x - y : y - x``, of numbers too small to overflow."""
    x, y = test.args if test.op[0] == "g" else test.args[::-1]
    small = all(z.range.fits(30, test.op[-1] != "u") for z in (x, y))
    differences = a.op == b.op == "sub" and a.args == [x, y] and b.args == [y, x]
    return small and differences and test.op[0] in "gl"


def low_bits(node: Node, width: int) -> Node:
    """Look through extensions and masks that leave the low `width` bits alone."""
    mask = (1 << width) - 1
    while (node.op == "sext" and node.attribute >= width) or (
        node.op == "and" and (node.args[1].value or 0) & mask == mask
    ):
        node = node.args[0]
    return node
