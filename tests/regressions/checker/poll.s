## A load in front of the loop that waits on it makes the loop endless.
## RUN: check %s poll.wrong.s
## ERROR@*: must stay in its loop
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
wait::
 c0 mov $r0.3 = 0
;;
again:
 c0 ldw $r0.11 = 0x80000558[$r0.0]
;;
;;
 c0 cmpeq $b0.0 = $r0.11, 0
 c0 add $r0.3 = $r0.3, 1
;;
 c0 br $b0.0, again
;;
 c0 return $r0.1 = $r0.1, 0, $l0.0
;;
.endp
