// Hardware enters a row of jumps by its distance from the first.
// RUN: schedule -O{1,2,3}
// UNCHANGED:
	.globl	vectors
	.type	vectors,@function
vectors:
	jump reset
	jump fault
	jump interrupt
