// The frame is described before a call that shares allocframe's packet.
// RUN: schedule -t hexagon-v68 -O1
// PACKETS: = 2
// OUTPUT: {{\A[^{]*}}.cfi_offset r30
// RUN: schedule %o -t hexagon-v68 -O1
// SAME:
	.globl f
	.type f,@function
f:	.cfi_startproc
	{ r2 = add(r0,r1) }
	{ allocframe(r29,#8):raw }
	.cfi_def_cfa r30, 8
	.cfi_offset r31, -4
	.cfi_offset r30, -8
	{ call g }
	{ dealloc_return }
	.cfi_endproc
