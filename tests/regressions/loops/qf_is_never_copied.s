// Values in qf format are renamed in an unrolled kernel. The sum stays in its register.
// RUN: schedule -O3 -t hexagon-v{73,79}
// REPORT: functions.0.loops.0.cycles_per_iteration = 2
// OUTPUT-NOT: {{v\d+ = v\d+\s}}
// OUTPUT-NOT: vcombine
	.type f,@function
f:
	loop0(.Ltop,r1)
.Ltop:
	v2 = vmem(r0++#1)
	v3.qf32 = vmpy(v2.sf,v1.sf)
	v4.qf32 = vmpy(v3.qf32,v3.qf32)
	v4.qf32 = vadd(v4.qf32,v3.qf32)
	{ v0.qf32 = vadd(v0.qf32,v4.qf32) }:endloop0
	v0.sf = v0.qf32
	jumpr r31
	.size f, .-f
