"""Types and constants in LLVM's canonical print, which llvmlite's API does not take apart."""

from __future__ import annotations

import re
import struct

from vliwsched.codegen.ir import Instruction, Type, Value
from vliwsched.codegen.read.datalayout import DataLayout
from vliwsched.semantics.floats import FORMATS, SINGLE

NAME = r'(?:"[^"]*"|[-\w$.]+)'
_TOKEN = re.compile(rf'[%@!]{NAME}|c?"[^"]*"|[-+\w$.#]+|\S')
_FLOATS = {name: each.bits for name, each in FORMATS.items()} | {"ppc_fp128": 128}
_CLOSING = {"(": ")", "[": "]", "{": "}", "<": ">"}
_CASTS = ("trunc", "ptrtoint", "ptrtoaddr", "inttoptr", "bitcast", "addrspacecast")


def unescape(quoted: str) -> bytes:
    """Return the bytes that the inside of an LLVM string stands for."""

    def byte(found: re.Match[bytes]) -> bytes:
        return b"\\" if found[1] == b"\\" else bytes([int(found[1], 16)])

    return re.sub(rb"\\(\\|[0-9A-Fa-f]{2})", byte, quoted.encode())


def name_of(token: str) -> str:
    """Return the name in ``@x``, ``%x`` or ``@"x y"``."""
    return unescape(token[2:-1]).decode("latin-1") if token[1] == '"' else token[1:]


def signed(value: int, bits: int) -> int:
    """Read the low `bits` of `value` as two's complement."""
    half = 1 << (bits - 1)
    return (value + half) % (2 * half) - half


class Tokens:
    """A cursor over the tokens of one line."""

    def __init__(self, text: str) -> None:
        self.items: list[str] = [*_TOKEN.findall(text), ""]
        self.at = 0

    def peek(self) -> str:
        """Return the next token; ``""`` at the end."""
        return self.items[self.at]

    def take(self) -> str:
        """Return the next token and pass it."""
        self.at += 1
        return self.items[self.at - 1]

    def accept(self, token: str) -> bool:
        """Pass the next token if it is `token`."""
        found = self.peek() == token
        self.at += found
        return found

    def skip(self) -> None:
        """Pass one token, or a whole group if it opens a bracket."""
        closing = _CLOSING.get(self.take())
        while closing and not self.accept(closing):
            self.skip()


