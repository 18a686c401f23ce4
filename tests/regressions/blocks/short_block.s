## A result may pass through a short block.
## RUN: schedule -O1 -t {vex-4,narrow.toml}
## RESULT: 00000008
.proc
.entry caller, arg()
run::
	ldw $r0.4 = q[$r0.0]
;;
A:
	mov $r0.5 = 1
;;
	mov $r0.6 = 2
;;
B:
	add $r0.3 = $r0.4, $r0.6
;;
.return ret($r0.3:u32)
	return $r0.1 = $r0.1, 0, $l0.0
;;
.endp
.section .data
q: .data4 6
