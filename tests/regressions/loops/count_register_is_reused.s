// r2 brings the count, and only then becomes 1: the loop is not taken to run once.
// RUN: schedule -O3 -t hexagon-v68
// REPORT: functions.0.loops.0.cycles_per_iteration = 2
	.type f,@function
f:
	{ r4 = addasl(r0,r2,#7); r2 = #1 }
.Ltop:
	v0 = vmem(r0++#1)
	v0.w = vdmpy(v0.h,r3.b)
	v0.w = vasr(v0.w,r2)
	vmem(r1++#1) = v0
	{ p0 = cmp.gtu(r4,r0); if (p0.new) jump:t .Ltop }
	jumpr r31
	.size f, .-f
