// A loop that is set up in text left alone is not pipelined.
// RUN: schedule -O{1,3}
// RESULT: 0000000d
	.text
	.globl run
	.type run,@function
run: r1 = ##tab
 r0 = #0
 r3 = #1
#ifdef BIG
 loop0(.Lb, #8)
#else
 loop0(.Lb, #4)
#endif
.Lb:
 r2 = memw(r1++#4)
 r2 = mpyi(r2,r3)
 { r0 = add(r0,r2) }:endloop0
 r3 = #3
 r0 = add(r0,r3)
 jumpr r31
	.data
	.p2align 3
tab:	.word 1,2,3,4,5,6,7,8
