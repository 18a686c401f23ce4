# Plain loads pass each other.
# RUN: schedule -t rv32im-dual
# ORDER: lw a2 | lw a3
	lw a3, 0(a1)
	lw a2, 4(a1)
	mul a0, a2, a2
