"""Keep long tables of pointers out of the optimiser's sight.

LLVM's call graph gives each function that names a table an edge to every function in it, which
takes memory quadratic in their number. So while it runs, the table's name is only declared, and its
contents stand under a name that no function uses.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Any

from vliwsched.codegen.read.optimise import parse

LONG = 512
"""Pointers. At the 40 bytes measured for an edge, a table of so many takes 10 MB at most."""

_DEFINITION = re.compile(
    r"^@(?!llvm\.)([\w.$-]+) = ((?:(?:internal|private|dso_local|hidden|\w*unnamed_addr) )*)"
    r"(global|constant) (.*)$",
    re.M,
)
_SUFFIX = ".vliwsched.contents"


def without_long_tables(module: Any, optimise: Callable[[Any], None]) -> Any:
    """Return the module after ``optimise``, which sees no function name a long table's contents."""
    text = str(module)
    aliases = "".join(re.findall(r"^@.* alias .*\n", text, re.M))
    linkage: dict[str, str] = {}

    def hide(found: re.Match[str]) -> str:
        name, words, kind, rest = found.groups()
        if rest.count("ptr @") <= LONG or ", comdat" in rest or f"@{name}" in aliases:
            return found[0]
        linkage[name] = words
        return f"@{name} = external {kind} [0 x i8]\n@{name}{_SUFFIX} = {kind} {rest}"

    def restore(found: re.Match[str]) -> str:
        name = found[1].removesuffix(_SUFFIX)
        return f"@{name} = {linkage[name]}{found[3]} {found[4]}" if name in linkage else found[0]

    text = _DEFINITION.sub(hide, text)
    if linkage:
        module = parse(text)
    optimise(module)
    if not linkage:
        return module
    text = re.sub(
        r"^@(\S+) = external .*\n",
        lambda m: "" if m[1] in linkage else m[0],
        str(module),
        flags=re.M,
    )
    return parse(_DEFINITION.sub(restore, text))
