"""The files that describe a job: its report, and the program after each pass."""

from __future__ import annotations

import os

from vliwsched.passes.pipeline import PASSES
from vliwsched.report.results import Results
from vliwsched.support.errors import InputError
from vliwsched.support.files import encode


def is_page(path: str | None) -> bool:
    """Whether a report of this name is an HTML page, for which a job must keep its details."""
    return path is not None and path.lower().endswith((".html", ".htm"))


def report_file(results: Results, path: str, profile: bool = False) -> bytes:
    """Return the content of a report. With ``profile``, a page ranks blocks by a run."""
    if not is_page(path):
        import json

        return encode(json.dumps(results.report(), indent=1) + "\n")
    from vliwsched.jobs.run import executed_blocks
    from vliwsched.report.html import render_html

    run = executed_blocks(results) if profile else None
    return encode(render_html(results, run.counts if run else None))


def dump_files(results: Results, folder: str) -> dict[str, bytes]:
    """Make ``folder``, and return a file for each pass that ran: the program as it left it."""
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder: {error.strerror}", folder) from None
    program, dialect = results.context.program, results.context.dialect
    functions = program.functions
    files = {}
    for number, row in enumerate(PASSES, 1):
        if any(row.name in result.stages for result in results.functions):
            pairs = zip(results.functions, functions, strict=True)
            functions = [result.stages.get(row.name, function) for result, function in pairs]
            text = dialect.write(program.with_functions(functions))
            files[os.path.join(folder, f"{number:02}-{row.name}.s")] = encode(text)
    return files
