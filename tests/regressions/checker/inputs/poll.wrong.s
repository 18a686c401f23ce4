.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
wait::
 c0 mov $r0.3 = 0
;;
again:
## vliwsched: prologue of=again
	c0 ldw $r0.2 = 0x80000558[$r0.0]
;;
;;
;;
	c0 cmpeq $b0.0 = $r0.2, 0
;;
;;
L?wait_0_loop1:
## vliwsched: kernel of=again unroll=1 stages=1
	c0 add $r0.3 = $r0.3, 1
	c0 br $b0.0, L?wait_0_loop1
;;
 c0 return $r0.1 = $r0.1, 0, $l0.0
;;
.endp
