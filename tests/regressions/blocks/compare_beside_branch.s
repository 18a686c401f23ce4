## A branch reads the old value of a condition that its bundle sets, on narrower machines too.
## RUN: schedule -O1 -t {vex-2,single.toml}
## RESULT: 000005dc
.proc
.entry caller, arg()
run::
	mov $r0.3 = 0
	cmpeq $b0.0 = $r0.0, $r0.0
;;
L:
	add $r0.3 = $r0.3, 500
;;
	cmplt $b0.0 = $r0.3, 1000
	br $b0.0, L
;;
.return ret($r0.3:u32)
	return $r0.1 = $r0.1, 0, $l0.0
;;
.endp
