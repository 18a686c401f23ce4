	.attribute	4, 68	// Tag_arch
	.attribute	5, 68	// Tag_hvx_arch
	.attribute	7, 1	// Tag_hvx_qfloat
	.attribute	8, 1	// Tag_zreg
	.attribute	10, 1	// Tag_cabac
	.file	"blend.c"
	.text
	.globl	blend                           // -- Begin function blend
	.p2align	4
	.type	blend,@function
blend:                                  // @blend
// %bb.0:
	{
		p0 = cmp.gt(r4,#0)
		if (!p0.new) jumpr:nt r31
	}
.LBB0_1:
	{
		loop0(.LBB0_2,r4)
		r7 = #6
	}
	.p2align	5
.LBB0_2:                                // Block address taken
                                        // =>This Inner Loop Header: Depth=1
	{
		v1 = vmem(r1++#1)
	}
	{
		v0 = vmem(r2++#1)
	}
	{
		v1:0.h = vmpa(v1:0.ub,r3.b)
	}
	{
		v0.ub = vasr(v1.h,v0.h,r7):rnd:sat
		vmem(r0++#1) = v0.new
	} :endloop0
// %bb.3:
	{
		jumpr r31
	}
.Lfunc_end0:
	.size	blend, .Lfunc_end0-blend
                                        // -- End function
	.section	".note.GNU-stack","",@progbits
