## The report explains a resource bound.
## RUN: schedule -O1
## REPORT: functions.0.blocks.0.after = 11
## REPORT: totals.blocks = 1
## REPORT: functions.0.blocks.0.bound = 11
## REPORT: functions.0.blocks.0.optimal = true
## REPORT: functions.0.blocks.0.limit = "LSU"
## REPORT: functions.0.blocks.0.explanation = "9 loads must issue in cycles 0 to 7, on 1 LSU"
	ldw $r0.10 = 0[$r0.2]
	ldw $r0.11 = 4[$r0.2]
	ldw $r0.12 = 8[$r0.2]
	ldw $r0.13 = 12[$r0.2]
	ldw $r0.14 = 16[$r0.2]
	ldw $r0.15 = 20[$r0.2]
	ldw $r0.16 = 24[$r0.2]
	ldw $r0.17 = 28[$r0.2]
	ldw $r0.18 = 32[$r0.2]
