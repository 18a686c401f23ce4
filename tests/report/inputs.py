"""Loops for the tests of the report, the annotations and the page."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[2]
EXAMPLES = ROOT / "examples"
FIR = (EXAMPLES / "fir.s").read_text()
SCALE = (EXAMPLES / "scale.s").read_text()
C6000_PROGRAM = (ROOT / "bench/c6000_kernels/fir.s").read_text()
C6000_FIR = "".join(re.split(r"(\t\.size\s+fir,.*\n)", C6000_PROGRAM)[:2])
"""Without the `run` that calls it."""

# Two hardware loops; the second has more to do.
HVX = """\
\t.text
\t.globl clear
\t.type clear,@function
clear:
\t{ loop0(.Lclear,r1); v0 = vxor(v0,v0) }
.Lclear:
\t{ vmem(r0++#1) = v0 } :endloop0
\t{ jumpr r31 }
\t.globl blend
\t.type blend,@function
blend:
\t{ loop0(.Lblend,r3) }
.Lblend:
// vliwsched: noalias r0 r2
// vliwsched: noalias r1 r2
\t{ v0 = vmem(r0++#1) }
\t{ v1 = vmem(r1++#1) }
\t{ v2.h = vmpyi(v0.h,r4.b) }
\t{ v3.h = vmpyi(v1.h,r5.b) }
\t{ v4.h = vadd(v2.h,v3.h):sat }
\t{ v5.h = vasr(v4.h,r6) }
\t{ v7.h = vmax(v7.h,v5.h) }
\t{ vmem(r2++#1) = v7 } :endloop0
\t{ jumpr r31 }
"""

SUM_IR = """\
target datalayout = "e-m:e-p:32:32-i64:64-n32-S128"
define i32 @f(ptr %a, ptr %b, i32 %n) {
entry:
  br label %next
next:
  %i = phi i32 [0, %entry], [%j, %next]
  %s = phi i32 [0, %entry], [%t, %next]
  %p = getelementptr i32, ptr %a, i32 %i
  %q = getelementptr i32, ptr %b, i32 %i
  %x = load i32, ptr %p
  %y = load i32, ptr %q
  %u = xor i32 %x, %y
  %t = add i32 %s, %u
  %j = add i32 %i, 1
  %c = icmp ne i32 %j, %n
  br i1 %c, label %next, label %end
end:
  ret i32 %t
}
"""


def vex_function(body, name="f", arguments=3):
    passed = ",".join(f"$r0.{3 + n}:u32" for n in range(arguments))
    lines = [line if line.endswith(":") else f"\tc0 {line}" for line in body.split(" | ")]
    entry = f".entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg({passed})"
    end = [".return ret($r0.3:u32)", "\tc0 return $r0.1 = $r0.1, 0, $l0.0", ".endp", ""]
    return "\n".join(
        [".section .text", ".proc", entry, f"{name}::", "\tc0 mov $r0.11 = 0", *lines, *end]
    )


COUNT_DOWN = "add $r0.5 = $r0.5, -1 | cmpne $b0.0 = $r0.5, 0 | br $b0.0, next"
HORNER = vex_function(
    f"next: | mpyll $r0.3 = $r0.3, $r0.4 | add $r0.3 = $r0.3, $r0.5 | {COUNT_DOWN}"
)
# Its twelve syllables would fill three cycles; only the search shows that they do not fit.
PUZZLE = vex_function(
    "mov $r0.7 = 70000 | mov $r0.6 = 70000 | mov $r0.7 = 70000 | stw 12[$r0.3] = $r0.8 | "
    "add $r0.7 = $r0.4, 1 | stw 20[$r0.3] = $r0.9 | stw 24[$r0.3] = $r0.9"
)
