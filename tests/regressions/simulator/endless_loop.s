## RUN: run -t no_waiting.toml
## ERROR@*: never ends
.section .text
run::
self:
	goto self
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
