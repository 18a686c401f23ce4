"""What an input's comments say about a loop, at its first block."""

from __future__ import annotations

import re
from typing import NamedTuple

from vliwsched.program.model import Block, Function
from vliwsched.support.patterns import lazy_pattern

HINT_WORDS = ("noalias", "trips", "interval", "nopipeline", "nounroll")
"""The words after ``vliwsched:`` that start a user's hint."""

_HINT = lazy_pattern(r"vliwsched:[ \t]*(\w+)(.*?)(?:\*/|$)", re.MULTILINE)
_PIPELINED = re.compile(r"vliwsched: (?:prologue|kernel of=(\S+) unroll=([1-9]\d{0,2}))")


class LoopHints(NamedTuple):
    """The user's promises about every run of one loop, and wishes for its code."""

    noalias: tuple[tuple[str, str], ...] = ()
    """Pairs of registers, as they are at the top of the loop, that point into separate memory."""
    trips: int = 0
    """The loop's first block runs at least this often."""
    errors: tuple[str, ...] = ()
    """What is wrong with each hint that could not be read."""
    interval: int = 0
    """The only initiation interval that it may get."""
    nopipeline: bool = False
    nounroll: bool = False


def loop_hints(block: Block) -> LoopHints:
    """Read the hints around the label of a loop's first block, and on its operations."""
    texts = [block.head, *block.remarks, *(f"{op.before}\n{op.comment}" for op in block.ops)]
    pairs, errors, given = [], [], dict.fromkeys(HINT_WORDS, 0)
    for word, rest in _HINT.findall("\n".join(texts)):
        arguments = rest.replace(",", " ").split()
        if word not in HINT_WORDS:
            from difflib import get_close_matches

            if meant := get_close_matches(word.lower(), HINT_WORDS, 1, 0.7):
                errors.append(f"'{word}' is no hint; did you mean '{meant[0]}'?")
        elif word == "noalias":
            if len(set(arguments)) == len(arguments) == 2:
                pairs.append((arguments[0], arguments[1]))
            else:
                errors.append("'noalias' takes two different registers")
        elif word in ("nopipeline", "nounroll"):
            given[word] = 1
        elif len(arguments) == 1 and re.fullmatch("[0-9]{1,10}", arguments[0]):
            given[word] = max(given[word], int(arguments[0]))
        else:
            errors.append(f"'{word}' takes one whole number")
    wishes = given["interval"], bool(given["nopipeline"]), bool(given["nounroll"])
    return LoopHints(tuple(pairs), given["trips"], tuple(errors), *wishes)


class Kernel(NamedTuple):
    """A pipelined loop."""

    prologue: str
    label: str
    """The labels at which its first prologue and its kernel start."""
    of: str
    """The label of the loop that it was made from."""
    iterations: int
    """How many of that loop's each turn does."""


def stated_kernels(function: Function) -> list[Kernel]:
    """List the loops that an input's comments show to be pipelined already."""
    kernels, prologue = [], ""
    for block in function.blocks:
        for found in _PIPELINED.finditer(block.head) if block.labels else ():
            label = block.labels[0]
            if found[1]:
                kernels.append(Kernel(prologue or label, label, found[1], int(found[2])))
            prologue = "" if found[1] else prologue or label
    return kernels
