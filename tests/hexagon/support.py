"""Schedule a few lines of Hexagon code, look at the packets, and run them."""

import re
import tempfile
from functools import cache
from pathlib import Path

import vliwsched
from bench.hexagon_tools import TOOLS, Toolchain
from tests.hexagon.judge import hexagon
from tests.tools import need

_FOLDER = tempfile.TemporaryDirectory()


@cache
def _toolchain():
    return Toolchain(Path(_FOLDER.name))


def toolchain():
    need(*TOOLS)
    return _toolchain()


def function(body, name="run"):
    return f"\t.text\n\t.globl {name}\n\t.type {name},@function\n{name}:\n{body}\n"


def read(text):
    return hexagon().read(text, "a.s")


def scheduled(text, level=1, **options):
    done = vliwsched.schedule_text(text, "hexagon-v68", level=level, **options)
    assert done.warnings == []
    return done


def packets(text):
    """Return the instructions of each packet, without spaces; its options count as one more."""
    text = re.sub(r"//.*|/\*(?s:.*?)\*/", "", text)
    text = re.sub(r"(?m)^[\w.]+:(?!\d)", "", text)
    found = []
    for body, options, bare in re.findall(r"\{([^}]*)\}(.*)|^[ \t]*(\w.*[^:\s])\s*$", text, re.M):
        lines = re.split(r"[;\n]", f"{body}{bare};{options}")
        found.append([word for line in lines if (word := "".join(line.split()))])
    return found


def place(text, instruction):
    """Return the index of the one packet with an instruction that contains ``instruction``."""
    (index,) = [i for i, p in enumerate(packets(text)) if any(instruction in op for op in p)]
    return index


def same_run(text, **options):
    """Schedule a program; both versions must run, and give the same. Returns the new text."""
    after = scheduled(text, **options).text
    results = [toolchain().run(version).result for version in (text, after)]
    assert re.fullmatch(r"[0-9a-f]{8}", results[0]) and results[1] == results[0]
    return after
