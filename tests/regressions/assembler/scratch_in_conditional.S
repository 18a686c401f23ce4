// A list of scratch registers that may count frees none.
// RUN: schedule -O{2,3}
// OUTPUT-NOT: {{\br[67]\b}}
	.text
	.globl run
	.type run,@function
#ifdef KERNEL
// vliwsched: scratch r0-r2
#endif
run: r1 = ##tab
 r2 = memw(r1+#0)
 r2 = mpyi(r2,r2)
 memw(r29+#-8) = r2
 r0 = add(r2,#1)
 r2 = add(r1,#4)
 r2 = asl(r2,#1)
 r2 = xor(r2,r1)
 r2 = and(r2,#0)
 r0 = add(r2,r0)
 r2 = #0
 jumpr r31
 .size run,.-run
	.data
	.p2align 3
tab:	.word 1,2,3,4,5,6,7,8
