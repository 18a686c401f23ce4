"""LLVM's assemblers for Hexagon: llvm-mc, and the one inside the clang that calls us."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from typing import Final

from vliwsched.asm.reading import Reading
from vliwsched.isa.hexagon.clang import Job, calling_clang
from vliwsched.isa.hexagon.cores import CORES, DEFAULT_CORE, target_of
from vliwsched.isa.toolchain import CommandLine, Invocation, Toolchain, reading_arguments
from vliwsched.machine.load import load_machine
from vliwsched.machine.model import Machine

_PREFERRED: Final = "llvm-mc-22"
"""The version against which the packet rules are tested."""

_CPU = re.compile(r"hexagonv(\d{1,4})(t?)")
_LENGTH = re.compile(r"(?:-mhvx-length=|\+hvx-length)(64|128)[bB]")

_SYNONYMS: Final = {
    "--noexecstack": "--no-exec-stack",
    "-L": "--save-temp-labels",
    "--keep-locals": "--save-temp-labels",
    "-compress-debug-sections": "--compress-debug-sections=zlib",
    "--compress-debug-sections": "--compress-debug-sections=zlib",
    "-nocompress-debug-sections": "--compress-debug-sections=none",
    "--nocompress-debug-sections": "--compress-debug-sections=none",
    "--allow-experimental-crel": "",
    "--no-crel": "",
    "-force_cpusubtype_ALL": "",
    "-mieee-rnd-near": "",
    **{f"-gdwarf-{version}": f"-g --dwarf-version={version}" for version in range(2, 6)},
}
"""Options that clang takes after ``-Wa,``, or adds, and that llvm-mc spells otherwise or lacks."""
_FROM_JOB: Final = {
    "-target-feature": "--mattr",
    "-fdebug-compilation-dir": "--fdebug-compilation-dir",
    "-fdebug-prefix-map": "--fdebug-prefix-map",
    "-dwarf-version": "--dwarf-version",
    "-split-dwarf-output": "--split-dwarf-file",
    "--compress-debug-sections": "--compress-debug-sections",
}
_FEATURES: Final = {
    5: "hvxv{}",
    6: "hvx-ieee-fp",
    7: "hvx-qfloat",
    8: "zreg",
    9: "audio",
    10: "cabac",
}
"""What each tag of `.attribute` says that the code may use."""


class HexagonToolchain(Toolchain):
    """clang runs `llvm-mc` as its outside assembler."""

    shim_names = ("llvm-mc", "hexagon-llvm-mc")
    how_to_install = (
        "found no Hexagon assembler; install llvm-mc (on Debian or Ubuntu: apt install llvm-22), "
        "or name one with --assembler"
    )
    prefers_its_input = True

    def compiler_flags(self, prefix: str, install: Callable[[str, str], str]) -> list[str]:
        """Given a folder after ``-B``, clang would look for its headers there; not so a prefix."""
        # For a .s file, clang warns of -g and -I, and refuses -mhvx, as nothing of its own uses
        # them. The flag against that covers later ones only, and a file's flags come first.
        quiet = install("clang.cfg", "--start-no-unused-arguments\n")
        # clang withholds these from an assembler that it does not know.
        modern = ["-faddrsig", "-fdwarf-directory-asm", "-fbinutils-version=none"]
        return ["-fno-integrated-as", "-B", prefix, f"--config={quiet}", *modern]

    def target_for(self, command: CommandLine) -> Machine | None:
        """The core of ``-mcpu``, with the vector length that the assembler or clang was given."""
        if not _is_for_llvm_mc(command):
            return None
        cpu, clang = _CPU.fullmatch(command.options.get("mcpu", "")), calling_clang()
        flags = " ".join((*(clang.arguments if clang else ()), *command.arguments))
        lengths = [{"vector_bytes": int(n)} for n in _LENGTH.findall(flags)]
        return load_machine(target_of(int(cpu[1]) if cpu else DEFAULT_CORE), *lengths[-1:])

    def assemblers_in(self, folder: str) -> list[str]:
        """The tested version, a plain name, or else the newest version."""
        if os.path.exists(os.path.join(folder, _PREFERRED)):
            return [_PREFERRED, *self.shim_names]
        try:
            versions = [name for name in os.listdir(folder) if re.fullmatch(r"llvm-mc-\d+", name)]
        except OSError:
            return []
        return [*self.shim_names, *sorted(versions, key=lambda name: -int(name.split("-")[2]))]

    def obstacle(self, command: CommandLine, has_target: bool) -> str | None:
        """Another architecture, or a core with other packet rules."""
        options = command.options
        architecture = options.get("triple") or options.get("arch") or "hexagon"
        if not architecture.startswith("hexagon"):
            return f"it is for {architecture}, not Hexagon"
        cpu = _CPU.fullmatch(options.get("mcpu", ""))
        if cpu and not has_target and (int(cpu[1]) < CORES[0] or cpu[2]):
            return f"the packet rules of {cpu[0]} are not known"
        return None

    def invocation(
        self, command: CommandLine, reading: Reading, data: bytes, named: bool
    ) -> Invocation:
        """Use clang's own assembler with its own arguments if we can, and else llvm-mc."""
        clang, name = calling_clang(), command.source
        if clang:  # It has run the preprocessor if it meant to.
            reading = reading._replace(preprocess=False)
        ours = reading_arguments(reading)
        job = exact = None
        if clang and "o" in command.options:
            job = exact = clang.assembling(name, data, command.arguments)
            if not job and clang.for_assembler:  # One of them is for llvm-mc alone.
                job = clang.assembling(name, data, ())
            reserve = ",".join(filter(None, (reading.reserve, *clang.fixed_registers())))
            reading = reading._replace(reserve=reserve)
        if job:
            reading = reading._replace(include_dirs=(*job.values("-I"), *reading.include_dirs))
        files = re.findall(rb"\.file\s+\d.*", data)
        has_lines = bool(files)
        # After a `#line`, clang has checksums for some files only, and its assembler objects.
        hush = bool(job) and len({b" md5 0x" in line for line in files}) > 1
        if exact and not named:
            program, *before, _ = exact.writing(command.options["o"])
            records = bool(exact.values("-debug-info-kind")) and not has_lines
            before += ["-massembler-no-warn"] * hush + ours
            return Invocation([program], before, (), reading, records)
        before, after = map(_for_llvm_mc, command.around_source())
        if _is_for_llvm_mc(command):
            after += _like(job) + ["--no-warn"] * hush if job else _stated_features(data)
        records = "-g" in (*before, *after) and not has_lines
        return Invocation(None, before, [*after, *ours], reading, records)

    def compiler(self, command: CommandLine, data: bytes) -> list[str] | None:
        """clang can write packets that only its direct path to an object lets through."""
        clang, output = calling_clang(), command.options.get("o")
        job = clang.compiling(command.source, data, command.arguments) if clang else None
        return [*job.writing(output), "-w"] if job and output else None

    def pin_lines(self, text: str, name: str) -> tuple[str, list[str]]:
        """See `line_table`."""
        from vliwsched.isa.hexagon.line_table import pin_lines

        return pin_lines(text, name)

    def restore_lines(self, scheduled: str, files: list[str]) -> str:
        """See `line_table`."""
        from vliwsched.isa.hexagon.line_table import restore_lines

        return restore_lines(scheduled, files)


