# An anchor moves with its auipc.
# RUN: schedule -t rv32im-dual
# LABEL: .Lhi | auipc
# ORDER: auipc | addi
	lw a0, 0(a1)
	addi a0, a0, 1
.Lhi:
	auipc a3, %pcrel_hi(x)
	lw a3, %pcrel_lo(.Lhi)(a3)
	mul a1, a3, a3
	lw a2, 4(a1)
	add a0, a0, a2
	ret
