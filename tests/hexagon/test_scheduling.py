"""Scheduling small programs: the zero lags, and the faults that other schedulers have had."""

import pytest

from tests.hexagon.support import function, packets, place, same_run, scheduled

BUFFER = "\n.data\n.p2align 3\nbuffer: .word 1, 2, 3, 4, 5, 6, 7, 8\n"


def program(body):
    return function(body.replace("; ", "\n") + "\njumpr r31") + BUFFER


def test_new_predicates_and_values_are_formed():
    text = scheduled(
        "p0 = cmp.eq(r0,#0)\nr1 = add(r2,r3)\nif (p0) memw(r4) = r1\nif (!p0) jump a"
    ).text
    assert packets(text) == [
        ["p0=cmp.eq(r0,#0)", "r1=add(r2,r3)", "if(p0.new)memw(r4)=r1.new", "if(!p0.new)jump:nta"]
    ]


def test_a_new_value_store_is_dissolved_where_that_pays():
    body = "{ r1 = #1; memw(r4) = r1.new }\n{ r2 = #2; memw(r4+#4) = r2.new }\n"
    text = scheduled(body + "{ r3 = #3; memw(r4+#8) = r3.new }").text
    assert len(packets(text)) == 2 and text.count(".new") <= 1


def test_a_plain_reader_never_joins_its_producer():
    text = scheduled(
        "p0 = cmp.eq(r0,#0)\nr1 = mux(p0,r2,r3)\nr5:4 = combine(r1,r1)\nmemd(r6) = r5:4"
    ).text
    assert len(packets(text)) == 4


def test_a_new_value_jump_keeps_its_producer():
    text = scheduled("r2 = #1\n{ r0 = memw(r1); if (cmp.eq(r0.new,#0)) jump:t a }").text
    assert packets(text) == [["r2=#1", "r0=memw(r1)", "if(cmp.eq(r0.new,#0))jump:ta"]]


def test_a_lone_jump_joins_the_branch_before_it():
    text = scheduled("a: p0 = cmp.eq(r0,#0)\nif (p0) jump a\njump b\nr0 = #1\nb: jumpr r31").text
    assert packets(text)[0] == ["p0=cmp.eq(r0,#0)", "if(p0.new)jump:nta", "jumpb"]


def test_two_writes_of_a_predicate_neither_part_nor_meet():
    anded = "{ p0 = cmp.eq(r1,#1);p0 = cmp.eq(r1,#2) }"
    apart = "p1 = cmp.eq(r1,#1); p1 = cmp.eq(r1,#2)"
    text = same_run(
        program(f"r1 = #2; {anded}; {apart}; r0 = mux(p0,#1,#2); if (p1) r0 = add(r0,#4)")
    )
    assert place(text, "p0=cmp.eq(r1,#1)") == place(text, "p0=cmp.eq(r1,#2)")
    assert place(text, "p1=cmp.eq(r1,#1)") < place(text, "p1=cmp.eq(r1,#2)")


@pytest.mark.parametrize("level", [1, 2])
def test_a_load_sees_a_store_through_another_register(level):
    setup = "r1 = ##buffer; r2 = and(r1,#-2); r3 = #77; jump a; a: "
    same_run(program(setup + "memw(r1+#4) = r3; r0 = memub(r2+#4)"), level=level)
    text = same_run(
        program(setup + "r4 = #1; { memw(r1) = r3;r0 = memw(r2) }:mem_noshuf"), level=level
    )
    assert place(text, "r0=memw") > place(text, "memw(r1)=") or ":mem_noshuf" in text


@pytest.mark.parametrize("offset", range(2, 10))
@pytest.mark.parametrize("base", ["r29", "r1"])
def test_only_overlapping_bytes_order_a_load(base, offset):
    body = (
        f"r3 = mpyi(r3,r3)\nr3 = add(r3,#1)\nmemw({base}+#4) = r3\nr0 = memub({base}+#{offset})\n"
    )
    text = scheduled(function(body + "r0 = add(r0,#1)\nr0 = add(r0,#2)")).text
    assert (place(text, "memub") >= place(text, "memw")) == (4 <= offset < 8)


def test_a_pointer_that_steps_twice_is_followed():
    same_run(program(
        "r1 = ##buffer+8; r3 = #9; r3 = mpyi(r3,r3); r3 = mpyi(r3,r3); memw(r1) = r3; "
        "r2 = add(r1,#-8); r2 = add(r2,#4); r0 = memw(r2+#4); r0 = mpyi(r0,r0); r0 = mpyi(r0,r0)"
    ))  # fmt: skip


def test_strict_memory_keeps_loads_in_order():
    body = "r6 = add(r6,#4)\nr0 = memw(r6)\nr1 = memw(r7)\nr1 = add(r1,#1)\nr1 = add(r1,#2)"
    strict, free = (scheduled(body, memory=mode).text for mode in ("strict", "disjoint"))
    assert place(strict, "(r6)") < place(strict, "(r7)")
    assert place(free, "(r6)") > place(free, "(r7)")


