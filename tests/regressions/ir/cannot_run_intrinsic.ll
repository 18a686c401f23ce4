; What cannot run is named.
; RUN: schedule
declare i32 @catcher(...)
define void @work(ptr %p, i32 %x) personality ptr @catcher {
  ; ERROR@+3: function 'work'
  ; ERROR@+2: llvm.readcyclecounter
  ; ERROR@+1: plain C
  %t = call i64 @llvm.readcyclecounter()
  ret void
}
