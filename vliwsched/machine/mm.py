"""Read HP's machine model files (`.mm`)."""

from __future__ import annotations

import re
from collections.abc import Mapping

from vliwsched.machine.description import MAX_CLUSTERS, MAX_COUNT, MAX_LATENCY
from vliwsched.machine.model import Cluster, Machine, OpClass
from vliwsched.support.classes import replace
from vliwsched.support.errors import InputError, suggest

Settings = dict[tuple[str, int | None], int]
"""Values by key and cluster; the cluster is None for a key of the whole machine."""

_SHARED = ("MemLoad", "MemStore", "MemPft")
_DELAYS = {
    "alu": ("Alu",),
    "compare": ("CmpGr",),
    "compare_general": ("Alu", "CmpGr"),
    "carry": ("Alu",),
    "select": ("Select",),
    "to_branch": ("CpGrBr",),
    "from_branch": ("CpBrGr",),
    "to_link": ("CpGrLr",),
    "from_link": ("CpLrGr",),
    "copy": ("CpGrGr",),
    "multiply": ("Multiply",),
    "load": ("Load",),
    "load_link": ("LoadLr",),
    "store": ("Store",),
    "prefetch": ("Pft",),
}
"""The DEL keys that give each class its latency; of two, the larger."""
_PORTS = {"load": "MemLoad", "load_link": "MemLoad", "store": "MemStore", "prefetch": "MemPft"}
_UNUSED_DELAYS = (
    "AluR", "Spill", "Restore", "RestoreLr", *(f"Asm{n}{half}" for n in "1234" for half in "LH")
)  # fmt: skip
_KEYS = {
    "RES": ("IssueWidth", "Alu", "Mpy", "Memory", "CopySrc", "CopyDst", *_SHARED),
    "DEL": (*sorted({key for keys in _DELAYS.values() for key in keys}), "CmpBr", *_UNUSED_DELAYS),
    "REG": ("$r", "$b"),
}
_MAY_BE_ZERO = ("CopySrc", "CopyDst", "MemPft")
_LINE = re.compile(r"\s*(\w+)\s*:\s*(\S+)\s+(\S+)\s*")
_KEY = re.compile(r"(\$\w|\w+?)(?:\.?(\d{1,9}))?")


def read_settings(text: str, path: str) -> Settings:
    """Parse the lines of a file."""
    settings: Settings = {}
    for number, line in enumerate(text.split("\n"), 1):
        code = line.partition("#")[0]
        if not code.strip() or code.lstrip().upper().startswith("CFG:"):
            continue
        found = _LINE.fullmatch(code)
        if not found:
            raise InputError("expected a line such as 'RES: Alu.0 4'", path, number)
        try:
            part = 1
            section = _known(found[1], (*_KEYS, "CFG"), "section")
            part = 2
            key, cluster = _key(section, found[2])
            part = 3
            settings[f"{section}:{key}", cluster] = _value(section, key, found[3])
        except ValueError as error:
            raise InputError(str(error), path, number, found.start(part) + 1) from None
    if not settings:
        raise InputError("the file has no RES:, DEL: or REG: line", path)
    return settings


def _known(word: str, choices: tuple[str, ...], what: str) -> str:
    for choice in choices:
        if choice.lower() == word.lower():
            return choice
    raise ValueError(f"unknown {what} '{word}'{suggest(word, choices)}")


def _key(section: str, text: str) -> tuple[str, int | None]:
    found = _KEY.fullmatch(text)
    key = _known(found[1] if found else text, _KEYS[section], f"{section} key")
    cluster = int(found[2]) if found and found[2] else None
    if cluster is not None and cluster >= MAX_CLUSTERS:
        raise ValueError(f"clusters are numbered from 0 to {MAX_CLUSTERS - 1}")
    if key in _SHARED:
        return key, None
    return key, 0 if cluster is None and key != "IssueWidth" else cluster


def _value(section: str, key: str, text: str) -> int:
    if not re.fullmatch(r"[-+]?[0-9]{1,9}", text):
        raise ValueError(f"'{text}' is not a whole number of at most 9 digits")
    value = int(text)
    if section == "DEL":
        if not 0 <= value < MAX_LATENCY:
            raise ValueError(f"a delay must be from 0 to {MAX_LATENCY - 1}, not {value}")
    elif value == 0 and key not in _MAY_BE_ZERO:
        raise ValueError(f"'{key}' has no instance; it needs at least 1")
    elif not 0 <= value <= MAX_COUNT:
        raise ValueError(f"a count must be from 1 to {MAX_COUNT}, not {value}")
    return value


def build_mm(settings: Settings, defaults: Settings, base: Machine) -> Machine:
    """Return ``base``, a VEX machine, with the counts and delays of a `.mm` file."""
    given = {**defaults, **settings}
    count = 1 + max(number or 0 for key, number in given if not key.startswith("DEL"))
    issue_width = given["RES:IssueWidth", None]
    copy_delays = [value for (key, _), value in settings.items() if key == "DEL:CpGrGr"]
    clusters = []
    for number in range(count):
        own = {key: value for (key, n), value in defaults.items() if n == 0}
        own |= {key: value for (key, n), value in settings.items() if n == number}
        own["DEL:CpGrGr"] = max(copy_delays, default=own["DEL:CpGrGr"])
        clusters.append(_cluster(own, base, issue_width, count > 1))
    return replace(
        base,
        issue_width=issue_width,
        clusters=tuple(clusters),
        shared_units={key: given[f"RES:{key}", None] for key in _SHARED},
        registers={"general": given["REG:$r", 0], "branch": given["REG:$b", 0]},
        description="",
    )


def _cluster(own: Mapping[str, int], base: Machine, issue_width: int, copies: bool) -> Cluster:
    units = {**base.units, "ALU": own["RES:Alu"], "MUL": own["RES:Mpy"], "LSU": own["RES:Memory"]}
    if copies:
        units |= {key: own[f"RES:{key}"] for key in ("CopySrc", "CopyDst")}
    classes = dict(base.classes)
    for kind, keys in _DELAYS.items():
        port = (_PORTS[kind],) if kind in _PORTS else ()
        latency = 1 + max(own[f"DEL:{key}"] for key in keys)
        classes[kind] = OpClass(classes[kind].units + port, (), latency)
    to_branch = 1 + own["DEL:CmpBr"]
    overrides = {
        ("compare", "branch"): to_branch,
        ("carry", "branch"): max(to_branch, classes["carry"].latency),
    }
    width = min(issue_width, own["RES:IssueWidth"])
    return Cluster(width, own["RES:Alu"], units, classes, overrides)
