"""The entry point: turn every failure into a message and an exit code.

All else is imported once `main` runs, so that a Ctrl-C during start-up is caught too.
"""

import os
import sys

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence

INTERRUPTED = 130
PIPE_CLOSED = 141


def main(argv: "Sequence[str] | None" = None) -> int:
    """Run a command line, by default the process's own, and return its exit code."""
    try:
        if argv is None:
            _catch_interrupts()
        _stand_in_for_closed_streams()
        from vliwsched.support.collector import rare_collections

        with rare_collections(last=argv is None):
            return _run(list(sys.argv[1:] if argv is None else argv))
    except KeyboardInterrupt:
        return INTERRUPTED


def _run(argv: list[str]) -> int:
    from vliwsched.support.errors import InputError

    try:
        try:
            from vliwsched.cli.commands import dispatch

            return dispatch(argv)
        finally:
            sys.stdout.flush()
    except InputError as error:
        return _fail(str(error))
    except BrokenPipeError:
        _silence(1, 2)
        return PIPE_CLOSED
    except OSError as error:
        import errno

        _silence(1)
        closed = error.errno == errno.EBADF
        cause = "standard output is closed" if closed else error.strerror or error
        return _fail(f"vliwsched: error: {cause}")
    except MemoryError:
        return _fail("vliwsched: error: out of memory")
    except Exception as error:
        # Python wraps an interrupt that comes while it makes a class or loads an extension.
        if isinstance(error.__cause__ or error.__context__, KeyboardInterrupt):
            return INTERRUPTED
        if os.environ.get("VLIWSCHED_TRACEBACK"):
            raise
        cause = f"{type(error).__name__}: {error}"
        return _fail(f"vliwsched: internal error: {cause} (VLIWSCHED_TRACEBACK=1 shows where)")


def _catch_interrupts() -> None:
    """Take over from the assembler's shim, which holds a Ctrl-C back while Python starts."""
    sys.unraisablehook = _unraisable
    signal = sys.modules["_signal"]  # without the enums, which take long to make
    if hasattr(signal, "pthread_sigmask"):
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGINT])


def _unraisable(report: "sys.UnraisableHookArgs") -> None:
    """Python prints and drops an interrupt that comes during a finaliser or its own exit."""
    if report.exc_type is KeyboardInterrupt:
        os._exit(INTERRUPTED)
    sys.__unraisablehook__(report)


def _stand_in_for_closed_streams() -> None:
    """Keep files from getting the numbers of closed streams.

    Input and output are opened the wrong way round, so that using them fails. Messages vanish.
    """
    for name, access in ("stdin", os.O_WRONLY), ("stdout", os.O_RDONLY), ("stderr", os.O_WRONLY):
        if getattr(sys, name) is None:
            number = os.open(os.devnull, access)
            os.set_inheritable(number, True)
            if name != "stdin":
                setattr(sys, name, os.fdopen(number, "w", errors="backslashreplace"))


def _fail(message: str) -> int:
    try:
        print(message, file=sys.stderr, flush=True)
    except OSError:
        _silence(2)
    return 1


def _silence(*numbers: int) -> None:
    """Keep the interpreter from failing on the same streams again as it exits."""
    for number in numbers:
        os.dup2(os.open(os.devnull, os.O_WRONLY), number)
