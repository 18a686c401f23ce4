# Volatile loads keep their order.
# RUN: schedule -t rv32im-dual
# ORDER: lw a3 | lw a2
	lw a3, 0(a1) # vliwsched: volatile
	lw a2, 4(a1) # vliwsched: volatile
	mul a0, a2, a2
