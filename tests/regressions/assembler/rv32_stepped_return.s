# A callee may skip the instructions after its call.
# RUN: schedule -t rv32im-dual
# RESULT: 00000005
	.text
	.globl run
	.type run,@function
.option norvc
run: mv t6, ra
 la a1, tab
 li a0,0
 li t0, 0
 call skip
 lw t0, 0(a1)
 add a0,a0,t0
 lw t1, 4(a1)
 add a0,a0,t1
 lw t2, 8(a1)
 add a0,a0,t2
 jr t6
skip: addi ra,ra,8
 ret
	.data
	.p2align 3
tab:	.word 1,2,3,4,5,6,7,8
