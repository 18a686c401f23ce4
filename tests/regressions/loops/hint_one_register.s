## A bad hint is reported.
## RUN: schedule -O3
## REPORT: functions.0.loops.0.reason has "two different registers"
f::
## vliwsched: noalias $r0.5
top:
	ldw $r0.8 = 0[$r0.5]
	add $r0.5 = $r0.5, 4
	cmpne $b0.0 = $r0.8, 0
	br $b0.0, top
	return $r0.1 = $r0.1, 0, $l0.0
