"""Every form of input is read, and whatever is wrong or cannot run gets a plain error."""

import random

import pytest

import vliwsched
from bench.ir_tools import machine_named
from tests.codegen.running import execute
from vliwsched.codegen.compile import compile_ir
from vliwsched.isa.registry import dialect_for
from vliwsched.support.errors import InputError

ANSWER = "define i32 @run() {\n  ret i32 42\n}\n"
UNDOMINATED = "define i32 @f() {\n  %a = add i32 %b, 1\n  %b = add i32 1, 1\n  ret i32 %a\n}\n"
DEBUG_FLAG = '!llvm.module.flags = !{!0}\n!0 = !{i32 2, !"Debug Info Version", i32 3}\n'
HALVE = """define float @halve(float %x) noinline {
  %y = call float asm "halve $0, $1", "=f,f"(float %x)
  ret float %y
}
"""


def refusal(source, target="vex-4"):
    with pytest.raises(InputError) as caught:
        compile_ir(source, "bad.ll", dialect_for(machine_named(target)))
    return caught.value


def parsed(text):
    import llvmlite.binding as llvm

    return llvm.parse_assembly(text, context=llvm.create_context())


def test_modules_and_bitcode(tmp_path):
    from llvmlite import ir

    module, word = ir.Module(), ir.IntType(32)
    builder = ir.IRBuilder(
        ir.Function(module, ir.FunctionType(word, []), "run").append_basic_block()
    )
    cell = builder.alloca(word)
    builder.store(word(6), cell)
    builder.ret(builder.mul(builder.load(cell), word(7)))
    (tmp_path / "answer.bc").write_bytes(parsed(ANSWER).as_bitcode())
    for source in (module, parsed(ANSWER), tmp_path / "answer.bc"):
        assert vliwsched.run(source).result == 42


def test_files_link_and_keep_their_private_names():
    def part(name, value, rest):
        ir = f"""@mine = internal global i32 {value}
        define i32 @{name}(i32 %n) {{
          %mine = load volatile i32, ptr @mine
          %quotient = udiv i32 %mine, %n
          ret i32 %quotient
        }}
        {rest}"""
        return compile_ir(ir, "part.ll", dialect_for(machine_named("vex-4"))).text

    entry = """declare i32 @second(i32)
    define i32 @run() {
      %a = call i32 @second(i32 7)
      %b = call i32 @first(i32 %a)
      ret i32 %b
    }"""
    assert execute(part("first", 1000, entry), part("second", 70, "")).result == 100


@pytest.mark.parametrize(
    ("source", "line", "words"),
    [
        ("define i32 @f() {\n  ret i32 %x\n}", 2, "undefined value"),
        (UNDOMINATED + DEBUG_FLAG, 3, "does not dominate"),
        (ANSWER + "\0 junk", 4, "NUL"),
        ("@deep = global " + "[1 x " * 100_000 + "i8" + "]" * 100_000 + " undef", 1, "LLVM"),
        (b"BC\xc0\xde", 1, "bitcode"),
        ('target datalayout = "e-p:16:16"\n' + ANSWER, 1, "16-bit pointers"),
    ],
    ids=["parser", "verifier", "nul", "deep", "empty-bitcode", "pointers"],
)
def test_malformed_ir_is_an_error(source, line, words):
    error = refusal(source)
    assert (error.path, error.line) == ("bad.ll", line)
    assert words in error.cause


def test_damaged_bitcode_never_kills_the_process():
    rng, sound, refused = random.Random(1), parsed(ANSWER).as_bitcode(), 0
    for _ in range(6):
        damaged = bytearray(sound)
        for _ in range(8):
            damaged[rng.randrange(4, len(sound))] ^= 1 << rng.randrange(8)
        try:
            compile_ir(bytes(damaged), "bad.bc", dialect_for(machine_named("vex-4")))
        except InputError:
            refused += 1
    assert refused


def test_a_function_that_cannot_run_is_fatal_only_if_the_entry_needs_it():
    compiled = compile_ir(HALVE + ANSWER, "mixed.ll", dialect_for(machine_named("vex-4")))
    assert execute(compiled.text).result == 42
    (warning,) = compiled.warnings
    assert warning.startswith("mixed.ll:2:3: warning: function 'halve' uses inline assembly")
    entry = """@x = global float 3.0
    define i32 @run() {
      %x = load float, ptr @x
      %y = call float @halve(float %x)
      %bits = bitcast float %y to i32
      ret i32 %bits
    }"""
    assert "function 'halve'" in refusal(HALVE + entry).cause


def test_too_few_registers():
    assert "needs $r0.10 as a general register" in refusal(ANSWER, "vex-4:10:8").cause
