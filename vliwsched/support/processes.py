"""Run a program on a private file. Importing `subprocess` and `tempfile` would take longer than
scheduling a small file, so they serve only the unusual cases."""

from __future__ import annotations

import contextlib
import os
import select
import sys
from collections.abc import Iterator, Mapping, Sequence


def run(
    executable: str, command: Sequence[str], environment: Mapping[str, str], data: bytes | None
) -> tuple[int, bytes, bytes]:
    """Return a program's status, negative for a signal, its output and its messages.

    ``data`` is its standard input; with None, that is ours. Raises `OSError` if it cannot start.
    """
    if data or sys.platform != "linux":
        import subprocess

        done = subprocess.run(
            command, executable=executable, input=data, capture_output=True, env=environment
        )
        return done.returncode, done.stdout, done.stderr
    signals = sys.modules["_signal"]  # `signal`, without the enums that it takes long to make
    with contextlib.ExitStack() as readers, contextlib.ExitStack() as writers:
        actions: list[tuple[object, ...]] = []
        if data is not None:
            actions.append((os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0))
        pipes = []
        for number in 1, 2:
            reader, writer = os.pipe()
            readers.callback(os.close, reader)
            writers.callback(os.close, writer)
            actions.append((os.POSIX_SPAWN_DUP2, writer, number))
            pipes.append(reader)
        ignored = signals.SIGPIPE, signals.SIGXFSZ  # by Python, which its child would inherit
        child = os.posix_spawnp(
            executable, list(command), environment, file_actions=actions, setsigdef=ignored
        )
        try:
            writers.close()
            output, messages = _drain(pipes)
        except BaseException:
            os.kill(child, signals.SIGKILL)
            raise
        finally:
            status = _wait(child)
    return status, output, messages


def _drain(pipes: list[int]) -> list[bytes]:
    """Read them side by side, so that a full one does not stop the writer."""
    chunks: dict[int, list[bytes]] = {pipe: [] for pipe in pipes}
    poll, left = select.poll(), len(pipes)
    for pipe in pipes:
        poll.register(pipe, select.POLLIN)
    while left:
        for pipe, _ in poll.poll():
            chunks[pipe].append(os.read(pipe, 1 << 16))
            if not chunks[pipe][-1]:
                poll.unregister(pipe)
                left -= 1
    return [b"".join(each) for each in chunks.values()]


def _wait(child: int) -> int:
    try:
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    except ChildProcessError:  # Our parent has SIGCHLD ignored; `subprocess` answers the same.
        return 0


@contextlib.contextmanager
def private_file(name: str) -> Iterator[str]:
    """Yield the path that ``name`` has in a new temporary folder, which is removed afterwards."""
    parents = filter(None, map(os.environ.get, ("TMPDIR", "TEMP", "TMP")))
    folder = os.path.abspath(f"{next(parents, '/tmp')}/vliwsched-{os.urandom(8).hex()}")
    try:
        os.mkdir(folder, 0o700)
    except OSError:
        import tempfile

        folder = tempfile.mkdtemp(prefix="vliwsched-")
    path = os.path.join(folder, name)
    try:
        yield path
    finally:
        try:
            os.unlink(path)
            os.rmdir(folder)
        except OSError:
            import shutil

            shutil.rmtree(folder, ignore_errors=True)
