// A count that is masked to two bits is too small for a guard and a second loop to pay.
// RUN: schedule -O3
// REPORT: functions.0.loops.0.cycles_per_iteration = 2
// OUTPUT-NOT: cmp.gtu
	.type f,@function
f:
	r2 = and(r2,#3)
	loop0(.Ltop,r2)
.Ltop:
	r3 = memw(r1++#4)
	r3 = asr(r3,#3)
	{ r0 = add(r0,r3) }:endloop0
	jumpr r31
	.size f, .-f
