"""Messages, limits, and what is written for macros."""

import pytest

import vliwsched
from tests.asm.assemblers import TOOLS, assembled, read
from tests.tools import need
from vliwsched import InputError, schedule, schedule_text
from vliwsched.asm.expressions import number
from vliwsched.asm.macros import AmbiguousError, arguments
from vliwsched.cli.main import main

RV32 = "rv32im-dual"
SQUARE = ".macro square r, at\n\tlw \\r, \\at(a1)\n\tmul \\r, \\r, \\r\n.endm\n"


def function(name, body):
    return f".type {name},@function\n{name}:\n{body}\n\tret\n"


def files(folder, **texts):
    for name, text in texts.items():
        (folder / name.replace("_", ".")).write_text(text)
    return folder / name.replace("_", ".")


@pytest.mark.parametrize(
    ("text", "value"),
    [("1+2&3", 3), ("1<<2+1", 5), ("2>1", -1), ("2&&3", 1), ("-7/2", -3), ("-1>>60", None),
     ("010+0x10+0b1", 25), ("'a'", 97), ("!5", 0), ("1/0", None), ("x+1", None), ("x-x", 0)],
)  # fmt: skip
def test_expressions_bind_as_in_the_assembler(text, value):
    assert number(text) == value


def test_arguments_part_at_commas_and_blanks():
    assert arguments('a b,, (c, d) e + 1 "f, g"') == ["a", "b", "", "(c, d)", "e+1", '"f, g"']
    with pytest.raises(AmbiguousError):
        arguments("a -1")


def test_only_a_function_that_gains_is_written_expanded():
    idle = function("g", "\tsquare a0, 0")
    text = SQUARE + function("f", "\tsquare a0, 0\n\tsquare a2, 4") + idle
    done = schedule_text(text, RV32)
    assert done.text.startswith(SQUARE) and done.text.endswith(idle)
    assert done.text.count("\tsquare") == 1
    assert [block["line"] for f in done.report["functions"] for block in f["blocks"]] == [7, 12]
    assert schedule_text(text, RV32, keep_macros=True).text == text


def test_a_decided_conditional_around_whole_functions_stays():
    gains = function("f", "\tlw a0, 0(a1)\n\tmul a0, a0, a0\n\tlw a2, 4(a1)\n\tmul a2, a2, a2")
    done = schedule_text(f"#if 2 > 1\n{gains}#else\nother\n#endif\n", RV32, name="f.S")
    assert done.text.startswith("#if 2 > 1\n") and done.text.endswith("#else\nother\n#endif\n")
    assert gains not in done.text


def test_labels_from_the_count_of_uses_stay_apart():
    need(*TOOLS)
    skip = ".macro skip\n\tbeqz a5, .Lskip\\@\n\tli a4, 1\n.Lskip\\@:\n.endm\n"
    text = SQUARE + skip + function("f", "\tskip\n\tsquare a0, 0\n\tsquare a2, 4")
    done = schedule_text(text + function("g", "\tskip"), RV32, strict=True)
    assert done.report["totals"]["after"] < done.report["totals"]["before"]
    assert assembled(done.text, "out.s", RV32)[0]


def test_an_output_named_s_needs_no_preprocessor(tmp_path):
    source = files(tmp_path, n_h="#define TEMP a2\n", f_S='#include "n.h"\nf: li TEMP, N /* c */\n')
    command = ["schedule", str(source), "-t", RV32, "-DN=3", "-o", str(tmp_path / "out.s")]
    assert main(command) == 0
    assert (tmp_path / "out.s").read_text().split() == ["f:", "li", "a2,", "3", "#", "c"]


def test_the_output_records_the_definitions_that_it_rests_on():
    text = SQUARE + function("f", "\tsquare a0, N\n\tsquare a2, 4")
    options = {"name": "f.S", "defines": {"N": 8, "UNUSED": None}}
    done = schedule_text(text, RV32, **options)
    assert done.text.startswith("#define N 8\n.macro") and "8(a1)" in done.text
    assert schedule_text(done.text, RV32, **options).text == done.text


