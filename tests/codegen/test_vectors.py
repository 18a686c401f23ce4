"""Vectors and the intrinsics across their lanes, in both byte orders."""

import pytest

from tests.codegen.running import BIG, LITTLE, run_ir

T = "<4 x i8>"
A, B, MASK = f"{T} %a", f"{T} %b", "<4 x i1> %m"
CASES = {
    f"%r = sub {A}, %b": b"\xf7\xee\xe5\xdc",
    f"%r = select {MASK}, {A}, {B}": [10, 2, 3, 40],
    f"%r = shufflevector {A}, {B}, <4 x i32> <i32 7, i32 0, i32 0, i32 5>": [40, 1, 1, 20],
    f"%r = call {T} @llvm.vector.reverse.v4i8({A})": [4, 3, 2, 1],
    f"%r = call {T} @llvm.stepvector.v4i8()": [0, 1, 2, 3],
    f"%s = call i8 @llvm.vector.reduce.mul.v4i8({A})\n%r = insertelement {B}, i8 %s, i32 1": [
        10,
        24,
        30,
        40,
    ],
    f"%s = call i8 @llvm.experimental.cttz.elts.i8.v4i1({MASK}, i1 0)\n"
    f"%r = insertelement {B}, i8 0, i8 %s": [10, 0, 30, 40],
    f"%s = call i8 @llvm.experimental.vector.extract.last.active.v4i8({B}, {MASK}, i8 0)\n"
    f"%r = insertelement {A}, i8 %s, i32 0": [30, 2, 3, 4],
    "%s = call <4 x i1> @llvm.get.active.lane.mask.v4i1.i64(i64 5, i64 8)\n"
    f"%r = zext <4 x i1> %s to {T}": [1, 1, 1, 0],
    f"%s = call <8 x i8> @llvm.vector.interleave2.v8i8({A}, {B})\n"
    f"%r = call {T} @llvm.vector.extract.v4i8.v8i8(<8 x i8> %s, i64 4)": [3, 30, 4, 40],
    f"%r = call {T} @llvm.masked.load.v4i8.p0(ptr @b, {MASK}, {A})": [1, 20, 30, 4],
    f"store {A}, ptr @out\ncall void @llvm.masked.store.v4i8.p0({B}, ptr @out, {MASK})\n"
    f"%r = load {T}, ptr @out": [1, 20, 30, 4],
    "call void @llvm.experimental.memset.pattern.p0.i16.i32(ptr @out, i16 1799, i32 2, i1 0)\n"
    f"%r = load {T}, ptr @out": [7, 7, 7, 7],
    f"%w = bitcast {A} to <2 x i16>\n%s = shufflevector <2 x i16> %w, <2 x i16> poison, "
    f"<2 x i32> <i32 1, i32 0>\n%r = bitcast <2 x i16> %s to {T}": [3, 4, 1, 2],
    f"store {MASK}, ptr @out\n%s = load <4 x i1>, ptr @out\n%r = sext <4 x i1> %s to {T}": [
        0,
        255,
        255,
        0,
    ],
}


@pytest.mark.parametrize("layout", [LITTLE, BIG], ids=["little", "big"])
def test_lanes(layout):
    lines = [layout, "declare i32 @printf(ptr, ...)", '@format = constant [4 x i8] c"%d \\00"']
    lines += [
        f"@a = global {T} <i8 1, i8 2, i8 3, i8 4>",
        f"@b = global {T} <i8 10, i8 20, i8 30, i8 40>",
    ]
    lines += ["@m = global <4 x i1> <i1 0, i1 1, i1 1, i1 0>", f"@out = global {T} zeroinitializer"]
    for n, body in enumerate(CASES):
        lines += [f"define void @f{n}() {{", f"%a = load {T}, ptr @a", f"%b = load {T}, ptr @b"]
        lines += ["%m = load <4 x i1>, ptr @m", body]
        for k in range(4):
            lines += [f"%l{k} = extractelement {T} %r, i32 {k}", f"%w{k} = zext i8 %l{k} to i32"]
            lines.append(f"call i32 (ptr, ...) @printf(ptr @format, i32 %w{k})")
        lines.append("ret void }")
    lines += [
        "define i32 @run() {",
        *(f"call void @f{n}()" for n in range(len(CASES))),
        "ret i32 0 }",
    ]
    printed = run_ir("\n".join(lines), optimise=False).output.split()
    assert [int(number) for number in printed] == [
        lane for lanes in CASES.values() for lane in lanes
    ]
