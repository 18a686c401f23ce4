import re

import pytest

from vliwsched import InputError, schedule_text
from vliwsched.isa.registry import dialect_for
from vliwsched.isa.vex.expressions import Equates, evaluate, parse_expression
from vliwsched.machine.load import load_machine
from vliwsched.semantics.linear import Linear

VEX = dialect_for(load_machine("vex-4"))

COMMENTED = """\
/* a block comment
   c0 add $r0.9 = $r0.9, 1 ;; { }
*/
.section .text
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
f::   // exported
.trace 1
	c0 mov $r0.3 = 1    ## first ;;
;;		## 0
	# on a line of its own
	c0 mov $r0.4 = /* inside */ 2   // second
	nop  # idle
;;		## 1
.LBB0_1: mov $r0.5 = 3 ;; /* after
the bundle */
.return ret($r0.3:s32)
	c0 return $r0.1 = $r0.1, (size), $l0.0
;;
.endp
.equ size, 0x0
.section .data
s: .asciz "a # b ;; /* c"
"""


def read(text):
    return VEX.read(text, "t.s")


def test_unchanged_code_is_written_byte_for_byte():
    assert VEX.write(read(COMMENTED)) == COMMENTED


def test_comments_directives_and_data_survive_scheduling():
    out = schedule_text(COMMENTED, level=1)
    assert out.report["totals"]["after"] == 2
    for kept in re.findall(r"/\*.*?\*/|(?://|#)[^\n]*|^\.\w+ [^\n]*", COMMENTED, re.S | re.M):
        assert kept in out.text
    assert ".return ret($r0.3:s32)\n\tc0 return" in out.text
    assert schedule_text(out.text, level=0).text == out.text


def test_comments_do_not_change_the_bundles():
    bare = re.sub(r"/\*.*?\*/|(?://|#)[^\n]*", "", COMMENTED.rpartition("s:")[0], flags=re.S)

    def bundles(text):
        blocks = read(schedule_text(text, level=1).text).functions[0].blocks
        return [[str(op) for op in bundle] for block in blocks for bundle in block.bundles]

    assert bundles(bare) == bundles(COMMENTED)


def test_a_directive_moves_with_the_call_that_it_describes():
    text = ".call g, caller, arg($r0.3:u32), ret()\nmov $r0.3 = 1\ncall $l0.0 = g\n;;\n"
    call = read(text).functions[0].blocks[0].branches[0]
    assert (call.branch.uses, call.before) == (("$r0.3",), text.splitlines(True)[0])


def test_rvex_has_the_branch_last():
    text = "mov $r0.4 = 1\n.return ret()\nreturn $l0.0\n"
    assert "return $l0.0\n;;" in schedule_text(text, "rvex-4", level=1).text


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("add $r0.2 = $r0.3, 255", 1),
        ("add $r0.2 = $r0.3, -256", 1),
        ("add $r0.2 = $r0.3, 0xffffffff", 1),
        ("add $r0.2 = $r0.3, 256", 2),
        ("ldw $r0.2 = (x + 0)[$r0.0]", 2),
        ("goto far", 1),
        ("return $r0.1 = $r0.1, 4096, $l0.0", 1),
    ],
)
def test_long_immediates(text, words):
    assert VEX.parse(text).words == words


def test_both_orders_of_a_carry_mean_the_same():
    hp = VEX.parse("c0 addcg $r0.2, $b0.1 = $r0.3, $r0.4, $b0.0")
    rvex = VEX.parse("ADDCG $R0.2, $B0.1 = $B0.0, $R0.3, $R0.4")
    assert (hp.function, hp.inputs, hp.writes) == (rvex.function, rvex.inputs, rvex.writes)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("(~0x3ff)", -1024),
        ("1 + 2 * 3 << 1", 14),
        ("-7 / 2", -3),
        ("-7 % 2", -1),
        ("010 | 0b1", 9),
        ("'a' + '\\n'", 107),
        ("later - 1", 41),
        ("(x + 8) - x", 8),
    ],
)
def test_expressions(text, value):
    assert parse_expression(text, Equates({"later": "6 * 7"}).lookup) == Linear(constant=value)


@pytest.mark.parametrize("sign", ["", "-", "~", "~-"])
@pytest.mark.parametrize("atom", ["0", "7", "4294967295", "0x80000000", "0xFFff", "later", "L?1.x"])
def test_a_simple_expression_has_the_value_that_the_parser_gives(sign, atom):
    lookup = Equates({"later": "6 * 7"}).lookup
    parsed = parse_expression(f"(({sign}{atom}))", lookup)
    assert parse_expression(sign + atom, lookup) == parsed
    assert parse_expression(f" ({sign}{atom}) ", lookup) == parsed


