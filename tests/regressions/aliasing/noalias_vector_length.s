// A pointer that steps by vectors of unknown length still goes through its argument.
// RUN: schedule -O3 -t hexagon-v60 --noalias f
// OUTPUT: vliwsched: through=r1
// REPORT: functions.0.loops.0.cycles_per_iteration = 1
	.type f,@function
f:
	loop0(.Ltop,#100)
.Ltop:
	v0 = vmem(r0++#1)
	v1.h = vasr(v0.h,r2)
	{ vmem(r1++#1) = v1 }:endloop0
	jumpr r31
	.size f, .-f
