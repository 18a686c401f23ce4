// A select on the loop's recurrence becomes two guarded moves in the packet of its compare.
// RUN: schedule -O2
// OUTPUT-NOT: mux
// REPORT: functions.0.blocks.1.after = 2
// RESULT: 00000007
	.text
	.globl run
	.type run,@function
run:
	{ r0 = #40; r1 = #7; r2 = #3; loop0(.Lloop,#9) }
.Lloop:
	{ p0 = cmp.gt(r0,r1) }
	{ r3 = mux(p0,r1,r2) }
	{ r0 = sub(r0,r3) }:endloop0
	{ r0 = abs(r0); jumpr r31 }
	.size run, .-run
