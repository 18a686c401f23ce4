// A number that the build may choose cannot be joined to a name.
// RUN: schedule -t rv32im-dual
// UNCHANGED:
	.text
	.globl run
	.type run,@function
#ifndef BITS
#define BITS 128
#endif
#define CAT_(a,b) a##b
#define CAT(a,b) CAT_(a,b)
#define ROUNDS_128 10
#define ROUNDS_256 14
run: la a1, tab
 lw a0, 0(a1)
 addi a0,a0,CAT(ROUNDS_,BITS)
 lw a2, 4(a1)
 add a0,a0,a2
 ret
	.data
	.p2align 3
tab:	.word 1,2,3,4,5,6,7,8
