"""Compiled C, scheduled and run under qemu. bench/hexagon.py runs many more."""

import re
import subprocess

import pytest

from bench import hexagon_tools as tools
from tests.hexagon.random_code import random_program
from tests.hexagon.support import packets, read, same_run, scheduled, toolchain
from tests.tools import missing, need

EXPECTED = dict(re.findall(r"^(\w+)\t(\w{8})$", (tools.KERNELS / "expected.tsv").read_text(), re.M))


def compiled(kernel, flags):
    return toolchain().compile(tools.KERNELS / f"{kernel}.c", *flags.split())


@pytest.mark.parametrize(
    ("kernel", "flags", "level"),
    [
        ("adpcm", "-O2", 1),
        ("crc32", "-O3 -fno-pic", 2),
        ("viterbi", "-Os -g -fPIC", 3),
        ("biquad", "-O0 -g", 2),
    ],
)
def test_a_kernel_gives_the_hosts_result_in_fewer_packets(kernel, flags, level):
    text = compiled(kernel, flags)
    done = scheduled(text, level, effort="quick")
    before, after = toolchain().run(text), toolchain().run(done.text)
    assert after.result == EXPECTED[kernel] and after.packets < before.packets
    assert not any(function["untouched"] for function in done.report["functions"])


def test_code_without_packets_comes_out_as_short_as_clangs():
    own = compiled("heapsort", "-O2")
    ours = scheduled(compiled("heapsort", "-O2 -mllvm -disable-packetizer"), 2, effort="quick").text
    assert len(packets(ours)) <= len(packets(own))
    assert toolchain().run(ours).result == EXPECTED["heapsort"]


@pytest.mark.parametrize(("seed", "flags"), [(1, "-O2"), (3, "-Os")])
def test_a_random_program_gives_the_hosts_result(seed, flags):
    need("csmith", "cc")
    if not tools.CSMITH_MATH.exists():
        missing("libcsmith-dev is not installed")
    source = toolchain().csmith(seed)
    text = scheduled(toolchain().compile(source, flags), 2, effort="quick").text
    assert toolchain().run(text).result == toolchain().native(source)


def assembled(text, folder):
    subprocess.run([*tools.ASSEMBLER, "-o", folder / "a.o"], input=text, text=True, check=True)
    return folder / "a.o"


def dump(*command):
    need(command[0])
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def packet_addresses(path):
    listing = dump("llvm-objdump-22", "-d", path)
    assert "unknown" not in listing
    return [int(address, 16) for address in re.findall(r"^ *(\w+):.*\{(?!\s*nop)", listing, re.M)]


def without_debug_information(text):
    code = text[: text.index("\t.section\t.debug")]
    return re.sub(r"(?m)^\s*(\.loc\s|\.cfi_|\.Ltmp\d+:|//).*\n", "", code)


@pytest.mark.parametrize("level", [1, 2, 3])
def test_debug_information_does_not_change_the_packets(level):
    text = compiled("crc32", "-O2 -g")
    texts = text, without_debug_information(text)
    with_it, without = (scheduled(version, level, effort="quick").text for version in texts)
    code = [[p for p in packets(t) if p and not p[0].startswith(".")] for t in (with_it, without)]
    assert code[0] == code[1]
    labels = [sorted(re.findall(r"(?m)^\.Ltmp\d+:", version)) for version in (text, with_it)]
    assert labels[0] == labels[1]


def source_lines(text):
    """Map each instruction, by its text and its turn, to the line in force."""
    program, lines = read(text), {}
    for op in (op for function in program.functions for op in function.operations()):
        if found := program.detail.locations.get(op.line):
            lines.setdefault(op.text.replace(".new", ""), []).append(int(found.text.split()[2]))
    return lines


def test_each_packet_has_the_lines_of_its_instructions(tmp_path):
    text = compiled("adpcm", "-O1 -g")
    after = scheduled(text, effort="quick").text
    path, known = assembled(after, tmp_path), source_lines(text)
    table = dump("llvm-dwarfdump-22", "--debug-line", path)
    rows = [(int(a, 16), int(n)) for a, n in re.findall(r"^0x(\w{16}) +(\d+)", table, re.M)]
    bundles = [b for f in read(after).functions for block in f.blocks for b in block.bundles]
    addresses = packet_addresses(path)
    assert len(addresses) == len(bundles) and after != text
    for address, bundle in zip(addresses, bundles, strict=True):
        earlier = [line for at, line in rows if at < address][-1:]
        here = [line for at, line in rows if at == address]
        for op in bundle:
            if lines := known.get(op.text.replace(".new", "")):
                assert set(lines) & set(here or earlier), op.text
                if op.opcode == "call":
                    assert (here or earlier)[-1] in lines
    assert "No errors" in dump("llvm-dwarfdump-22", "--verify", path)


FRAME = """\
\t.globl f
\t.type f,@function
f:\t.cfi_startproc
\t{ r2 = add(r0,r1) }
\t{ r3 = add(r2,r1) }
\t{ allocframe(r29,#8):raw }
\t.cfi_def_cfa r30, 8
\t.cfi_offset r31, -4
\t.cfi_offset r30, -8
BODY
\t{ dealloc_return }
\t.cfi_endproc
"""


def test_the_frame_is_described_from_the_packet_after_allocframe(tmp_path):
    toolchain()
    body = "{ r4 = add(r3,r3) }\n{ call g }"
    after = scheduled(FRAME.replace("BODY", body)).text
    assert "allocframe" in " ".join(packets(after)[0])
    path = assembled(after, tmp_path)
    (address,) = re.findall(r"0x(\w+): CFA=R30\+8", dump("llvm-dwarfdump-22", "--eh-frame", path))
    assert int(address, 16) == packet_addresses(path)[1]


@pytest.mark.parametrize("seed", range(6))
def test_random_code_from_the_whole_table_keeps_its_result(seed):
    text = random_program(seed)
    assert len(packets(same_run(text, level=1 + seed % 3, effort="quick"))) < len(packets(text))
