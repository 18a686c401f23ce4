# A branch's latency would mean a delay slot, which the schedule would not keep.
# RUN: schedule -t delay_slot.toml
# ERROR@delay_slot.toml:7: delay slots are not supported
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
