// A register outside the stated list is a result.
// RUN: check %s scratch.wrong.s
// ERROR@*: r2
// vliwsched: scratch r6-r15
	.text
	.globl	two
	.type	two,@function
two:			// returns r0+1 in r0 and the fourth power of r0 in r2
	r2 = mpyi(r0,r0)
	r2 = mpyi(r2,r2)
	r0 = add(r0,#1)
	jumpr r31
	.size	two, .-two
