// A name that nothing defines may be a register.
// RUN: schedule -t rv32im-dual
// UNCHANGED:
	.text
	.globl run
	.type run,@function
run: la a1, tab
 li a0,0
 lw a2, 0(a1)
 mul a2,a2,a2
 addi a5,a2,5
 add a0,a0,TMP
 ret
	.data
	.p2align 3
tab:	.word 1,2,3,4,5,6,7,8
