"""Read the notation in which a machine file says what an instruction does.

>>> scope = {"rd": Symbol(32, writable=True), "ra": Symbol(32), "imm": Symbol(32, vector=False)}
>>> effect = parse_effect("rd = u8(mem8[ra + imm])", scope)
>>> print(effect.address, effect.size, effect.results[0][1])
unsigned32(add(imm:32, ra:32)) 1 <loaded>:8
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, Final, NamedTuple

from vliwsched.semantics.effect import LOADED, NEXT, UNDEFINED, Effect, Jump
from vliwsched.semantics.expression import MAX_BITS, Expr, constant, name
from vliwsched.semantics.floats import FLOATS
from vliwsched.semantics.simplify import applied, make, negation, signed, truth, unsigned
from vliwsched.support.errors import suggest

MAX_TOKENS: Final = 2000
MAX_NESTING: Final = 48
"""Of brackets and operators; it keeps all that walks a tree well inside Python's stack."""

_TOKEN = re.compile(r"[%$]?[A-Za-z_.][\w.$@]*|\$?\d\w*|<<|>>|[<>=!]=|&&|\|\||\S", re.ASCII)
_NUMBER = re.compile(r"0|[1-9]\d{0,39}|0[xX][0-9a-fA-F]{1,256}|0[bB][01]{1,256}", re.ASCII)
_SIZED = re.compile(r"([a-z]+)([1-9]\d{0,3})", re.ASCII)
_LEVELS: Final = ("?", "||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %")
_RANKS: Final = {sign: rank for rank, signs in enumerate(_LEVELS, 1) for sign in signs.split()}
_SIGNS: Final = {
    "+": "add", "-": "sub", "*": "mul", "/": "div", "%": "rem", "&": "and", "|": "or", "^": "xor",
    "<<": "shl", ">>": "shr", "==": "eq", "!=": "ne", "<": "lt", "<=": "le",
}  # fmt: skip
_PLAIN: Final = {"min": 2, "max": 2, "abs": 1} | {
    f: len(each.arguments) for f, each in FLOATS.items()
}
"""Functions, with the number of their arguments."""
_WITH_WIDTH: Final = ("s", "u", "sat", "usat", "clz", "ones", "lanes", "sum")
_JUMPS: Final = ("goto", "call", "return", "halt")


class Symbol(NamedTuple):
    """What a name stands for."""

    bits: int
    readable: bool = True
    writable: bool = False
    vector: bool = True
    """It has lanes, as a register has and an immediate has not."""
    alias: str = ""
    """The name that it has in the tree, if that is another."""


class NotationError(ValueError):
    """A mistake, ``offset`` characters into the text."""

    def __init__(self, cause: str, offset: int) -> None:
        super().__init__(cause)
        self.offset = offset


def parse_effect(text: str, scope: Mapping[str, Symbol]) -> Effect:
    """Read statements, parted by semicolons. Raises `NotationError`."""
    return _Parser(text, scope, False).statements()


def parse_value(text: str, scope: Mapping[str, Symbol]) -> Expr:
    """Read an expression that loads nothing. Raises `NotationError`.

    An unknown function of one argument is an operator of the assembler.
    """
    parser = _Parser(text, scope, True)
    value = parser.expression()
    parser.expect("")
    return value


