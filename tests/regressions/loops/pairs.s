// A pair that outlives an interval gets another pair, and the copy of an accumulator goes.
// RUN: schedule -O3
// REPORT: functions.0.loops.0.cycles_per_iteration = 2
// REPORT: functions.0.loops.0.optimal = true
// RESULT: 00000ec8
	.globl run
	.type run,@function
run:
	r2 = ##numbers
	r1:0 = #0
	loop0(.Ltop,#11)
.Ltop:
	r5:4 = memd(r2++#8)
	r7:6 = mpy(r4,r5)
	r7:6 = add(r7:6,r5:4)
	r7:6 += mpy(r4,r4)
	r9:8 = add(r1:0,r7:6)
	{ r1:0 = r9:8 }:endloop0
	jumpr r31
	.size run, .-run
	.data
	.p2align 3
numbers:
	.word 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22