class Syntax:
    """Reads types and constants; knows one module's layout, named types and aliases."""

    def __init__(self, layout: DataLayout, text: str) -> None:
        self.layout = layout
        self._bodies = dict(re.findall(rf"^(%{NAME}) = type (.*)$", text, re.M))
        self._types: dict[str, Type] = {"ptr": layout.pointer(), "void": Type("void")}
        self.aliases: dict[str, str] = {}
        """For each alias, the text of the typed constant that it stands for."""

    def type_of(self, text: str) -> Type:
        """Return the type that `text` spells."""
        if text not in self._types:
            self._types[text] = self.type(Tokens(text))
        return self._types[text]

    def type(self, tokens: Tokens) -> Type:
        """Read a type."""
        token = tokens.take()
        if token == "{" or (token == "<" and tokens.accept("{")):
            fields = []
            while not tokens.accept("}"):
                fields.append(self.type(tokens))
                tokens.accept(",")
            return self.layout.struct(fields, packed=token == "<" and tokens.accept(">"))
        if token in ("[", "<") and tokens.peek() != "vscale":
            count, _, element, _ = tokens.take(), tokens.take(), self.type(tokens), tokens.take()
            make = self.layout.array if token == "[" else self.layout.vector
            return make(int(count), element)
        if token == "<":
            tokens.at -= 1
            tokens.skip()
        if token == "target" or (token == "ptr" and tokens.accept("addrspace")):
            tokens.skip()
        if token not in self._types:
            self._types[token] = self._named_type(token)
        return self._types[token]

    def _named_type(self, token: str) -> Type:
        if token in self._bodies:
            return self.type(Tokens(self._bodies[token]))
        if token in _FLOATS:
            return self.layout.floating(token, _FLOATS[token])
        if token[0] == "i" and token[1:].isdigit():
            return self.layout.integer(int(token[1:]))
        return Type("other")

    def typed_constant(self, tokens: Tokens) -> Value:
        """Read a type and a constant of it."""
        return self.constant(tokens, self.type(tokens))

    def constant(self, tokens: Tokens, type_: Type) -> Value:
        """Read a constant whose type is known."""
        token = tokens.take()
        if token in ("zeroinitializer", "null", "undef", "poison", "false"):
            return Value("int", type_, 0) if type_.kind == "int" else Value("zero", type_)
        if token[0] == "@":
            if name_of(token) in self.aliases:
                return self.typed_constant(Tokens(self.aliases[name_of(token)]))
            return Value("symbol", type_, (name_of(token), 0))
        if token.startswith('c"'):
            return Value("bytes", type_, unescape(token[2:-1]))
        if token in ("[", "{", "<"):
            packed = type_.kind == "struct" and token == "<" and tokens.accept("{")
            members = self._list(tokens, "}" if packed else _CLOSING[token])
            tokens.at += packed
            return Value("aggregate", type_, members)
        if token == "true" or token[0] in "-0123456789":
            return _number(token, type_)
        if token in ("dso_local_equivalent", "no_cfi"):
            return self.constant(tokens, type_)
        return self._expression(token, tokens, type_)

    def _list(self, tokens: Tokens, closing: str) -> list[Value]:
        values = []
        while not tokens.accept(closing):
            values.append(self.typed_constant(tokens))
            tokens.accept(",")
        return values

    def _expression(self, opcode: str, tokens: Tokens, type_: Type) -> Value:
        while tokens.peek() not in ("(", ""):
            if tokens.take() == "inrange":
                tokens.skip()
        if opcode == "blockaddress":
            _, function, _, block, _ = (tokens.take() for _ in range(5))
            return Value("label", type_, (name_of(function), name_of(block)))
        if opcode not in ("splat", "getelementptr", "add", "sub", "mul", "xor", *_CASTS):
            if tokens.peek():
                tokens.skip()
            return Value("other", type_, opcode)
        tokens.take()
        if opcode == "splat":
            return Value("aggregate", type_, self._list(tokens, ")") * type_.count)
        if opcode in _CASTS:
            operand, _, _, _ = (
                self.typed_constant(tokens),
                tokens.take(),
                self.type(tokens),
                tokens.take(),
            )
            return Value("expression", type_, Instruction(opcode, type_, [operand]))
        element = None
        if opcode == "getelementptr":
            element, _ = self.type(tokens), tokens.take()
        operands = self._list(tokens, ")")
        if element and operands[0].kind == "symbol" and all(v.kind == "int" for v in operands[1:]):
            name, offset = operands[0].data
            return Value("symbol", type_, (name, offset + constant_offset(element, operands[1:])))
        return Value("expression", type_, Instruction(opcode, type_, operands, element=element))


def constant_offset(element: Type, indices: list[Value]) -> int:
    """Return the bytes that a getelementptr with constant indices adds."""
    numbers = [signed(index.data, index.type.bits) for index in indices]
    offset = numbers[0] * element.size if numbers else 0
    for number in numbers[1:]:
        element, step = element.member(number)
        offset += step
    return offset


def _number(token: str, type_: Type) -> Value:
    if type_.kind == "int":
        return Value("int", type_, (1 if token == "true" else int(token)) % (1 << type_.bits))
    if token[:3] in ("0xH", "0xR", "0xK"):
        return Value("int", type_, int(token[3:], 16))
    if token[:3] in ("0xL", "0xM"):
        return Value("int", type_, int(token[19:] + token[3:19], 16))
    # Both float and double are printed as doubles.
    double = int(token, 16).to_bytes(8) if token[:2] == "0x" else struct.pack(">d", float(token))
    if type_.bits == 32 and (bits := int.from_bytes(double)) >> 52 & 0x7FF == 0x7FF:
        # The host's conversion would make a signalling NaN quiet.
        return Value(
            "int", type_, bits >> 32 & SINGLE.sign | SINGLE.infinity | bits >> 29 & 0x7FFFFF
        )
    raw = double if type_.bits == 64 else struct.pack(">f", *struct.unpack(">d", double))
    return Value("int", type_, int.from_bytes(raw))
