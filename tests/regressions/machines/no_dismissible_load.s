## A load rises above its test only on a machine where it can be dismissible.
## RUN: schedule -O{2,3} -t rvex-4
## OUTPUT-NOT: ldw.d
## ORDER: br | ldw
## RUN: schedule -O2 -t vex-4
## OUTPUT: ldw.d
## RUN: check %s %o -t rvex-4
## EXIT: 1
## MESSAGE: ldw.d
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg($r0.3:u32,$r0.4:u32)
get::
	c0 and $r0.5 = $r0.4, 3
;;
	c0 cmpne $b0.0 = $r0.5, 0
;;
	c0 br $b0.0, out
;;
	c0 ldw $r0.6 = 0[$r0.4]
;;
;;
	c0 add $r0.3 = $r0.6, 1
;;
out:
.return ret($r0.3:u32)
	c0 return $r0.1 = $r0.1, 0, $l0.0
;;
.endp
