// A macro comes back from the preprocessor's stack.
// RUN: schedule -t rv32im-dual
// RESULT: 00000003
	.text
	.globl run
	.type run,@function
#define ACC a0
#pragma push_macro("ACC")
#undef ACC
#define ACC a2
#pragma pop_macro("ACC")
run: la a1, tab
 li a0, 0
 lw a3, 0(a1)
 add ACC,a0,a3
 lw a4, 4(a1)
 add ACC,a0,a4
 ret
	.data
	.p2align 3
tab:	.word 1,2,3,4,5,6,7,8
