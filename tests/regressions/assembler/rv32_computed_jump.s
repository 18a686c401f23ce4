# A jump into unrolled code counts on where its instructions stand.
# RUN: schedule -t rv32im-dual
# RESULT: 00000006
	.text
	.globl run
	.type run,@function
.option norvc
run: la a1, tab
 li a0, 0
 li a2, 0
 li a4, 1          # skip one step
 slli a4, a4, 3
 la a5, 3f
 add a5, a5, a4
 jr a5
3:
.irp r, t0, t1, t2, t3
 lw \r, 4(a1)
 add a0, a0, \r
.endr
 ret
	.data
	.p2align 3
tab:	.word 1,2,3,4,5,6,7,8
