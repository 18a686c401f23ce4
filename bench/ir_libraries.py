"""Run xxHash and stb_image's PNG decoder from LLVM IR, and compare with a native run.

    python -m bench.ir_libraries -O2

Needs clang and the libraries' headers (Debian: libxxhash-dev, libstb-dev).
"""

from __future__ import annotations

import argparse
import random
import struct
import sys
import tempfile
import zlib
from pathlib import Path

from bench.ir_tools import (
    SOURCES,
    add_trial_options,
    machine_named,
    native_output,
    simulate_ir,
    to_ir,
)

LIBRARIES = ("xxhash", "png")
_CHANNELS = {0: 1, 2: 3, 3: 1, 4: 2, 6: 4}


def _chunk(kind: bytes, body: bytes) -> bytes:
    return struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))


def _png(colour: int, depth: int, compression: int, rng: random.Random) -> bytes:
    """Return a small image of noise whose rows use each of the five filters."""
    width, height = 19, 15
    size = (width * _CHANNELS[colour] * depth + 7) // 8
    rows = (bytes([y % 5, *rng.choices((0, 0, 0, 1, 7, 200, 255), k=size)]) for y in range(height))
    header = _chunk(b"IHDR", struct.pack(">IIBBBBB", width, height, depth, colour, 0, 0, 0))
    palette = _chunk(b"PLTE", rng.randbytes(3 << depth)) if colour == 3 else b""
    data = _chunk(b"IDAT", zlib.compress(b"".join(rows), compression))
    return b"\x89PNG\r\n\x1a\n" + header + palette + data + _chunk(b"IEND", b"")


def write_images(folder: Path) -> None:
    """Write `images.h`: every colour type, stored and compressed, and one file cut short."""
    rng = random.Random(1)
    shapes = [(2, 8, 9), (6, 8, 6), (0, 1, 0), (3, 4, 9), (4, 16, 1), (0, 8, 9)]
    images = [_png(*shape, rng) for shape in shapes]
    images.append(images[0][:-40])
    strings = ["".join(f"\\{byte:o}" for byte in image) for image in images]
    rows = [f'{{"{text}", {len(image)}}},' for text, image in zip(strings, images, strict=True)]
    lines = ["static const struct { const char *bytes; int size; } images[] = {", *rows, "};"]
    (folder / "images.h").write_text("\n".join(lines))


def main() -> int:
    """Print a line for each run; exit with 1 if any is wrong or warns."""
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--only", choices=LIBRARIES)
    add_trial_options(parser, "riscv32-O2,host-O2,mips-Os", "vex-4")
    arguments, faults = parser.parse_args(), 0
    with tempfile.TemporaryDirectory() as temporary:
        write_images(Path(temporary))
        for library in [arguments.only] if arguments.only else LIBRARIES:
            source = SOURCES / f"{library}_driver.c"
            expected = native_output(source, Path(temporary, library), f"-I{temporary}")
            for flavour in arguments.flavours:
                ir = to_ir(source, flavour, f"-I{temporary}")
                for target in arguments.targets:
                    outcome = simulate_ir(
                        ir, library, machine_named(target), arguments.level, arguments.scheduled
                    )
                    complaint = outcome.complaint(expected)
                    faults += bool(complaint)
                    verdict = complaint or f"right, {outcome.cycles} cycles"
                    print(f"{library}, {flavour}, {target}: {verdict}", flush=True)
    return int(faults > 0)


if __name__ == "__main__":
    sys.exit(main())
