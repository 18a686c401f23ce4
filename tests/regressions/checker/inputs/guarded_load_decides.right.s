	.globl f
	.type f,@function
f:
	{ r0 = memw(r3+#0) }
	{ p0 = r0; if (!p0.new) jump:t .Lbody }
.Lnext:
	{ r1 = add(r1,#1) }
	{ p0 = cmp.eq(r1,r2); if (p0.new) jump:nt .Ldone; if (!p0.new) r0 = memw(r3+#0) }
.Lhead:
	{ p0 = r0; if (p0.new) jump:nt .Lnext }
.Lbody:
	{ r0 = #7; memw(r4+#0) = r1 }
.Linner:
	{ r5 = add(r5,#-1); memw(r4+#4) = r5 }
	{ p0 = cmp.gt(r5,#0); if (p0.new) jump:t .Linner }
	{ jump .Lnext }
.Ldone:
	{ r0 = #0; jumpr r31 }
	.size f, .-f
