"""What the user, or the build, says about how a file is to be read."""

from __future__ import annotations

from typing import Final

from vliwsched.support.classes import NamedTuple


class Reading(NamedTuple):
    """The options of the front end."""

    include_dirs: tuple[str, ...] = ()
    defines: tuple[str, ...] = ()
    """``NAME`` or ``NAME=VALUE``: a macro of the C preprocessor where that runs, else a symbol."""
    keep_macros: bool = False
    """Code that a macro or a conditional gives stays as it is written."""
    reserve: str = ""
    """Registers that no pass may take."""
    noalias: tuple[str, ...] = ()
    """The functions whose pointer arguments point to separate objects."""
    undefines: tuple[str, ...] = ()
    """Names that the build does not define."""
    symbols: tuple[str, ...] = ()
    """``NAME=VALUE`` for each symbol that the assembler's command line defines."""
    preprocess: bool | None = None
    """Whether the C preprocessor runs; by default the file's name and text say."""
    is_build: bool = False
    """Nothing will assemble this text with other options: a name that nothing defines is
    undefined, and no conditional stays open because of it."""
    predefines: bool = True
    """Even so, the build's compiler may define names that start with two underscores."""
    flat: bool = False
    """The output will not go through the C preprocessor, so all is written expanded."""
    pinned: frozenset[str] | None = None
    """For a schedule, the functions that its original left alone for their addresses' sake. The
    signs that tell such a function can come and go as code moves, so they are not read again."""
    llvm_opt: bool = True
    """Whether LLVM's optimiser runs on IR."""
    variadics: frozenset[str] = frozenset()
    """The variadic functions that the IR of the whole program defines. None is the library's."""


DEFAULT_READING: Final = Reading()
COMPILED: Final = Reading(preprocess=False, pinned=frozenset())
"""For what our own compiler made."""
