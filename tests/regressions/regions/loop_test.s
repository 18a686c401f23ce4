## A loop's test is copied to its end.
## RUN: schedule -O1
## EXECUTED: = 101
## RUN: schedule -O3
## EXECUTED: <= 85
## RESULT: 00000000
## OUTPUT-NOT: goto
.section .text
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
run::
	mov $r0.4 = a
	mov $r0.3 = 0
L:
	cmpltu $b0.0 = $r0.4, a+64
	brf $b0.0, end
	stw 0[$r0.4] = $r0.3
	add $r0.4 = $r0.4, 4
	mov $r0.57 = $r0.4
	mov $r0.58 = $l0.0
	call $l0.0 = abs
	mov $l0.0 = $r0.58
	mov $r0.4 = $r0.57
	goto L
end:
	return $r0.1 = $r0.1, 0, $l0.0
.endp
.section .data
.align 4
a:
.data4 3, 10, 17, 24, 31, 38, 45, 52, 59, 66, 73, 80, 87, 94, 101, 108
.data4 115, 122, 129, 136, 143, 150, 157, 164, 171, 178, 185, 192, 199, 206, 213, 220
