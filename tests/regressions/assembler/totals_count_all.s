// What is left alone counts, and a loop says what holds it.
// RUN: schedule -O3
// REPORT: totals.packets_before = 7
// REPORT: totals.packets_after = 7
// MESSAGE: 5 of 8 operations left alone
// MESSAGE-NOT: holds a call
// MESSAGE-NOT: 3 of 3
	.globl f
	.type f,@function
f:	{ loop0(.L,r2) }
.L:	{ v0 = vmem(r0+#0) }
	{ r0 = add(r0,#128) }
	{ v1.w = vadd(v0.w,v2.w) }
	{ vmem(r1+#0) = v1 }
	{ r1 = add(r1,#128); v2 = v1 }:endloop0
	{ jumpr r31 }
	.size f,.-f
