; What cannot run is named.
; RUN: schedule
declare i32 @catcher(...)
define void @work(ptr %p, i32 %x) personality ptr @catcher {
  ; ERROR@+3: function 'work'
  ; ERROR@+2: inline assembly
  ; ERROR@+1: write it in C
  call void asm sideeffect "nop", ""()
  ret void
}
