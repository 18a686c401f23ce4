## RUN: run -t no_waiting.toml
## ERROR@*: undefined symbol 'prinf'; did you mean 'printf'
.section .text
run::
	call $l0.0 = prinf
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
