"""Copy a verified llvmlite module into plain data.

The graph gives opcodes, types, operands and blocks. The module is printed once, and each
instruction's line supplies what the graph hides: flags, predicates, alignments and the like.
"""

from __future__ import annotations

import contextlib
import re
from collections.abc import Iterator, Sequence
from typing import Any

from vliwsched.codegen.ir import Function, Instruction, Module, Parameter, Value, Variable
from vliwsched.codegen.read.datalayout import DataLayout
from vliwsched.codegen.read.places import marked_places, without_location
from vliwsched.codegen.read.pragmas import loop_pragmas
from vliwsched.codegen.read.syntax import NAME, Syntax, Tokens, name_of
from vliwsched.support.positions import Place

_LOCAL_LINKAGE = {"private", "internal", "linkonce", "linkonce_odr", "available_externally"}
_WEAK_LINKAGE = {"weak", "weak_odr", "extern_weak", "common", "linkonce", "linkonce_odr"}
_FLAGS = re.compile(
    r"(?:(?:nuw|nsw|exact|disjoint|nneg|samesign|volatile|atomic|inbounds|nusw"
    r"|nnan|ninf|nsz|arcp|contract|afn|reassoc|fast) )*"
)
_RESULT = re.compile(rf"\s*(?:%{NAME} = )?(?:(?:tail|musttail|notail) )?\w+ ?")
_ASSEMBLY = re.compile(r' asm (?:\w+ )*"[^"]*", "([^"]*)"')
_CONTINUATION = ("    ", "  ]")


def copy_module(module: Any, places: Sequence[Place] = ()) -> Module:
    """Return the plain copy of a `llvmlite.binding.ModuleRef`, whose marks number ``places``."""
    return _Walker(module, places).module


def function_bodies(text: str) -> Iterator[tuple[str, list[str]]]:
    """Yield the header and the lines of each function in a module's print, in order."""
    for found in re.finditer(r"^declare .*|^(define .*)\n((?:.*\n)*?)\}$", text, re.M):
        lines: list[str] = []
        for line in (found[2] or "").split("\n"):
            if line.startswith(_CONTINUATION) and not line.lstrip().startswith("#dbg_"):
                lines[-1] += line
            elif line and not line.lstrip().startswith(("#dbg_", ";")):
                lines.append(line)
        yield found[1] or found[0], lines


def type_paths(text: str) -> dict[str, str]:
    """Map each type-based alias tag, such as ``!7``, to its type's path from the root."""
    types = {
        number: (name, parent)
        for number, name, parent in re.findall(
            r'^(!\d+) = !\{!"([^"]*)", (!\d+)(?:, i64 0)?\}$', text, re.M
        )
    }
    roots = re.findall(r'^(!\d+) = !\{!"Simple C[/C+]* TBAA"\}$', text, re.M)
    paths = {}
    for tag, node in re.findall(r"^(!\d+) = !\{!\d+, (!\d+), i64 \d+(?:, i64 \d)?\}$", text, re.M):
        names: list[str] = []
        while node in types and len(names) <= len(types):
            name, node = types[node]
            names.append(re.sub(r"\W", "_", name.removeprefix("omnipotent ")))
        if [node] == roots[:1]:  # Types under different roots may overlap.
            paths[tag] = "/".join(reversed(names))
    return paths


