; What cannot run is named.
; RUN: schedule
declare i32 @catcher(...)
define void @work(ptr %p, i32 %x) personality ptr @catcher {
  ; ERROR@+3: function 'work'
  ; ERROR@+2: store atomic
  ; ERROR@+1: one thread
  store atomic i32 %x, ptr %p seq_cst, align 4
  ret void
}
