## The comments of deleted operations stay.
## RUN: schedule -O1
## EXECUTED: = 5
## RUN: schedule -O2
## EXECUTED: = 4
## RESULT: 00000004
## COUNT: = 1 | first
## COUNT: = 1 | second
## COUNT: = 1 | third
## COUNT: = 1 | fourth
## COUNT: = 1 | fifth
## COUNT: = 1 | next:
.section .text
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
run::
	ldw $r0.11 = a[$r0.0] ## first
	mov $r0.12 = $r0.11 ## second
	goto next ## third
next: ## fourth
	add $r0.3 = $r0.12, 1 ## fifth
	return $r0.1 = $r0.1, 0, $l0.0
.endp
.section .data
.align 4
a:
.data4 3, 10, 17, 24, 31, 38, 45, 52, 59, 66, 73, 80, 87, 94, 101, 108
.data4 115, 122, 129, 136, 143, 150, 157, 164, 171, 178, 185, 192, 199, 206, 213, 220
