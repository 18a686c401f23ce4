; What cannot run is named.
; RUN: schedule
declare i32 @catcher(...)
define void @work(ptr %p, i32 %x) personality ptr @catcher {
  ; ERROR@+3: function 'work'
  ; ERROR@+2: atomicrmw
  ; ERROR@+1: one thread
  %v = atomicrmw add ptr %p, i32 %x seq_cst
  ret void
}
