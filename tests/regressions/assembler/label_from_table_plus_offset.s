// A label's address comes from a table, and the jump goes past it by a distance.
// RUN: schedule -O{1,2} -t hexagon-v68
// UNCHANGED:
// RESULT: 00000006
	.text
	.globl run
	.type run,@function
run:
	r1 = memw(##table)
	r0 = #0
	r2 = #0
	r1 = add(r1,#4)
	jumpr r1
steps:
	r0 = add(r0,#1)
	r2 = add(r2,#2)
	r0 = add(r0,#4)
	r0 = add(r0,r2)
	jumpr r31
	.size run, .-run
	.data
	.p2align 2
table:
	.word steps
