## A slow store stays in flight until the next access.
## RUN: schedule -O1 -t slow_store.toml
## REPORT: functions.0.blocks.0.after = 1
## REPORT: functions.0.blocks.1.after = 5
## REPORT: totals.blocks = 2
## REPORT: functions.0.blocks.0.bound = 1
## REPORT: functions.0.blocks.1.bound = 5
	stw 0[$r0.2] = $r0.3
;;
L:
	add $r0.5 = $r0.5, 1
;;
	add $r0.5 = $r0.5, 1
;;
	ldw $r0.4 = 0[$r0.5]
;;
;;
;;
