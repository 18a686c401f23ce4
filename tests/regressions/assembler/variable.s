// Instructions pass the assignments of a variable, each with the value that it had.
// RUN: schedule -O{1,2,3}
// CYCLES: <= 5
// RESULT: 00000155
	.globl	run
	.type	run,@function
run:
	.set	step, 1
	.irp	reg, r1, r2, r3, r4
	\reg = #step
	.set	step, step * 4
	.endr
	r0 = add(r1,r2)
	r3 = add(r3,r4)
	r0 = add(r0,r3)
	r0 = add(r0,#step)
	jumpr r31
	.size	run, .-run
