"""Time the whole of `vliwsched` beside clang and an earlier release, and see how it scales.

    python -m bench.speed stb --peer RELEASE
    python -m bench.speed corpus --peer RELEASE --corpus FOLDER
    python -m bench.speed zlib --zlib FOLDER --include HEADERS
    python -m bench.speed scaling -O2

Without names, all parts run for which the folders are given. RELEASE is a checkout with its core
compiled in place, and the corpus is as for `bench.corpus`. Times are processor times of whole
processes and their children, the least of `--repeat` runs, which alternate with the peer's.
"""

from __future__ import annotations

import argparse
import json
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from bench import hexagon_tools as tools
from bench import speed_programs
from bench.corpus import listed_cases
from vliwsched.report.terminal import table
from vliwsched.scheduling.primitives import COMPILED

ROOT = Path(__file__).parents[1]
MOST_GROWTH = 12
Rows = Iterator[Sequence[str]]

_JOB = """
import json, sys
import vliwsched
cases, level, output, ours = json.loads(sys.argv[1])
seconds, totals = {}, []
if ours:
    from bench.speed_parts import watch
    watch(seconds)
for path, machine in cases:
    done = vliwsched.schedule(path, machine, level=level)
    totals.append(done.report["totals"])
json.dump([seconds, totals, done.text], open(output, "w"))
"""


class Cost(NamedTuple):
    """What one process took."""

    seconds: float
    megabytes: float


class Job(NamedTuple):
    """One process that scheduled some files."""

    seconds: float
    parts: dict[str, float]
    totals: Counter[str]
    text: str
    """The last file's output."""


