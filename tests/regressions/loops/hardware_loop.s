// A hardware loop of three stages runs two turns fewer. Counts below 3 take the input's loop.
// RUN: schedule -O3
// REPORT: functions.0.loops.0.before = 3
// REPORT: functions.0.loops.0.cycles_per_iteration = 1
// ORDER: cmp.gtu(r2,#2) | add(r2,#-2)
// COUNT: = 1 | loop0(.Ltop,r2)
// COUNT: = 4 | memw
// COUNT: = 2 | :endloop0
	.type f,@function
f:
	loop0(.Ltop,r2)
.Ltop:
	r3 = memw(r1++#4)
	r3 = asr(r3,#3)
	{ r0 = add(r0,r3) }:endloop0
	jumpr r31
	.size f, .-f
