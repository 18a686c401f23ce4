// A pointer that steps twice is followed.
// RUN: schedule -t hexagon-v68 -O1
// RESULT: e21e3e81
	.text
	.globl run
	.type run,@function
run:
	r1 = ##buffer+8
	r3 = #9
	r3 = mpyi(r3,r3)
	r3 = mpyi(r3,r3)
	memw(r1) = r3
	r2 = add(r1,#-8)
	r2 = add(r2,#4)
	r0 = memw(r2+#4)
	r0 = mpyi(r0,r0)
	r0 = mpyi(r0,r0)
	jumpr r31

.data
.p2align 3
buffer: .word 1, 2, 3, 4, 5, 6, 7, 8
