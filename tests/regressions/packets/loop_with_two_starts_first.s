// A loop's end has two possible starts, and this run takes the first.
// RUN: schedule -t hexagon-v68 -O{1,3}
// OUTPUT: { {{\s*}}r0 = add(r0,r0){{\s+}}r1 = add(r1,#1){{\s+}} } :endloop0
// RESULT: 00000068
	.text
	.globl run
	.type run,@function
run:
	r0 = #0
	r1 = #3
	p0 = cmp.eq(r0,#0)
	loop0(a,#3)
	if (p0) jump a
	loop0(b,#2)
a: r0 = add(r0,#7)
b: r0 = add(r0,r0)
	r1 = add(r1,#1)
	{ nop }:endloop0
	r0 = add(r0,r1)
	jumpr r31

.data
.p2align 3
buffer: .word 1, 2, 3, 4, 5, 6, 7, 8
