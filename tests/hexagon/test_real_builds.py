"""Builds through `vliwsched as --print-flags`, compared with plain clang's."""

import json
import os
import re
import shlex
import shutil
import signal
import subprocess
from pathlib import Path

import pytest

from tests.tools import need
from vliwsched.cli.main import main
from vliwsched.isa.hexagon.clang import Clang
from vliwsched.isa.hexagon.toolchain import HexagonToolchain
from vliwsched.jobs.driver import build
from vliwsched.jobs.driver.shim import compiler_flags, shim_folder
from vliwsched.passes import pipeline
from vliwsched.support import cache

CLANG = "clang-22 --target=hexagon-unknown-elf"
LLVM = ["-triple=hexagon", "-mcpu=hexagonv68", "-filetype=obj"]
CODE = "f: r0 = #1\nr1 = #2\nr0 = add(r0,r1)\njumpr r31\n"
FILES = {
    "v.c": "typedef int V __attribute__((vector_size(128)));\nvoid add(V *a, V *b) { *a += *b; }\n",
    "f.c": "int g(float);\nint f(int n) { float s = 1; n += g(s); s = n; return n + g(s); }\n",
    "y.c": 'int a(void) { return 1; }\n#line 7 "grammar.y"\nint b(void) { return 2; }\n',
    "i.c": 'asm(".include \\"k.inc\\"");\nint f(void) { return 1; }\n',
    "i.s": '.include "k.inc"\n.ifdef Q\nr2 = #Q\n.endif\nr1 = #K\nv0 = v1\n',
    "my inc/k.inc": ".equ K, 4\n",
    "my inc/k.h": "#define K 3\n\n\tr7 = #7\n",
    "a.s": CODE,
    "my dir/a b.s": CODE,
    "l.S": '#include "k.h"\n/* a\n r9 = #9 */\n\t.globl f\nf:\tr0 = #K\n\tr2 = add(r0,r0)\n'
    "\t{ r1 = #2\n\t  r3 = #4 }\n\tr4 = add(r2,r3) // .loc 1 99\n1:\tjumpr r31\n",
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    need("clang-22", "llvm-mc-22", "llvm-objdump-22", "llvm-readelf-22", "llvm-dwarfdump-22")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "a cache's folder"))
    monkeypatch.delenv("VLIWSCHED_FLAGS", raising=False)
    monkeypatch.delenv("VLIWSCHED_TRACEBACK", raising=False)
    for name, text in FILES.items():
        Path(name).parent.mkdir(exist_ok=True)
        Path(name).write_text(text)


