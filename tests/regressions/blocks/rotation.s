## A rotation of three registers runs on a machine that issues two.
## RUN: schedule -O1 -t vex-2
## RESULT: 00000241
.proc
.entry caller, arg()
run::
	mov $r0.3 = 1
	mov $r0.4 = 2
;;
	mov $r0.5 = 4
;;
	mov $r0.3 = $r0.4
	mov $r0.4 = $r0.5
	mov $r0.5 = $r0.3
;;
	sh4add $r0.3 = $r0.3, $r0.4
;;
	sh4add $r0.3 = $r0.3, $r0.5
;;
.return ret($r0.3:u32)
	return $r0.1 = $r0.1, 0, $l0.0
;;
.endp
