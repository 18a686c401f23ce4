// The test costs a run of five iterations two cycles, and halves a long one.
// RUN: schedule -O3 -t hexagon-v68
// REPORT: functions.0.loops.0.cycles_per_iteration = 2
	.type f,@function
f:
	loop0(.Ltop,r3)
.Ltop:
	v0 = vmem(r0++#1)
	v1 = vmem(r1++#1)
	v3:2.h = vmpy(v0.ub,r4.b)
	v3:2.h += vmpy(v1.ub,r4.b)
	v4.ub = vasr(v3.h,v2.h,r5):sat
	{ vmem(r2++#1) = v4 }:endloop0
	jumpr r31
	.size f, .-f
