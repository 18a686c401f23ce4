; What cannot run is named.
; RUN: schedule
declare i32 @catcher(...)
define void @work(ptr %p, i32 %x) personality ptr @catcher {
  ; ERROR@+3: function 'work'
  ; ERROR@+2: invoke
  ; ERROR@+1: -fno-exceptions
  invoke void %p() to label %on unwind label %bad
bad:
  %e = landingpad i32 cleanup
  ret void
on:
  ret void
}
