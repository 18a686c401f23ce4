## -O0 keeps the order, and only splits and pads.
## RUN: schedule -O0 -t vex-2
## TOGETHER: = 1 | = 2
## ORDER: mov | ldw | add
## OUTPUT: [$r0.5]{{(\s*;;){3}\s*}}add
## PACKETS: = 5
	mov $r0.2 = 1
	mov $r0.3 = 2
	ldw $r0.4 = 0[$r0.5]
;;
	add $r0.6 = $r0.4, 1
;;
