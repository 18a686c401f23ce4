## RUN: run -t no_waiting.toml
## ERROR@*: misaligned address: {{.*}} multiple of 2
.section .text
run::
	sth 1[$r0.1] = $r0.1
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
