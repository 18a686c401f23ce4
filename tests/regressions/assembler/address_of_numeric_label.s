// A numeric label whose address is taken is an entry.
// RUN: schedule -O{1,2,3}
// RESULT: 00000009
	.globl	run
	.type	run,@function
run:
	r7 = r31
	r0 = #4
	r31 = ##1f
	jump twice
1:	r0 = add(r0,#1)
	jumpr r7
	.size	run, .-run
	.type	twice,@function
twice:
	r0 = add(r0,r0)
	jumpr r31