class _Parser:
    def __init__(self, text: str, scope: Mapping[str, Symbol], alone: bool) -> None:
        self.tokens = [(found[0], found.start()) for found in _TOKEN.finditer(text)]
        if len(self.tokens) > MAX_TOKENS:
            raise NotationError(f"there may be {MAX_TOKENS} words and signs at most", 0)
        self.tokens.append(("", len(text)))
        self.at, self.scope, self.alone = 0, scope, alone
        self.effect = Effect()
        self.lane: tuple[int, int] | None = None
        """The width and the number of the lane that is being read."""
        self.widest = 0

    @property
    def token(self) -> str:
        return self.tokens[self.at][0]

    def take(self) -> str:
        token = self.token
        self.at += bool(token)
        return token

    def error(self, cause: str, at: int | None = None) -> NotationError:
        return NotationError(cause, self.tokens[self.at if at is None else at][1])

    def expect(self, token: str) -> None:
        if self.token != token:
            if not token:
                raise self.error(f"unexpected '{self.token}'")
            raise self.error(
                f"a '{token}' is missing" + f" before '{self.token}'" * bool(self.token)
            )
        self.take()

    def statements(self) -> Effect:
        while self.token:
            self.statement()
            self.expect(";" if self.token == ";" else "")
        return self.effect

    def statement(self) -> None:
        start, word = self.at, self.take()
        if word in ("if", *_JUMPS) and self.token != "=":
            self.jump(word, start)
        elif size := self.access_size(word, start):
            self.access(size, start, 0)
            self.expect("=")
            value = unsigned(self.expression(), 8 * size)
            if self.effect.stored:
                raise self.error("an instruction may store once", start)
            self.effect = self.effect._replace(stored=value)
        elif self.token != "=":
            raise self.error("expected a statement, such as 'rd = ra + 1' or 'goto label'", start)
        else:
            symbol = self.symbol(word, start, True)
            target = symbol.alias or word
            if target in dict(self.effect.results):
                raise self.error(f"'{word}' is written twice", start)
            self.take()
            result = target, unsigned(self.expression(), symbol.bits)
            self.effect = self.effect._replace(results=(*self.effect.results, result))

    def jump(self, word: Any, start: int) -> None:
        condition = None
        if word == "if":
            condition = truth(self.expression())
            if self.token not in _JUMPS:
                raise self.error(
                    "expected a jump, such as goto; to choose a value, use 'c ? a : b'"
                )
            word = self.take()
        if self.effect.jump:
            raise self.error("an instruction may jump once", start)
        target = constant(0) if word == "halt" else unsigned(self.expression(), 32)
        jump = Jump(word, target, condition)
        self.effect = self.effect._replace(jump=jump)

    def symbol(self, word: str, at: int, written: bool) -> Symbol:
        symbol = self.scope.get(word)
        if symbol and (symbol.writable if written else symbol.readable):
            return symbol
        usable = [n for n, s in self.scope.items() if (s.writable if written else s.readable)]
        own = [each for each in usable if not self.scope[each].alias]
        hint = "" if symbol else suggest(word, own)
        hint = (
            hint or f"; the form {'writes' if written else 'reads'} {', '.join(own) or 'nothing'}"
        )
        cause = "cannot be written here" if written else "has no value here"
        raise self.error(f"'{word}' {cause}{hint}", at)

    def access_size(self, word: str, at: int) -> int:
        """Return the bytes of ``mem32[``, or 0 if that is not what stands here."""
        found = _SIZED.fullmatch(word)
        if self.token != "[" or word in self.scope or not word.startswith("mem"):
            return 0
        bits = int(found[2]) if found and found[1] == "mem" else 0
        if bits.bit_count() != 1 or not 8 <= bits <= MAX_BITS:
            raise self.error(f"memory is mem8, mem16, mem32 and so on, to mem{MAX_BITS}", at)
        if self.alone:
            raise self.error("memory cannot be read here; say so in 'does'", at)
        return bits // 8

    def access(self, size: int, at: int, depth: int) -> None:
        self.expect("[")
        lane, widest, self.lane = self.lane, self.widest, None
        address = unsigned(self.expression(1, depth + 1), 32)
        self.lane, self.widest = lane, widest
        self.expect("]")
        known = self.effect.address
        if known and (known != address or self.effect.size != size or LOADED in address.names()):
            raise self.error("an instruction may touch memory at one address, with one size", at)
        self.effect = self.effect._replace(address=address, size=size)

    def expression(self, least: int = 1, depth: int = 0) -> Expr:
        left = self.unary(depth)
        while (rank := _RANKS.get(self.token, 0)) >= least:
            sign, depth = self.take(), depth + 1
            if sign == "?":
                held = self.expression(1, depth)
                self.expect(":")
                left = make("select", left, held, self.expression(rank, depth))
            else:
                left = _binary(sign, left, self.expression(rank + 1, depth))
        return left

    def unary(self, depth: int) -> Expr:
        if depth > MAX_NESTING:
            raise self.error(f"an expression may be nested {MAX_NESTING} deep at most")
        start, word = self.at, self.take()
        if word in ("-", "+", "~", "!"):
            inner = self.unary(depth + 1)
            if word in "-+":
                return make(_SIGNS[word], 0, inner)
            return make("xor", inner, -1) if word == "~" else negation(inner)
        if word == "(":
            inner = self.expression(1, depth + 1)
            self.expect(")")
            return self.sliced(inner)
        if word[:1].isdigit():
            return constant(self.number(word, start))
        if not (word[-1:].isalnum() or word[-1:] == "_" or word in self.scope):
            raise self.error(f"unexpected '{word}'" if word else "an operand is missing", start)
        if self.token == "(":
            return self.sliced(self.call(word, start, depth + 1))
        if size := self.access_size(word, start):
            self.access(size, start, depth)
            self.effect = self.effect._replace(loads=True)
            return self.read(LOADED, Symbol(8 * size))
        if word in ("next", "undefined") and word not in self.scope and not self.alone:
            return name(NEXT if word == "next" else UNDEFINED)
        symbol = self.symbol(word, start, False)
        return self.read(symbol.alias or word, symbol)

    def number(self, word: str, at: int) -> int:
        if not _NUMBER.fullmatch(word):
            raise self.error(f"expected a number such as 12, 0xc or 0b1100, not '{word}'", at)
        return int(word, 0)

    def read(self, text: str, symbol: Symbol) -> Expr:
        whole = name(text, symbol.bits)
        if self.lane and symbol.vector and symbol.bits > 1 and self.token != "[":
            bits, index = self.lane
            self.widest = max(self.widest, symbol.bits)
            return signed(make("shr", whole, bits * index), bits)
        return self.sliced(signed(whole, symbol.bits) if symbol.bits > 1 else whole)

    def sliced(self, value: Expr) -> Expr:
        """Read ``[high:low]`` or ``[bit]``, if it follows."""
        if self.token != "[":
            return value
        start = self.at
        self.take()
        high = low = self.number(self.take(), start + 1)
        if self.token == ":":
            self.take()
            low = self.number(self.take(), start + 3)
        self.expect("]")
        if not low <= high < MAX_BITS:
            raise self.error("a slice has its highest bit first, as in [15:8]", start)
        if value.op == "signed" and high < value.value:
            value = value.args[0]
        return unsigned(make("shr", value, low), high - low + 1)

    def call(self, word: str, at: int, depth: int) -> Expr:
        found = _SIZED.fullmatch(word)
        sized = found and found[1] in _WITH_WIDTH and int(found[2]) <= MAX_BITS
        if not (sized or word in _PLAIN or self.alone):
            known = [*_PLAIN, *(f"{stem}{bits}" for stem in _WITH_WIDTH for bits in (8, 16, 32))]
            raise self.error(f"unknown function '{word}'{suggest(word, known)}", at)
        self.take()
        if found and sized and found[1] in ("lanes", "sum"):
            return self.lanes(found[1] == "sum", int(found[2]), at, depth)
        args = [self.expression(1, depth)]
        while self.token == ",":
            self.take()
            args.append(self.expression(1, depth))
        self.expect(")")
        if len(args) != (count := _PLAIN.get(word, 1)):
            raise self.error(f"'{word}' takes {count} argument{'s' * (count > 1)}", at)
        if found and sized:
            return _with_width(found[1], int(found[2]), args[0])
        if word in FLOATS:
            widths, bits, _ = FLOATS[word]
            result = make(word, *map(unsigned, args, widths))
            return result if bits == 1 else signed(result, bits)
        return make(word, *args) if word in _PLAIN else applied(word, args[0])

    def lanes(self, summed: bool, bits: int, at: int, depth: int) -> Expr:
        """Read the argument once for each lane of the widest register in it."""
        if self.lane:
            raise self.error("lanes cannot be nested", at)
        start, self.widest = self.at, 0
        parts: list[Expr] = []
        while not parts or len(parts) * bits < self.widest:
            self.at, self.lane = start, (bits, len(parts))
            value = self.expression(1, depth)
            parts.append(value if summed else make("shl", unsigned(value, bits), bits * len(parts)))
            if len(parts) * (self.at - start) > 4 * MAX_TOKENS:
                raise self.error("this is too long to repeat for so many lanes", at)
        self.lane = None
        self.expect(")")
        if not self.widest or self.widest % bits:
            raise self.error(f"this needs a register that divides into lanes of {bits} bits", at)
        return _balanced("add" if summed else "or", parts)


def _binary(sign: str, a: Expr, b: Expr) -> Expr:
    if sign in ("&&", "||"):
        return make(_SIGNS[sign[0]], truth(a), truth(b))
    if sign in (">", ">="):
        return make("lt" if sign == ">" else "le", b, a)
    return make(_SIGNS[sign], a, b)


def _with_width(function: str, bits: int, value: Expr) -> Expr:
    if function in ("sat", "usat"):
        least = -(1 << bits - 1) if function == "sat" else 0
        return make("min", make("max", value, least), least + (1 << bits) - 1)
    if function == "s":
        return signed(value, bits)
    value = unsigned(value, bits)
    if function == "clz":
        return make("sub", bits, make("length", value))
    return value if function == "u" else make("ones", value)


def _balanced(op: str, parts: Sequence[Expr]) -> Expr:
    half = len(parts) // 2
    return make(op, _balanced(op, parts[:half]), _balanced(op, parts[half:])) if half else parts[0]