@pytest.mark.parametrize("text", ["4294967296", "-4294967296", "(1", "x)", "0x100000000"])
def test_what_only_looks_simple_is_refused(text):
    with pytest.raises(ValueError, match=r"32 bits|missing|unexpected"):
        parse_expression(text, Equates({}).lookup)


def test_an_expression_that_is_not_linear_waits_for_the_addresses():
    value = parse_expression("((x + 4) & ~7) + 1", Equates({}).lookup)
    assert evaluate(value, {"x": 0x1006}.get) == 0x1009


def test_numeric_labels_find_the_nearest_definition():
    blocks = read("1:\nbr $b0.0, 1f\ngoto 1b\n1:\ngoto 1b\n").functions[0].blocks
    targets = [block.branches[0].branch.target for block in blocks]
    assert targets == [blocks[2].labels[0], blocks[0].labels[0], blocks[2].labels[0]]


def test_a_branch_may_go_to_a_label_at_the_end():
    out = schedule_text("br $b0.0, done\nmov $r0.2 = 1\ndone:", level=1)
    assert out.text.endswith(";;\ndone:\n")


def test_several_directives_on_a_line():
    assert "c" in read(".section .bss .section .data  .comm c,16,4\n").symbols


def test_an_object_ends_at_the_next_label():
    symbols = read(".section .data\na:\nb: .data4 1:2\nc: .data2 0\nend:\n").symbols
    assert symbols["a"] == symbols["b"]
    assert [symbols[name].end - symbols[name].start for name in "ac"] == [8, 2]
    assert "end" not in symbols


@pytest.mark.parametrize(
    "region",
    [
        ".rept N\nadd $r0.2 = $r0.2, 1\n;;\n.endr\n",
        ".if FAST\nmov $r0.2 = 1\n.else\nmov $r0.2 = 2\n.endif\n;;\n",
        "#ifdef FAST\nmov $r0.2 = 1\n#else\nmov $r0.2 = 2\n#endif\n;;\n",
        "BUMP $r0.2\n",
    ],
)
def test_a_procedure_that_cannot_be_expanded_stays_as_it_is(region):
    macro = ".macro bump r\nadd \\r = \\r, 1\n;;\n.endm\n"
    body = "mov $r0.3 = 1\n;;\nmov $r0.4 = 1\n;;\n{}return $l0.0\n;;\n.endp\n"
    kept = macro + ".proc\nf::\n" + body.format(region)
    out = schedule_text(kept + ".proc\ng::\n" + body.format(""), level=1)
    assert out.text.startswith(kept)
    assert [len(f["untouched"]) for f in out.report["functions"]] == [1, 0]
    assert out.report["functions"][1]["blocks"][0]["after"] == 1


def test_lines_between_off_and_on_stay():
    kept = "mov $r0.3 = 1\n;;\n;;\nmov $r0.4 = 1\n;;\n"
    out = schedule_text(f"# vliwsched: off\n{kept}# vliwsched: on\n{kept}", level=1)
    assert out.text.count(kept) == 1
    assert out.report["functions"][0]["untouched"] == [{"line": 2, "reason": "vliwsched: off"}]


def test_a_declared_opcode_is_scheduled_in_its_class(tmp_path):
    machine = tmp_path / "m.toml"
    machine.write_text('extends = "vex-4"\n[opcodes]\nmac = { like = "add", class = "load" }\n')
    out = schedule_text("mac $r0.2 = $r0.3, $r0.4\nadd $r0.2 = $r0.2, 1\n", machine, level=1)
    assert (out.report["totals"]["after"], out.warnings) == (4, [])


def test_a_copy_between_clusters_takes_a_slot_in_both(tmp_path):
    machine = tmp_path / "two.mm"
    machine.write_text("RES: IssueWidth 4\nRES: IssueWidth.0 1\nRES: IssueWidth.1 2\n")
    text = "c1=c0 mov $r1.2 = $r0.2\nc0 mov $r0.3 = 1\nc0 mov $r0.4 = 1\nc1 mov $r1.3 = 1\n"
    assert schedule_text(text, machine, level=1).report["totals"]["after"] == 3


