"""Properties of the generated code: selection, alias facts, phi copies and register pressure."""

import itertools
import re
from operator import attrgetter

import pytest

from bench.ir_tools import machine_named
from tests.codegen.running import LITTLE, assembly, execute
from tests.report.inputs import ROOT
from vliwsched.asm.reading import COMPILED
from vliwsched.codegen.compile import compile_ir
from vliwsched.isa.registry import dialect_for


def functions(text):
    """Map each function's name to its lines."""
    return dict(re.findall(r"^(\w+)::?\n(.*?)^\.endp", text, re.M | re.S))


def opcodes(body):
    return re.findall(r"^\tc0 +(\S+)", body, re.M)[:-1]


SELECTIONS = {
    "%s = shl i32 %a, 3\n%r = add i32 %s, %b": ["sh3add"],
    "%n = xor i32 %a, -1\n%r = and i32 %n, %b": ["andc"],
    "%c = icmp slt i32 %a, %b\n%r = select i1 %c, i32 %a, i32 %b": ["min"],
    "%c = icmp eq i32 %a, 7\n%r = select i1 %c, i32 5, i32 %b": ["cmpeq", "slctf"],
    "%t = trunc i32 %b to i16\n%h = sext i16 %t to i32\n%r = mul i32 %a, %h": ["mpyl"],
    "%r = mul i32 %a, %b": ["mpylu", "mpyhs", "add"],
    "%r = mul i32 %a, 5": ["sh2add"],
    "%h = lshr i32 %a, 24\n%r = udiv i32 %h, 7": ["shru", "mpyll", "shru"],
    "%q = getelementptr i16, ptr %p, i32 9\n%h = load i16, ptr %q\n%r = sext i16 %h to i32": [
        "ldh"
    ],
    "%x = zext i32 %a to i64\n%y = add i64 %x, 99999999999\n%r = trunc i64 %y to i32": ["add"],
}


def test_selection():
    ir = "\n".join(
        f"define i32 @f{n}(i32 %a, i32 %b, ptr %p) {{\n{body}\nret i32 %r }}"
        for n, body in enumerate(SELECTIONS)
    )
    bodies = functions(assembly(LITTLE + ir, optimise=False))
    assert [opcodes(body) for body in bodies.values()] == list(SELECTIONS.values())


def test_a_64_bit_loop_becomes_one_block_that_steps_a_pointer():
    ir = """target datalayout = "e-p:64:64-i64:64"
    define void @clear(ptr %p, i32 %n) {
    entry:
      %count = zext i32 %n to i64
      br label %loop
    loop:
      %i = phi i64 [0, %entry], [%next, %loop]
      %at = getelementptr inbounds i32, ptr %p, i64 %i
      store i32 0, ptr %at
      %next = add nuw nsw i64 %i, 1
      %done = icmp eq i64 %next, %count
      br i1 %done, label %end, label %loop
    end:
      ret void
    }"""
    loop = functions(assembly(ir, optimise=False))["clear"].partition(":\n")[2]
    assert sorted(opcodes(loop)) == ["add", "brf", "cmpeq", "stw"]


def test_alias_facts():
    ir = """@table = constant [2 x i32] [i32 1, i32 2]
    @saved = global ptr null
    define void @f(ptr noalias %kept, ptr noalias %leaked, ptr noalias %mixed, ptr %plain, i1 %c) {
      %a = load i32, ptr @table
      store i32 %a, ptr %kept, !tbaa !3
      store ptr %leaked, ptr @saved
      store volatile i16 1, ptr %leaked
      %either = select i1 %c, ptr %mixed, ptr %plain
      store i8 2, ptr %either
      store i8 3, ptr %mixed
      ret void
    }
    !0 = !{!"Simple C/C++ TBAA"}
    !1 = !{!"omnipotent char", !0, i64 0}
    !2 = !{!"int", !1, i64 0}
    !3 = !{!2, !2, i64 0}"""
    text = assembly(ir, optimise=False, level=0)
    assert re.findall(r"\].*?(?:## vliwsched: (.*))?$", text, re.M) == [
        "objects=table constant",
        "objects=arg?0 private type=char/int",
        "objects=saved",
        "objects=arg?1 volatile",
        "",
        "objects=arg?2",
    ]


