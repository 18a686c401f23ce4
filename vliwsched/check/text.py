"""What no pass may change: data, directives, exported labels and frozen code."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import zip_longest

from vliwsched.check.fault import Fault, cite, quote
from vliwsched.program.model import Block, Function, Program
from vliwsched.program.operation import Op

_Statement = tuple[tuple[str, ...], int]
"""Its tokens, and its line."""

_TOKEN = r"""
    (?P<token> "(?:[^"\\\n]|\\.)*" | '(?:\\.|[^\\'\n])' | [\w.$?]+
      | ^[ \t]*\#(?:ifn?def|endif|define|undef|include)\b )
  | (?P<comment> /\*(?s:.*?)\*/ | (?://|\#{markers}).* )
  | (?P<other> ::? | \S | \n )
"""
_NOTE = re.compile(r"\.(?:trace|loc|cfi_\w+|call|return|falign|comment|stab[snd])|[;{}]")
"""Directives that only describe the code around them, and move or vanish with it."""
_ALIGNMENTS = (".align", ".balign", ".p2align")


def text_fault(original: Program, scheduled: Program, markers: Sequence[str]) -> Fault | None:
    """Compare all that is not code, without comments and white space.

    ``markers`` start comments, beside those of C and ``#``.
    """
    old_pieces, new_pieces = list(_pieces(original)), list(_pieces(scheduled))
    if "".join(p[0] for p in old_pieces) == "".join(p[0] for p in new_pieces):
        return None
    extra = "".join("|" + re.escape(marker) for marker in markers)
    token = re.compile(_TOKEN.replace("{markers}", extra), re.VERBOSE | re.MULTILINE)
    # The label of a block that is gone may be left after its function, where it labels no code.
    code = _code_labels(original)
    old, old_labels = _statements(code, old_pieces, token)
    new, new_labels = _statements(code | _code_labels(scheduled), new_pieces, token)
    for expected, found in zip_longest(old, new):
        if found is None:
            return Fault(new[-1][1] if new else 1, f"the original's {_show(expected)} is missing")
        if expected is None:
            return Fault(found[1], f"{_show(found)} is not in the original")
        if expected[0] != found[0]:
            message = f"{_show(found)} stands where the original has {_show(expected)}"
            return Fault(found[1], f"{message}; data and directives must not change")
    for name, (marker, line) in new_labels.items():
        if marker != old_labels.get(name, (":",))[0]:
            return Fault(line, f"the label {name} is not exported as in the original")
    return None


def _pieces(program: Program) -> Iterator[tuple[str, int, bool]]:
    """Yield each stretch of loose text, the line after it, and whether code runs through it."""
    line = 1
    for function in program.functions:
        for i, block in enumerate(function.blocks):
            line = block.line + block.head.count("\n") - _lines_before_label(block)
            yield block.head, line, i > 0 and not block.detached
            for op in block.ops:
                line = op.line
                if op.before:
                    yield op.before, line, True
            for remark in block.remarks:
                yield remark, line, True
    yield program.tail, line + 2 + program.tail.count("\n"), False


def _lines_before_label(block: Block) -> int:
    at = block.head.rfind(block.labels[0] + ":") if block.labels else -1
    return block.head.count("\n", 0, at if at >= 0 else None)


def _code_labels(program: Program) -> set[str]:
    return {label for f in program.functions for block in f.blocks for label in block.labels}


def _statements(
    code: set[str], pieces: list[tuple[str, int, bool]], token: re.Pattern[str]
) -> tuple[list[_Statement], dict[str, tuple[str, int]]]:
    """Return the directives and data labels in order, and the labels of code with their colons."""
    statements: list[_Statement] = []
    labels: dict[str, tuple[str, int]] = {}
    for text, after, in_code in pieces:
        for words, line in _split(text, after - text.count("\n"), token):
            if words[0].lower() in (".section", ".data", ".text"):
                in_code = False
            if words[1:] in ((":",), ("::",)) and (
                in_code or words[0] in code or words[0].startswith(".Ltmp")
            ):
                labels[words[0]] = words[1], line
            elif not (_NOTE.fullmatch(words[0]) or (in_code and words[0] in _ALIGNMENTS)):
                statements.append((words, line))
    return statements, labels


def _split(text: str, line: int, token: re.Pattern[str]) -> Iterator[_Statement]:
    words: list[str] = []
    for found in token.finditer(text + "\n"):
        word = found[0]
        if found.lastgroup != "comment" and word != "\n":
            words.append(word.strip())
        if words and (word == "\n" or (len(words) == 2 and word in (":", "::"))):
            yield tuple(words), max(1, line)
            words = []
        line += word.count("\n")


def _show(statement: _Statement) -> str:
    words = statement[0]
    gap = "" if words[-1] in (":", "::") or len(words) == 1 else " "
    return f"'{words[0]}{gap}{''.join(words[1:])[:60]}'"


def frozen_fault(original: Function, scheduled: Function) -> Fault | None:
    """Check that frozen code is as it was; its bundles may only be split and padded."""
    old = [block for block in original.blocks if block.frozen]
    reasons = {block.frozen for block in old}
    new = [block for block in scheduled.blocks if block.opaque or block.frozen in reasons]
    if not (old or new):
        return None
    line = (new or scheduled.blocks)[0].line
    for before, after in zip_longest(*([b for b in bs if b.opaque] for bs in (old, new))):
        if not (before and after and _same_text(before, after)):
            reason = (before or after).frozen
            return Fault(after.line if after else line, f"code has changed that must not: {reason}")
    expected = ((b.frozen, ops) for b in old if not b.opaque for ops in b.bundles if ops)
    left: Counter[str] = Counter()
    reason = None
    for bundle in (ops for b in new if not b.opaque for ops in b.bundles if ops):
        if not left.total():
            reason, ops = next(expected, (reason, []))
            left = Counter(map(_without_blanks, ops))
        for op in bundle:
            text = _without_blanks(op)
            left[text] -= 1
            if left[text] < 0:
                why = reason or new[0].frozen
                return Fault(op.line, f"{quote(op)} has moved in code that must stay: {why}")
    reason, ops = next(expected, (reason, []))
    if ops or left.total():
        what = cite(ops[0]) if ops else "an operation"
        return Fault(line, f"{what} has left code that must stay: {reason}")
    return None


def _without_blanks(op: Op) -> str:
    return op.text.replace(" ", "").replace("\t", "")


def _same_text(one: Block, other: Block) -> bool:
    if one.source is not None and other.source is not None:
        return one.source.split() == other.source.split()
    return [str(op) for op in one.ops] == [str(op) for op in other.ops]