@pytest.mark.parametrize(
    ("text", "place", "cause"),
    [
        ("\tc0 addd $r0.2 = $r0.2, 1\n", "1:5", "did you mean 'add'? If your machine has it"),
        ("add $r0.2 = $r0.2\n", "1:5", "wrong operands"),
        ("add $r0.2 = $r0.2,\n", "1:1", "an operand is missing"),
        ("add $r0.2 = $r0., 1\n", "1:13", "not a register"),
        ("add $r0.2 = $r0.2 + 1, 1\n", "1:13", "not a register"),
        ("ldw $r0.2 = 4[$r0.2\n", "1:13", "unexpected '['"),
        ("mov $r0.2 = 1 / 0\n", "1:13", "division by zero"),
        ("mov $r0.2 = 0x100000000\n", "1:13", "32 bits"),
        ("mov $r0.2 = " + "(" * 500 + "\n", "1:13", "nested"),
        (".equ a, b\n.equ b, a\nmov $r0.2 = a\n", "3:13", "in terms of itself"),
        ("goto L0?(3)\n", "1:6", "unexpected '('"),
        ("mov $r0.2 = a.(b)\n", "1:13", "unexpected '('"),
        ("top:\nbr $b0.0, tip\n", "2:11", "labels no code; did you mean 'top'"),
        ("goto 3f\n", "1:6", "labels no code"),
        ("a:\nnop\na:\n", "3:1", "already defined on line 1"),
        ("c1 add $r1.2 = $r1.2, 1\n", "1:1", "only 1 cluster"),
        ("mov $r0.2 = 1\nmov $r0.2 = 2\n;;\n", "2:1", "writes $r0.2 too"),
        ("a:\nmov $l0.0 = a + 8\ngoto $l0.0\n", "2:1", "offset into the code"),
        ("goto a\ngoto b\n;;\n", "2:1", "one branch"),
        (";;\nmov $r0.2 = 1\n", "2:1", "may be truncated"),
        (";;\nmov $r0.2 = 1\nx:\n;;\n", "3:1", "not closed"),
        ("\n.proc\nf::\nreturn $l0.0\n", "2:1", "no .endp"),
        ("nop /* never\n", "1:5", "not closed"),
        (".rept 2\nnop\n", "1:1", "never closed"),
        ("xnop 99999999\n;;\n", "1:6", "xnop"),
        (".data4 1:-1\n", "1:8", "must be a number"),
        ("ldw $r0.2 = 0[$r0.2] # vliwsched: volatil\n", "1:1", "'volatil' is not one of"),
    ],
)
def test_a_fault_has_its_place_and_cause(text, place, cause):
    with pytest.raises(InputError) as caught:
        read(text)
    assert str(caught.value).startswith(f"t.s:{place}: error: ")
    assert cause in caught.value.cause


def test_upper_case_lists_the_same_registers():
    text = ".call g, caller, arg($R0.3:U32), ret()\nC0 CALL $L0.0 = g\n"
    assert read(text).functions[0].blocks[0].branches[0].branch.uses == ("$r0.3",)


def test_a_directive_does_not_swallow_the_end_of_its_bundle():
    [block] = read("mov $r0.2 = 1\n.trace 1 ;;\nmov $r0.3 = $r0.2\n;;\n").functions[0].blocks
    assert len(block.bundles) == 2


def test_a_comment_may_start_with_if():
    assert len(read("#if X is zero we skip\nmov $r0.2 = 1\n").functions[0].blocks[0].ops) == 1


def test_code_around_an_include_stays_as_it_is():
    text = '.proc\nf::\nldw $r0.2 = 0[$r0.3]\nxnop 2\n;;\n.include "more.s"\n.endp\n'
    assert schedule_text(text).text == text


def test_an_exported_label_that_is_jumped_to_starts_no_function():
    text = "f::\nldw $r0.2 = 0[$r0.3]\ngoto g\n;;\ng::\n;;\n;;\nreturn $l0.0\n;;\nh::\n;;\n"
    assert [function.name for function in read(text).functions] == ["f", "h"]
    assert schedule_text(text, level=0).text == text


@pytest.mark.parametrize(
    ("callee", "shared"),
    [
        ("add $r0.1 = $r0.1, -32\nadd $r0.3 = $r0.1, 16\nreturn $r0.1 = $r0.1, 32, $l0.0", False),
        ("add $r0.3 = $r0.1, 16\nreturn $r0.1 = $r0.1, 0, $l0.0", True),
        ("add $r0.3 = $r0.1, -8\nreturn $r0.1 = $r0.1, 0, $l0.0", True),
        ("return $r0.1 = $r0.1, -32, $l0.0", True),
    ],
)
def test_no_frame_is_private_once_a_function_points_outside_its_own(callee, shared):
    text = f".proc\n.entry\nf::\ncall $l0.0 = g\n.endp\n.proc\n.entry\ng::\n{callee}\n.endp\n"
    assert read(text).functions[0].shared_frame == shared


def test_another_stack_pointer_is_another_convention():
    assert not read(".entry caller, sp=$r0.12\nf::\nreturn $l0.0\n").functions[0].conventional


def test_deep_definitions_in_a_long_chain_do_not_depend_on_the_stack():
    chain = {f"a{n}": "-(" * 48 + f"a{n + 1} + 1" + ")" * 48 for n in range(99)}
    assert Equates({**chain, "a99": "1"}).lookup("a0") == Linear(constant=100)
