# A use before the first assignment keeps its place.
# RUN: schedule -t rv32im-dual
# RESULT: 00000003
	.text
	.globl run
	.type run,@function
run: la a1, tab
 lw a0, 0(a1)
 mul a0,a0,a0
 lui a3, %hi(n)
 addi a0, a0, %lo(n)
.set n, 1
 lw a2, 4(a1)
.set n, 2
 lw a4, 4(a1)
 add a0,a0,a2
 ret
	.data
	.p2align 3
tab:	.word 1,2,3,4,5,6,7,8
