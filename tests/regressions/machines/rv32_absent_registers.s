# RUN: schedule -t rv32im-dual
f:	addi x32, a0, 1      # WARNING: no register 'x32'
	lw a0, 4(t7)         # WARNING: no register 't7'
	la a0, s12
	ret
