// Five words end three short of the aligned loop. The assembler's nops would be a packet that runs.
// RUN: schedule -O{1,2}
// COUNT: = 3 | nop // alignment padding
// PACKETS: <= 4
// RESULT: 0000002a
// RUN: schedule %o -O1
// SAME:
	.globl run
	.p2align 4
	.type run,@function
run:
	{ r8 = #2 }
	{ r9 = #4 }
	{ r10 = add(r8,r9) }
	{ r0 = #0 }
	{ loop0(.Ltop,#7) }
	.p2align 4
.Ltop:
	{ r0 = add(r0,r10) }:endloop0
	{ jumpr r31 }
	.size run, .-run
