; What cannot run is named.
; RUN: schedule
declare i32 @catcher(...)
define void @work(ptr %p, i32 %x) personality ptr @catcher {
  ; ERROR@+3: function 'work'
  ; ERROR@+2: sitofp
  ; ERROR@+1: fixed point
  %f = sitofp i32 %x to float
  store float %f, ptr %p
  ret void
}
