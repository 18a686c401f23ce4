// Two writes of a predicate neither part nor meet.
// RUN: schedule -t hexagon-v68 -O1
// TOGETHER: p0 = cmp.eq(r1,#1) | p0 = cmp.eq(r1,#2)
// ORDER: p1 = cmp.eq(r1,#1) | p1 = cmp.eq(r1,#2)
// RESULT: 00000006
	.text
	.globl run
	.type run,@function
run:
	r1 = #2
	{ p0 = cmp.eq(r1,#1);p0 = cmp.eq(r1,#2) }
	p1 = cmp.eq(r1,#1)
	p1 = cmp.eq(r1,#2)
	r0 = mux(p0,#1,#2)
	if (p1) r0 = add(r0,#4)
	jumpr r31

.data
.p2align 3
buffer: .word 1, 2, 3, 4, 5, 6, 7, 8
