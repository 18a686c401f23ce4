## RUN: run -t no_waiting.toml
## ERROR@*: undefined symbol 'nowhere'
.section .text
run::
	mov $r0.3 = nowhere + 4
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
