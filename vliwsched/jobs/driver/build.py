"""One file of a build: schedule it, check it and assemble it, or else assemble it as it is."""

from __future__ import annotations

import os
import re

from vliwsched.asm.reading import Reading
from vliwsched.isa.dialect import Dialect
from vliwsched.isa.toolchain import CommandLine, Toolchain, toolchain_for, toolchains
from vliwsched.jobs.driver.assembler import CALLERS, Answer, Assembler, DriverError, find_assembler
from vliwsched.jobs.schedule import Options, require_full_level, schedule_loaded
from vliwsched.jobs.sources import Input, choose_dialect, load
from vliwsched.machine.load import load_machine
from vliwsched.report.results import Results
from vliwsched.support.classes import NamedTuple, replace
from vliwsched.support.errors import InputError
from vliwsched.support.files import (
    decode,
    display_name,
    is_stream,
    read_bytes,
    refuse_read_only,
    write_files,
)
from vliwsched.support.processes import private_file

_FOR_CPP = rb"(?m)^[ \t]*#[ \t]*(?:define|include|endif)\b"


class Request(NamedTuple):
    """Our own options."""

    options: Options
    reading: Reading
    target: str | None
    assembler: str | None
    report: str | None
    summary: bool
    strict: bool


Outcome = tuple[Answer, list[str]]
"""The assembler's answer, and our own lines for standard error."""


def build(request: Request, command: CommandLine) -> Outcome:
    """Do what an assembler's command line asks for."""
    if CALLERS in os.environ or not command.assembles:
        program = find_assembler(request.assembler, toolchains()[0])
        return Assembler(program, command.arguments).run([]), []
    if len(command.inputs) > 1:
        raise DriverError("give one input file at a time")
    output = command.options.get("o", "-")
    if output == "-":
        return _File(request, command).build()
    if not is_stream(output):
        refuse_read_only(output)
        return _File(request, command).build()
    # The assembler would truncate what a descriptor leads to, and it may run more than once.
    with private_file("output") as path:
        answer, notes = _File(request, command.with_output(path)).build()
        if answer.status == 0 and os.path.exists(path):
            write_files({output: read_bytes(path)})
        return answer, notes


