"""Read a regression test: its commands, what it expects of each, and the input that is left."""

import itertools
import re
import shlex
from dataclasses import dataclass, field

_DIRECTIVE = r"(?:^|\s)(?:{})[ \t]*(?P<key>[A-Za-z][A-Za-z_-]+)(?:@(?P<at>\S+?)(?=: )|\b):?"
_CHOICE = re.compile(r"\{([^{}]*,[^{}]*)\}")


class BadScriptError(Exception):
    """The test itself is written wrongly."""


@dataclass
class Expectation:
    key: str
    text: str
    line: int
    at: str | None = None


@dataclass
class Step:
    """Commands in a row, and the expectations below them, which hold for each."""

    commands: list[list[str]] = field(default_factory=list)
    expectations: list[Expectation] = field(default_factory=list)


@dataclass
class Script:
    source: str
    """The file without its opening prose and its directives. Every line keeps its number."""
    steps: list[Step]
    clang: list[str] | None


def read_script(text, suffix, keys):
    """``keys`` are the names of the expectations."""
    marker = ";+" if suffix == ".ll" else "#+|//"
    directive, known = re.compile(_DIRECTIVE.format(marker)), {"RUN", "CLANG", *keys}
    lines, steps, clang = [], [], None
    for number, line in enumerate(text.split("\n"), 1):
        found = next((m for m in directive.finditer(line) if _is_meant(m, known)), None)
        if found is None:
            prose = not steps and re.match(rf"(?:{marker})(\s|$)(?!\s*vliwsched:)", line)
            lines.append("" if prose else line)
            continue
        key, rest = found["key"], line[found.end() :].strip()
        lines.append(line[: found.start()].rstrip())
        spelt = re.search(r"\s\S+:$", found[0].lstrip()) and not line[found.end() :][:1].strip()
        if key not in known or not spelt:
            raise BadScriptError(f"line {number}: '{found[0].strip()}' is no directive")
        if key == "CLANG":
            clang = shlex.split(rest)
        elif key == "RUN":
            if not steps or steps[-1].expectations:
                steps.append(Step())
            steps[-1].commands += _alternatives(rest)
        elif steps:
            steps[-1].expectations.append(Expectation(key, rest, number, found["at"]))
        else:
            raise BadScriptError(f"line {number}: {key} comes before any RUN")
    if not steps or not steps[-1].expectations:
        raise BadScriptError("a test needs a RUN line, and an expectation after the last one")
    if (clang is None) == (suffix == ".c"):
        raise BadScriptError("a C file, and no other, has a CLANG line")
    return Script("\n".join(lines), steps, clang)


def _is_meant(found, known):
    """Whether a comment's first word is a directive, or an attempt at one."""
    key = found["key"]
    if found[0].endswith(":"):
        return key.isupper() or key.upper() in known
    return key in known


def _alternatives(command):
    """Expand each ``{a,b}``."""
    parts = [p.split(",") if i % 2 else [p] for i, p in enumerate(_CHOICE.split(command))]
    return [shlex.split("".join(choice)) for choice in itertools.product(*parts)]


def pattern(text):
    """Literal text with ``{{regex}}`` inside it. Blanks match any blanks, or none."""
    if not text.strip():
        raise BadScriptError("a pattern is missing")
    parts = re.split(r"\{\{(.*?)\}\}(?!\})", text.strip())
    for i, part in enumerate(parts):
        parts[i] = f"(?:{part})" if i % 2 else r"[ \t]*".join(map(re.escape, re.split(" +", part)))
    return re.compile("".join(parts), re.MULTILINE)
