## Frozen code keeps its registers.
## RUN: schedule
## COUNT: = 4 | ldw $r0.11
.section .text
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
run::
	mov $r0.3 = 0
## vliwsched: off
	ldw $r0.11 = a+0[$r0.0]
	add $r0.3 = $r0.3, $r0.11
	ldw $r0.11 = a+4[$r0.0]
	add $r0.3 = $r0.3, $r0.11
	ldw $r0.11 = a+8[$r0.0]
	add $r0.3 = $r0.3, $r0.11
	ldw $r0.11 = a+12[$r0.0]
	add $r0.3 = $r0.3, $r0.11
## vliwsched: on
	return $r0.1 = $r0.1, 0, $l0.0
.endp
.section .data
.align 4
a:
.data4 3, 10, 17, 24, 31, 38, 45, 52, 59, 66, 73, 80, 87, 94, 101, 108
.data4 115, 122, 129, 136, 143, 150, 157, 164, 171, 178, 185, 192, 199, 206, 213, 220
