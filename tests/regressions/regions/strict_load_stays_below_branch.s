## Under strict memory, a load stays below its branch.
## RUN: schedule --memory strict
## ORDER: {{brf? }} | 4[ | out:
.section .text
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
run::
	ldw $r0.4 = a[$r0.0]
	mov $r0.5 = a
	cmpeq $b0.0 = $r0.4, 0
	br $b0.0, out
	ldw $r0.6 = 4[$r0.5]
	add $r0.3 = $r0.6, 1
	return $r0.1 = $r0.1, 0, $l0.0
out:
	mov $r0.3 = 0
	return $r0.1 = $r0.1, 0, $l0.0
.endp
.section .data
.align 4
a:
.data4 3, 10, 17, 24, 31, 38, 45, 52, 59, 66, 73, 80, 87, 94, 101, 108
.data4 115, 122, 129, 136, 143, 150, 157, 164, 171, 178, 185, 192, 199, 206, 213, 220