def test_a_default_that_the_build_may_override_keeps_its_name():
    text = "#ifndef N\n#define N 8\n#endif\n" + SQUARE
    done = schedule_text(text + function("f", "\tsquare a0, N\n\tsquare a2, 4"), RV32, name="f.S")
    assert "lw a0, N(a1)" in done.text and "\tsquare" not in done.text


def test_a_file_that_may_not_be_preprocessed_is_not_guessed_at():
    text = "#define T a2\n" + function("f", "\tlw a0, 0(a1)\n\tadd a0, a0, T\n\tlw a2, 4(a1)")
    done = schedule_text(text, RV32, name="f.s")
    assert done.text == text
    assert "'T'" in done.report["functions"][0]["untouched"][0]["reason"]


def test_includes_come_from_the_folders_given(tmp_path):
    (tmp_path / "lib").mkdir()
    files(tmp_path / "lib", m_inc=".ifndef M_INC\n.set M_INC, 1\n" + SQUARE + ".endif\n")
    body = function("f", "\tsquare a0, 0\n\tsquare a2, 4")
    source = files(tmp_path, f_s='.include "m.inc"\n' * 2 + body)
    assert "'m.inc' is not found" in schedule(source, RV32).warnings[0]
    done = schedule(source, RV32, include_dirs=[tmp_path / "lib"])
    assert done.text.startswith('.include "m.inc"\n' * 2) and "\tsquare" not in done.text


def test_a_message_gives_the_line_and_the_chain_of_macros(tmp_path):
    header = ".macro inner r\n\tc0 addd \\r = \\r, 1\n.endm\n.macro outer\n\tinner $r0.2\n.endm\n"
    source = files(tmp_path, m_inc=header, f_s='.include "m.inc"\n\n\touter\n')
    with pytest.raises(InputError) as caught:
        schedule(source)
    assert (caught.value.path, caught.value.line) == (str(tmp_path / "m.inc"), 2)
    assert str(caught.value).replace(f"{tmp_path}/", "").split("\n")[1:] == [
        "m.inc:5:1: note: in the macro 'inner', used here",
        "f.s:3:1: note: in the macro 'outer', used here",
    ]


def test_a_sweep_runs_what_a_file_includes(tmp_path):
    code = '#include "n.h"\nrun::\n\tmov $r0.3 = N\n\treturn $r0.1 = $r0.1, 0, $l0.0\n'
    source = files(tmp_path, n_h="#define N 5\n", f_S=code)
    sweep = vliwsched.explore(source, "vex-4", {"issue_width": [2, 4]})
    assert [point.result for point in sweep.points] == ["00000005"] * 2


