## RUN: run -t no_waiting.toml
## ERROR@*: misaligned
.section .text
run::
	ldw $r0.3 = 0[$r0.1]
	add $r0.1 = $r0.1, 2
;;
	ldw $r0.3 = 0[$r0.1]
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
