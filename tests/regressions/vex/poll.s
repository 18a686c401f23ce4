## A loop that waits on a fixed address loads it in every turn of its kernel.
## RUN: schedule -O3 -t {vex-4,vex-8}
## OUTPUT: vliwsched: kernel
## OUTPUT: {{vliwsched: kernel[\s\S]*ldw[^\n]*\[\$r0.4\]}}
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
run::
 c0 mov $r0.3 = 0
again:
 c0 ldw $r0.11 = 8[$r0.4]
 c0 cmpeq $b0.0 = $r0.11, 0
 c0 add $r0.3 = $r0.3, 1
 c0 br $b0.0, again
 c0 return $r0.1 = $r0.1, 0, $l0.0
.endp
