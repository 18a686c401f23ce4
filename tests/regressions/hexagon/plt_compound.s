// The assembler would merge the move and the jump, and has no @PLT for the result.
// RUN: schedule -O{1,2,3}
// APART: r1 = #4 | jump next
// RESULT: 00000007
	.text
	.globl	run
	.type	run,@function
run:
	r1 = #4
	jump next@PLT
	.size	run, .-run
	.globl	next
	.type	next,@function
next:
	r0 = add(r1,#3)
	jumpr r31
	.size	next, .-next
