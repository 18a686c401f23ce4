## Nothing is in flight at a call or a return.
## RUN: schedule -O1 -t narrow.toml
## RESULT: 00000007
.proc
g::
	ldw $r0.3 = 0[$r0.3]
	return $l0.0
.endp
.proc
.entry caller, arg()
run::
	mov $r0.57 = $l0.0
	ldw $r0.3 = p[$r0.0]
	call $l0.0 = g
	add $r0.3 = $r0.3, 1
	mov $l0.0 = $r0.57
.return ret($r0.3:u32)
	return $r0.1 = $r0.1, 0, $l0.0
.endp
.section .data
p: .data4 q
q: .data4 6
