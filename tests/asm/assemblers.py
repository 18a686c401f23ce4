"""The real assemblers, as judges of what a text means."""

import subprocess
import tempfile
from pathlib import Path

from vliwsched.asm.reading import Reading
from vliwsched.isa.registry import dialect_for
from vliwsched.machine.load import load_machine

TOOLS = ("clang-22", "llvm-objdump-22")
FLAGS = {
    "hexagon-v68": ("--target=hexagon", "-mcpu=hexagonv68"),
    "rv32im-dual": ("--target=riscv32", "-march=rv32im_zicsr_zifencei", "-mno-relax"),
}


def assembled(text, name, target, *flags):
    """Return the bytes and relocations of every section, or the assembler's complaint."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, name).write_bytes(text.encode(errors="surrogateescape"))
        command = ["clang-22", *FLAGS[target], *flags, "-w", "-c", name, "-o", "out.o"]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        if done.returncode:
            return None, done.stderr
        dump = ["llvm-objdump-22", "-s", "-r", "out.o"]
        return subprocess.run(dump, cwd=folder, capture_output=True, text=True).stdout, ""


def read(path, target, **options):
    text = Path(path).read_text(errors="surrogateescape")
    return dialect_for(load_machine(target)).read(text, str(path), Reading(**options))
