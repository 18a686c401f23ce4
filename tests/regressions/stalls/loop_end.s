// The load at the loop's end stalls the next turn, until it moves up.
// RUN: schedule -O1
// REPORT: functions.0.blocks.1.before = 3
// REPORT: functions.0.blocks.1.after = 2
// REPORT: functions.0.blocks.1.optimal = true
	.text
	.globl f
	.type f,@function
f:
	{ loop0(.Lloop,r1) }
.Lloop:
	{ r2 = mpyi(r3,r3) }
	{ r0 = add(r0,r2); r3 = memw(r4++#4) }:endloop0
	{ jumpr r31 }
