## out[i] = 3 * in[i] for n words: scale(in, out, n), with n at least 1.
.section .text
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg($r0.3:u32,$r0.4:u32,$r0.5:s32)
scale::
	c0    sh2add $r0.5 = $r0.5, $r0.3
## vliwsched: noalias $r0.3 $r0.4
next:
	c0    ldw $r0.6 = 0[$r0.3]
	c0    mpyl $r0.6 = $r0.6, 3
	c0    stw 0[$r0.4] = $r0.6
	c0    add $r0.3 = $r0.3, 4
	c0    add $r0.4 = $r0.4, 4
	c0    cmpne $b0.0 = $r0.3, $r0.5
	c0    br $b0.0, next
.return ret()
	c0    return $r0.1 = $r0.1, 0, $l0.0
.endp
