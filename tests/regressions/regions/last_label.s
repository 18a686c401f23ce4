## A bare function does not lose its last label to the next.
## RUN: schedule
## EXIT: 0
## RUN: schedule %o -O0
## REPORT: functions.0.name = "run"
## REPORT: functions.1.name = "other"
## REPORT: functions.-1.name = "other"
.section .text
run::
	mov $r0.58 = $l0.0
	call $l0.0 = other
	goto end
back:
	mov $l0.0 = $r0.58
	return $r0.1 = $r0.1, 0, $l0.0
end:
	goto back
.section .text
other::
	mov $r0.3 = 1
	return $r0.1 = $r0.1, 0, $l0.0
