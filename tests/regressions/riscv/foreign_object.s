# An object of another file may be any.
# RUN: schedule -t rv32im-dual
# ORDER: sw | lw
	lui a1, %hi(p)
	mul a0, a0, a0
	sw a0, %lo(p)(a1)
	lui a2, %hi(elsewhere)
	lw a3, %lo(elsewhere)(a2)
	mul a0, a3, a3
	ret
	.comm p, 4
	.comm q, 4
