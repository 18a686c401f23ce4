; The byte order is the module's.
; RUN: run -O{0,2}
; RESULT: 01020304
target datalayout = "E-p:32:32-i64:64-n32"
@bytes = global [4 x i8] c"\01\02\03\04", align 4
define i32 @run() {
  %word = load i32, ptr @bytes
  ret i32 %word
}
