// A number that the build may choose may complete any label.
// RUN: schedule -O{1,3}
// RESULT: 00000048
	.text
	.globl run
	.type run,@function
#define CAT_(a,b) a##b
#define CAT(a,b) CAT_(a,b)
#ifdef A
#define N 1
#else
#define N 1
#endif
run: r0 = #7
 r2 = #1
 p0 = cmp.eq(r0,r0)
 if (p0) jump CAT(.Ltmp,N)
 r0 = add(r0,#1000)
 r2 = #5
.Ltmp1: r3 = #64
 r0 += add(r2,r3)
 jumpr r31
	.data
	.p2align 3
tab:	.word 1,2,3,4,5,6,7,8
