"""Reading: blocks, what stays verbatim, and bad input."""

import random

import pytest

from tests.hexagon.judge import hexagon
from tests.hexagon.support import function, packets, read, scheduled
from vliwsched.support.errors import InputError

ODD = """\
/* { r0 = #1 ;
   } */ .text ; .globl f
# 1 "f.S"
f: r0 = #1 ; r1 = #2 // { r2 = #3 }
.Lx: 1: { r2 = add(r0, /* ; } */ r1)
  // inside
  r3 = #4 } /* after */ ; { jump 1b }
\t.data
s: .string "a;b//{ r0 = #1" ; .byte '}', ';'
"""


def blocks(text):
    return [block for f in read(text).functions for block in f.blocks]


def test_text_comes_back_byte_for_byte():
    assert hexagon().write(read(ODD)) == ODD
    assert [len(block.ops) for block in blocks(ODD)] == [2, 3]
    assert scheduled(ODD, level=0).text == ODD


def test_comments_survive_scheduling():
    text = scheduled(ODD).text
    assert text.startswith(ODD[: ODD.index("f: ") + 2]) and text.endswith(
        ODD[ODD.index("\t.data") :]
    )
    for comment in "// { r2 = #3 }", "/* ; } */", "// inside", "/* after */":
        assert text.count(comment) == 1
    assert sum(len(block.bundles) for block in blocks(text)) == 2


@pytest.mark.parametrize(
    ("kept", "reason"),
    [
        ("//# InlineAsm Start\nr4 = #1\nr5 = #2\n//# InlineAsm End", "inline assembly"),
        ("// vliwsched: off\nr4 = #1\nr5 = #2\n// vliwsched: on", "vliwsched: off"),
        (".rept N\nr4 = #1\nr5 = #2\n.endr", ".rept that cannot be evaluated"),
        (".if X\n{ r4 = #1\n.else\n{ r4 = #2\n.endif\n}", ".if region"),
        ("{ r4 = #1\n.ifdef X\nr5 = #1\n.endif\n}", ".ifdef region"),
        (".ifdef X\n.macro nop\nr0 = #9\n.endm\n.endif\nnop", "the macro 'nop'"),
        ("{ v0 = vfrob(v1); r4 = #1 }", "HVX"),
        ("r4 = memw_locked(r6)", "atomic"),
        ("r5:4 = upcycle", "special register"),
        ("trap0(#1)", "barrier"),
        ("r4 = frobnicate(r5)", "unknown instruction"),
        (".word 0x7f00c000", ".word"),
        ("{ r4 = #1 }:endloop9", "option"),
    ],
)
def test_nothing_crosses_what_we_leave_alone(kept, reason):
    done = scheduled(function(f"r0 = #1\nr1 = #2\n{kept}\nr2 = #3\nr3 = #4\njumpr r31"), level=2)
    before, found, after = done.text.partition(kept)
    assert found and packets(before) == [["r0=#1", "r1=#2"]]
    assert packets(after) == [["r2=#3", "r3=#4", "jumprr31"]]
    assert reason in done.report["functions"][0]["untouched"][0]["reason"]


@pytest.mark.parametrize(
    "code",
    ["jump .+12", "r4 = pc", "r4 = add(pc,#12)", "jump run+12", "if (p0) jump:nt #16",
     "r4 = ##run+8", "r5 = ##row\nr5 = addasl(r5,r4,#2)\njumpr r5\nrow: jump a\njump a\na:",
     "p3 = sp1loop0(a,#4)\na: { p3 = r4 }:endloop0"],
)  # fmt: skip
def test_a_function_that_depends_on_its_layout_stays_whole(code):
    text = function(f"r0 = #1\nr1 = #2\n{code}\nr2 = #3\nr3 = #4\njumpr r31")
    assert scheduled(text, level=3).text == text


