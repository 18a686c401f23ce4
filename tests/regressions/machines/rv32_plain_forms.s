# Pseudo-instructions, counters and the long spellings of jumps are all known.
# RUN: schedule -t rv32im-dual
# MESSAGE-NOT: {{unknown instruction|do not fit}}
# ORDER: sw a0, copy | jal ra | fence | csrr | lw ra
# RESULT: 0000002a
	.text
	.globl	run
run:
	addi	sp, sp, -16
	sw	ra, 12(sp)
	lw	a0, seed
	sw	a0, copy, t0
	jal	ra, twice
	fence	rw, rw
	csrr	a1, cycle
	lw	ra, 12(sp)
	addi	sp, sp, 16
	jalr	zero, 0(ra)
twice:	add	a0, a0, a0
	jalr	x0, ra, 0
	.data
seed:	.word	21
copy:	.word	0
