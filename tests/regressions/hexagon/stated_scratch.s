// A register that the file does not list as scratch may carry a result.
// RUN: schedule -O{2,3}
// RESULT: 00000051 scratch_caller.s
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
