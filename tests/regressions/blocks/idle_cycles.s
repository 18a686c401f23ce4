## Idle cycles go.
## RUN: schedule -O1
## REPORT: functions.0.blocks.0.after = 1
## REPORT: functions.0.blocks.1.after = 0
## REPORT: functions.0.blocks.2.after = 1
## REPORT: totals.blocks = 3
	mov $r0.3 = 1
;;
A:
;;
;;
;;
B:
	add $r0.3 = $r0.3, 1
;;
