// A load never joins a store that it must see: qemu 7.2 gets such a packet wrong after one in
// which slot 1 was cancelled.
// RUN: schedule -t hexagon-v68 -O1
// ORDER: memw(r1) = | r0 = memw
// RESULT: 00000007
	.text
	.globl run
	.type run,@function
run:
	r1 = ##buffer
	r3 = #7
	p0 = cmp.eq(r3,#0)
	{ if (p0) r4 = memw(r1);r5 = memw(r1) }
	jump a
a: memw(r1) = r3
	r0 = memw(r1)
	jumpr r31

.data
.p2align 3
buffer: .word 1, 2, 3, 4, 5, 6, 7, 8
