## A store that takes 8 cycles is read 13 iterations later, further than a kernel has stages.
## RUN: schedule -O3 -t wide_slow_store.toml --strict
## REPORT: functions.0.loops.0.reason = null
## RESULT: 4d1bed9e
.section .data
.align 4
buf:
.skip 1280
.section .text
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
run::
 c0 mov $r0.3 = (buf + 512)
 c0 mov $r0.5 = 40
next:
 c0 ldw $r0.6 = -52[$r0.3]
 c0 mpyl $r0.6 = $r0.6, 3
 c0 add $r0.6 = $r0.6, 1
 c0 stw 0[$r0.3] = $r0.6
 c0 add $r0.3 = $r0.3, 4
 c0 add $r0.5 = $r0.5, -1
 c0 cmpne $b0.0 = $r0.5, 0
 c0 br $b0.0, next
 c0 mov $r0.4 = buf
 c0 mov $r0.3 = 0
 c0 mov $r0.5 = 320
sum:
 c0 ldw $r0.6 = 0[$r0.4]
 c0 sh1add $r0.3 = $r0.3, $r0.3
 c0 add $r0.3 = $r0.3, $r0.6
 c0 add $r0.4 = $r0.4, 4
 c0 add $r0.5 = $r0.5, -1
 c0 cmpne $b0.0 = $r0.5, 0
 c0 br $b0.0, sum
.return ret($r0.3:u32)
 c0 return $r0.1 = $r0.1, 0, $l0.0
.endp
