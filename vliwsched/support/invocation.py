"""How a simulated program is started, and what it may reach outside itself."""

from __future__ import annotations

import os
import shlex
from collections.abc import Iterable
from typing import NamedTuple, TypeAlias

from vliwsched.support.errors import InputError
from vliwsched.support.files import read_bytes

Arguments: TypeAlias = "str | Iterable[str]"
"""A string is split as a shell would."""
StandardInput: TypeAlias = "str | os.PathLike[str] | bytes | None"
"""A file's name, or the bytes themselves."""
Folders: TypeAlias = "str | os.PathLike[str] | Iterable[str | os.PathLike[str]]"


class Invocation(NamedTuple):
    """Plain data, which can be sent to another process."""

    entry: str | None = None
    """By default `run`, else `main`."""
    max_cycles: int | None = None
    args: tuple[str, ...] = ()
    """Those after the program's name."""
    stdin: bytes = b""
    folders: tuple[str, ...] = ()
    """The real paths of the only folders in which it may open files."""
    cwd: str = ""
    """Where its relative paths start."""
    writes_files: bool = True
    """Otherwise what it writes is seen by itself alone, so that many runs can share folders."""


def invocation(
    entry: str | None = None,
    max_cycles: int | None = None,
    args: Arguments = (),
    stdin: StandardInput = None,
    dirs: Folders = (),
) -> Invocation:
    """Check what the user gave, and read the standard input."""
    try:
        words = tuple(shlex.split(args) if isinstance(args, str) else map(os.fspath, args))
    except ValueError as error:
        raise ValueError(f"the arguments cannot be split: {str(error).lower()}") from None
    if any("\0" in word for word in words):
        raise ValueError("an argument holds a NUL character")
    named = [os.fspath(d) for d in ([dirs] if isinstance(dirs, str | os.PathLike) else dirs)]
    for folder in named:
        if not os.path.isdir(folder):
            raise InputError("there is no such folder", folder)
    data = read_bytes(os.fspath(stdin)) if isinstance(stdin, str | os.PathLike) else stdin
    folders = tuple(map(os.path.realpath, named))
    return Invocation(
        entry, max_cycles, words, bytes(data or b""), folders, os.getcwd() if folders else os.sep
    )
