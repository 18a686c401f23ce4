# A load stays behind a store to its object.
# RUN: schedule -t rv32im-dual
# ORDER: sw | lw
	lui a1, %hi(p)
	mul a0, a0, a0
	sw a0, %lo(p)(a1)
	lui a2, %hi(p)
	lw a3, %lo(p)(a2)
	mul a0, a3, a3
	ret
	.comm p, 4
	.comm q, 4
