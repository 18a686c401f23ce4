"""Control flow, liveness, values, aliasing and dependences. The checker keeps its own."""
