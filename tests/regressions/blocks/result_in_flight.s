## A result stays in flight where the successor allows.
## RUN: schedule -O1
## REPORT: functions.0.blocks.0.after = 1
## REPORT: functions.0.blocks.1.after = 3
## REPORT: totals.blocks = 2
	ldw $r0.4 = 0[$r0.5]
;;
;;
;;
L:
	mpyl $r0.6 = $r0.6, 3
;;
;;
	add $r0.7 = $r0.4, $r0.6
;;
