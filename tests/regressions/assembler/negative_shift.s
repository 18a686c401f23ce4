// Assemblers disagree on a negative number shifted right.
// RUN: schedule -O{1,3}
// RESULT: 00000067
	.text
	.globl run
	.type run,@function
.set BIAS, -16
run: r0 = #1
 r1 = #2
.if (BIAS >> 2) < 0
 r2 = #100
.else
 r2 = #200
.endif
 r0 = add(r0,r1)
 r0 = add(r0,r2)
 jumpr r31
	.data
	.p2align 3
tab:	.word 1,2,3,4,5,6,7,8
