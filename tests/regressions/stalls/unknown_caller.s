// The caller may load r0 in the packet of its call. The load would then stall the way out, so it
// passes the exit only at -O3.
// RUN: schedule -O{1,2}
// ORDER: jump:nt | r2 = memw(r0+#0)
// RUN: schedule -O3
// TOGETHER: jump:nt | r2 = memw(r0+#0)
	.text
	.globl f
	.type f,@function
f:
	{ p0 = cmp.eq(r0,#0); if (p0.new) jump:nt .Lout }
	{ r2 = memw(r0+#0) }
	{ r0 = memw(r2+#0); jumpr r31 }
.Lout:
	{ r0 = #1; jumpr r31 }
	.size f, .-f
