"""Typed access to a TOML file's tables, with errors that name their place."""

from __future__ import annotations

import os
import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from vliwsched.support.cache import parsed_toml
from vliwsched.support.classes import dataclass
from vliwsched.support.errors import InputError, position, suggest
from vliwsched.support.patterns import lazy_pattern

MAX_DEPTH = 32
MAX_TOML_BYTES = 4 << 20

_COMMENT_OR_STRING = lazy_pattern(r"""#.*|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'""")
_PLACE = lazy_pattern(r" \(at (?:line (\d+), column (\d+)|end of document)\)$")


@dataclass(frozen=True)
class Table:
    """One table of a file. A getter without a default demands its key."""

    data: Mapping[str, Any]
    path: str
    text: str
    keys: tuple[str, ...] = ()

    @staticmethod
    def parse(text: str, path: str) -> Table:
        """Parse a whole file."""
        if len(text) > MAX_TOML_BYTES:
            raise InputError(f"a machine file may have {MAX_TOML_BYTES >> 20} MB at most", path)
        try:
            return Table(parsed_toml(text), path, text)
        except (RecursionError, ValueError) as error:
            from tomllib import TOMLDecodeError

            if not isinstance(error, TOMLDecodeError):
                cause = "a value is nested too deeply or has too many digits"
                raise InputError(cause, path) from None
            found = _PLACE.search(str(error))
            place = (int(found[1]), int(found[2])) if found and found[1] else None
            cause = "not valid TOML: " + _PLACE.sub("", str(error))
            raise InputError(cause, path, *(place or position(text, len(text)))) from None

    def __iter__(self) -> Iterator[str]:
        return iter(self.data)

    def __contains__(self, key: str) -> bool:
        return key in self.data

    def error(self, key: str | None, cause: str) -> InputError:
        """Return an error placed at ``key``, or at this table if the key is not in the text."""
        return InputError(cause, self.path, *position(self.text, self._offset(key)))

    def error_within(self, key: str, offset: int, cause: str) -> InputError:
        """Return an error ``offset`` characters into the string that is the value of ``key``."""
        start = self._offset(key)
        within = self.text.find(self.data[key], start) if start else -1
        at = within + offset if within > 0 and self.data[key] else start
        return InputError(cause, self.path, *position(self.text, at))

    def _offset(self, key: str | None) -> int:
        code = _COMMENT_OR_STRING.sub(
            lambda m: " " * len(m[0]) if m[0][0] == "#" else m[0], self.text
        )
        offset = start = 0
        for part in self.keys if key is None else (*self.keys, key):
            name = re.escape(part)
            spelt = rf"""(?<![\w"'-])(?:{name}|"{name}"|'{name}')\s*[=.\]]"""
            if found := re.compile(spelt).search(code, start):
                offset, start = found.span()
                if found[0][-1] == "=" and code[start:].lstrip()[:1] in "\"'":
                    break  # a string that is short for a table
        return offset

    def only(self, known: Collection[str]) -> None:
        """Refuse any key that is not in ``known``."""
        for key in self.data:
            if key not in known:
                hint = suggest(key, known) or f"; the keys are {', '.join(known)}"
                raise self.error(key, f"unknown key '{self.name(key)}'{hint}")

    def name(self, key: str) -> str:
        """Return the dotted name of ``key``."""
        return ".".join((*self.keys, key))

    def table(self, key: str) -> Table:
        """Return a table, empty if it is absent."""
        return Table(self._get(key, dict, "a table", {}), self.path, self.text, (*self.keys, key))

    def integer(self, key: str, low: int, high: int, default: int | None = None) -> int:
        """Return a whole number from ``low`` to ``high``."""
        value: int = self._get(key, int, "a whole number", default)
        if not low <= value <= high:
            raise self.error(key, f"'{self.name(key)}' must be from {low} to {high}, not {value}")
        return value

    def string(self, key: str, default: str | None = None) -> str:
        """Return a string."""
        value: str = self._get(key, str, "a string in quotes", default)
        return value

    def boolean(self, key: str, default: bool | None = None) -> bool:
        """Return true or false."""
        value: bool = self._get(key, bool, "true or false", default)
        return value

    def strings(self, key: str) -> tuple[str, ...]:
        """Return a list of strings, empty if absent. One string stands for a list of one."""
        return self._list(key, str, "a string or a list of strings")

    def integers(self, key: str) -> tuple[int, ...]:
        """Return a list of whole numbers, empty if absent. One stands for a list of one."""
        return self._list(key, int, "a list of whole numbers")

    def _list(self, key: str, kind: type, description: str) -> tuple[Any, ...]:
        value = self.data.get(key, [])
        items = value if isinstance(value, list) else [value]
        if any(type(item) is not kind for item in items):
            raise self.error(key, f"'{self.name(key)}' must be {description}")
        return tuple(items)

    def _get(self, key: str, kind: type, description: str, default: Any) -> Any:
        if key not in self.data:
            if default is None:
                raise self.error(None, f"the key '{self.name(key)}' is missing")
            return default
        if type(self.data[key]) is not kind:
            raise self.error(key, f"'{self.name(key)}' must be {description}")
        return self.data[key]


def as_tables(value: Any, path: str, keys: tuple[str, ...] = ()) -> Any:
    """Return a copy of Python's data in the types that TOML's would have."""
    if len(keys) > MAX_DEPTH:
        raise InputError(f"'{keys[0]}' is nested more than {MAX_DEPTH} deep", path)
    if isinstance(value, Mapping):
        for key in value:
            if not isinstance(key, str):
                raise InputError(f"the key {key!r} must be a string", path)
        return {key: as_tables(inner, path, (*keys, key)) for key, inner in value.items()}
    if isinstance(value, list | tuple):
        return [as_tables(inner, path, (*keys, str(at))) for at, inner in enumerate(value)]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, bool | str | float):
        return value
    if not hasattr(value, "__index__"):
        raise InputError(f"'{'.'.join(keys)}' cannot be {type(value).__name__}", path)
    return int(value)


def toml_text(data: Mapping[str, Any]) -> str:
    """Write data as TOML, with a header for each top-level table and deeper ones inline."""
    lines = [_pair(key, value) for key, value in data.items() if not isinstance(value, dict)]
    for name, table in data.items():
        if isinstance(table, dict):
            lines += "", f"[{name}]", *(_pair(key, value) for key, value in table.items())
    return "\n".join(lines) + "\n"


def _pair(key: str, value: Any) -> str:
    return f"{key if re.fullmatch(r'[A-Za-z0-9_-]+', key) else _value(key)} = {_value(value)}"


def _value(value: Any) -> str:
    import json

    if isinstance(value, dict):
        return "{ " + ", ".join(_pair(k, v) for k, v in value.items() if v != {}) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_value, value)) + "]"
    return json.dumps(value, ensure_ascii=False)
