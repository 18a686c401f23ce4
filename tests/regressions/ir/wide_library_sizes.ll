; The library's sizes may be 64 bits in a module without a layout.
; RUN: run -O{0,2}
; RESULT: 00000001
declare ptr @calloc(i64, i64)
declare i64 @strlen(ptr)
define i32 @run() {
  %text = call ptr @calloc(i64 2, i64 4)
  store volatile i32 -1, ptr %text
  %length = call i64 @strlen(ptr %text)
  %four = icmp eq i64 %length, 4
  %result = zext i1 %four to i32
  ret i32 %result
}