def test_a_struct_by_value_is_copied_before_it_is_read():
    ir = f"""{LITTLE}@pair = global [2 x i32] [i32 0, i32 263]
    define i32 @take(ptr byval([2 x i32]) align 4 %p) {{
      %at = getelementptr i8, ptr %p, i32 4
      %byte = load i8, ptr %at
      store i8 0, ptr %at
      %wide = zext i8 %byte to i32
      ret i32 %wide
    }}
    define i32 @run() {{
      %a = call i32 @take(ptr byval([2 x i32]) align 4 @pair)
      %b = call i32 @take(ptr byval([2 x i32]) align 4 @pair)
      %sum = add i32 %a, %b
      ret i32 %sum
    }}"""
    assert execute(assembly(ir, optimise=False), level=2).result == 14


@pytest.mark.parametrize("target", ["vex-4", "vex-4:11:1"])
def test_every_parallel_copy_of_three_phis(target):
    """Each phi takes any of the three, and the values from before the last turn are read too."""
    lines, calls, expected = [LITTLE, "declare i32 @putchar(i32)"], [], ""
    for n, sources in enumerate(itertools.product(range(3), repeat=3)):
        lines += [f"define void @f{n}(i32 %turns) {{", "entry: br label %loop", "loop:"]
        lines += [
            f"%v{k} = phi i32 [{97 + k}, %entry], [%v{s}, %loop]" for k, s in enumerate(sources)
        ]
        lines += ["%i = phi i32 [%turns, %entry], [%less, %loop]", "%less = add i32 %i, -1"]
        lines += ["%more = icmp ne i32 %less, 0", "br i1 %more, label %loop, label %end", "end:"]
        lines += [*(f"call i32 @putchar(i32 %v{k})" for k in range(3)), "ret void }"]
        values = "abc"
        for turns in (1, 2, 3):
            calls.append(f"call void @f{n}(i32 {turns})")
            expected, values = expected + values, "".join(values[s] for s in sources)
    ir = "\n".join([*lines, "define i32 @run() {", *calls, "ret i32 0 }"])
    assert execute(assembly(ir, target, optimise=False), target=target).output == expected


@pytest.mark.parametrize("target", ["vex-4", "vex-8:16:2"])
def test_a_sum_of_200_loads_needs_no_spill(target):
    numbers = ", ".join(f"i32 {n}" for n in range(201))
    lines = [
        LITTLE,
        f"@a = global [201 x i32] [{numbers}]",
        "define i32 @run() {",
        "%s0 = load i32, ptr @a",
    ]
    for n in range(1, 201):
        lines.append(f"%x{n} = load i32, ptr getelementptr (i32, ptr @a, i32 {n})")
        lines.append(f"%s{n} = add i32 %s{n - 1}, %x{n}")
    text = assembly("\n".join([*lines, "ret i32 %s200 }"]), target)
    run = execute(text, target=target, level=1)
    assert "spill" not in text
    assert run.result == sum(range(201))
    assert run.cycles <= 201 + 3  # The loads, and the wait for the last one.


@pytest.mark.parametrize("target", ["vex-4", "rv32im-dual", "c64x", "examples/quartet.toml"])
def test_the_program_is_built_as_its_listing_reads(target, monkeypatch):
    dialect = dialect_for(machine_named(str(ROOT / target) if "/" in target else target))
    with monkeypatch.context() as patch:
        patch.setattr(dialect, "expand", None)
        compiled = compile_ir((ROOT / "bench/kernels/adpcm.ll").read_text(), "a.ll", dialect)
    built, read = compiled.program, dialect.read(compiled.text, "a.s", COMPILED)
    fields = attrgetter("start", "end", "kind", "text", "line")
    assert list(map(fields, built.source.tokens)) == list(map(fields, read.source.tokens))
    assert built.source.bare == read.source.bare
    assert len(built.source.tokens) > 100 and dialect.write(built) == dialect.write(read)
