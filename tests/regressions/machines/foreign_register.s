## Only a copy reaches another cluster's register.
## RUN: schedule -t two_clusters.toml
	c1 add $r1.2 = $r0.3, 1   ## WARNING: cluster 1 needs a copy to reach '$r0.3'
;;
