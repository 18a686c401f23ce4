"""All that is not code is compared too."""

import subprocess

import pytest

import vliwsched
from tests.tools import need

ORIGINAL = """\
.macro unused
\tr0 = #1
.endm
\t.text
\t.globl f
\t.p2align 4
\t.type f,@function
f:\t.cfi_startproc
\tr0 = memw(##table)
\tjump outside
.Lend:\t.size f, .Lend-f
\t.cfi_endproc
\t.data
table:\t.word 1, 2
other:\t.string "a b"
"""
CATCH = "int may(int);\nint f(int a) { try { return may(may(a) + 1); } catch (...) { return -1; } }"


def faults(original, scheduled, folder):
    (folder / "a.s").write_text(original)
    (folder / "b.s").write_text(scheduled)
    return vliwsched.verify(folder / "a.s", folder / "b.s")


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (".word 1, 2", ".word 12"),
        (".word 1, 2", ".loc 1 1; .word 9; .word 1, 2"),
        ('"a b"', '"a  b"'),
        ("\t.globl f\n", ""),
        (".p2align 4", ".p2align 2"),
        ("\t.cfi_endproc\n", ""),
        ("\tr0 = #1", "\tr0 = #2"),
        ("other:\t.string", ".string"),
        ("\tjump outside", "outside:\tjump outside"),
        ("\tjump outside\n.Lend:", ".Lend:\tjump outside\n"),
        ("\t.data", "// vliwsched: scratch r1\n\t.data"),
    ],
)
def test_a_change_outside_the_code_is_refused(old, new, tmp_path):
    assert old in ORIGINAL
    assert faults(ORIGINAL, ORIGINAL.replace(old, new), tmp_path)


def test_blanks_comments_and_separators_are_free(tmp_path):
    text = ORIGINAL.replace(".word 1, 2\n", ".WORD 1,/* one */2; ").replace(
        "\t.text", "// c\n.text"
    )
    assert faults(ORIGINAL, text, tmp_path) == []


def test_a_catch_table_stays_linked(tmp_path):
    need("clang-22")
    command = ["clang-22", "--target=hexagon", "-O2", "-S", "-xc++", "-", "-o", "-"]
    text = subprocess.run(command, input=CATCH, capture_output=True, text=True, check=True).stdout
    scheduled = vliwsched.schedule_text(text, strict=True).text
    assert faults(text, scheduled, tmp_path) == []
    unlinked = "".join(line for line in scheduled.splitlines(True) if ".cfi_lsda" not in line)
    assert ".cfi_lsda" in faults(text, unlinked, tmp_path)[0]


@pytest.mark.parametrize(("old", "new"), [("N 4", "N 8"), ("#ifdef", "#ifndef")])
def test_an_open_conditional_is_compared(old, new, tmp_path):
    text = "#ifdef WIDE\n#define N 4\n#else\n#define N 0\n#endif\nf: r0 = #N\njumpr r31\n"
    (tmp_path / "a.S").write_text(text)
    (tmp_path / "b.S").write_text(text.replace(old, new))
    assert vliwsched.verify(tmp_path / "a.S", tmp_path / "a.S") == []
    assert vliwsched.verify(tmp_path / "a.S", tmp_path / "b.S")


def test_alignment_in_code_is_free_unless_it_can_matter(tmp_path):
    text = "f: r0 = #1\n.La: r1 = #1\n.p2align 8\n.Lhandler: jumpr r31\n.data\n.word .Lhandler\n"
    assert faults(text, text.replace(".La:", ".p2align 4\n.La:"), tmp_path) == []
    assert faults(text, text.replace(".La:", ".p2align 4, 0xff\n.La:"), tmp_path)
    assert faults(text, text.replace(".p2align 8\n", ""), tmp_path)
