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
.L:	{ r3 = memw_locked(r0) }
	{ r0 = add(r0,#128) }
	{ r4 = upcyclelo }
	{ memw_locked(r1,p0) = r4 }
	{ r1 = add(r1,#128); r5 = upcyclehi }:endloop0
	{ jumpr r31 }
	.size f,.-f