def test_each_loop_end_goes_to_the_set_up_that_reaches_it():
    found = blocks(
        "loop1(outer,#2)\njump outer\ninner: { r0 = r1 }:endloop0\njump next\n"
        "outer: loop0(inner,#2)\njump inner\nnext: loop0(1f,#3)\n1: { nop }:endloop0:endloop1"
    )
    ends = [op.branch.target for block in found for op in block.ops if op.kind == "endloop"]
    assert ends == ["inner", ".L1$0", "outer"]


def test_labels_that_hidden_code_or_data_names_are_entries():
    text = function("r0 = #1\na: r0 = #2\nb: r0 = #3\nc: r1 = mystery(a)\n.data\n.word b")
    assert [block.entered for block in blocks(text)] == [True, True, True, False]


def test_a_loop_that_hidden_code_closes_is_an_entry():
    text = function("loop0(a,#2)\na: r0 = #2\n{ v0 = vfrob(v1) }:endloop0\njumpr r31")
    assert blocks(text)[1].entered


def test_named_constants_hold_from_their_definition():
    (block,) = blocks(".set N, 4\nr0 = #N*2\n.set N, 0x10000\nr0 = #N*2")
    assert [(op.values[0].constant, op.words) for op in block.ops] == [
        (8, 1),
        (1 << 17, 2),
    ]


def test_only_objects_whose_size_the_data_bears_out_are_placed():
    symbols = read(
        '.data\na: .word 1, 2\n.size a, 8\nalias:\nb: .string "x\\n"\n.size b, 3\n.size alias, 3\n'
        "short: .word 0\n.size short, 8\n.weak w\nw: .word 0\n.size w, 4\n.comm c,16,8\n"
        ".section .rodata\nk: .space 4\n.size k, 4\n"
    ).symbols
    assert {name: (p.end - p.start, p.constant) for name, p in symbols.items()} == {
        "a": (8, False), "b": (3, False), "c": (16, False), "k": (4, True),
    }  # fmt: skip


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        ("nop\n{ r0 = r1\n", 2, "truncated"),
        (".macro begin\n{\n.endm\nbegin", 2, "truncated"),
        ("nop\nr0 = r1 }", 2, "no '{'"),
        ("{ r0 = r1\n{ r2 = r1 }", 2, "inside another"),
        ("nop\n\n{ r0 = r1; r0 = r2 }", 3, "r0 more than once"),
        ("memw(r1) = r0.new", 1, "no valid producer"),
        ("a: { jump a; jump a }", 1, "must be conditional"),
        ("r0 = memw(r1) // vliwsched: volatil", 1, "vliwsched comment"),
    ],
)
def test_bad_input_is_placed(text, line, words):
    with pytest.raises(InputError, match=words) as caught:
        read(text)
    assert caught.value.line == line


def test_damaged_text_is_refused_or_comes_back_whole():
    rng = random.Random(1)
    source = ODD + function(
        "loop0(a,#2)\n.loc 1 2 3\na: { r0 = memw(r1++#4) }:endloop0\n.size run, 4"
    )
    for _ in range(1500):
        at, other = rng.randrange(len(source)), rng.randrange(len(source))
        text = (
            source[:at] + source[other : other + rng.randrange(6)] + source[at + rng.randrange(4) :]
        )
        try:
            program = read(text)
        except InputError:
            continue
        assert hexagon().write(program) == text


@pytest.mark.parametrize(
    ("code", "other"),
    [
        ("r0 = #1\ncall h\nr0 = #2\nr1 = #3\njumpr r31", "r31 = add(r31,#4)\njumpr r31"),
        ("r0 = #1\nr1 = #3\njumpr r31", "r2 = ##run\nr3 = r2\nr3 += asl(r1,#4)\njumpr r3"),
    ],
)
def test_a_function_that_another_enters_at_an_offset_stays_whole(code, other):
    assert function(code) in scheduled(function(code) + function(other, "h"), level=3).text
