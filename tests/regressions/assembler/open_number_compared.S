// The digits of a number that the build may choose are not known.
// RUN: schedule -O{1,3}
// RESULT: 00000003
	.text
	.globl run
	.type run,@function
#ifndef WIDTH
#define WIDTH 4
#endif
.macro FETCH r, w
.ifc \w, 4
 \r = memw(r1+#0)
.else
 \r = memub(r1+#1)
.endif
.endm
run: r1 = ##tab
 FETCH r0, WIDTH
 r2 = memw(r1+#4)
 r0 = add(r0,r2)
 jumpr r31
	.data
	.p2align 3
tab:	.word 1,2,3,4,5,6,7,8
