"""The statements of a compiled file, but for its instructions. The defaults are GNU's."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence

from vliwsched.asm.lexer import Syntax
from vliwsched.asm.statements import Statement, directives
from vliwsched.program.operation import AliasInfo

_WIDTHS = {1: ".byte", 2: ".2byte", 4: ".4byte"}


def promises(info: AliasInfo) -> str:
    """Spell what a comment may say of an access."""
    words = [f"objects={','.join(info.objects)}"] * bool(info.objects) + ["private"] * info.private
    words += [f"type={'/'.join(info.type)}"] * bool(info.type)
    return " ".join(words + ["volatile"] * info.volatile + ["constant"] * info.constant)


class Notation:
    """Spells what the code generator needs beside instructions."""

    big_endian: bool | None = None
    """None if each file says."""
    modes: Sequence[str] = ()
    """The directives with which each file starts."""

    def __init__(
        self,
        syntax: Syntax,
        is_register: Callable[[str], bool],
        one_line: bool = False,
        nops: Callable[[str], list[str]] = lambda text: [],
    ) -> None:
        """With ``one_line``, an access has no line of its own for a comment.

        ``nops`` gives those that must follow an instruction for the next to act after it.
        """
        self._nops = nops
        self._syntax, self._is_register, self._one_line = syntax, is_register, one_line
        self._tag = "%" if "@" in syntax.comments else "@"

    def symbol(self, name: str) -> str:
        """Return a name that the assembler takes. Different names stay different."""
        clean = re.sub(r"[^A-Za-z0-9_.]", lambda found: f"${ord(found[0]):02x}", name)
        return (
            clean
            if re.match("[A-Za-z_]", clean) and not self._is_register(clean)
            else f"_$${clean}"
        )

    def label(self, function: int, tag: str) -> str:
        """Name a label of the file's so-manieth function."""
        return f".LBB{function}_{tag}"

    def address(self, name: str, offset: int) -> str:
        """Spell a symbol plus an offset."""
        return f"{name}{offset:+}" if offset else name

    def comment(self, text: str) -> str:
        """Return a comment."""
        marks, (start, end) = self._syntax.comments, self._syntax.block_comment
        return f"{marks[0]} {text}" if marks else f"{start} {text} {end}"

    def remark(self, text: str) -> Statement:
        """Return a comment on a line of its own."""
        return Statement("comment", "", self.comment(text))

    def file_head(self, scratch: Sequence[str], big_endian: bool) -> list[Statement]:
        """Say what a file cannot leave to its machine."""
        return directives(*(f"\t{mode}" for mode in self.modes))

    def statement(self, text: str, info: AliasInfo) -> list[Statement]:
        """Return an instruction that acts after the one before."""
        said, syntax = promises(info) * (not self._one_line), self._syntax
        close = [Statement("close", syntax.close)] * bool(syntax.close and not syntax.open)
        comment = said and self.comment(f"vliwsched: {said}")
        lines = [Statement("instruction", f"\t{text}", comment), *close]
        for nop in self._nops(text):
            lines += [Statement("instruction", f"\t{nop}"), *close]
        if self._one_line and info.volatile:
            return [self.remark("vliwsched: off"), *lines, self.remark("vliwsched: on")]
        return lines

    def function_head(
        self, name: str, exported: bool, frame: int, arguments: Sequence[str]
    ) -> list[Statement]:
        """Start a function."""
        kind = f"\t.type {name}, {self._tag}function"
        head = directives("\t.text", "\t.p2align 2", *[f"\t.globl {name}"] * exported, kind)
        return [*head, Statement("label", f"{name}:")]

    def function_tail(self, name: str) -> list[Statement]:
        """End a function."""
        return directives(f"\t.size {name}, .-{name}")

    def before_call(
        self, callee: str, arguments: Sequence[str], results: Sequence[str]
    ) -> list[Statement]:
        """Describe a call."""
        return []

    def before_return(self, results: Sequence[str]) -> list[Statement]:
        """Describe a return."""
        return []

    def variable_head(self, name: str, exported: bool, align: int, zero: bool) -> list[Statement]:
        """Start an object, which may be all ``zero``."""
        section = "\t.bss" if zero else "\t.data"
        head = directives(section, f"\t.balign {align}", *[f"\t.globl {name}"] * exported)
        return [*head, Statement("label", f"{name}:")]

    def section(self, name: str) -> list[Statement]:
        """Go on in a section of words."""
        return directives(f"\t.section {name}", "\t.balign 4")

    def weak(self, names: Sequence[str]) -> list[Statement]:
        """Say that these names yield to another file's, and are 0 if no file defines them."""
        return directives(*(f"\t.weak {name}" for name in names))

    def values(self, width: int, text: str, count: int) -> list[Statement]:
        """Repeat a value of so many bytes."""
        if count > 1 and text.isdigit():
            return directives(f"\t.fill {count}, {width}, {text}")
        return directives(f"\t{_WIDTHS[width]} {text}") * count

    def skip(self, size: int) -> list[Statement]:
        """Leave so many bytes zero."""
        return directives(f"\t.skip {size}") * (size > 0)

    def alias(self, name: str, value: str) -> list[Statement]:
        """Give another name to an address."""
        return directives(f"\t.globl {name}", f"\t.set {name}, {value}")

    def external(self, name: str, is_function: bool) -> list[Statement]:
        """Declare a name that another file defines."""
        return []
