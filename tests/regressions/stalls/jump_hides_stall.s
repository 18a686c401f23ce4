// In the packet before it, the second jump would only leave its cycle to a stall at its target.
// RUN: schedule -O1
// APART: jump:nt .Lzero | jump .Lnext
	.text
	.globl f
	.type f,@function
f:
	{ r2 = memw(r0+#0); if (p0) jump:nt .Lzero }
	{ jump .Lnext }
.Lzero:
	{ r0 = #0; jumpr r31 }
.Lnext:
	{ r0 = memw(r2+#0); jumpr r31 }
