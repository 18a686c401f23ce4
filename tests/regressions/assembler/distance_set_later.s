// A distance from a label may be a symbol.
// RUN: schedule -O{1,3}
// RESULT: 00000002
	.text
	.globl run
	.type run,@function

run: r1 = ##tab
 r0 = #0
 r4 = memw(##jt)
 jumpr r4
.Lrow:
.irp r, r6, r7, r8
 \r = memw(r1+#4)
 r0 = add(r0,\r)
.endr
 jumpr r31
 .data
jt: .word .Lrow + SKIP
	.data
	.p2align 3
tab:	.word 1,2,3,4,5,6,7,8
.set SKIP, 16
