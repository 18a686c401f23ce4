// Two comparisons need five registers at once. Three are free, so they take turns.
// RUN: schedule -O3 -t hexagon-v68 --reserve r5-r13
// REPORT: functions.0.loops.0.overlap_tests = 2
// REPORT: functions.0.loops.0.cycles_per_iteration = 2
// ASSEMBLES: -mhvx
	.type f,@function
f:
	loop0(.Ltop,#100)
.Ltop:
	v0 = vmem(r0++#1)
	v1 = vmem(r1++#1)
	v2.h = vmpyi(v1.h,r4.b)
	v3.h = vavg(v0.h,v2.h)
	v4.h = vnavg(v0.h,v2.h)
	vmem(r2++#1) = v3
	{ vmem(r3++#1) = v4 }:endloop0
	jumpr r31
	.size f, .-f
