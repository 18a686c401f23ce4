// The sum and the jump may lie in another function than the label.
// RUN: schedule -O{1,3}
// RESULT: 00000004
	.text
	.globl run
	.type run,@function
run: r1 = ##tab
 r0 = #0
 r4 = ##.Lrow
 r5 = #8
 jump dispatch
.Lrow:
.irp r, r6, r7, r8
 \r = memw(r1+#4)
 r0 = add(r0,\r)
.endr
 jumpr r31
 .type dispatch,@function
dispatch: r4 = add(r4,r5)
 jumpr r4
	.data
	.p2align 3
tab:	.word 1,2,3,4,5,6,7,8
