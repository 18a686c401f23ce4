; Odd names, aliases and constant expressions are read.
; RUN: run -O{0,2}
; RESULT: 00000010
target datalayout = "e-p:32:32-i64:64-n32"
%"a {type" = type { i8, [3 x i16] }
@0 = global %"a {type" { i8 1, [3 x i16] [i16 2, i16 3, i16 4] }
@"$r0.3, \22x\FF" = global ptr getelementptr (%"a {type", ptr @0, i32 0, i32 1, i32 2)
@c0 = alias i16, getelementptr (i8, ptr @0, i32 4)
@.gap = global i32 sub (i32 ptrtoint (ptr @c0 to i32), i32 ptrtoint (ptr @0 to i32))
define i32 @run() {
"a block":
  %"p = (" = load ptr, ptr @"$r0.3, \22x\FF"
  %four = load i16, ptr %"p = ("
  %three = load i16, ptr @c0
  %product = mul i16 %four, %three
  %wide = zext i16 %product to i32
  %gap = load i32, ptr @.gap
  %sum = add i32 %wide, %gap
  ret i32 %sum
}
