## RUN: run -t no_waiting.toml
## ERROR@*: misaligned address: {{.*}} multiple of 4
.section .text
run::
	ldw $r0.3 = x + 2[$r0.0]
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
.section .data
x: .data4 missing
