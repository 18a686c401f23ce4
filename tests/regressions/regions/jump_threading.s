## Jumps to jumps are threaded.
## RUN: schedule -O1
## EXECUTED: = 4
## RUN: schedule -O2
## EXECUTED: = 1
## RESULT: 00000001
## OUTPUT-NOT: goto
.section .text
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
run::
	goto one
two:
	goto three
one:
	goto two
three:
	mov $r0.3 = 1
	return $r0.1 = $r0.1, 0, $l0.0
.endp
