"""What the assembler driver asks about the tools that build code for a machine."""

from __future__ import annotations

import importlib
import os
from collections.abc import Callable, Iterable, Sequence
from typing import Final

from vliwsched.asm.reading import Reading
from vliwsched.machine.dialects import DIALECTS
from vliwsched.machine.model import Machine
from vliwsched.support.classes import NamedTuple
from vliwsched.support.errors import InputError
from vliwsched.support.files import read_text

_CLASSES: Final = {name: entry.toolchain for name, entry in DIALECTS.items() if entry.toolchain}
_WITH_VALUE: Final = frozenset(
    ("o", "arch", "triple", "mcpu", "mattr", "filetype", "gpsize", "target-abi", "main-file-name",
     "fdebug-compilation-dir", "fdebug-prefix-map", "split-dwarf-file", "dwarf-version", "MD")
)  # fmt: skip
"""The options of llvm-mc and GNU as whose value may be the next argument."""
_NOT_ASSEMBLING: Final = ("version", "disassemble", "mdis", "cdis", "as-lex", "help-hidden")


def expand_response_files(arguments: Iterable[str], within: tuple[str, ...] = ()) -> list[str]:
    """Replace each `@FILE` with the arguments in that file."""
    expanded = []
    for argument in arguments:
        path = argument[1:]
        if not (argument.startswith("@") and os.path.isfile(path)):
            expanded.append(argument)
            continue
        if path in within:
            raise InputError("the file of arguments names itself", path)
        import shlex

        try:
            expanded += expand_response_files(shlex.split(read_text(path)), (*within, path))
        except ValueError as error:
            raise InputError(str(error), path) from None
    return expanded


def takes_value(argument: str) -> bool:
    """Whether the assembler takes the next argument as this one's value."""
    return argument.startswith("-") and argument.lstrip("-") in _WITH_VALUE


class CommandLine:
    """An assembler's own arguments."""

    def __init__(self, arguments: Sequence[str]) -> None:
        self.arguments = list(arguments)
        self.options: dict[str, str] = {}
        """The last value of each option, by its name without dashes."""
        others = []
        remaining = iter(enumerate(arguments))
        for i, argument in remaining:
            if takes_value(argument):
                self.options[argument.lstrip("-")] = next(remaining, (0, ""))[1]
            elif argument.startswith("-") and argument != "-":
                name, _, value = argument.lstrip("-").partition("=")
                self.options[name] = value
            else:
                others.append(i)
        # The value of an option that we do not know looks like an input.
        sources = [i for i in others if arguments[i] == "-" or arguments[i][-2:].lower() == ".s"]
        self.inputs = sources or [i for i in others if os.path.exists(arguments[i])] or others
        """The places of the input files."""

    @property
    def assembles(self) -> bool:
        """Whether it asks for assembling, and not for another of the program's services."""
        return self.options.keys().isdisjoint(_NOT_ASSEMBLING)

    @property
    def source(self) -> str:
        """The input's name; ``-`` is standard input."""
        return self.arguments[self.inputs[0]] if self.inputs else "-"

    def around_source(self) -> tuple[list[str], list[str]]:
        """Return the arguments before the input's name, and those after it."""
        at = self.inputs[0] if self.inputs else len(self.arguments)
        return self.arguments[:at], self.arguments[at + 1 :]

    def with_output(self, path: str) -> CommandLine:
        """Return the command line with another value for its ``-o``."""
        arguments = list(self.arguments)
        for i, argument in enumerate(self.arguments):
            if argument in ("-o", "--o"):
                arguments[i + 1 : i + 2] = [path]
            elif argument.startswith(("-o=", "--o=")):
                arguments[i] = f"-o={path}"
        return CommandLine(arguments)


class Invocation(NamedTuple):
    """How one file is to be read and assembled."""

    program: Sequence[str] | None
    """The assembler, if the toolchain has one that the driver need not look for."""
    before: Sequence[str]
    after: Sequence[str]
    """The arguments on both sides of the input's name."""
    reading: Reading
    records_lines: bool = False
    """The assembler will make a line table from the lines of the text that it is given."""


class Toolchain:
    """An assembler in the manner of GNU as, which the user names."""

    shim_names: Sequence[str] = ()
    """The names under which a compiler looks for its assembler."""
    how_to_install = "name the assembler with --assembler PROGRAM"
    prefers_its_input = False
    """The input is valid code, so the assembler can be shown it to word its messages."""

    def compiler_flags(self, prefix: str, install: Callable[[str, str], str]) -> list[str]:
        """Return what makes the compiler run the script named ``prefix`` plus a shim's name.

        ``install`` takes a name and a text, and returns the path of a file that holds it.
        """
        return ["-B", prefix]

    def target_for(self, command: CommandLine) -> Machine | None:
        """Name the built-in machine that these arguments imply, if they are this assembler's."""
        return None

    def assemblers_in(self, folder: str) -> list[str]:
        """Return the names that the assembler may have in ``folder``, best first."""
        return []

    def obstacle(self, command: CommandLine, has_target: bool) -> str | None:
        """Say why the file must be assembled as it is."""
        return None

    def invocation(
        self, command: CommandLine, reading: Reading, data: bytes, named: bool
    ) -> Invocation:
        """Settle the assembler's arguments. ``named`` says that the user chose the program."""
        before, after = command.around_source()
        return Invocation(None, [*reading_arguments(reading), *before], after, reading)

    def compiler(self, command: CommandLine, data: bytes) -> list[str] | None:
        """Return a command that makes the object straight from the source of a compiler's text."""
        return None

    def pin_lines(self, text: str, name: str) -> tuple[str, list[str]]:
        """Tie each instruction to its file and line, so that scheduling keeps them together.

        Returns the text and the files, for `restore_lines`.
        """
        return text, []

    def restore_lines(self, scheduled: str, files: list[str]) -> str:
        """Make the assembler record, for each instruction, the line that `pin_lines` saw."""
        return scheduled


def reading_arguments(reading: Reading) -> list[str]:
    """Spell folders and symbols for an assembler. The C preprocessor's macros are not for it."""
    arguments = [word for folder in reading.include_dirs for word in ("-I", folder)]
    for definition in (*reading.symbols, *(() if reading.preprocess else reading.defines)):
        arguments += ["--defsym", definition if "=" in definition else f"{definition}=1"]
    return arguments


def toolchains() -> list[Toolchain]:
    """Return those that know their assembler; the first is the default."""
    return [_load(dialect) for dialect in _CLASSES]


def toolchain_for(machine: Machine) -> Toolchain:
    """Return the toolchain of the machine's dialect."""
    return _load(machine.dialect) if machine.dialect in _CLASSES else Toolchain()


def _load(dialect: str) -> Toolchain:
    module = importlib.import_module(f"vliwsched.isa.{dialect}.toolchain")
    toolchain: Toolchain = getattr(module, _CLASSES[dialect])()
    return toolchain
