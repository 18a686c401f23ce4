"""Import the modules that mypyc has compiled from its library, in place of their source."""

from __future__ import annotations

import os
from functools import cache
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType

_LIBRARY = "vliwsched.native__mypyc"
_PREFIX = "init_vliwsched___"


class _Loader:
    """The modules of the library import each other without it."""

    def create_module(self, spec: ModuleSpec) -> object:
        return import_module("vliwsched.support.capsule").start(compiled_modules()[spec.name])

    def exec_module(self, module: ModuleType) -> None:
        """A module has run once it is made."""


def spec_of(name: str) -> ModuleSpec | None:
    """Say how to import a module, if it is compiled."""
    if name not in compiled_modules():
        return None
    return ModuleSpec(name, _Loader())  # type: ignore[arg-type]  # importlib.abc is slow to import


@cache
def compiled_modules() -> dict[str, object]:
    """Map each to the capsule of its initialiser. There are none without the library, with
    VLIWSCHED_PURE set, or in a checkout in which one has been edited since."""
    package = os.path.dirname(os.path.dirname(__file__))
    # Without this look, an editable install would offer its library to any other checkout.
    if os.environ.get("VLIWSCHED_PURE") or not PathFinder.find_spec(_LIBRARY, [package]):
        return {}
    try:
        library = import_module(_LIBRARY)
    except ImportError:
        return {}
    found = {name: value for name, value in vars(library).items() if name.startswith(_PREFIX)}
    capsules = {name.removeprefix("init_").replace("___", "."): found[name] for name in found}
    return {} if _is_stale(str(library.__file__), list(capsules)) else capsules


def _is_stale(library: str, modules: list[str]) -> bool:
    """An installer gives files any times, so those only count in a checkout."""
    root = os.path.dirname(os.path.dirname(library))
    if not os.path.exists(f"{root}/vliwsched/support/capsule.c"):
        return False
    try:
        edited = max([os.stat(f"{root}/{name.replace('.', '/')}.py").st_mtime for name in modules])
    except OSError:
        return True
    return edited > os.stat(library).st_mtime
