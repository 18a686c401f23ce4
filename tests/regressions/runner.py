"""Run a regression test. CONTRIBUTING.md says how to write one."""

import contextlib
import io
import itertools
import json
import operator
import re
import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path
from unittest import mock

from bench import hexagon_tools
from tests.custom import riscv
from tests.hexagon.support import toolchain
from tests.regressions.listing import bundles
from tests.regressions.script import BadScriptError, pattern, read_script
from tests.tools import need
from vliwsched.cli.main import main

_CLANG = {
    "ir": ["clang-22", "--target=riscv32", "-ffreestanding", "-w", "-emit-llvm"],
    "hexagon": hexagon_tools.CLANG,
    "rv32": [*riscv.CLANG, "-ffreestanding", "-fno-pic", "-w"],
}
_COMPARISONS = {"<=": operator.le, ">=": operator.ge, "=": operator.eq, "has": operator.contains}
_DIAGNOSTIC = re.compile(r"\b(error|warning):")


@dataclass
class Outcome:
    """What one command did."""

    arguments: list[str]
    source: Path
    code: int
    output: str
    messages: str
    report: dict | None
    previous: "Outcome | None" = None
    """The last `schedule` before it."""

    def option(self, *names):
        """Return the uses of some options, each of which takes a value."""
        words = self.arguments
        return [w for i, w in enumerate(words) if w[:2] in names or (i and words[i - 1] in names)]

    def places(self, text):
        """Return the numbers of the bundles that have such an operation, or such a `label:`."""
        wanted = pattern(text)
        found = {
            number
            for number, bundle in enumerate(bundles(self.output))
            if any(map(wanted.search, bundle.operations))
            or any(wanted.fullmatch(f"{label}:") for label in bundle.labels)
        }
        assert found, f"no operation matches '{text}'"
        return found

    def saved(self):
        """Return a file that holds the output."""
        path = Path("out.S" if self.source.suffix == ".S" else "out.s")
        path.write_bytes(_bytes(self.output))
        return path


def run_test(path, folder):
    """Run the test at ``path`` in the empty ``folder``."""
    script = read_script(_text(path.read_bytes()), path.suffix, EXPECTATIONS)
    if (path.parent / "inputs").is_dir():
        shutil.copytree(path.parent / "inputs", folder, dirs_exist_ok=True)
    with contextlib.chdir(folder):
        source = Path(path.name)
        source.write_bytes(_bytes(script.source))
        if script.clang is not None:
            source = _compile(source, *script.clang)
        output = None
        for step in script.steps:
            for command in step.commands:
                outcome = _execute(_arguments(command, source, output), source)
                outcome.previous = output
                _judge(outcome, step.expectations, path)
                if command[0] == "schedule":
                    output = outcome


def _text(data):
    return data.decode(errors="surrogateescape")


def _bytes(text):
    return text.encode(errors="surrogateescape")


def _tool(*command):
    need(command[0])
    done = subprocess.run(command, capture_output=True)
    assert done.returncode == 0, f"{command[0]} failed: {_text(done.stderr)}"
    return _text(done.stdout)


def _compile(source, kind, *flags):
    compiled = source.with_suffix(".ll" if kind == "ir" else ".s")
    _tool(*_CLANG[kind], *flags, "-S", source, "-o", compiled)
    return compiled


def _arguments(command, source, scheduled):
    if "%s" not in command and "%o" not in command:
        command = [command[0], "%s", *command[1:]]
    names = {"%s": str(source), "%o": str(scheduled.saved()) if "%o" in command else ""}
    return [names.get(word, word) for word in command]


def _execute(arguments, source):
    report = Path("report.json")
    report.unlink(missing_ok=True)
    added = ["--report", str(report)] if arguments[0] == "schedule" else []
    out, err = (io.TextIOWrapper(io.BytesIO(), "utf-8", "surrogateescape") for _ in range(2))
    unstudied = mock.patch("vliwsched.jobs.study.study")  # it would run each program, for long
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err), unstudied:
        try:
            code = main([*arguments, *added])
        except SystemExit as stop:
            code = stop.code
    output, messages = (_text(stream.detach().getvalue()) for stream in (out, err))
    fields = json.loads(report.read_text()) if report.exists() else None
    return Outcome(arguments, source, code, output, messages, fields)


def _judge(outcome, expectations, path):
    def require(holds, what):
        command = " ".join(outcome.arguments)
        shown = f"{outcome.messages}\n{outcome.output[:6000]}".encode(errors="replace").decode()
        assert holds, f"{path.name}: {what}\n$ vliwsched {command}\n{shown}"

    keys = {expected.key for expected in expectations}
    assert "internal error" not in outcome.messages, outcome.messages
    if "EXIT" not in keys:
        require(outcome.code == int("ERROR" in keys), f"the exit code is {outcome.code}")
    for line in outcome.messages.splitlines():
        kind = _DIAGNOSTIC.search(line)
        if kind and kind[1] == "warning":
            allowed = (e for e in expectations if e.key == "WARNING")
            require(any(_is_diagnostic(line, outcome, e) for e in allowed), f"unexpected: {line}")
    for function in outcome.report["functions"] if outcome.report else ():
        for block in function["blocks"]:
            longest = block["before"] if outcome.report["level"] < 3 else block["after"]
            require(block["bound"] <= block["after"] <= longest, f"a promise is broken: {block}")
    for expected in expectations:
        if expected.at is not None and expected.key not in ("ERROR", "WARNING"):
            raise BadScriptError(f"line {expected.line}: {expected.key} takes no place")
        try:
            holds, why = EXPECTATIONS[expected.key](outcome, expected), "does not hold"
        except AssertionError as error:
            holds, why = False, str(error)
        require(holds, f"line {expected.line}: {expected.key}: {expected.text}: {why}")


