## The schedule leaves a load in flight at a label, and the machine waits for it.
## RUN: schedule -O{0,1,2} -t interlocks.toml
## RESULT: 00000001
## EXECUTED: <= 5
## RUN: schedule -O1 -t interlocks.toml
## CYCLES: = 4
## EXECUTED: = 4
.section .text
.proc
.entry caller, sp=$r0.1, rl=$l0.0, asize=0, arg()
run::
	c0 ldw $r0.3 = -4[$r0.1]
next:
	c0 add $r0.3 = $r0.3, 1
.return ret($r0.3:u32)
	c0 return $r0.1 = $r0.1, 0, $l0.0
.endp
