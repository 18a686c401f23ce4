"""Read the text that a job is about to write, and hold it to the checker."""

from __future__ import annotations

from collections.abc import Sequence

from vliwsched.check import Fault, check_written
from vliwsched.jobs.engine import Keep, drop_level, internal_error
from vliwsched.jobs.sources import Loaded
from vliwsched.program.model import Function, Note, Program
from vliwsched.report.results import Results
from vliwsched.support.errors import InputError


def checked_text(results: Results, loaded: Loaded, keep: Keep) -> str:
    """Return the output. Each function whose text does not hold drops a level first."""
    originals = loaded.program.functions
    source = loaded.program.source
    keeps_macros = source and source.expansions and loaded.dialect.counts_packets
    while True:
        functions = [result.function for result in results.functions]
        if keeps_macros:
            pairs = zip(originals, functions, strict=True)
            functions = [old if _packets(old) == _packets(new) else new for old, new in pairs]
        text, faults = _try(results, loaded, functions)
        if not faults:
            return text
        if None in faults:
            culprit = _culprit(results, loaded, functions)
            if culprit is None:
                cause = f"the output does not read back as the input: {faults[None][0].message}"
                raise InputError(cause, loaded.program.path)
            faults = {culprit: faults[None]}
        for n, (fault, *_) in faults.items():
            assert n is not None
            line = originals[n].blocks[0].line
            if results.functions[n].level < 0:
                cause = f"'{originals[n].name}' does not read back, even unscheduled"
                raise InputError(f"{cause}: {fault.message}", loaded.program.path, line)
            note = Note(line, f"the checker refused its text: {fault.message}")
            drop_level(originals[n], results.context, keep, results.functions[n], note)


def _packets(function: Function) -> list[tuple[tuple[str, ...], list[list[str]]]]:
    """Return what the text says of a function. Stalls are not written, so they change nothing."""
    return [
        (block.labels, [sorted(map(str, bundle)) for bundle in block.bundles if bundle])
        for block in function.blocks
    ]


def read_back(text: str, loaded: Loaded) -> Program:
    """Read a job's output. Raises `InputError`."""
    program = loaded.program
    reading = loaded.reading._replace(pinned=program.left_alone())
    if program.source and program.source.flat:
        reading = reading._replace(preprocess=False, defines=(), undefines=())
    return loaded.dialect.read(text, program.path, reading)


def _try(
    results: Results, loaded: Loaded, functions: Sequence[Function]
) -> tuple[str, dict[int | None, list[Fault]]]:
    dialect, program = loaded.dialect, loaded.program
    try:
        text = dialect.write(program.with_functions(list(functions)))
        if text == loaded.text:
            return text, {}
        written, strict = read_back(text, loaded), results.context.strict_memory
        return text, check_written(program, written, dialect, functions, strict_memory=strict)
    except InputError as error:
        return "", {None: [Fault(1, error.cause)]}
    except Exception as error:
        return "", {None: [Fault(1, internal_error(error, "writing or checking it"))]}


def _culprit(results: Results, loaded: Loaded, functions: list[Function]) -> int | None:
    """Bisect for the first function with which the file as a whole goes wrong."""
    originals = loaded.program.functions

    def fails(count: int) -> bool:
        return None in _try(results, loaded, [*functions[:count], *originals[count:]])[1]

    good, bad = 0, len(functions)
    if not functions or fails(good):
        return None
    while bad - good > 1:
        middle = (good + bad) // 2
        good, bad = (good, middle) if fails(middle) else (middle, bad)
    return good
