"""The entry point: choose the command, and turn every failure into a message and an exit code."""

from __future__ import annotations

import argparse
import importlib
import os
import sys
from collections.abc import Sequence

from vliwsched import __version__
from vliwsched.support.collector import rare_collections
from vliwsched.support.errors import InputError

COMMANDS = {
    "schedule": "schedule assembly or LLVM IR for a machine",
    "run": "simulate VEX assembly or LLVM IR, and count its cycles",
    "check": "prove that a schedule obeys the machine and means what its input meant",
    "solve": "solve scheduling problems given as JSON",
    "targets": "list the built-in machines, or print one",
    "as": "act as the assembler of a build: schedule, check, then assemble",
    "explore": "run a program on a sweep of machines",
}
"""Each is a module here with `add_arguments` and `main`; `as` reads its own arguments."""

EXAMPLES = """examples:
  vliwsched schedule fir.s -t vex-8 -o fir8.s
  vliwsched run fir8.s -t vex-8
  vliwsched schedule fir.ll -O3 -o fir.s --report fir.html
  vliwsched explore fir.ll --vary issue_width=2,4,8 --vary LSU=1,2

'vliwsched COMMAND --help' describes a command."""

INTERRUPTED = 130
PIPE_CLOSED = 141


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line and return its exit code."""
    try:
        with rare_collections():
            code = _dispatch(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except InputError as error:
        return _fail(str(error))
    except KeyboardInterrupt:
        return INTERRUPTED
    except BrokenPipeError:
        _silence_stdout()
        return PIPE_CLOSED
    except OSError as error:
        _silence_stdout()
        return _fail(f"vliwsched: error: {error.strerror or error}")
    except MemoryError:
        return _fail("vliwsched: error: out of memory")
    except Exception as error:
        if os.environ.get("VLIWSCHED_TRACEBACK"):
            raise
        cause = f"{type(error).__name__}: {error}"
        return _fail(f"vliwsched: internal error: {cause} (VLIWSCHED_TRACEBACK=1 shows where)")
    return code


def _dispatch(argv: list[str]) -> int:
    if argv[:1] == ["as"]:
        from vliwsched.cli import assembler

        return assembler.main(argv[1:])
    parser = argparse.ArgumentParser(
        prog="vliwsched",
        description="Schedule code for VLIW processors, with a proof of optimality or the gap.",
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"vliwsched {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, purpose in COMMANDS.items():
        command = commands.add_parser(
            name,
            help=purpose,
            description=purpose[0].upper() + purpose[1:] + ".",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,
        )
        if argv[:1] == [name]:
            module = importlib.import_module(f"vliwsched.cli.{name}")
            module.add_arguments(command)
            command.set_defaults(main=module.main)
    args = parser.parse_args(argv)
    code: int = args.main(args)
    return code


def _fail(message: str) -> int:
    print(message, file=sys.stderr)
    return 1


def _silence_stdout() -> None:
    """Keep the interpreter from failing on the same stream again as it exits."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
