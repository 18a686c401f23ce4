// A load sees the store of its own packet under :mem_noshuf, and stays behind it or keeps that.
// RUN: schedule -t hexagon-v68 -O{1,2}
// OUTPUT: memw(r1) = r3{{[^}]*(\}(?s:.*)r0 = memw|r0 = memw[^}]*\}\s*:mem_noshuf)}}
// RESULT: 0000004d
	.text
	.globl run
	.type run,@function
run:
	r1 = ##buffer
	r2 = and(r1,#-2)
	r3 = #77
	jump a
a: r4 = #1
	{ memw(r1) = r3;r0 = memw(r2) }:mem_noshuf
	jumpr r31

.data
.p2align 3
buffer: .word 1, 2, 3, 4, 5, 6, 7, 8
