## The head of a loop starts in the turn before.
## RUN: schedule -O1
## EXECUTED: = 101
## RUN: schedule -O2
## EXECUTED: <= 69
## RESULT: 000101ba
.section .text
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
run::
	mov $r0.4 = a
	mov $r0.3 = 0
	ldw $r0.7 = a+8[$r0.0]
	add $r0.3 = $r0.7, $r0.7
L:
	ldw $r0.5 = 0[$r0.4]
	mpyll $r0.5 = $r0.5, $r0.5
	add $r0.3 = $r0.3, $r0.5
	add $r0.4 = $r0.4, 4
	cmpltu $b0.0 = $r0.4, a+64
	br $b0.0, L
	return $r0.1 = $r0.1, 0, $l0.0
.endp
.section .data
.align 4
a:
.data4 3, 10, 17, 24, 31, 38, 45, 52, 59, 66, 73, 80, 87, 94, 101, 108
.data4 115, 122, 129, 136, 143, 150, 157, 164, 171, 178, 185, 192, 199, 206, 213, 220
