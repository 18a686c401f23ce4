"""Every form of input is read, and whatever is wrong or cannot run gets a plain error."""

import random

import pytest

import vliwsched
from bench.ir_tools import machine_named
from tests.codegen.running import BIG, LITTLE, execute, run_ir
from vliwsched.codegen.compile import compile_ir
from vliwsched.support.errors import InputError

ANSWER = "define i32 @run() {\n  ret i32 42\n}\n"
UNDOMINATED = "define i32 @f() {\n  %a = add i32 %b, 1\n  %b = add i32 1, 1\n  ret i32 %a\n}\n"
DEBUG_FLAG = '!llvm.module.flags = !{!0}\n!0 = !{i32 2, !"Debug Info Version", i32 3}\n'
HALVE = "define float @halve(float %x) {\n  %y = fmul float %x, 0.5\n  ret float %y\n}\n"


def refusal(source, target="vex-4"):
    with pytest.raises(InputError) as caught:
        compile_ir(source, "bad.ll", machine_named(target))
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


@pytest.mark.parametrize(("layout", "expected"), [(LITTLE, 0x04030201), (BIG, 0x01020304)])
def test_byte_order_is_the_modules(layout, expected):
    ir = f"""{layout}@bytes = global [4 x i8] c"\\01\\02\\03\\04", align 4
    define i32 @run() {{
      %word = load i32, ptr @bytes
      ret i32 %word
    }}"""
    assert run_ir(ir).result == expected


def test_odd_names_aliases_and_constant_expressions():
    ir = f"""{LITTLE}
    %"a {{type" = type {{ i8, [3 x i16] }}
    @0 = global %"a {{type" {{ i8 1, [3 x i16] [i16 2, i16 3, i16 4] }}
    @"$r0.3, \\22x\\FF" = global ptr getelementptr (%"a {{type", ptr @0, i32 0, i32 1, i32 2)
    @c0 = alias i16, getelementptr (i8, ptr @0, i32 4)
    @.gap = global i32 sub (i32 ptrtoint (ptr @c0 to i32), i32 ptrtoint (ptr @0 to i32))
    define i32 @run() {{
    "a block":
      %"p = (" = load ptr, ptr @"$r0.3, \\22x\\FF"
      %four = load i16, ptr %"p = ("
      %three = load i16, ptr @c0
      %product = mul i16 %four, %three
      %wide = zext i16 %product to i32
      %gap = load i32, ptr @.gap
      %sum = add i32 %wide, %gap
      ret i32 %sum
    }}"""
    assert run_ir(ir).result == 16


def test_library_sizes_may_be_64_bits_without_a_layout():
    ir = """declare ptr @calloc(i64, i64)
    declare i64 @strlen(ptr)
    define i32 @run() {
      %text = call ptr @calloc(i64 2, i64 4)
      store volatile i32 -1, ptr %text
      %length = call i64 @strlen(ptr %text)
      %four = icmp eq i64 %length, 4
      %result = zext i1 %four to i32
      ret i32 %result
    }"""
    assert run_ir(ir).result == 1


def test_files_link_and_keep_their_private_names():
    def part(name, value, rest):
        ir = f"""@mine = internal global i32 {value}
        define i32 @{name}(i32 %n) {{
          %mine = load volatile i32, ptr @mine
          %quotient = udiv i32 %mine, %n
          ret i32 %quotient
        }}
        {rest}"""
        return compile_ir(ir, "part.ll", machine_named("vex-4")).text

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
            compile_ir(bytes(damaged), "bad.bc", machine_named("vex-4"))
        except InputError:
            refused += 1
    assert refused


@pytest.mark.parametrize(
    ("instruction", "words"),
    [
        ("%f = sitofp i32 %x to float\n  store float %f, ptr %p", ["sitofp", "fixed point"]),
        ("%v = atomicrmw add ptr %p, i32 %x seq_cst", ["atomicrmw", "one thread"]),
        ("store atomic i32 %x, ptr %p seq_cst, align 4", ["store atomic", "one thread"]),
        ('call void asm sideeffect "nop", ""()', ["inline assembly", "write it in C"]),
        ("%t = call i64 @llvm.readcyclecounter()", ["llvm.readcyclecounter", "plain C"]),
        (
            "invoke void %p() to label %on unwind label %bad\n"
            "bad:\n  %e = landingpad i32 cleanup\n  ret void\non:",
            ["invoke", "-fno-exceptions"],
        ),
    ],
    ids=["float", "update", "atomic", "assembly", "intrinsic", "exception"],
)
def test_what_cannot_run_is_named(instruction, words):
    header = "declare i32 @catcher(...)\ndefine void @work(ptr %p, i32 %x) personality ptr @catcher"
    error = refusal(f"{header} {{\n  {instruction}\n  ret void\n}}")
    assert error.line == 3
    assert all(word in error.cause for word in ["function 'work'", *words])


def test_a_function_that_cannot_run_is_fatal_only_if_the_entry_needs_it():
    compiled = compile_ir(HALVE + ANSWER, "mixed.ll", machine_named("vex-4"))
    assert execute(compiled.text).result == 42
    (warning,) = compiled.warnings
    assert warning.startswith("mixed.ll:2:3: warning: function 'halve' uses floating point")
    entry = """@x = global float 3.0
    define i32 @run() {
      %x = load float, ptr @x
      %y = call float @halve(float %x)
      %bits = bitcast float %y to i32
      ret i32 %bits
    }"""
    assert "function 'halve'" in refusal(HALVE + entry).cause


def test_too_few_registers():
    assert "at least 11 general registers" in refusal(ANSWER, "vex-4:10:8").cause
