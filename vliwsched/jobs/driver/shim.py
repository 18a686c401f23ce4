"""The scripts through which a compiler runs the driver as its assembler."""

from __future__ import annotations

import os
import shlex
import subprocess
import sys
import tempfile
import zlib
from collections.abc import Sequence
from typing import Final

from vliwsched.isa.toolchain import toolchains
from vliwsched.jobs.driver.assembler import SHIM_MARK, DriverError
from vliwsched.support import cache
from vliwsched.support.files import encode

_PREFIX: Final = "vs-"


def compiler_flags(options: Sequence[str]) -> str:
    """Return what a compiler's command line needs, with our ``options``, quoted for a shell."""
    folder = shim_folder()
    flags = toolchains()[0].compiler_flags(
        os.path.join(folder, _PREFIX), lambda name, text: _install(folder, name, encode(text))
    )
    return shlex.join([*flags, *(word for option in options for word in ("-Xassembler", option))])


def shim_folder() -> str:
    """Return a folder whose scripts run this installation's driver; make it if need be."""
    ours = cache.home()
    script = _script(os.path.join(ours, "bytecode"))
    folder = os.path.join(ours, f"shim-{zlib.crc32(script):08x}")
    for name in (name for toolchain in toolchains() for name in toolchain.shim_names):
        _install(folder, name, script)
        _install(folder, _PREFIX + name, script)
    return folder


def _script(bytecode: str) -> bytes:
    """Where Python may write no bytecode beside the source, it keeps that in the folder
    ``bytecode``. Else each file of a build could pay for compiling the whole package.

    The driver needs the standard library alone, so Python starts without `site` and its `.pth`
    files. It leaves without freeing its objects: `main` has closed or flushed all that it wrote.
    """
    root = os.path.abspath(os.path.join(__file__, *[os.pardir] * 4))
    code = (
        "import os, sys; "
        f"sys.pycache_prefix = {bytecode!r} if sys.dont_write_bytecode else sys.pycache_prefix; "
        "sys.dont_write_bytecode = False; "
        # The root may be site-packages, which must not hide the standard library.
        f"sys.path.insert(0, {root!r}); import vliwsched; del sys.path[0]; "
        "from vliwsched.cli.main import main; os._exit(main())"
    )
    command = shlex.join([*_holding_interrupts(), sys.executable, "-P", "-S", "-c", code, "as"])
    return encode(f'#!/bin/sh\n{SHIM_MARK}\nexec {command} "$@"\n')


def _holding_interrupts() -> list[str]:
    """Return a prefix that holds a Ctrl-C back until `main` runs, where `env` can do that.

    Python answers one that comes during its own start-up with a traceback.
    """
    prefix = ["/usr/bin/env", "--block-signal=INT"]
    try:
        works = not subprocess.run([*prefix, "/bin/sh", "-c", ":"], capture_output=True).returncode
    except OSError:
        return []
    return prefix if works and "=" not in sys.executable else []


def _install(folder: str, name: str, content: bytes) -> str:
    """Put a file in place in one step, since other jobs of the build may be using it."""
    path, mode = os.path.join(folder, name), 0o755 if content.startswith(b"#!") else 0o644
    try:
        if os.path.isfile(path) and os.stat(path).st_mode & mode == mode:
            with open(path, "rb") as file:
                if file.read() == content:
                    return path
        os.makedirs(folder, exist_ok=True)
        handle, temporary = tempfile.mkstemp(dir=folder)
        with open(handle, "wb") as file:
            file.write(content)
        os.chmod(temporary, mode)
        os.replace(temporary, path)
    except OSError as error:
        cause = f"cannot write to {folder}: {error.strerror}; set XDG_CACHE_HOME to another place"
        raise DriverError(cause) from None
    return path
