"""Scheduling generated programs: every overlap, trip count and distance that matters."""

import pytest

from tests.hexagon.support import function, packets, place, same_run, scheduled

BUFFER = "\n.data\n.p2align 3\nbuffer: .word 1, 2, 3, 4, 5, 6, 7, 8\n"


def program(body):
    return function(body.replace("; ", "\n") + "\njumpr r31") + BUFFER


@pytest.mark.parametrize("offset", range(2, 10))
@pytest.mark.parametrize("base", ["r29", "r1"])
def test_only_overlapping_bytes_order_a_load(base, offset):
    body = (
        f"r3 = mpyi(r3,r3)\nr3 = add(r3,#1)\nmemw({base}+#4) = r3\nr0 = memub({base}+#{offset})\n"
    )
    text = scheduled(function(body + "r0 = add(r0,#1)\nr0 = add(r0,#2)")).text
    assert (place(text, "memub") >= place(text, "memw")) == (4 <= offset < 8)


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
