// Four vector units do the arithmetic, so only a .tmp load fits beside it.
// RUN: schedule -O3
// REPORT: functions.0.loops.0.cycles_per_iteration = 1
// TOGETHER: .tmp = vmem | v3.ub | v1:0.h
// ASSEMBLES: -mhvx
	.type f,@function
f:
	loop0(.Ltop,#40)
.Ltop:
	v2 = vmem(r0++#1)
	v5:4.h = vadd(v2.ub,v3.ub)
	{ v1:0.h = vadd(v1:0.h,v5:4.h) }:endloop0
	jumpr r31
	.size f, .-f
