# A load fills a stall.
# RUN: schedule -t rv32im-dual
# ORDER: lw a0 | lw a2 | addi | add a0 | ret
	lw a0, 0(a1)
	addi a0, a0, 1
	lw a2, 4(a1)
	add a0, a0, a2
	ret