DOUBLING = "".join(f"#define M{n + 1} M{n} M{n}\n" for n in range(60))


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (".macro m\nm\n.endm\nm", 2, "nested more than 100"),
        ('.include "f.S"', 1, "nested more than 100"),
        ('#include "f.S"', 1, "nested more than 100"),
        (".rept 1000000000\nnop\n.endr", 1, "exceeds its limit"),
        (".rept 1000000000\n.byte 0\n.endr", 1, "exceeds its limit"),
        (".macro m a\nm \\a\\a\n.endm\nm x", 2, "exceeds its limit"),
        (DOUBLING + "M60", 61, "exceeds its limit"),
        (".macro m a:req\n.endm\nm", 3, "needs a value for 'a'"),
        (".macro m a\n.endm\nm b=1", 3, "no parameter 'b'"),
        (".macro m a\n.endm\nm 1, 2", 3, "1 arguments at most"),
        (".macro m\n.endm\n.macro m\n.endm", 3, "already defined"),
        ("nop\n.endif", 2, "ends nothing"),
        ('.if 1\n.error "no"\n.endif', 2, "no"),
        ("#if 1\n#error no\n#endif", 2, "#error no"),
        ("#if 1\n#if 1\n#endif", 1, "never closed"),
        ("#define F(a) a\nF(1, 2)", 2, "takes 1 arguments"),
        ("#define F(a) a\nF(1", 2, "have no ')'"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_bad_macros_are_refused_at_their_line(text, line, cause, tmp_path):
    with pytest.raises(InputError) as caught:
        schedule(files(tmp_path, f_S=text + "\n"), RV32)
    assert cause in caught.value.cause
    assert caught.value.line == line
    assert str(caught.value).count("\n") < 12


@pytest.mark.parametrize(
    ("header", "body"),
    [
        ("#ifndef FAST\n#define FAST 1\n// or 0\n#endif\n", '#include "c.h"\n#if FAST\n{}#endif\n'),
        (".ifndef FAST\n.set FAST, 1\n.set N, 2\n.endif\n", '.include "c.h"\n.if FAST\n{}.endif\n'),
    ],
)
def test_a_default_is_no_include_guard(header, body, tmp_path):
    text = SQUARE + function("f", body.format("\tsquare a0, 0\n\tsquare a2, 4\n"))
    assert schedule(files(tmp_path, c_h=header, f_S=text), RV32).text == text


def test_an_included_comment_does_not_become_a_directive(tmp_path):
    need(*TOOLS)
    header = SQUARE.replace("\tmul", "# if it is long\n\tmul")
    text = '.include "c.inc"\n' + function("f", "\tsquare a0, 0\n\tsquare a2, 4")
    done = schedule(files(tmp_path, c_inc=header, f_S=text), RV32)
    assert "\tsquare" not in done.text
    assert assembled(done.text, "out.S", RV32, f"-I{tmp_path}")[0]


def test_a_kept_header_still_lists_the_scratch_registers(tmp_path):
    files(tmp_path, c_h="// vliwsched: scratch r2-r3\n")
    source = files(tmp_path, f_S='#include "c.h"\nf: jumpr r31\n')
    assert read(source, "hexagon-v68", keep_macros=True).scratch == ("r2", "r3")


@pytest.mark.parametrize("options", [{"flat": True}, {"flat": True, "keep_macros": True}, {}])
def test_a_build_does_not_decide_what_its_compiler_defines(tmp_path, options):
    text = "f:\n#if __HEXAGON_ARCH__ >= 60\nr0 = #1\n#else\nr0 = #2\n#endif\njumpr r31\n"
    program = read(files(tmp_path, f_S=text), "hexagon-v68", is_build=True, **options)
    assert "#if __HEXAGON_ARCH__" in program.source.text
    assert any("not known here" in region.reason for region in program.source.regions.values())


@pytest.mark.parametrize(
    ("end", "steps"),
    [
        ("add a0, a0, ra\nlw ra, 0(sp)", False),
        ("addi ra, ra, 1\nsw ra, 0(a1)\nlw ra, 0(sp)", False),
        ("add ra, a1, ra\njr a2\n.data\n.word .LBB0_1\n.text\n.LBB0_1: lw ra, 0(sp)", False),
        ("lw ra, 0(sp)\naddi ra, ra, 4", True),
        ("lw ra, 0(sp)\naddi t0, ra, 4\njr t0", True),
        ("lw ra, 0(sp)\naddi ra, ra, 4\nbeqz a0, .Lout\nlw ra, 0(sp)\n.Lout:", True),
        ("lw ra, 0(sp)\naddi ra, ra, 4\nj elsewhere", True),
    ],
)
def test_a_sum_in_the_link_register_pins_callers_only_if_it_is_returned_to(tmp_path, end, steps):
    text = function("f", f"sw ra, 0(sp)\nlw ra, 0(a0)\n{end}") + function("g", "call f")
    assert ("g" in read(files(tmp_path, f_s=text), RV32).left_alone()) == steps


@pytest.mark.parametrize(("inside", "level"), [(".Lb: { r0 = #1 }:endloop0\n", 2), ("", 1)])
def test_only_a_loop_that_leaves_its_fence_limits_the_level(inside, level):
    after = "" if inside else ".Lb: { r0 = #1 }:endloop0\n"
    fenced = f"// vliwsched: off\nloop0(.Lb,#4)\n{inside}// vliwsched: on\n"
    text = f".type f,@function\nf: r1 = #2\n{fenced}{after}jumpr r31\n"
    assert schedule_text(text, "hexagon-v68").report["functions"][0]["level"] == level
