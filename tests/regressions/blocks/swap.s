## A swap, which has no right order, runs on a single-issue machine.
## RUN: schedule -O1 -t single.toml
## RESULT: 00000001
.proc
.entry caller, arg()
run::
	mov $r0.3 = 1
	mov $r0.4 = 2
;;
	mov $r0.3 = $r0.4
	mov $r0.4 = $r0.3
;;
	sub $r0.3 = $r0.3, $r0.4
;;
.return ret($r0.3:u32)
	return $r0.1 = $r0.1, 0, $l0.0
;;
.endp
