f::
## vliwsched: off
	c0 add $r0.3 = $r0.3, -1
## vliwsched: on
	c0 cmpne $b0.0 = $r0.3, 0
	c0 br $b0.0, f
	c0 return $r0.1 = $r0.1, 0, $l0.0
