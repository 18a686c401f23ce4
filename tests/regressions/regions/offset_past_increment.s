## An access passes the increment of its pointer.
## RUN: schedule -O1
## EXECUTED: = 58
## RUN: schedule -O2
## EXECUTED: <= 50
## RESULT: 000000df
## OUTPUT: = 4[$r0.4]
.section .text
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
run::
	mov $r0.4 = a
L:
	add $r0.4 = $r0.4, 4
	ldw $r0.5 = 0[$r0.4]
	add $r0.4 = $r0.4, 4
	ldw $r0.6 = 0[$r0.4]
	add $r0.3 = $r0.5, $r0.6
	stw 0[$r0.4] = $r0.3
	cmpltu $b0.0 = $r0.4, a+64
	br $b0.0, L
	return $r0.1 = $r0.1, 0, $l0.0
.endp
.section .data
.align 4
a:
.data4 3, 10, 17, 24, 31, 38, 45, 52, 59, 66, 73, 80, 87, 94, 101, 108
.data4 115, 122, 129, 136, 143, 150, 157, 164, 171, 178, 185, 192, 199, 206, 213, 220