def quietly(line):
    done = subprocess.run(line, shell=True, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout


def ours(arguments, *options, clang=CLANG):
    quietly(f"{clang} -c {arguments} {compiler_flags(['--strict', *options])} -o a.o")


def facts():
    """Return the code, attributes, flags and sections of `a.o`."""
    text = quietly("llvm-objdump-22 -drh a.o; llvm-readelf-22 -Ah a.o")
    sections = sorted(re.findall(r"^ +\d+ (\.\S+)", text, re.MULTILINE))
    return sections, re.findall(r"^ +(?:[0-9a-f]+:|Flags:|Tag\w*:|Value:).*", text, re.MULTILINE)


@pytest.mark.parametrize(
    ("arguments", "options"),
    [
        ("v.c -O2 -mhvx -save-temps", []),
        ("v.c -O2 -mv73 -mhvx -mhvx-ieee-fp -mno-hvx-qfloat -mhvx-length=64b", []),
        ("v.c -O2 -mv69 -mhvx -mhvx-qfloat -Wa,--noexecstack", ["--assembler=llvm-mc-22"]),
        ("f.c -O2 -g -gsplit-dwarf -ffunction-sections -fPIC -MD -pipe", []),
        ("y.c -O1 -g", []),
        ("i.c '-Imy inc' -Wa,--fatal-warnings,-L", []),
        ("i.s -I 'my inc' -mhvx -Wa,-defsym,Q=3 -Wa,--noexecstack", []),
        ("i.s -Wa,-I,'my inc' -mhvx -g -gdwarf-4", ["--assembler=llvm-mc-22"]),
        ("-x assembler-with-cpp 'my dir/a b.s' -g -Wa,--crel,--allow-experimental-crel", []),
    ],
)
def test_the_object_is_plain_clangs(arguments, options):
    quietly(f"{CLANG} -c {arguments} -o a.o")
    plain, made = facts(), set(Path().glob("a.*o"))
    for path in made:
        path.unlink()
    ours(arguments, "-O0", *options)
    assert facts() == plain and set(Path().glob("a.*o")) == made


def test_clang_is_asked_once_for_files_that_differ_in_name(monkeypatch):
    asked, ask = [], Clang._ask
    monkeypatch.setattr(Clang, "_ask", lambda *given: asked.append(given) or ask(*given))

    def asks(source, *flags):
        """Whether clang was asked. Either way, the job must be the one that it would name."""
        words = [*CLANG.split(), "--config=./a.cfg", "-c", source, "-o", f"{source}.o", *flags]
        clang = Clang(os.path.realpath(shutil.which(words[0])), words, [])
        facts = "temporary.s", f'.file "{source}"'.encode(), ()
        expected = clang.assembling(*facts).writing("o")[:-1]
        asked.clear()
        with cache.in_use():
            assert clang.assembling(*facts).writing("o")[:-1] == expected
        return bool(asked)

    Path("a.cfg").write_text("-mv68")
    assert asks("f.c", "-MF", "f.d", "-MD") and not asks("y.c", "-MF", "y.d", "-MD")
    assert asks("y.c", "-mhvx") and not asks("f.c", "-mhvx")
    Path("a.cfg").write_text("-mv73")
    assert asks("f.c", "-mhvx")
    monkeypatch.setenv("CCC_OVERRIDE_OPTIONS", "#+-mhvx-qfloat")
    assert asks("f.c", "-mhvx")
    monkeypatch.delenv("CCC_OVERRIDE_OPTIONS")
    assert asks("f.c", "-g", "-gsplit-dwarf") and asks("y.c", "-g", "-gsplit-dwarf")


def places():
    """Map each instruction to the files and lines that the table gives its packet."""
    table = quietly("llvm-dwarfdump-22 --debug-line a.o")
    files = dict(re.findall(r'file_names\[ *(\d+)\]:\n +name: "(?:.*/)?(.*)"', table))
    rows = re.findall(r"^0x(\w+) +(\d+) +\d+ +(\d+) (?!.*end_sequence)", table, re.MULTILINE)
    found, packets = {}, set()
    for line in quietly("llvm-objdump-22 -d --no-show-raw-insn a.o").splitlines():
        if code := re.match(r" +(\w+):(.*)", line):
            start = int(code[1], 16) if "{" in line else max(packets)
            packets.add(start)
            for text in re.sub("[{}]", "", code[2]).split(";"):
                at = {f"{files[f]}:{n}" for address, n, f in rows if int(address, 16) == start}
                found[text.strip()] = at
    return found, len(packets)


@pytest.mark.parametrize("options", [[], ["-O2", "--assembler=llvm-mc-22"]])
def test_each_instruction_keeps_its_file_and_line(options):
    ours("l.S -g -I 'my inc'", *options)
    found, packets = places()
    assert packets < 6
    assert "k.h:3" in found.pop("r7 = #0x7")
    lines = {"r0 = #0x3": 5, "r2 = add(r0,r0)": 6, "r1 = #0x2": 7, "r3 = #0x4": 8}
    lines |= {"r4 = add(r2,r3)": 9, "jumpr r31": 10}
    for text, at in found.items():
        assert at == {f"l.S:{lines[other]}" for other in found if found[other] == at}, text
    assert "DW_TAG_compile_unit" in quietly("llvm-dwarfdump-22 --debug-info a.o")


def test_the_line_table_of_a_file_that_goes_straight_to_llvm_mc():
    assert main(["as", *LLVM, "-g", "my dir/a b.s", "-o", "a.o", "--strict"]) == 0
    found, packets = places()
    assert packets == 2 and found["r1 = #0x2"] == {"a b.s:1", "a b.s:2"}
    assert found["jumpr r31"] == {"a b.s:3", "a b.s:4"}
    assert b"vliwsched-" not in Path("a.o").read_bytes()


def test_llvm_mc_gets_the_features_that_the_text_states():
    quietly(f"{CLANG} -O2 -mhvx -S v.c")
    assert main(["as", *LLVM, "--noexecstack", "v.s", "-o", "a.o", "--strict"]) == 0
    assert "vadd" in quietly("llvm-objdump-22 -d a.o")


def test_several_files_in_one_command_each_get_their_own_options():
    quietly(f"{CLANG} -c -g -O2 -I 'my inc' f.c l.S a.s {compiler_flags(['--strict'])}")
    for name in "f.c", "l.S", "a.s":
        assert f'name: "{name}"' in quietly(f"llvm-dwarfdump-22 --debug-line {name[0]}.o")


def test_an_sdk_keeps_its_headers():
    include = Path("Tools/target/hexagon/include")
    include.mkdir(parents=True)
    Path("Tools/bin").mkdir()
    os.symlink(shutil.which("clang-22"), "Tools/bin/clang")
    (include / "sdk.h").write_text("int f(void) { return 1; }\n")
    Path("s.c").write_text("#include <sdk.h>\n")
    clang = "Tools/bin/clang -no-canonical-prefixes --target=hexagon-unknown-elf"
    ours("s.c", "--report", "r.json", clang=clang)
    assert json.loads(Path("r.json").read_text())["functions"][0]["name"] == "f"


def test_the_flags_are_quoted_and_carry_options(capfd):
    assert main(["as", "--print-flags", "-O0", "--report", "a, b.json"]) == 0
    quietly(f"{CLANG} {capfd.readouterr().out.strip()} -c a.s")
    assert json.loads(Path("a, b.json").read_text())["totals"]["after"] == 4


def test_what_only_the_compiler_can_assemble_is_compiled_again():
    refusing = f"--assembler={shutil.which('false')}"
    line = f"{CLANG} -c -O2 f.c -o a.o "
    done = subprocess.run(line + compiler_flags([refusing]), shell=True, capture_output=True)
    assert done.returncode == 0 and b"warning: not scheduled" in done.stderr
    made = facts()
    quietly(line)
    assert facts() == made
    strict = subprocess.run(line + compiler_flags([refusing, "--strict"]), shell=True)
    assert strict.returncode == 1 and not Path("a.o").exists()


@pytest.mark.parametrize(
    ("owner", "name"),
    [
        (build, "load"),
        (build, "schedule_loaded"),
        (HexagonToolchain, "invocation"),
        (HexagonToolchain, "restore_lines"),
    ],
)
def test_an_internal_error_stops_only_a_strict_build(monkeypatch, capfd, owner, name):
    monkeypatch.setattr(owner, name, lambda *_, **__: 1 // 0)
    command = ["as", *LLVM, "-g", "a.s", "-o", "a.o"]
    assert main([*command, "--strict"]) == 1 and not Path("a.o").exists()
    assert "error: internal error: ZeroDivisionError" in capfd.readouterr().err
    assert main(command) == 0 and places()[1] == 4
    assert "warning: not scheduled: internal error" in capfd.readouterr().err


def test_a_dropped_level_stops_only_a_strict_build(monkeypatch, capfd):
    rows = [
        row._replace(needs=lambda _: 1 // 0) if row.level == 2 else row for row in pipeline.PASSES
    ]
    monkeypatch.setattr(pipeline, "PASSES", rows)
    command = ["as", *LLVM, "-O2", "a.s", "-o", "a.o"]
    assert main([*command, "--strict"]) == 1 and not Path("a.o").exists()
    assert main(command) == 0 and Path("a.o").exists()
    assert "warning" in capfd.readouterr().err


def test_symbols_and_folders_reach_the_assembler():
    more = ["-DQ=5", "-I", "my inc", "-mattr=+hvxv68", "--reserve", "r28"]
    assert main(["as", *LLVM, *more, "i.s", "-o", "a.o", "--strict"]) == 0
    code = quietly("llvm-objdump-22 -d a.o")
    assert "r2 = #0x5" in code and "r1 = #0x4" in code


def test_the_shim_with_descriptors_and_closed_streams():
    shim = shlex.join([os.path.join(shim_folder(), "llvm-mc"), *LLVM, "a.s"])
    quietly(f"{shim} -o a.o <&- >&- 2>&-")
    Path("log").write_text("first")
    quietly(f"{shim} -o /dev/stdout >>log; {shim} -o /dev/fd/5 5>>log")
    assert Path("log").read_bytes() == b"first" + 2 * Path("a.o").read_bytes()


def test_a_read_only_object_stays(capfd):
    Path("a.o").write_text("old")
    os.chmod("a.o", 0o444)
    assert main(["as", *LLVM, "a.s", "-o", "a.o"]) == 1
    assert "read-only" in capfd.readouterr().err and Path("a.o").read_text() == "old"


def test_an_interrupt_while_python_starts_is_quiet(monkeypatch):
    shim = os.path.join(shim_folder(), "llvm-mc")
    if "--block-signal" not in Path(shim).read_text():
        pytest.skip("this system's env cannot hold a signal back")
    # Python imports the module of a warning's category before it runs any code of ours.
    interrupt = f"import os; os.kill(os.getpid(), {int(signal.SIGINT)}); Category = Warning"
    Path("interrupt.py").write_text(interrupt)
    monkeypatch.setenv("PYTHONWARNINGS", "ignore::interrupt.Category")
    monkeypatch.setenv("PYTHONPATH", os.getcwd())
    done = subprocess.run(
        [shim, *LLVM, "a.s", "-o", "a.o"],
        capture_output=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    assert (done.returncode, done.stderr) == (130, b"")


MACROS = """#define FIRST(r) \\
    r = #1
.macro second r
\\r = #2
.endm
f:  FIRST(r0)
    second r1
    .include "code.inc"
.ifdef Q
    r3 = #Q
.endif
    r4 = add(r0,r1)
    jumpr r31
"""


@pytest.mark.parametrize("through_clang", [True, False])
def test_macros_and_includes_are_scheduled_under_the_lines_that_use_them(through_clang):
    Path("m.S").write_text(MACROS)
    Path("my inc/code.inc").write_text("r2 = #5\n")
    if through_clang:
        ours("m.S -g -I 'my inc' -Wa,-defsym,Q=6")
    else:
        assert main(["as", *LLVM, "-g", "-Imy inc", "--defsym=Q=6", "m.S", "-o", "a.o"]) == 0
    found, packets = places()
    assert packets == 2
    for text, line in ("r0 = #0x1", 6), ("r1 = #0x2", 7), ("r2 = #0x5", 8), ("r3 = #0x6", 10):
        assert f"m.S:{line}" in found[text]


def test_text_that_clang_does_not_preprocess_is_not_preprocessed():
    Path("c.S").write_text("#define r1 r2\nr1 = #1\nr3 = #3\n")
    ours("-x assembler c.S")
    assert set(places()[0]) == {"r1 = #0x1", "r3 = #0x3"}


def test_the_assembler_never_sees_a_file_that_needs_the_preprocessor(monkeypatch, capfd):
    Path("c.S").write_text("#if 0\nr1 = #1\n#endif\n")
    monkeypatch.setattr(build, "load", lambda *_: 1 // 0)
    assert main(["as", *LLVM, "c.S", "-o", "a.o"]) == 1 and not Path("a.o").exists()
    assert "internal error" in capfd.readouterr().err
