// As clang's pipeliner leaves it, r0 is r3 of the turn before. One pointer and one step remain.
// RUN: schedule -O3
// REPORT: functions.0.loops.0.cycles_per_iteration = 1
// REPORT: functions.0.loops.0.optimal = true
	.type f,@function
f:
	{ r3 = add(r0,#4); r4 = #0; loop0(.Ltop,r1) }
.Ltop:
	{ r2 = memw(r0+#0); r0 = r3; r3 = add(r3,#4) }
	r2 = asr(r2,#2)
	{ r4 = xor(r4,r2) }:endloop0
	{ r0 = r4; jumpr r31 }
	.size f, .-f
