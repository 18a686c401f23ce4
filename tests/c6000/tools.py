"""GNU as for the C6000, which `TIC6X_AS` or the path names, and GCC's output for the kernels."""

import os
import re
import shutil
import struct
import subprocess
import tempfile
from functools import cache
from pathlib import Path

import pytest

from tests.tools import missing
from vliwsched.isa.custom.dialect import CustomDialect
from vliwsched.machine.load import load_machine

KERNELS = Path(__file__).parents[2] / "bench" / "c6000_kernels"
EXPECTED = {
    name: (int(checksum, 16), int(cycles))
    for name, checksum, cycles in map(
        str.split, (KERNELS / "expected.tsv").read_text().splitlines()
    )
}


@cache
def dialect():
    return CustomDialect(load_machine("c64x"))


def assembler():
    return shutil.which(os.environ.get("TIC6X_AS", "tic6x-elf-as"))


def _assemble(text):
    if not assembler():  # no distribution packages it, so even CI may lack it
        (missing if "TIC6X_AS" in os.environ else pytest.skip)("tic6x-elf-as is not installed")
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "out.o"
        command = [assembler(), "-march=c64x+", "-o", output]
        done = subprocess.run(command, input=text, capture_output=True, text=True, timeout=60)
        return done.stderr, output.read_bytes() if done.returncode == 0 else None


def refused(lines):
    """Return those lines of a text of which GNU as complains."""
    messages, image = _assemble("\n".join(lines) + "\n")
    numbers = {int(n) for n in re.findall(r"(?m)^\{standard input\}:(\d+): ", messages)}
    assert image or numbers, messages
    return [lines[n - 1] for n in sorted(numbers)]


def assembled(text):
    messages, image = _assemble(text)
    assert image and not messages, messages
    return image


def code_size(text):
    """Assemble, and return the bytes of all sections of code."""
    image = assembled(text)
    (table,), (count,) = struct.unpack_from("<I", image, 32), struct.unpack_from("<H", image, 48)
    headers = [struct.unpack_from("<6I", image, table + 40 * n) for n in range(count)]
    return sum(size for _, _, flags, _, _, size in headers if flags & 4)


def function(body, name="run"):
    """Wrap lines in a function that returns."""
    head = f"\t.text\n\t.global {name}\n\t.type {name}, @function\n{name}:\n"
    return f"{head}{body}\n\t.size {name}, .-{name}\n"
