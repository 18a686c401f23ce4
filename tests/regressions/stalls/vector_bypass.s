// A product may take a loaded vector in the load's packet or two cycles later, but not in between.
// RUN: schedule -O{1,2} -t hexagon-v68
// REPORT: functions.0.blocks.0.before = 5
// REPORT: functions.0.blocks.0.after = 3
// REPORT: functions.0.blocks.0.optimal = true
	.text
	.globl f
	.type f,@function
f:
	{ v0 = vmem(r0+#0) }
	{ v1.w = vmpyi(v0.w,r2.h) }
	{ v0.w = vasr(v1.w,r3); jumpr r31 }
