## RUN: run -t no_waiting.toml
## ERROR@*: bad address
.section .text
run::
	ldb $r0.3 = x + 100000[$r0.0]
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
.section .data
x: .data4 missing
