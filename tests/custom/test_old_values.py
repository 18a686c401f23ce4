"""Loops that read a result while later ones are on their way, on a core like AMD's AI Engine."""

import pytest

import vliwsched

MACHINE = """
format = 1
dialect = "custom"
issue_width = 6
exact_latencies = true
units = { A = 1, S = 1, X = 1, M = 1, LOOP = 1 }
[classes]
lda = { unit = "A", latency = 7, latency_of = { px = 1 } }
st  = { unit = "S" }
alu = { unit = "X" }
mul = { unit = "M", latency = 3 }
br  = { unit = "X", delay_slots = 5 }
end = { unit = "LOOP" }
[syntax]
comments = "//"
bundle = { join = ";", one_line = true }
nop = "nop"
registers = { r = "r0..r7", p = "p0..p7", s = ["lr", "lc", "sp"] }
stack = "sp"
[syntax.operands]
rd = { writes = "r" }
ra = { reads = "r" }
rb = { reads = "r" }
pd = { writes = "p" }
pa = { reads = "p" }
px = { reads = "p", writes = "p" }
imm = "immediate"
label = "label"
[convention]
arguments = ["r0..r3", "p0..p3"]
results = "r0"
scratch = ["r0..r7", "p0..p7", "lc"]
link = "lr"
[instructions]
"mov rd, ra" = "alu: rd = ra"
"mov pd, pa" = "alu: pd = pa"
"mov rd, #imm" = "alu: rd = imm"
"mov pd, #imm" = "alu: pd = imm"
"mov lc, #imm" = "alu: lc = imm"
"mov lc, ra" = "alu: lc = ra"
"add rd, ra, rb" = "alu: rd = ra + rb"
"add rd, ra, #imm" = "alu: rd = ra + imm"
"add pd, pa, #imm" = "alu: pd = pa + imm"
"mul rd, ra, rb" = "mul: rd = ra * rb"
"lda rd, [px], #imm" = "lda: rd = mem32[px]; px = px + imm"
"lda rd, [pa, #imm]" = "lda: rd = mem32[pa + imm]"
"st ra, [px], #imm" = "st: mem32[px] = ra; px = px + imm"
"st ra, [pa, #imm]" = "st: mem32[pa + imm] = ra"
"jnz ra, label" = "br: if (ra) goto label"
"j label" = "br: goto label"
"endloop label" = { class = "end", words = 0, does = "lc = lc - 1; if (u32(lc) > 1) goto label" }
"ret lr" = "br: return lr"
"""
WORDS = [n * n + 1 for n in range(50)]
LEAVE = "lda r0, [p1, #-4]|nop|ret lr|" + "nop|" * 5


def program(lines):
    data = f".data|source:|.4byte {', '.join(map(str, WORDS))}|target:|.zero 200|"
    start = ".text|.globl run|.type run, @function|run:|mov p0, #source|mov p1, #target|"
    return (start + lines + LEAVE + data).replace("|", "\n")


def loop(count, work=""):
    load = ".L1: // vliwsched: noalias p0 p1|lda r1, [p0], #4|" + "nop|" * 6
    return program(f"mov lc, #{count}|{load}{work}st r1, [p1], #4|endloop .L1|")


@pytest.fixture
def machine(tmp_path):
    (tmp_path / "engine.toml").write_text(MACHINE)
    return tmp_path / "engine.toml"


def run(text, machine):
    machine.with_name("run.s").write_text(text)
    done = vliwsched.run(machine.with_name("run.s"), machine)
    return done.result, done.cycles


@pytest.mark.parametrize("level", range(4))
def test_a_copy_that_is_pipelined_by_hand_gets_no_slower(machine, level):
    load, store = "lda r0, [p0], #4", "st r0, [p1], #4"
    text = program(f"{load}|" * 7 + f"{store} ; {load}|" + f"{store}|" * 7)
    assert run(text, machine) == (WORDS[7], 2 + 15 + 8)
    scheduled = vliwsched.schedule_text(text, machine, level=level)
    result, cycles = run(scheduled.text, machine)
    assert not scheduled.warnings and result == WORDS[7] and cycles <= 2 + 15 + 8


@pytest.mark.parametrize("level", [1, 3])
@pytest.mark.parametrize("reader", ["loop", "exit"])
def test_no_wait_for_a_held_unit_comes_before_a_read_of_an_old_value(machine, level, reader):
    machine.write_text(MACHINE.replace("latency = 3 }", "latency = 3, reserves = { S = 2 } }"))
    old = "add r2, r2, r1|"
    body = old * (reader == "loop") + "add r3, r3, #-1|jnz r3, .L1|" + "nop|" * 4
    after = old * (reader == "exit") + "mov r4, #0|mov r5, #0|st r2, [p1], #4|"
    square = "mul r1, r1, r1|"
    text = program(f"mov r1, #2|mov r2, #0|mov r3, #3|{square}.L1:|{body}{square}{after}")
    result, cycles = run(text, machine)
    assert result == (2 + 4 + 16 if reader == "loop" else 256)
    scheduled = vliwsched.schedule_text(text, machine, level=level)
    assert not scheduled.warnings
    again, took = run(scheduled.text, machine)
    assert again == result and took <= cycles


@pytest.mark.parametrize(("work", "power"), [("", 1), ("mul r1, r1, r1|nop|nop|", 2)])
@pytest.mark.parametrize("count", [30, 47])
def test_our_kernel_takes_a_cycle_and_one_register_for_each_result(machine, count, work, power):
    scheduled = vliwsched.schedule_text(loop(count, work), machine, level=3)
    (function,) = scheduled.report["functions"]
    assert not scheduled.warnings and not function["untouched"]
    assert function["loops"][0]["cycles_per_iteration"] == 1 and "unroll=1" in scheduled.text
    result, cycles = run(scheduled.text, machine)
    assert result == WORDS[count - 1] ** power and cycles <= count + 22


def test_the_checker_refuses_such_a_loop_with_a_cycle_more(machine):
    original, spoiled = machine.with_name("original.s"), machine.with_name("spoiled.s")
    original.write_text(loop(30))
    text = vliwsched.schedule(original, machine, level=3).text
    spoiled.write_text(text)
    assert not vliwsched.verify(original, spoiled, machine)
    spoiled.write_text(text.replace("endloop .L1\n", "endloop .L1\nnop\n"))
    assert vliwsched.verify(original, spoiled, machine)
