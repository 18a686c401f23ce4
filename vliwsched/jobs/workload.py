"""The programs of a sweep, each with its files and the way that it is started."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, TypeAlias

from vliwsched.jobs import sources
from vliwsched.jobs.sources import Input, open_source
from vliwsched.machine.tables import Table, as_tables
from vliwsched.support.errors import InputError
from vliwsched.support.files import read_text
from vliwsched.support.invocation import Invocation, invocation

Source: TypeAlias = "sources.Source | Sequence[sources.Source] | Mapping[str, Any]"
"""A file, the files of one program, a workload file, or what its table `programs` would hold."""

GIVEN = "<workload>"
_KEYS = "files", "args", "stdin", "dirs", "entry", "max_cycles"


class Job(NamedTuple):
    """One program."""

    name: str
    files: tuple[Input, ...]
    how: Invocation


def read_workload(given: Source, how: Invocation) -> tuple[str, list[Job]]:
    """Return a name for the whole, and the programs. ``how`` starts those that say no more."""
    if isinstance(given, Mapping):
        root = Table({"programs": as_tables(given, GIVEN)}, GIVEN, "")
        return GIVEN, _programs(root, "", how)
    files = [given] if isinstance(given, str) or not isinstance(given, Sequence) else list(given)
    if not files:
        raise ValueError("there is no program to run")
    paths = [os.fspath(file) for file in files if isinstance(file, str | os.PathLike)]
    if path := next((each for each in paths if each.lower().endswith(".toml")), None):
        if len(files) > 1:
            raise InputError("a workload names all its files, so it must stand alone", path)
        root = Table.parse(read_text(path), path)
        root.only(("format", "programs"))
        root.integer("format", 1, 1, 1)
        folder = os.path.dirname(path)
        return path, _programs(root, folder, how._replace(cwd=os.path.abspath(folder)))
    inputs = tuple(map(_sendable, files))
    return inputs[0].name, [Job(inputs[0].name, inputs, how)]


def _sendable(file: sources.Source) -> Input:
    source = open_source(file)
    is_plain = isinstance(source.content, str | bytes)
    return source if is_plain else source._replace(content=str(source.content))


def _programs(root: Table, folder: str, how: Invocation) -> list[Job]:
    programs, jobs = root.table("programs"), []
    if not programs.data:
        raise root.error("programs", 'a workload needs [programs], as in: fir = "fir.ll"')
    for name, value in programs.data.items():
        is_short = not isinstance(value, dict)
        table = programs if is_short else programs.table(name)
        key = name if is_short else "files"
        if not is_short:
            table.only(_KEYS)
        if not table.strings(key):
            raise table.error(key, f"the program '{name}' needs 'files'")
        paths = [os.path.join(folder, file) for file in table.strings(key)]
        if missing := [path for path in paths if not os.path.isfile(path)]:
            raise table.error(key, f"there is no file '{missing[0]}'")
        own = how if is_short else _invocation(table, folder, how)
        jobs.append(Job(name, tuple(map(_sendable, paths)), own))
    return jobs


def _invocation(table: Table, folder: str, how: Invocation) -> Invocation:
    args = (
        table.string("args") if isinstance(table.data.get("args"), str) else table.strings("args")
    )
    stdin = os.path.join(folder, table.string("stdin")) if "stdin" in table else how.stdin
    dirs = [os.path.join(folder, each) for each in table.strings("dirs")]
    try:
        own = invocation(
            table.string("entry") if "entry" in table else how.entry,
            table.integer("max_cycles", 1, 1 << 62) if "max_cycles" in table else how.max_cycles,
            args if "args" in table else how.args,
            stdin,
            dirs if "dirs" in table else how.folders,
        )
    except ValueError as error:
        raise table.error("args", str(error)) from None
    return own._replace(cwd=how.cwd, writes_files=how.writes_files)
