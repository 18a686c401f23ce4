## RUN: run -t no_waiting.toml
## ERROR@*: no label is at 0x0000000c
.section .text
run::
	mov $l0.0 = 12
;;
	goto $l0.0
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
