## A copy leaves the critical path.
## RUN: schedule -O1
## EXECUTED: = 7
## RUN: schedule -O2
## EXECUTED: = 4
## RESULT: 00000004
## OUTPUT-NOT: mov
.section .text
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
run::
	ldw $r0.11 = a[$r0.0]
	mov $r0.12 = $r0.11
	mov $r0.13 = $r0.12
	add $r0.14 = $r0.13, 1
	mov $r0.3 = $r0.14
	return $r0.1 = $r0.1, 0, $l0.0
.endp
.section .data
.align 4
a:
.data4 3, 10, 17, 24, 31, 38, 45, 52, 59, 66, 73, 80, 87, 94, 101, 108
.data4 115, 122, 129, 136, 143, 150, 157, 164, 171, 178, 185, 192, 199, 206, 213, 220
