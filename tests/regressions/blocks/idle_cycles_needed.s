## Idle cycles stay if a result needs them.
## RUN: schedule -O1
## REPORT: functions.0.blocks.0.after = 1
## REPORT: functions.0.blocks.1.after = 2
## REPORT: functions.0.blocks.2.after = 1
## REPORT: totals.blocks = 3
	ldw $r0.3 = 0[$r0.3]
;;
A:
;;
;;
;;
B:
	add $r0.3 = $r0.3, 1
;;