class _Walker:
    def __init__(self, source: Any, places: Sequence[Place]) -> None:
        text = str(source)
        layout = DataLayout(source.data_layout)
        self.syntax = Syntax(layout, text)
        self.module = Module(source.triple, layout.big_endian, layout.pointer_bits)
        self.paths, self.pragmas = type_paths(text), loop_pragmas(text)
        self.places = marked_places(text, places) if places else {}
        self.values: dict[Any, Value] = {}
        self._read_globals(text)
        for function, (header, lines) in zip(source.functions, function_bodies(text), strict=True):
            copy = self._function(function, header, lines)
            self.module.functions[copy.name] = copy

    def _read_globals(self, text: str) -> None:
        found = re.findall(
            rf"^(@{NAME}) = ((?:\S+ )*?)(global|constant|alias|ifunc) (.*)$", text, re.M
        )
        for name, _, kind, rest in found:
            if kind == "alias":
                tokens = Tokens(rest)
                while not tokens.accept(","):
                    tokens.skip()
                target = " ".join(tokens.items[tokens.at :])
                self.syntax.aliases[name_of(name)] = (
                    target if target[:4] == "ptr " else f"ptr {target}"
                )
        for token, prefix, kind, rest in found:
            name, words = name_of(token), set(prefix.split())
            # A copy of a writable variable for each file would silently split its value.
            shared = kind == "global" and bool(words & {"linkonce", "linkonce_odr"})
            exported = shared or not words & _LOCAL_LINKAGE
            if exported and words & _WEAK_LINKAGE:
                self.module.weak.add(name)
            if kind == "alias" and exported:
                self.module.aliases[name] = self.syntax.typed_constant(Tokens(f"ptr {token}"))
            elif kind in ("global", "constant"):
                tokens = Tokens(rest)
                type_ = self.syntax.type(tokens)
                external = words & {"external", "extern_weak", "available_externally"}
                value = None if external else self.syntax.constant(tokens, type_)
                align = _alignment(" ".join(tokens.items[tokens.at :])) or type_.align
                self.module.variables[name] = Variable(
                    name, exported or bool(external), kind == "constant", align, type_, value
                )

    def _function(self, source: Any, header: str, lines: list[str]) -> Function:
        tokens = Tokens(header)
        while tokens.peek()[0] != "@":
            tokens.take()
        before, name = set(tokens.items[: tokens.at]), name_of(tokens.take())
        parameters = self._parameters(tokens)
        arguments = list(source.arguments)
        function = Function(
            name,
            exported=not before & _LOCAL_LINKAGE,
            result=self.syntax.type(Tokens(str(source.global_value_type))),
            arguments=[self.syntax.type_of(str(argument.type)) for argument in arguments],
            parameters=parameters[: len(arguments)],
            signed_result="signext" in before,
            variadic=len(parameters) > len(arguments),
        )
        if function.exported and before & _WEAK_LINKAGE:
            self.module.weak.add(name)
        for number, argument in enumerate(arguments):
            self.values[argument] = Value("local", function.arguments[number], number)
        if lines:
            self._body(source, function, lines)
        return function

    def _body(self, source: Any, function: Function, lines: list[str]) -> None:
        labels = [re.match(NAME, line) for line in lines if line[0] != " "]
        function.block_names = [""] * (lines[0][0] == " ")
        function.block_names += [name_of(f"%{label[0]}") for label in labels if label]
        texts = (line for line in lines if line[0] == " ")
        pending = []
        number = len(function.arguments)
        for index, block in enumerate(source.blocks):
            self.values[block] = Value("block", self.syntax.type_of("label"), index)
            function.blocks.append([])
            for original in block.instructions:
                type_ = self.syntax.type_of(str(original.type))
                copy = Instruction(original.opcode, type_, [], number, next(texts).strip())
                if self.places:
                    copy.text, location = without_location(copy.text)
                    copy.place = self.places.get(location)
                self.values[original] = Value("local", type_, number)
                function.blocks[-1].append(copy)
                pending.append((original, copy))
                number += 1
        for original, copy in pending:
            operands = [self._operand(operand) for operand in original.operands]
            copy.operands = [value for value in operands if value.kind != "block"]
            if copy.opcode == "phi":
                operands = [self.values[block] for block in original.incoming_blocks]
            copy.targets = tuple(value.data for value in operands if value.kind == "block")
            self._read_line(copy)

    def _operand(self, operand: Any) -> Value:
        value = self.values.get(operand)
        if value is None:
            kind = operand.value_kind.name
            if kind in ("inline_asm", "metadata_as_value"):
                value = Value("other", self.syntax.type_of("metadata"), kind)
            elif kind in ("function", "global_variable", "global_alias", "global_ifunc"):
                value = self.syntax.typed_constant(Tokens(f"ptr {_global_token(operand)}"))
            else:
                value = self.syntax.typed_constant(Tokens(str(operand)))
            self.values[operand] = value
        return value

    def _read_line(self, copy: Instruction) -> None:
        opcode = copy.opcode
        rest = _RESULT.sub("", copy.text, count=1)
        flags = _FLAGS.findall(rest)[0]
        copy.flags, rest = frozenset(flags.split()), rest[len(flags) :]
        if opcode in ("icmp", "fcmp"):
            copy.predicate = rest.split()[0]
        elif opcode == "br":
            copy.targets = copy.targets[::-1]
        elif opcode == "switch":
            cases = re.findall(r"    i\d+ (-?\d+|true|false), label", rest)
            numbers = (int({"true": "1", "false": "0"}.get(case, case)) for case in cases)
            copy.indices = tuple(n % (1 << copy.operands[0].type.bits) for n in numbers)
            copy.operands = copy.operands[:1]
        elif opcode in ("getelementptr", "alloca"):
            copy.element = self.syntax.type(Tokens(rest.removeprefix("inalloca ")))
        elif opcode in ("extractvalue", "insertvalue"):
            indices = re.findall(r"((?:, \d+)+)(?:, !.*)?$", rest)[0]
            copy.indices = tuple(map(int, indices.split(",")[1:]))
        elif opcode == "shufflevector":
            copy.indices = self._mask(Tokens(rest))
        elif opcode == "call":
            if copy.operands[-1].data == "inline_asm" and (found := _ASSEMBLY.search(rest)):
                copy.constraints = tuple(filter(None, found[1].split(",")))
                rest = f"{rest[: found.start()]} asm{rest[found.end() :]}"
            self._read_call(copy, Tokens(rest))
        if copy.targets and (loop := re.search(r", !llvm\.loop (!\d+)", rest)):
            copy.pragmas = self.pragmas.get(loop[1], ())
        if opcode in ("load", "store", "alloca"):
            copy.align = _alignment(rest) or 1
            tag = re.search(r", !tbaa (!\d+)", rest)
            copy.tbaa = self.paths.get(tag[1], "") if tag else ""

    def _mask(self, tokens: Tokens) -> tuple[int, ...]:
        for _ in range(2):
            while not tokens.accept(","):
                tokens.skip()
        mask = self.syntax.typed_constant(tokens)
        if mask.kind != "aggregate":
            return (0,) * mask.type.count
        return tuple(lane.data for lane in mask.data)

    def _read_call(self, copy: Instruction, tokens: Tokens) -> None:
        """The last group in round brackets holds the arguments; one with ``...`` is the type."""
        groups = []
        while tokens.peek() not in ("", ","):
            if tokens.peek() == "(":
                groups.append(tokens.at)
            tokens.skip()
        for start in groups:
            tokens.at = start
            tokens.skip()
            variadic = tokens.items[tokens.at - 2] == "..."
            if variadic or start == groups[-1]:
                tokens.at = start
                copy.parameters = tuple(self._parameters(tokens))
            if variadic and start != groups[-1]:
                copy.fixed = len(copy.parameters) - 1
        del copy.operands[len(copy.parameters) : -1]  # Operand bundles carry only hints.

    def _parameters(self, tokens: Tokens) -> list[Parameter]:
        parameters = []
        tokens.take()
        while not tokens.accept(")"):
            words, byval, align = set(), None, 1
            while tokens.peek() != ")" and not tokens.accept(","):
                words.add(tokens.peek())
                if tokens.accept("byval"):
                    _, byval, _ = tokens.take(), self.syntax.type(tokens), tokens.take()
                elif tokens.accept("align"):
                    align = int(tokens.take())
                else:
                    tokens.skip()
            parameters.append(Parameter("signext" in words, "noalias" in words, byval, align))
        return parameters


def _global_token(value: Any) -> str:
    """Spell a global. Printing it is slow, so that is left for numbered and unusual names."""
    with contextlib.suppress(UnicodeError):
        if re.fullmatch(r"[\w$.]+", value.name, re.ASCII):
            return f"@{value.name}"
    return str(re.findall(rf"@{NAME}", str(value))[0])


def _alignment(text: str) -> int:
    found = re.search(r", align (\d+)", text)
    return int(found[1]) if found else 0