def _is_for_llvm_mc(command: CommandLine) -> bool:
    """Only llvm-mc has these options."""
    return not command.options.keys().isdisjoint(("triple", "arch", "mcpu", "filetype"))


def _for_llvm_mc(arguments: list[str]) -> list[str]:
    return [
        word
        for argument in arguments
        for word in (_SYNONYMS[argument].split() if argument in _SYNONYMS else [argument])
    ]


def _like(job: Job) -> list[str]:
    """Return the arguments that make llvm-mc do as clang's own assembler would."""
    arguments = [f"{name}={value}" for own, name in _FROM_JOB.items() for value in job.values(own)]
    arguments += [word for folder in job.values("-I") for word in ("-I", folder)]
    return arguments + job.values("-mllvm") + ["-g"] * bool(job.values("-debug-info-kind"))


def _stated_features(data: bytes) -> list[str]:
    """A compiler's text says what it uses, but that does not make llvm-mc accept it."""
    stated = re.findall(rb"^[ \t]*\.attribute[ \t]+(\d\d?)[ \t]*,[ \t]*([1-9]\d?)\b", data, re.M)
    features = [_FEATURES[int(tag)].format(int(n)) for tag, n in stated if int(tag) in _FEATURES]
    return [f"--mattr=+{feature}" for feature in features]
