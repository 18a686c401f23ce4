// Three packets would do, but a result under `.new` and a saturating one come late for a factor.
// RUN: schedule -O{1,2}
// REPORT: functions.0.blocks.1.before = 4
// CYCLES: <= 7
	.text
	.globl run
	.type run,@function
run:
	{ r0 = #3; r1 = #5; r2 = #7; r3 = #9 }
	{ r4 = #1; r5 = #2; loop0(.Lloop,#1000) }
	.p2align 4
.Lloop:
	{ p0 = cmp.gt(r4,r5); r4 = add(r4,#1) }
	{ if (p0) r2 = add(r2,#3); r6 = add(r4,r1):sat }
	{ r3 = mpyi(r2,r3) }
	{ r7 = mpyi(r6,r1) }:endloop0
	{ r0 = add(r7,r3); jumpr r31 }
