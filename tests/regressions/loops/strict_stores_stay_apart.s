// Under strict memory, stores of two packets keep two packets in a loop, as they do in a block.
// RUN: schedule -O3 --memory strict
// REPORT: functions.0.loops.0.bound = 2
// REPORT: functions.0.loops.0.cycles_per_iteration = 2
	.type f,@function
f:
	loop0(.Ltop,r2)
.Ltop:
	memw(r1+#0) = r0
	{ memw(r3+#0) = r0 }:endloop0
	jumpr r31
	.size f, .-f