def cost(command: Sequence[str | Path], package: Path = ROOT) -> Cost:
    """Run a command whose Python imports from ``package``, and may keep its bytecode."""
    environment = {**os.environ, "PYTHONPATH": str(package.resolve())}
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    with tempfile.TemporaryFile() as messages:
        child = subprocess.Popen(command, stdout=messages, stderr=messages, env=environment)
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            messages.seek(0)
            raise SystemExit(f"{command[0]} failed: {messages.read()[-1000:].decode()}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def job(package: Path, cases: list[tuple[str, str | None]], level: int) -> Job:
    """Schedule and check some files, each on its machine."""
    with tempfile.NamedTemporaryFile("r") as file:
        request = json.dumps([cases, level, file.name, package == ROOT])
        seconds = cost([sys.executable, "-P", "-c", _JOB, request], package).seconds
        parts, totals, text = json.load(file)
    return Job(seconds, parts, sum(map(Counter, totals), Counter()), text)


def least(runs: dict[str, Callable[[], Any]], repeat: int) -> dict[str, Any]:
    """Run each in turn, ``repeat`` times, and keep its quickest result."""
    rounds = [{name: run() for name, run in runs.items()} for _ in range(repeat)]
    return {name: min((each[name] for each in rounds), key=lambda r: r[0]) for name in runs}


def jobs(cases: list[tuple[str, str | None]], args: argparse.Namespace) -> dict[str, Job]:
    """Return the peer's job at -O2, if there is a peer, and ours at each level."""
    runs = {"peer -O2": partial(job, args.peer, cases, 2)} if args.peer else {}
    runs |= {f"-O{level}": partial(job, ROOT, cases, level) for level in args.levels}
    return least(runs, args.repeat)


def ratios(found: dict[str, Job], name: str) -> list[str]:
    """Return a job's seconds, over the peer's and over our own at -O2."""
    own = found[name].seconds
    others = (found.get(other) for other in ("peer -O2", "-O2"))
    return [f"{own:.1f}", *(f"{own / other.seconds:.2f}" if other else "-" for other in others)]


def shares(found: dict[str, Job]) -> Rows:
    """Yield the share of each pass that takes a fiftieth of the time at some level."""
    ours = {name: each for name, each in found.items() if each.parts}
    parts = dict.fromkeys(part for each in reversed(ours.values()) for part in each.parts)
    rows = {
        part: [each.parts.get(part, 0) / each.seconds for each in ours.values()] for part in parts
    }
    rows = {part: row for part, row in rows.items() if max(row) >= 0.02}
    rows["the rest"] = [1 - sum(column) for column in zip(*rows.values(), strict=True)]
    yield "share of", *ours
    for part, row in rows.items():
        yield part, *(f"{share:.0%}" for share in row)


def stb(args: argparse.Namespace) -> Iterator[Rows]:
    """stb_image and stb_image_write for Hexagon, with the cycles of their run."""
    chain, source = tools.Toolchain(tools.CACHE), tools.PROGRAMS / "stb_image.c"
    text = chain.compile(source, "-O2")
    clang = min(chain.compile_seconds(source, "-O2") for _ in range(args.repeat))
    with tempfile.NamedTemporaryFile("w", suffix=".s") as file:
        file.write(text)
        file.flush()
        found = jobs([(file.name, "hexagon-v68")], args)

    def rows() -> Rows:
        yield "stb_image", "seconds", "of peer", "of -O2", "of clang", "packets", "cycles run"
        yield (
            "clang -O2",
            f"{clang:.1f}",
            "-",
            "-",
            "1.00",
            "-",
            str(chain.timed(text).total("cycles")),
        )
        for name, each in found.items():
            run = chain.timed(each.text)
            if run.result != chain.native(source):
                raise SystemExit(f"stb_image at {name} gives {run.result}")
            figures = each.totals["packets_after"], run.total("cycles")
            yield name, *ratios(found, name), f"{each.seconds / clang:.2f}", *map(str, figures)

    yield rows()
    yield shares(found)


def corpus(args: argparse.Namespace) -> Iterator[Rows]:
    """The real VEX files, in one process."""
    listed = listed_cases(args.corpus, Path(__file__).with_name("corpus.tsv"))
    found = jobs([(str(c.path), c.machine and str(c.machine)) for c in listed], args)
    operations = next(iter(found.values())).totals["operations"]
    head = f"{len(listed)} VEX files", "seconds", "of peer", "of -O2", "operations/s", "cycles"
    rows = [
        (name, *ratios(found, name), f"{operations / each.seconds:.0f}", str(each.totals["after"]))
        for name, each in found.items()
    ]
    yield iter([head, *rows])
    yield shares(found)


def zlib(args: argparse.Namespace) -> Iterator[Rows]:
    """Compile each file of the library to an object: by clang alone, with an outside assembler,
    which is the least that a driver can cost, and through the driver."""
    sources = sorted(args.zlib.glob("*.c"))
    clang = [*tools.CLANG[:3], "-O2", "-w", "-DHAVE_UNISTD_H", "-nostdlibinc", "-c"]
    clang += [f"-isystem{args.include}"]

    def driver(level: int) -> list[str]:
        command = sys.executable, "-m", "vliwsched", "as", "--print-flags", f"-O{level}"
        return shlex.split(subprocess.check_output([*command, "--strict"], text=True))

    def build(flags: list[str]) -> tuple[float, float]:
        with tempfile.NamedTemporaryFile(suffix=".o") as file:
            costs = [cost([*clang, *flags, each, "-o", file.name]) for each in sources]
        return sum(each.seconds for each in costs), min(costs).seconds

    with tempfile.TemporaryDirectory() as folder:
        os.symlink(shutil.which("llvm-mc-22"), f"{folder}/plain-llvm-mc")
        outside = ["-fno-integrated-as", "-B", f"{folder}/plain-"]
        runs = {"clang alone": partial(build, []), "clang and llvm-mc": partial(build, outside)}
        runs |= {f"driver -O{n}": partial(build, driver(n)) for n in args.levels if n < 3}
        found = least(runs, args.repeat)
    head = f"zlib, {len(sources)} files", "seconds", "of clang", "smallest file"
    rows = [
        (name, f"{total:.1f}", f"{total / found['clang alone'][0]:.2f}", f"{smallest:.2f}")
        for name, (total, smallest) in found.items()
    ]
    yield iter([head, *rows])


def scaling(args: argparse.Namespace) -> Iterator[Rows]:
    """Ten times the block, the function and the file. Start-up is taken off both sizes."""

    def measure(text: str, target: str, level: int) -> Cost:
        with tempfile.NamedTemporaryFile("w", suffix=".s") as file:
            file.write(text)
            file.flush()
            command = sys.executable, "-m", "vliwsched", "schedule", file.name, "-t", target
            return min(cost([*command, f"-O{level}"]) for _ in range(args.repeat))

    def rows() -> Rows:
        yield "ten times the", "target", "level", "seconds", "time", "less start-up", "memory"
        for level in args.levels:
            for target, write in speed_programs.WRITERS.items():
                start = measure(write(1, 1, 8), target, level).seconds
                for name, shapes in speed_programs.SHAPES.items():
                    low, high = (measure(write(*shape), target, level) for shape in shapes)
                    time, memory = high.seconds / low.seconds, high.megabytes / low.megabytes
                    net = (high.seconds - start) / max(low.seconds - start, 0.01)
                    both = f"{low.seconds:.2f} to {high.seconds:.2f}"
                    yield (
                        name,
                        target,
                        f"-O{level}",
                        both,
                        *(f"{r:.1f}" for r in (time, net, memory)),
                    )
                    if max(time, memory) > MOST_GROWTH:
                        args.failed = True

    yield rows()


def main() -> int:
    """Run the benchmark. The exit code is 1 if anything grows more than twelvefold."""
    # Scaling comes first: a child's peak memory starts at its parent's.
    parts = {part.__name__: part for part in (scaling, stb, corpus, zlib)}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    parser.add_argument("--peer", type=Path, metavar="RELEASE")
    parser.add_argument("--corpus", type=Path, metavar="FOLDER")
    parser.add_argument("--zlib", type=Path, metavar="FOLDER", help="its source")
    parser.add_argument("--include", type=Path, metavar="HEADERS", help="a C library's, for zlib")
    parser.add_argument("-O", dest="levels", type=int, choices=(1, 2, 3), action="append")
    parser.add_argument("--repeat", type=int, default=1)
    args = parser.parse_args()
    args.levels, args.failed = args.levels or [1, 2, 3], False
    ready = {"corpus": args.corpus, "zlib": args.zlib and args.include}
    for name in args.parts:
        if name not in parts or not ready.get(name, True):
            parser.error(f"{name} is no part, or needs its folders")
    for package in filter(None, (ROOT, args.peer)):  # as an installed package has its bytecode
        cost([sys.executable, "-m", "compileall", "-q", package / "vliwsched"])
    print(f"the scheduling core is {'compiled' if COMPILED else 'plain Python'}")
    for name, part in parts.items():
        for rows in part(args) if name in (args.parts or parts) and ready.get(name, True) else ():
            print("", *table(list(rows)), sep="\n", flush=True)
    return int(args.failed)


if __name__ == "__main__":
    sys.exit(main())
