// A load sees a store through another register.
// RUN: schedule -t hexagon-v68 -O{1,2}
// RESULT: 0000004d
	.text
	.globl run
	.type run,@function
run:
	r1 = ##buffer
	r2 = and(r1,#-2)
	r3 = #77
	jump a
a: memw(r1+#4) = r3
	r0 = memub(r2+#4)
	jumpr r31

.data
.p2align 3
buffer: .word 1, 2, 3, 4, 5, 6, 7, 8
