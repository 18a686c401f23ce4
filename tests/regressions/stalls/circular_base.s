// The stepped base of a circular load is ready in the next cycle, and so is a jump's target.
// RUN: schedule -O{0,1,2}
// REPORT: functions.0.blocks.0.after = 5
// REPORT: functions.0.blocks.0.bound = 5
// REPORT: functions.1.blocks.0.after = 2
	.text
	.globl f
	.type f,@function
f:
	{ r2 = memw(r1++#4:circ(m0)) }
	{ r3 = memw(r1++#4:circ(m0)) }
	{ r4 = memw(r1++#4:circ(m0)) }
	{ r5 = memw(r1++#4:circ(m0)) }
	{ r0 = add(r2,r5); jumpr r31 }
	.globl g
	.type g,@function
g:
	{ r2 = memw(r0+#0) }
	{ jumpr r2 }
