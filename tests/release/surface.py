"""Describe the public surface of the `vliwsched` that is imported.

`data/surface.json` is what this printed for release 0.1.0. Record a later release beside it.
"""

import argparse
import contextlib
import dataclasses
import inspect
import io
import json
import tempfile
from pathlib import Path
from unittest import mock

import networkx as nx

import vliwsched
from vliwsched.cli.main import main

DATA = Path(__file__).parent / "data"
COMMANDS = ("schedule", "run", "check", "solve", "targets", "as", "explore")
SCHEDULED = {
    "vex": ("vex-4", "fir.s", "frozen.s"),
    "hexagon": ("hexagon-v68", "hexagon.s"),
    "declared": ("rv32im-dual", "riscv.s"),
}


def printed(*arguments):
    """Run a command that must succeed, and return its standard output."""
    out = io.TextIOWrapper(io.BytesIO(), "utf-8")
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(io.StringIO()) as errors:
        assert main([str(argument) for argument in arguments]) == 0, errors.getvalue()
    return out.detach().getvalue().decode()


def signatures():
    """Map each public function to its parameters, and then its result."""
    found = {}
    for name in filter(str.islower, vliwsched.__all__):
        signature = inspect.signature(getattr(vliwsched, name))
        parameters = [f"{p.kind.name.lower()} {p}" for p in signature.parameters.values()]
        found[name] = [*parameters, f"returns {signature.return_annotation}"]
    return found


def records():
    """Map each kind of object that the API hands out to its attributes and their types."""
    fir = DATA / "fir.s"
    sweep = vliwsched.explore(fir, "vex-4", {"LSU": [1]}, level=0)
    error = vliwsched.InputError("cause")
    found = {}
    for value in (
        vliwsched.schedule(fir, level=0),
        vliwsched.run(fir),
        sweep,
        sweep.points[0],
        error,
    ):
        kind = type(value)
        fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
        names = [name for name in dir(value) if name[0] != "_" and name not in dir(Exception)]
        types = {name: type(getattr(value, name)).__name__ for name in names}
        found[kind.__name__] = types | {
            f.name: f"field {n}: {f.type}" for n, f in enumerate(fields)
        }
    return found


def flags(command):
    """Map each flag and operand of a command to how it is parsed."""
    helped = mock.patch.object(argparse.ArgumentParser, "print_help", autospec=True)
    with helped as print_help, contextlib.suppress(SystemExit):
        main([command, "--help"])
    return {
        name: {"nargs": a.nargs, "default": a.default, "choices": list(a.choices or ())}
        for a in print_help.call_args.args[0]._actions
        for name in a.option_strings or [a.metavar]
    }


def fields(*documents):
    """Map the path of each field of some JSON documents to the types of its values."""
    found, pending = {}, [("", document) for document in documents]
    for path, value in pending:
        found.setdefault(path, set()).add(type(value).__name__)
        if isinstance(value, dict):
            pending += [(f"{path}.{key}", item) for key, item in value.items()]
        elif isinstance(value, list):
            pending += [(f"{path}[]", item) for item in value]
    return {path: sorted(types) for path, types in found.items()}


def reports():
    """Map each kind of report to its `fields`."""
    fir = DATA / "fir.s"
    with tempfile.TemporaryDirectory() as folder:

        def written(*arguments):
            printed(*arguments, "--report", path := Path(folder, "report.json"))
            return json.loads(path.read_text())

        found = {
            f"schedule {kind}": fields(
                *(written("schedule", DATA / n, "-t", target, "-O3") for n in names)
            )
            for kind, (target, *names) in SCHEDULED.items()
        }
        found["explore"] = fields(
            written("explore", fir, "-O1", "--vary", "registers.general=8,64")
        )
    found["run"] = fields(json.loads(printed("run", fir, "--json")))
    found["solve"] = fields(json.loads(printed("solve", DATA / "problem.json")))
    graph = nx.DiGraph()
    graph.add_node("a", unit="ALU")
    best = vliwsched.solve(graph, {"ALU": 1})
    found["solve graph"] = fields({"graph": best.graph, "node": best.nodes["a"]})
    return found


if __name__ == "__main__":
    commands = {command: flags(command) for command in COMMANDS}
    parts = {"signatures": signatures(), "records": records(), "flags": commands}
    lines = [
        f"{json.dumps(part)}: {{\n"
        + ",\n".join(f" {json.dumps(name)}: {json.dumps(entry)}" for name, entry in entries.items())
        + "\n}"
        for part, entries in (parts | {"reports": reports()}).items()
    ]
    print("{\n" + ",\n".join(lines) + "\n}")
