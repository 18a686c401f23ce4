"""The files that describe a job: its report, and the program after each pass."""

from __future__ import annotations

import contextlib
import os

from vliwsched.passes.pipeline import PASSES
from vliwsched.report.results import Results
from vliwsched.support.errors import InputError
from vliwsched.support.files import encode, write_files


def is_page(path: str | None) -> bool:
    """Whether a report of this name is an HTML page, for which a job must keep its details."""
    return path is not None and path.lower().endswith((".html", ".htm"))


def report_file(results: Results, path: str) -> bytes:
    """Return the content of a report."""
    if not is_page(path):
        import json

        return encode(json.dumps(results.report(), indent=1) + "\n")
    from vliwsched.report.html import render_html

    return encode(render_html(results))


def write_dump(results: Results, folder: str) -> None:
    """Write the program as each pass left it. An older dump's files for the other passes go."""
    try:
        os.makedirs(folder, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder: {error.strerror}", folder) from None
    program, dialect = results.context.program, results.context.dialect
    functions = program.functions
    paths = [os.path.join(folder, f"{n:02}-{row.name}.s") for n, row in enumerate(PASSES, 1)]
    files = {}
    for path, row in zip(paths, PASSES, strict=True):
        if any(row.name in result.stages for result in results.functions):
            pairs = zip(results.functions, functions, strict=True)
            functions = [result.stages.get(row.name, function) for result, function in pairs]
            text = dialect.write(program.with_functions(functions))
            files[path] = encode(text)
    write_files(files)
    for path in paths:
        if path not in files and os.path.realpath(path) != os.path.realpath(program.path):
            with contextlib.suppress(OSError):
                os.remove(path)
