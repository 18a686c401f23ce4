"""The comments that vliwsched reads."""

from __future__ import annotations

import re
from typing import Final

from vliwsched.program.alias import parse_alias_info
from vliwsched.program.operation import AliasInfo
from vliwsched.program.source import Source, Token
from vliwsched.support.patterns import lazy_pattern

FILE_OPTIONS: Final = ("little-endian", "scratch", "long", "target", "weak")
"""The words after ``vliwsched:`` that speak of the whole file."""
OPEN_SCRATCH: Final = ".print scratch"
"""In a region's code: it holds a list of scratch registers, which may or may not count."""

_PRAGMA = lazy_pattern(r"vliwsched:[ \t]*(.*?)[ \t]*(?:\*/|#|//|$)", re.MULTILINE)
_INLINE_ASSEMBLY: Final = {
    "APP": True,
    "NO_APP": False,
    "InlineAsmStart": True,
    "InlineAsmEnd": False,
}


def pragma(comment: str) -> tuple[str, str]:
    """Return the first word after ``vliwsched:`` and the rest; two empty strings without one."""
    found = _PRAGMA.search(comment) if "vliwsched:" in comment else None
    word, *rest = (found[1].split(None, 1) if found else []) or [""]
    return word, "".join(rest)


def fence(comment: str) -> tuple[str, bool] | None:
    """If code that must stay begins or ends with the comment, say why, and whether it begins."""
    if "vliwsched:" in comment and (word := pragma(comment)[0]) in ("off", "on"):
        return "vliwsched: off", word == "off"
    if "APP" in comment or "InlineAsm" in comment:
        begins = _INLINE_ASSEMBLY.get("".join(re.findall(r"\w+", comment)))
        return None if begins is None else ("inline assembly", begins)
    return None


def alias_info(comment: str, source: Source, token: Token) -> AliasInfo:
    """Read what a comment promises about the access ``token``. Raises `InputError`."""
    try:
        return parse_alias_info(" ".join(pragma(comment)))
    except ValueError as error:
        raise source.error(f"in the vliwsched comment: {error}", token) from None


def file_options(source: Source) -> dict[str, tuple[str, Token]]:
    """Return each of `FILE_OPTIONS` that the file gives, with what follows it and its comment."""
    if "vliwsched:" not in source.text and not source.regions:
        return {}
    comments = (t for t in source.tokens if t.kind == "comment" and "vliwsched:" in t.text)
    pragmas = ((*pragma(token.text), token) for token in comments)
    return {word: (rest, token) for word, rest, token in pragmas if word in FILE_OPTIONS}
