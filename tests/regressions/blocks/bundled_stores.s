## Stores that the input bundles together may stay together.
## RUN: schedule -O1 -t vex-8
## REPORT: functions.0.blocks.0.after = 1
## REPORT: totals.blocks = 1
	stw 0[$r0.2] = $r0.4
	stw 0[$r0.3] = $r0.5
;;
	mov $r0.6 = 1
;;