def test_status_bits_cross_no_access_to_usr():
    text = scheduled(
        "r0 = asl(r0,#1)\nusr = r0\nr1 = sfadd(r2,r3)\nr4 = add(r2,r3):sat\nr5 = usr"
    ).text
    assert place(text, "usr=") < place(text, "sfadd") == place(text, ":sat") < place(text, "=usr")


def test_a_spill_joins_allocframe_with_the_old_stack_pointer():
    text = same_run(function(
        "r2 = #5\nallocframe(#16)\nmemw(r29+#12) = r2\nr0 = memw(r30+#-4)\ndealloc_return"
    ).replace("r2 = #5", "r2 = #5\njump a\na:"))  # fmt: skip
    assert place(text, "memw(r29+#-12)=r2") == place(text, "allocframe")


def test_a_spill_never_rises_above_allocframe():
    body = "r31 = add(r31,#0)\nr31 = add(r31,#0)\n{ memd(r29+#-16) = r17:16; allocframe(#8) }\n"
    text = scheduled(
        function(body + "r16 = #1\nr16 = add(r16,#1)\nr16 = add(r16,#1)\nr0 = #0")
    ).text
    assert place(text, "memd") >= place(text, "allocframe")


def test_a_spill_beside_allocframe_is_seen_by_its_reload():
    same_run(function(
        "r2 = #5\nr2 = mpyi(r2,r2)\nr2 = mpyi(r2,r2)\n{ memw(r29+#-12) = r2; allocframe(#8) }\n"
        "r0 = memw(r29+#4)\nr0 = mpyi(r0,r0)\nr0 = mpyi(r0,r0)\ndealloc_return"
    ))  # fmt: skip


@pytest.mark.parametrize("level", [1, 2, 3])
@pytest.mark.parametrize("turns", [1, 2, 3, 7])
def test_a_hardware_loop_that_ends_in_a_store(level, turns):
    same_run(program(
        f"r1 = ##buffer; r3:2 = combine(#3,#-5); loop0(.La,#{turns}); .La: r5:4 = rol(r3:2,#13); "
        "r3:2 = add(r3:2,r5:4); r6 = xor(r2,r3); memb(r1++#1) = r6; { nop }:endloop0; "
        "r1:0 = memd(##buffer); r0 = xor(r0,r1); r0 = xor(r0,r3)"
    ), level=level)  # fmt: skip


def busy(count):
    return "; ".join(f"r{8 + i % 4} = add(r{8 + i % 4},#{i})" for i in range(count))


def test_a_loop_set_up_stays_within_reach_of_its_loop():
    start = "r8 = #0; r9 = #0; r10 = #0; r11 = #0; jump b; b: "
    text = same_run(program(f"{start}{busy(99)}; loop0(a,#3); a: {{ r0 = add(r8,r11) }}:endloop0"))
    assert len(packets(text)) <= 25 + 4


def test_a_far_compound_keeps_a_word_for_its_extender():
    start = "r0 = #1; r8 = #0; r9 = #0; r10 = #0; r11 = #0; jump b; b: "
    jump = "p0 = cmp.eq(r0,#1); if (p0) jump a"
    text = same_run(program(f"{start}{busy(3)}; {jump}; {busy(400)}; a: r0 = add(r9,r10)"))
    assert place(text, "jump:nta" if ".new" in text else "jumpa") == place(text, "jumpb") + 2


@pytest.mark.parametrize(("operand", "passes"), [("g@GOT", True), ("g@GOTREL", False)])
def test_only_a_load_from_the_offset_table_passes_a_store(operand, passes):
    body = f"r2 = add(r2,#4)\nmemw(r2) = r3\nr0 = memw(r1+##{operand})\nr0 = add(r0,#1)"
    text = scheduled(body, memory="strict").text
    assert (place(text, operand) < place(text, "memw(r2)")) == passes


def test_a_load_never_joins_a_store_that_it_must_see():
    """qemu 7.2 gets such a packet wrong after one in which slot 1 was cancelled."""
    setup = "r1 = ##buffer; r3 = #7; p0 = cmp.eq(r3,#0); { if (p0) r4 = memw(r1);r5 = memw(r1) }"
    text = same_run(program(f"{setup}; jump a; a: memw(r1) = r3; r0 = memw(r1)"))
    assert place(text, "r0=memw") > place(text, "memw(r1)=")


@pytest.mark.parametrize("level", [1, 3])
@pytest.mark.parametrize("choice", [0, 1])
def test_a_loop_end_with_two_possible_starts(level, choice):
    text = same_run(program(
        f"r0 = #{choice}; r1 = #3; p0 = cmp.eq(r0,#0); loop0(a,#3); if (p0) jump a; loop0(b,#2); "
        "a: r0 = add(r0,#7); b: r0 = add(r0,r0); r1 = add(r1,#1); { nop }:endloop0; r0 = add(r0,r1)"
    ), level=level)  # fmt: skip
    assert ["r0=add(r0,r0)", "r1=add(r1,#1)", ":endloop0"] in packets(text)