class _File:
    def __init__(self, request: Request, command: CommandLine) -> None:
        self.request, self.command = request, command
        self.name, self.data = display_name(command.source), read_bytes(command.source)
        self.dialect = self._dialect()
        self.toolchain: Toolchain = toolchain_for(self.dialect.machine)
        named = request.assembler
        self.failure: InputError | None = None
        preprocess = command.source.endswith((".S", ".sx"))
        reading = request.reading._replace(is_build=True, flat=True, preprocess=preprocess)
        facts = command, reading, self.data, named is not None
        try:
            self.invocation = self.toolchain.invocation(*facts)
        except Exception as error:
            self.failure, self.invocation = self._internal(error), Toolchain().invocation(*facts)
        program, before, after, reading, _ = self.invocation
        self.needs_preprocessor = bool(reading.preprocess and re.search(_FOR_CPP, self.data))
        """The assembler would take its directives for comments, so must not see the input."""
        self.assembler = Assembler(program or find_assembler(named, self.toolchain), before, after)

    def _dialect(self) -> Dialect:
        machines = (toolchain.target_for(self.command) for toolchain in toolchains())
        implied = next(filter(None, machines), None)
        target = load_machine(self.request.target) if self.request.target else implied
        if target and implied and target.vector_bytes and len(implied.vector_bytes) == 1:
            lengths = sorted({*implied.vector_bytes, *target.vector_bytes})  # if they disagree
            target = replace(target, vector_bytes=tuple(lengths))
        text = self.data.decode("latin-1") if target else decode(self.data, self.name)
        return choose_dialect(Input(self.name, text, False), target)

    def build(self) -> Outcome:
        if why := self.toolchain.obstacle(self.command, bool(self.request.target)):
            return self._as_it_is(InputError(why, self.name))
        if self.failure:
            return self._fall_back(self.failure, self.dialect.machine.interlocks)
        try:
            results, text = self._schedule()
        except InputError as error:
            return self._fall_back(error, self.toolchain.prefers_its_input)
        except Exception as error:
            return self._fall_back(self._internal(error), self.dialect.machine.interlocks)
        if self.request.strict:
            require_full_level(results)
        notes = [*results.warnings, *self._report(results)]
        answer, path = self.assembler.run_on_text(text, self.command.source)
        if answer.status == 0 and not answer.messages:
            return answer, notes
        if self.toolchain.prefers_its_input and not self.needs_preprocessor:
            return self._compare(answer, text, notes)
        from vliwsched.jobs.driver.messages import relocated

        places = path, self.command.source, results.source, text, results.program
        return answer._replace(messages=relocated(answer.messages, *places)), notes

    def _schedule(self) -> tuple[Results, str]:
        """Return the results and the text for the assembler."""
        request, text, files = self.request, decode(self.data, self.name), None
        if self.invocation.records_lines:
            text, files = self.toolchain.pin_lines(text, self.name)
        reading = self.invocation.reading
        loaded = load(Input(self.name, text, False), self.dialect, request.options.level, reading)
        details = False
        if request.report:
            from vliwsched.jobs.reports import is_page

            details = is_page(request.report)
        records = bool(request.report or request.summary)
        results = schedule_loaded(loaded, request.options, details, records=records)
        text = results.text()
        return results, self.toolchain.restore_lines(text, files) if files else text

    def _report(self, results: Results) -> list[str]:
        """Write the report, and return the summary, as far as they are asked for."""
        path = self.request.report
        try:
            if path:
                from vliwsched.jobs.reports import report_file

                write_files({path: report_file(results, path)})
            if self.request.summary:
                from vliwsched.report.terminal import summary

                return [summary(results.report(), self.name)]
        except (InputError, OSError):
            raise
        except Exception as error:
            if self.request.strict:
                raise
            return [_warning(self._internal(error), "no report")]
        return []

    def _compare(self, ours: Answer, text: str, notes: list[str]) -> Outcome:
        """Show the assembler the user's own file, for the messages that it would have had."""
        theirs, warnings = self._assemble_input()
        if theirs.status != 0 or warnings:
            return theirs, warnings
        if ours.status == 0:
            ours, _ = self.assembler.run_on_text(text, self.command.source)
            return ours._replace(messages=theirs.messages), notes
        why = InputError("the assembler refused the scheduled code", self.name)
        if self.request.strict:
            self._discard_output()
            raise why
        return theirs, [*notes, _warning(why)]

    def _fall_back(self, why: InputError, input_is_valid: bool) -> Outcome:
        """Without interlocks, code may be wrong for the machine until it is scheduled."""
        if self.request.strict or self.needs_preprocessor or not input_is_valid:
            raise why
        return self._as_it_is(why)

    def _as_it_is(self, why: InputError) -> Outcome:
        answer, warnings = self._assemble_input()
        return answer, warnings or ([_warning(why)] if answer.status == 0 else [])

    def _assemble_input(self) -> Outcome:
        name = self.command.source
        is_file = name != "-" and os.path.isfile(name)
        answer = self.assembler.run([name] if is_file else ["-"], None if is_file else self.data)
        compiler = answer.status and self.toolchain.compiler(self.command, self.data)
        if not compiler:
            return answer, []
        answer = Assembler(compiler, ()).run([])
        if answer.status != 0:
            return answer, []
        why = InputError("the assembler refuses the compiler's own text", self.name)
        if self.request.strict:
            self._discard_output()
            raise why
        return answer, [_warning(why)]

    def _discard_output(self) -> None:
        """A failed step must leave no object that `make` would take to be up to date."""
        if os.path.isfile(output := self.command.options.get("o", "")):
            os.unlink(output)

    def _internal(self, error: Exception) -> InputError:
        """Word a fault of ours. Python may have wrapped a Ctrl-C in it."""
        interrupted = isinstance(error.__cause__ or error.__context__, KeyboardInterrupt)
        if interrupted or os.environ.get("VLIWSCHED_TRACEBACK"):
            raise error
        return InputError(f"internal error: {type(error).__name__}: {error}", self.name)


def _warning(why: InputError, outcome: str = "not scheduled") -> str:
    return f"{why.path}:{why.line}:1: warning: {outcome}: {why.cause}"
