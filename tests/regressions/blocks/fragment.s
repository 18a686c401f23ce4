## A fragment has no stack pointer.
## RUN: schedule -O1
## REPORT: functions.0.blocks.0.after = 6
## REPORT: totals.blocks = 1
	ldw $r0.2 = 0[$r0.3]
	ldw $r0.4 = 0[$r0.2]
	mpyl $r0.1 = $r0.5, 3
	mpyl $r0.1 = $r0.1, 3
	mpyl $r0.1 = $r0.1, 3
