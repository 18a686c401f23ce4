// Other call frame directives hold code in place.
// RUN: schedule -t hexagon-v68 -O2
// OUTPUT: memw{{(?s:.*)}}.cfi_offset r16{{(?s:.*)}}r16 = #1
// OUTPUT: .cfi_offset r16{{(?s:.*)}}r5 = #2
	.globl f
	.type f,@function
f:	.cfi_startproc
	{ r2 = add(r0,r1) }
	{ r3 = add(r2,r1) }
	{ allocframe(r29,#8):raw }
	.cfi_def_cfa r30, 8
	.cfi_offset r31, -4
	.cfi_offset r30, -8
	memw(r29) = r16
	.cfi_offset r16, -16
	r16 = #1
	r5 = #2
	{ dealloc_return }
	.cfi_endproc
