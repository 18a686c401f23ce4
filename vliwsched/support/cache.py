"""What the driver works out anew for each file of a build, kept in the user's cache folder.

An entry holds its whole key and a checksum, so one that is damaged, or was made for something else,
is ignored. Entries are `marshal`'s plain data, and are read only from a folder that nobody else can
write to. No failure here is an error: the work is just done again.
"""

from __future__ import annotations

import contextlib
import marshal
import os
import re
import sys
import zlib
from collections.abc import Iterator
from typing import Any

from vliwsched import __version__

_SLOTS = 1024
"""The files for one kind of entry, which replaces any other in its slot. Chosen as far more
than the tables and the sets of flags in one build."""
_LARGEST = 1 << 18
"""In bytes. Chosen as ten times the largest entry of a run, which is that of its patterns."""
_MOST_PATTERNS = 256
"""Twice what a run compiles, and half of what `re` keeps."""
_FEWEST_NEW_PATTERNS = 4
"""A run may make a few from its own input, and those are not worth a write."""

_folder: str | None = None


def home() -> str:
    """Return the folder for all that we keep between runs."""
    cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
    return os.path.abspath(os.path.join(cache, "vliwsched"))


@contextlib.contextmanager
def in_use() -> Iterator[None]:
    """Only in this context is anything read or kept."""
    global _folder
    _folder = _private(os.path.join(home(), "tables"))
    try:
        patterns = _restore_patterns()
        known = set(_compiled_patterns())
        yield
        _keep_patterns(patterns, known)
    finally:
        _folder = None


def recall(*key: object) -> Any:
    """Return what `keep` was given for ``key``, or None."""
    if _folder is None:
        return None
    path, head = _place(_folder, key)
    try:
        with open(path, "rb") as file:
            data = file.read(_LARGEST)
    except OSError:
        return None
    if data[:4] != _checksum(data[4:]) or not data.startswith(head, 4):
        return None
    return marshal.loads(data[4 + len(head) :])


def keep(value: object, *key: object) -> None:
    """Put an entry in place in one step, since other jobs of the build may be reading it."""
    if _folder is None:
        return
    path, head = _place(_folder, key)
    temporary = f"{path}.{os.urandom(8).hex()}"
    try:
        data = head + marshal.dumps(value)  # type: ignore[arg-type]
        if len(data) + 4 <= _LARGEST:
            with open(temporary, "xb") as file:
                file.write(_checksum(data) + data)
            os.replace(temporary, path)
    except (OSError, ValueError):
        with contextlib.suppress(OSError):
            os.unlink(temporary)


def parsed_toml(text: str) -> dict[str, Any]:
    """Return `tomllib.loads`, whose import takes longer than a small file's scheduling."""
    tables: dict[str, Any] | None = recall("toml", text)
    if tables is None:
        import tomllib

        keep(tables := tomllib.loads(text), "toml", text)
    return tables


def _private(folder: str) -> str | None:
    if not hasattr(os, "geteuid"):
        return None
    try:
        os.makedirs(folder, 0o700, exist_ok=True)
        status = os.lstat(folder)
    except OSError:
        return None
    return folder if status.st_uid == os.geteuid() and not status.st_mode & 0o022 else None


def _place(folder: str, key: tuple[object, ...]) -> tuple[str, bytes]:
    """Return an entry's file, and the bytes that it starts with."""
    head = f"{(__version__, sys.version, key)!a}\n".encode()
    return os.path.join(folder, f"{key[0]}-{zlib.crc32(head) % _SLOTS}"), head


def _checksum(data: bytes) -> bytes:
    return zlib.crc32(data).to_bytes(4)


# `re` compiles patterns in plain Python, which is a tenth of the driver's start-up, and has no
# public way to save the result. Where its private parts are not as expected, nothing is kept.


def _compiled_patterns() -> dict[tuple[Any, ...], re.Pattern[Any]]:
    return getattr(re, "_cache", {})


def _restore_patterns() -> dict[tuple[Any, int], tuple[Any, ...]]:
    patterns: dict[tuple[Any, int], tuple[Any, ...]] = recall("patterns") or {}
    compiled = _compiled_patterns()
    for (text, flags), program in patterns.items():
        compiled[type(text), text, flags] = sys.modules["_sre"].compile(text, *program)
    return patterns


def _keep_patterns(patterns: dict[tuple[Any, int], tuple[Any, ...]], known: set[Any]) -> None:
    new = {key: pattern for key, pattern in _compiled_patterns().items() if key not in known}
    if _folder is None or len(new) < _FEWEST_NEW_PATTERNS:
        return
    with contextlib.suppress(AttributeError, TypeError, ValueError):
        for (_, text, flags), pattern in new.items():
            code = vars(re)["_compiler"]._code(vars(re)["_parser"].parse(text, flags), flags)
            names = {number: name for name, number in pattern.groupindex.items()}
            by_number = tuple(map(names.get, range(pattern.groups + 1)))
            groups = pattern.groups, dict(pattern.groupindex), by_number
            program = pattern.flags, list(map(int, code)), *groups
            if sys.modules["_sre"].compile(text, *program) == pattern:
                patterns[text, flags] = program
        keep(dict(list(patterns.items())[-_MOST_PATTERNS:]), "patterns")
