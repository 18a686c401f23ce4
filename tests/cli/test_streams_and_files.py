"""Outputs that are no plain files, closed streams, interrupts, and odd bytes in inputs."""

import json
import os
import random
import shlex
import subprocess
import sys
from pathlib import Path

import networkx
import pytest

import vliwsched
from tests.tools import need
from vliwsched.cli.main import main
from vliwsched.support.errors import InputError
from vliwsched.support.files import decode, encode, normalise, write_files

ROOT = Path(vliwsched.__file__).parent.parent
COMMAND = shlex.join([sys.executable, "-m", "vliwsched"])
VEX = "run::\nc0 add $r0.3 = $r0.0, 1\nc0 return $r0.1 = $r0.1, 0, $l0.0\n"
PROBLEM = '{"units": {"A": 1}, "ops": [{"id": 1, "unit": "A"}]}'


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    Path("a.s").write_text(VEX)
    Path("p.json").write_text(PROBLEM)


def shell(line):
    return subprocess.run(line, shell=True, capture_output=True, text=True)


@pytest.mark.parametrize(
    "output",
    ["/dev/stdout >>", "/dev/fd/5 5>>", "/proc/self/fd/1 >>", "link >>", "/dev/stderr 2>>"],
)
def test_a_descriptor_is_appended_to(output):
    if "proc" in output and sys.platform != "linux":
        pytest.skip("there is no /proc")
    os.symlink("/dev/stdout", "link")
    Path("log").write_text("first\n")
    assert shell(f"{COMMAND} schedule a.s -o {output}log").returncode == 0
    assert Path("log").read_text().startswith("first\n" + vliwsched.schedule("a.s").text)


def test_a_descriptor_keeps_its_position():
    os.symlink("/dev/stdout", "r.json")
    shell(f"(echo first; {COMMAND} schedule a.s -o b.s --report r.json; echo last) >log")
    first, *report, last = Path("log").read_text().splitlines()
    assert (first, last) == ("first", "last") and json.loads("".join(report))["totals"]


@pytest.mark.parametrize("link", [None, os.link, os.symlink])
def test_a_read_only_file_stays(link):
    Path("kept").write_text("old")
    Path("other").write_text("old")
    os.link("other", "twin")
    os.chmod("kept", 0o444)
    if link:
        link("kept", "link")
    with pytest.raises(InputError, match="read-only"):
        write_files({"other": b"longer", "new": b"new", "link" if link else "kept": b"new"})
    assert Path("kept").read_text() == Path("other").read_text() == "old"
    assert set(os.listdir()) - {"link"} == {"a.s", "p.json", "kept", "other", "twin"}


@pytest.mark.parametrize("link", [os.link, os.symlink])
@pytest.mark.parametrize("new", [b"n", b"much longer"])
def test_both_names_of_a_file_get_the_output(link, new):
    Path("one").write_text("old")
    link("one", "two")
    write_files({"two": new})
    assert Path("one").read_bytes() == new and os.path.samefile("one", "two")


@pytest.mark.parametrize(
    ("line", "status", "said"),
    [
        ("schedule - <&-", 1, "<stdin>:1:1: error: standard input is closed\n"),
        ("as -mcpu=hexagonv68 <&-", 1, "<stdin>:1:1: error: standard input is closed\n"),
        ("solve p.json >&-", 1, "vliwsched: error: standard output is closed\n"),
        ("run a.s <&- >&-", 1, "vliwsched: error: standard output is closed\n"),
        ("--version >&-", 1, "vliwsched: error: standard output is closed\n"),
        ("schedule a.s -o b.s <&- >&- 2>&-", 0, ""),
        ("schedule none.s 2>&-", 1, ""),
        ("targets -x 2>&-", 2, ""),
    ],
)
def test_closed_streams(line, status, said):
    done = shell(f"{COMMAND} {line}")
    assert (done.returncode, done.stdout, done.stderr) == (status, "", said)


INTERRUPT = """
import sys
class Hook:
    def find_spec(self, name, path, target):
        if name not in ("vliwsched", "vliwsched.cli", "vliwsched.cli.main"):
            {how}
def interrupt(*_):
    raise KeyboardInterrupt
sys.meta_path.insert(0, Hook())
from vliwsched.cli.main import main
sys.exit(main())
"""