def _is_diagnostic(message, outcome, expected):
    at = expected.at or "+0"
    if at[0] in "+-":
        at = f"{outcome.source}:{expected.line + int(at)}"
    kind = _DIAGNOSTIC.search(message)
    return (
        kind is not None
        and kind[1] == expected.key.lower()
        and (at == "*" or message.startswith(f"{at}:"))
        and pattern(expected.text).search(message) is not None
    )


def _diagnostic(outcome, expected):
    return any(_is_diagnostic(line, outcome, expected) for line in outcome.messages.splitlines())


def _places(outcome, expected):
    parts = expected.text.split(" | ")
    if len(parts) < 2:
        raise BadScriptError(f"line {expected.line}: {expected.key} needs 'this | that'")
    return [outcome.places(part) for part in parts]


def _order(outcome, expected):
    return all(max(a) < min(b) for a, b in itertools.pairwise(_places(outcome, expected)))


def _no_later(outcome, expected):
    return all(max(a) <= min(b) for a, b in itertools.pairwise(_places(outcome, expected)))


def _together(outcome, expected):
    return bool(set.intersection(*_places(outcome, expected)))


def _apart(outcome, expected):
    return not any(a & b for a, b in itertools.combinations(_places(outcome, expected), 2))


def _label(outcome, expected):
    label, _, operation = expected.text.partition(" | ")
    return outcome.places(f"{label}:") <= outcome.places(operation)


def _compare(value, text):
    parts = re.fullmatch(r"(<=|>=|=|has)\s*(.+)", text)
    if parts is None:
        raise BadScriptError(f"'{text}' starts with none of <=, >=, = and has")
    assert _COMPARISONS[parts[1]](value, json.loads(parts[2])), f"it is {value!r}"
    return True


def _count(outcome, expected):
    number, _, text = expected.text.partition(" | ")
    return _compare(len(list(pattern(text).finditer(outcome.output))), number)


def _report(outcome, expected):
    path, _, comparison = expected.text.partition(" ")
    value = outcome.report or json.loads(outcome.output)
    for name in path.split("."):
        value = value[int(name) if isinstance(value, list) else name]
    return _compare(value, comparison)


def _simulation(outcome, *files):
    """Return the result and the cycles of a `run`, or of running what `schedule` wrote."""
    if outcome.arguments[0] == "schedule":
        arguments = ["run", str(outcome.saved()), *files, *outcome.option("-t", "-I", "-D")]
        outcome = _execute(arguments, outcome.source)
        assert outcome.code == 0, outcome.messages
    if "--json" in outcome.arguments:
        return operator.itemgetter("result", "cycles")(json.loads(outcome.output))
    result, cycles = re.findall(r"(?m)^result (\w+): (\d+) cycles", outcome.output)[-1]
    return result, int(cycles)


def _cycles(outcome, expected):
    cycles = outcome.report["totals"]["after"] if outcome.report else _simulation(outcome)[1]
    return _compare(cycles, expected.text)


def _toolchain_of(outcome):
    """Return the kind of clang that takes the output, or None if it is the simulator's."""
    if outcome.report and "packets_after" in outcome.report["totals"]:
        return "hexagon"
    target = outcome.report["target"] if outcome.report else ""
    return next((kind for kind in ("hexagon", "rv32") if target.startswith(kind)), None)


def _object(outcome, path, flags=()):
    kind, made = _toolchain_of(outcome), Path(f"{path}.o").resolve()
    if kind is None:
        raise BadScriptError("only the output for Hexagon and RV32 has an assembler")
    _tool(*_CLANG[kind], "-I.", *outcome.option("-I", "-D"), *flags, "-c", path, "-o", made)
    return made


def _assembles(outcome, expected):
    return _object(outcome, outcome.saved(), expected.text.split()).exists()


def _result(outcome, expected):
    wanted, *files = expected.text.split()
    kind = _toolchain_of(outcome)
    if kind is None:
        result = _simulation(outcome, *files)[0]
    elif kind == "hexagon":
        result = toolchain().run(*[_object(outcome, f) for f in (outcome.saved(), *files)]).result
    else:
        need(*riscv.TOOLS)
        result = riscv.run_objects([_object(outcome, f) for f in (outcome.saved(), *files)], ".")
    assert result == wanted, f"it is {result}"
    return True


EXPECTATIONS = {
    "ORDER": _order,
    "NO-LATER": _no_later,
    "TOGETHER": _together,
    "APART": _apart,
    "LABEL": _label,
    "OUTPUT": lambda o, e: pattern(e.text).search(o.output),
    "OUTPUT-NOT": lambda o, e: not pattern(e.text).search(o.output),
    "COUNT": _count,
    "MESSAGE": lambda o, e: pattern(e.text).search(o.messages),
    "MESSAGE-NOT": lambda o, e: not pattern(e.text).search(o.messages),
    "CYCLES": _cycles,
    "EXECUTED": lambda o, e: _compare(_simulation(o)[1], e.text),
    "PACKETS": lambda o, e: _compare(len(bundles(o.output)), e.text),
    "REPORT": _report,
    "RESULT": _result,
    "ASSEMBLES": _assembles,
    "UNCHANGED": lambda o, e: _bytes(o.output) == o.source.read_bytes(),
    "SAME": lambda o, e: o.output == o.previous.output,
    "ERROR": _diagnostic,
    "WARNING": _diagnostic,
    "EXIT": lambda o, e: o.code == int(e.text),
}
