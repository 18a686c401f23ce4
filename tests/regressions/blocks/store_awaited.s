## A slow store is awaited if the next block starts with an access.
## RUN: schedule -O1 -t slow_store.toml
## REPORT: functions.0.blocks.0.after = 3
## REPORT: functions.0.blocks.1.after = 3
## REPORT: totals.blocks = 2
	stw 0[$r0.2] = $r0.3
;;
L:
	ldw $r0.4 = 0[$r0.5]
;;
;;
;;
