// A pointer that a loop chases takes two cycles a turn in its one packet, and that is proven.
// RUN: schedule -O{0,1,2}
// REPORT: functions.0.blocks.1.after = 2
// REPORT: functions.0.blocks.1.bound = 2
// REPORT: functions.0.blocks.1.packets_after = 1
	.text
	.globl f
	.type f,@function
f:
	{ loop0(.Lloop,r1) }
.Lloop:
	{ r0 = memw(r0+#0) }:endloop0
	{ jumpr r31 }
