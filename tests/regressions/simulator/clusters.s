## Clusters have their own registers.
## RUN: run --json -t two_clusters.toml
## RESULT: 00000029
run::
	c0 mov $r0.3 = 1
	c1 mov $r1.3 = 40
;;
	c0=c1 mov $r0.4 = $r1.3
;;
;;
	add $r0.3 = $r0.3, $r0.4
;;
	return $r0.1 = $r0.1, 0, $l0.0
;;
