# The latency of a class of branches gives them delay slots, and an addition fills the one here.
# RUN: schedule -t delay_slot.toml
# ORDER: addiu $8, $8, -1 | bnez | addiu $4, $4, 2 | addiu $4, $4, 1
# OUTPUT-NOT: nop
# CYCLES: = 8
	.set noreorder
	.text
	.globl __start
__start:
	addiu $4, $0, 0
	addiu $8, $0, 5
loop:
	addiu $8, $8, -1
	addiu $4, $4, 2
	bnez $8, loop
	nop
	addiu $4, $4, 1
	addiu $2, $0, 4001
	syscall