@pytest.mark.parametrize(
    "how",
    [
        "interrupt()",
        "type('Finalised', (), {'__del__': interrupt})()",
        "name == 'argparse' and type('A', (), {'a': type('B', (), {'__set_name__': interrupt})()})",
    ],
)
def test_an_interrupt_during_start_up_is_quiet(how):
    done = shell(shlex.join([sys.executable, "-c", INTERRUPT.format(how=how), "targets"]))
    assert (done.returncode, done.stderr) == (130, "")


def test_whole_numbers_may_be_spelt_as_fractions(capfd):
    Path("p.json").write_text(
        '{"format": 1.0, "units": {"A": 2.0}, "issue_width": 1e0, "ops": [{"id": 1.0, "unit": "A",'
        '"release": 1e3}, {"id": 2, "unit": "A", "deadline": 2.5e3}],'
        '"deps": [{"from": 1, "to": 2.0, "delay": 2.0}]}'
    )
    assert main(["solve", "p.json"]) == 0
    out = capfd.readouterr().out
    assert '"value": 1004,' in out and '{"1": 1000, "2": 1003}' in out
    graph = networkx.DiGraph([("a", "b", {"delay": 2.0})])
    networkx.set_node_attributes(graph, "A", "unit")
    assert repr(vliwsched.solve(graph, {"A": 1.0}).graph["value"]) == "4"


@pytest.mark.parametrize("number", ["2.5", "1e-3", "1e400", "NaN", "1e30", "true"])
def test_other_numbers_are_refused(capfd, number):
    Path("p.json").write_text(PROBLEM.replace('"A": 1', f'"A": {number}'))
    assert main(["solve", "p.json"]) == 1
    assert capfd.readouterr().err.startswith("p.json:1:17: error: 'A' must be")


@pytest.mark.parametrize(
    ("target", "flags", "code", "comment"),
    [
        ("hexagon-v68", ["-triple=hexagon"], "r0 = #1", b"//"),
        ("rv32im-dual", ["-triple=riscv32"], "li a0, 1", b"#"),
    ],
)
def test_comments_and_strings_may_hold_any_byte(target, flags, code, comment):
    need("llvm-mc-22")
    lines = [b"f: %s %s \0\x1a" % (code.encode(), comment), b".data"]
    for byte in set(range(256)) - {10}:
        lines.append(b".byte %d %s %c" % (byte, comment, byte))
        lines.append(b'.ascii "a%cb" /* %c x */' % (byte, byte) if byte not in b'"\\' else b"")
    Path("a.s").write_bytes(b"\n".join(lines) + b"\n")
    assert main(["schedule", "-t", target, "a.s", "-o", "b.s"]) == 0
    for name in "ab":
        subprocess.run(["llvm-mc-22", *flags, "-filetype=obj", f"{name}.s", "-o", name], check=True)
    assert Path("a").read_bytes() == Path("b").read_bytes()


@pytest.mark.parametrize(
    ("data", "text"),
    [
        (b"a # x\ry\nb\n", "a # x\ry\nb\n"),
        (b"a // \r\x80\x1a\0\nb\n", "a // \r\udc80\x1a\0\nb\n"),
        (b'.ascii "x\ry"\r\nb\r\n', '.ascii "x\ry"\nb\n'),
        (b"a # x\rb\rc\n", "a # x\nb\nc\n"),
        (b"a\rb # x\rc\nd\n", "a\nb # x\nc\nd\n"),
        (b"r0 = #1\rr1 = #2\nb\n", "r0 = #1\nr1 = #2\nb\n"),
        (b"a // x\rr1 = #2\nb\n", "a // x\nr1 = #2\nb\n"),
    ],
)
def test_where_a_carriage_return_ends_a_line(data, text):
    assert decode(data, "a.s") == normalise(text) == text
    assert encode(text).count(b"\x80") == data.count(b"\x80")


def test_binaries_are_refused():
    rng = random.Random(1)
    noise = [start + rng.randbytes(4000) for start in (b"", b"#", b'"', b"// a\n") * 10]
    for data in *noise, bytes(100), Path(sys.executable).read_bytes()[:4000], b"a // b\nc\0\n":
        with pytest.raises(InputError, match="binary"):
            decode(data, "a.s")
