"""The part of `dataclasses` that start-up can afford, for the modules that every run loads.

The standard module imports `inspect`, and compiles up to six methods for each class: together a
sixth of the driver's time on a small file. Here only `__init__` is compiled, on first use. `frozen`
is left to the type checker, and `slots` is ignored. mypyc's modules use plain classes instead.

`NamedTuple` is that of `typing`, less the time in which that compiles each field's annotation.
"""

from __future__ import annotations

from collections import namedtuple
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

__all__ = ["NamedTuple", "dataclass", "field", "replace"]

_REQUIRED = object()
_MADE = object()
"""The default of an argument that a factory makes."""


class _Field:
    def __init__(
        self,
        default: object = _REQUIRED,
        default_factory: Callable[[], object] | None = None,
        kw_only: bool = False,
    ) -> None:
        self.default = _MADE if default_factory else default
        self.factory, self.kw_only = default_factory, kw_only


def _dataclass(
    kind: Any = None, *, eq: bool = True, frozen: bool = False, slots: bool = False
) -> Any:
    if kind is None:
        return lambda kind: _dataclass(kind, eq=eq, frozen=frozen)
    kind._declared = fields = dict(getattr(kind, "_declared", {}))
    for name in kind.__annotations__:
        value = vars(kind).get(name, _REQUIRED)
        fields[name] = value if isinstance(value, _Field) else _Field(value)

    def first_use(self: object, *arguments: object, **named: object) -> None:
        kind.__init__ = _initialiser(fields, hasattr(kind, "__post_init__"))
        kind.__init__(self, *arguments, **named)

    kind.__init__ = first_use
    kind.__repr__ = lambda self: f"{kind.__name__}({_values(self)})"
    if eq:
        kind.__eq__ = lambda self, other: type(other) is kind and _values(self) == _values(other)
        kind.__hash__ = (lambda self: hash(tuple(_values(self).values()))) if frozen else None
    return kind


def _initialiser(fields: dict[str, _Field], has_post_init: bool) -> Any:
    placed, named, lines = ["self"], list[str](), []
    for name, each in fields.items():
        default = "" if each.default is _REQUIRED else f"=_fields[{name!r}].default"
        (named if each.kw_only else placed).append(name + default)
        made = f"_fields[{name!r}].factory() if {name} is _MADE else " if each.factory else ""
        lines.append(f"self.{name} = {made}{name}")
    lines += ["self.__post_init__()"] * has_post_init
    scope: dict[str, Any] = {"_fields": fields, "_MADE": _MADE}
    arguments = ", ".join([*placed, "*", *named] if named else placed)
    exec(f"def __init__({arguments}): {'; '.join(lines)}", scope)
    return scope["__init__"]


def _values(instance: Any) -> dict[str, object]:
    return {name: getattr(instance, name) for name in instance._declared}


def _replace(instance: Any, /, **changes: object) -> Any:
    if hasattr(instance, "_declared"):
        return type(instance)(**_values(instance) | changes)
    import dataclasses

    return dataclasses.replace(instance, **changes)


def _named_tuple(name: str, body: dict[str, Any]) -> type:
    fields = body["__annotations__"]
    defaults = [body[each] for each in fields if each in body]
    kind: type = namedtuple(name, fields, defaults=defaults)  # type: ignore[misc]
    for key in body.keys() - fields.keys():
        setattr(kind, key, body[key])
    return kind


class _TupleMaker(type):
    def __new__(cls, name: str, bases: tuple[type, ...], body: dict[str, Any]) -> Any:
        return _named_tuple(name, body) if bases else super().__new__(cls, name, bases, body)


if TYPE_CHECKING:
    from dataclasses import dataclass, field, replace
    from typing import NamedTuple
else:
    NamedTuple = _TupleMaker("NamedTuple", (), {})
    dataclass, field, replace = _dataclass, _Field, _replace
