"""Replace the annotations in a job's output, and see to it that nothing but comments changes."""

from __future__ import annotations

from collections.abc import Container, Sequence

from vliwsched.jobs.sources import Loaded
from vliwsched.jobs.written import read_back
from vliwsched.program.model import Note, Program
from vliwsched.report.annotations import MARK, with_annotations, without_annotations
from vliwsched.report.results import Results
from vliwsched.support.errors import InputError
from vliwsched.support.positions import input_line


def renew_annotations(
    results: Results, loaded: Loaded, only: Sequence[str], annotate: bool
) -> None:
    """Take out an earlier run's, which no longer hold; with ``annotate``, put in this run's."""
    text, syntax = results.text(), loaded.dialect.syntax
    if not annotate and without_annotations(text, syntax) == text:
        return
    checked = written = read_back(text, loaded)
    try:
        lines = _lines_of(checked, only, text) if only else None
        if (bare := without_annotations(text, syntax, lines)) != text:
            text, written = bare, read_back(bare, loaded)
        if annotate:
            text = with_annotations(text, written, results, only or None)
            written = read_back(text, loaded)
        same = _statements(written) == _statements(checked)
    except InputError:
        same = False
    if same:
        results.output = text
    else:
        cause = (
            "annotations are neither added nor removed, as that would change what the text means"
        )
        results.warnings.append(Note(1, cause).as_warning(loaded.program.path))


def _lines_of(program: Program, names: Sequence[str], text: str) -> Container[int]:
    """Return the lines of some functions, each from the annotations above its first block."""
    lines, starts = text.split("\n"), []
    for function in program.functions:
        start = input_line(function.blocks[0].line)
        while start > 1 and "".join(lines[start - 2].split()[1:2]).startswith(MARK):
            start -= 1
        starts.append(start)
    spans = zip(program.functions, starts, [*starts[1:], len(lines) + 1], strict=True)
    return {
        n for function, start, end in spans if function.name in names for n in range(start, end)
    }


def _statements(program: Program) -> list[tuple[str, list[str]]]:
    """All that the assembler sees, and what comments promise of each access."""
    assert program.source is not None
    source = program.source
    tokens = [
        (
            token.kind,
            (source.regions[token.start].code if token.kind == "region" else token.text).split(),
        )
        for token in source.tokens
        if token.kind not in ("comment", "definition")
    ]
    promises = [str(op.alias_info) for f in program.functions for op in f.operations() if op.access]
    return [*tokens, ("accesses", promises)]
