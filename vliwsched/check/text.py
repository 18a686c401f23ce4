"""What no pass may change: data, directives, labels that others see, and the file's options."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator
from itertools import zip_longest
from os.path import commonprefix
from typing import Final

from vliwsched.asm import directives
from vliwsched.asm.comments import file_options
from vliwsched.asm.lexer import STRING, Syntax, label_name, statements
from vliwsched.asm.names import names_in
from vliwsched.check.fault import Fault
from vliwsched.program.model import Program
from vliwsched.program.source import Source, Token
from vliwsched.support.patterns import lazy_pattern
from vliwsched.support.positions import LineNumber

_WORD = lazy_pattern(rf"{STRING}|[\w.$?]+|\S")
_FOR_CPP = re.compile(
    r"^[ \t]*#[ \t]*(?:if|el|endif|define|undef|include)(?:\\\n|.)*", re.MULTILINE
)
_NOTES: Final = frozenset(
    (".trace", ".loc", ".call", ".return", ".comment", ".stabs", ".stabn", ".stabd")
)
"""Directives that only describe the code around them, and move or vanish with it."""
_MODES: Final = directives.SECTIONS | {".option", ".org"}
"""No instruction may pass these."""
_CODE: Final = ("instruction", "open", "close", "join")


class _Statement:
    def __init__(self, text: str, line: LineNumber, order: str = "") -> None:
        self.text, self.line = text, line
        self.order = order
        """Statements of two different orders may pass each other; those of none pass nothing."""


def text_fault(original: Program, scheduled: Program, syntax: Syntax) -> Fault | None:
    """Compare all that is not code, after expansion, without comments and white space."""
    old, new = original.source, scheduled.source
    assert old is not None and new is not None
    if fault := _option_fault(old, new) or _label_fault(old, new):
        return fault
    old_tokens, new_tokens = _outline(old), _outline(new)
    if fault := _padding_fault(original, old_tokens, new_tokens):
        return fault
    fixed = _fixed_labels(original, old_tokens)
    had = {label for f in original.functions for block in f.blocks for label in block.labels}
    for block in (block for function in scheduled.functions for block in function.blocks):
        for label in block.labels:
            if label in fixed and label not in had and block.bundles:
                return Fault(block.line, f"the label {label} is on code, and was on none")
    preprocessed = "endif" in "".join(
        _FOR_CPP.findall(new.text if "endif" in new.text else "")
    )  # else its conditionals have all gone
    before = _statements(old, old_tokens, fixed, syntax, preprocessed)
    after = _statements(new, new_tokens, fixed, syntax, preprocessed)
    if len(before) == len(after) and all(
        each.text == after[i].text and each.order == after[i].order for i, each in enumerate(before)
    ):
        return None
    for other in "frame", "definition":
        pairs = ([each for each in side if each.order != other] for side in (before, after))
        for expected, found in zip_longest(*pairs):
            if found is None:
                line = after[-1].line if after else 1
                return Fault(line, f"the original's {_show(expected)} is missing")
            if expected is None:
                return Fault(found.line, f"{_show(found)} is not in the original")
            if expected.text != found.text and _words(expected.text) != _words(found.text):
                message = f"{_show(found)} stands where the original has {_show(expected)}"
                return Fault(found.line, f"{message}; data and directives must not change")
    return None


def _outline(source: Source) -> list[Token]:
    """Return the tokens but for comments, with only the first of each run of code."""
    kept, in_code = [], False
    for token in source.tokens:
        if token.kind in _CODE:
            if not in_code:
                kept.append(token)
            in_code = True
        elif token.kind != "comment":
            kept.append(token)
            in_code = False
    return kept


def _padding_fault(original: Program, old: list[Token], new: list[Token]) -> Fault | None:
    """Alignment before code is free, unless it has a fill, or others may count on the address."""
    blocks = (block for function in original.functions for block in function.blocks)
    taken = {
        label for block in blocks if block.address_taken or block.entered for label in block.labels
    }
    before, after = list(_alignments(old, taken)), list(_alignments(new, taken))
    had, has = (Counter(key for key, _ in side) for side in (before, after))
    for key, line in after:
        if has[key] > had[key]:
            return Fault(line, f"the alignment '{key}' is not in the original")
    return next(
        (Fault(1, f"the original's alignment '{key}' is missing") for key in had - has), None
    )


def _alignments(tokens: list[Token], taken: set[str]) -> Iterator[tuple[str, LineNumber]]:
    waiting: list[tuple[str, LineNumber]] = []
    for token in tokens:
        if token.kind == "directive" and "align" in token.text.lower():
            name, arguments = directives.split(token.text)
            if name in directives.ALIGNMENTS:
                waiting.append((f"{name} {''.join(arguments.split())}", token.line))
                yield from waiting[-1:] if "," in arguments else ()
        elif waiting and token.kind == "label" and label_name(token) in taken:
            yield from ((f"{text} before {label_name(token)}", line) for text, line in waiting)
        elif token.kind in _CODE:
            waiting = []


def _option_fault(old: Source, new: Source) -> Fault | None:
    before, after = file_options(old), file_options(new)
    for word in (*before, *after):
        if word not in after:
            return Fault(1, f"the original's comment 'vliwsched: {word}' is missing")
        if word not in before or before[word][0].split() != after[word][0].split():
            return Fault(
                after[word][1].line, f"the comment 'vliwsched: {word}' is not the original's"
            )
    return None


def _label_fault(old: Source, new: Source) -> Fault | None:
    """A new label may not capture a name, and an old one stays for as long as it is named."""
    before, after = ([t for t in source.tokens if t.kind == "label"] for source in (old, new))
    had, has = (Counter(map(label_name, side)) for side in (before, after))
    exported = {label_name(token) for token in before if token.text.endswith("::")}
    named = _named(old, has.keys() - had.keys())
    for token in after:
        name = label_name(token)
        if token.text.endswith("::") != (name in exported):
            return Fault(token.line, f"the label {name} is not exported as in the original")
        if has[name] > max(1, had[name]):
            return Fault(token.line, f"the label {name} is defined more often than in the original")
        if name not in had and (name in named or name.isdigit()):
            return Fault(token.line, f"the new label {name} captures a name that the original uses")
    for name in sorted(_named(new, had.keys() - has.keys())):
        return Fault(1, f"the label {name} is missing")
    return None


def _named(source: Source, labels: set[str]) -> set[str]:
    """Return those of some labels that a statement names."""
    if not labels:
        return labels
    texts = {token.text for token in source.tokens if token.kind in ("instruction", "directive")}
    texts.update(region.code for region in source.regions.values())
    start = commonprefix(list(labels))  # noqa: RUF071 (these are no paths)
    return labels.intersection(names_in("\n".join([text for text in texts if start in text])))


def _fixed_labels(program: Program, tokens: list[Token]) -> set[str]:
    """Return the labels that keep their place among the directives: all but a block's own."""
    fixed = {function.name for function in program.functions}
    blocks = (block for function in program.functions for block in function.blocks)
    own = {label for block in blocks for label in block.labels}
    waiting: list[str] = []
    after_code = False
    for token in tokens:
        if token.kind == "label":
            name = label_name(token)
            if name.isdigit():
                fixed.add(name)
            elif name not in own and not (after_code and name.startswith(".Ltmp")):
                waiting.append(name)
        elif token.kind in _CODE:  # a debugger's label before code moves within its block
            while waiting:
                name = waiting.pop()
                if name.startswith(".Lfunc_end") or not (name.startswith(".L") or after_code):
                    fixed.add(name)
            after_code = True
        elif (waiting or after_code) and (
            token.kind == "region" or (token.kind == "directive" and not _describes_code(token))
        ):
            fixed.update(waiting)
            waiting, after_code = [], False
    return fixed.union(waiting)


