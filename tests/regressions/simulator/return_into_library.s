## RUN: run -t no_waiting.toml
## ERROR@*: returns into the library
.section .text
run::
	mov $l0.0 = abs
;;
	goto abs
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
