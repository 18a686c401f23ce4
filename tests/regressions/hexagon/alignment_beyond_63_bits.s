// As a number of 64 bits, the alignment is negative.
// RUN: schedule -O1
// OUTPUT: .p2align 0x8000000000000000
f:
	{ r0 = #1; if (p0) jump .L1 }
	.p2align 0x8000000000000000
	{ r0 = #2 }
.L1:
	{ jumpr r31 }
