// A description of the frame that comes early moves behind allocframe.
// RUN: schedule -t hexagon-v68 -O1
// LABEL: f | allocframe
// OUTPUT: allocframe{{(?s:.*)}}.cfi_def_cfa{{(?s:.*)}}r3 = add
	.globl f
	.type f,@function
f:	.cfi_startproc
	{ r2 = add(r0,r1) }
	{ r3 = add(r2,r1) }
	.cfi_def_cfa r30, 8
	.cfi_offset r31, -4
	.cfi_offset r30, -8
	r5 = #1
	{ allocframe(r29,#8):raw }
	r4 = r3
	{ dealloc_return }
	.cfi_endproc
