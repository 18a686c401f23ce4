# %hi and %lo tell two objects apart.
# RUN: schedule -t rv32im-dual
# ORDER: lw | sw
	lui a1, %hi(p)
	mul a0, a0, a0
	sw a0, %lo(p)(a1)
	lui a2, %hi(q)
	lw a3, %lo(q)(a2)
	mul a0, a3, a3
	ret
	.comm p, 4
	.comm q, 4