def _describes_code(directive: Token) -> bool:
    name = directives.split(directive.text)[0]
    is_frame = name.startswith(".cfi_") and name not in directives.FRAME_LIMITS
    return is_frame or name in directives.ALIGNMENTS or name in _NOTES


def _statements(
    source: Source, tokens: list[Token], fixed: set[str], syntax: Syntax, preprocessed: bool
) -> list[_Statement]:
    """List what must come in the same order. Alignment before code is padding, and is left out."""
    found: list[_Statement] = []
    padding: list[_Statement] = []
    code: _Statement | None = None
    for token in tokens:
        kind, text, order = token.kind, token.text, ""
        if kind in _CODE:
            padding, code = [], code or _Statement("(instructions)", token.line)
            continue
        if kind == "directive":
            name = directives.split(text)[0]
            if name in directives.ALIGNMENTS:
                padding.append(_Statement(text, token.line))
                continue
            if name in _NOTES:
                continue
            order = (
                "frame" if name.startswith(".cfi_") and name not in directives.FRAME_LIMITS else ""
            )
            if name in _MODES and code:
                found.append(code)
                code = None
        elif kind == "region":
            lines = _FOR_CPP.findall(text) if preprocessed else []
            text = "\n".join(filter(None, (*lines, source.regions[token.start].code)))
        elif kind == "definition" and not text.startswith("#"):
            text, order = "\n".join(t.text for t in statements(text, syntax).tokens), "definition"
        elif kind != "label" or label_name(token) not in fixed:
            continue
        if padding and not order:
            found += padding
            padding = []
        if text:
            found.append(_Statement(text, token.line, order))
    return found + padding + ([code] if code else [])


def _words(text: str) -> list[str]:
    first, *rest = _WORD.findall(text) or [""]
    return [first if rest[:1] == [":"] else first.lower(), *rest]


def _show(statement: _Statement) -> str:
    return f"'{' '.join(statement.text.split())[:70]}'"
