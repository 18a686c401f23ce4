## No other file can define a local label.
## RUN: schedule
f::	c0 goto L0?3 ## ERROR: labels no code
