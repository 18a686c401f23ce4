// The loaded word is the late operand, so the two early ones are combined while it is on its way.
// RUN: schedule -O3
// RESULT: 00000028
// REPORT: functions.0.loops.0.cycles_per_iteration = 3
// RUN: check %s xor_regrouped_wrongly.s
// EXIT: 1
// MESSAGE: r0
	.text
	.globl run
	.type run,@function
run:
	{ r0 = #4; r1 = #77; r2 = ##table }
	{ r3 = #300; loop0(.Lloop,#9) }
.Lloop:
	{ r4 = and(r0,#3); r5 = add(r1,#5); r1 = add(r1,#3) }
	{ r0 = memw(r2+r4<<#2) }
	{ r0 ^= lsr(r3,#2) }
	{ r0 = xor(r0,r5) }:endloop0
	{ jumpr r31 }
	.size run, .-run
	.data
	.p2align 2
table:	.word 9, 18, 35, 68
