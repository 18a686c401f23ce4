## A slow store delays only loads of its bytes.
## RUN: run --json -t slow_store.toml
## CYCLES: = 3
run::
	stb 4[$r0.1] = $r0.1
;;
	ldw $r0.4 = 0[$r0.1]
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
