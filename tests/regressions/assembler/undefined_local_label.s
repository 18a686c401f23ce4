// No other file can define a local label.
// RUN: schedule
f:	r0 = #1
	jump .Lgone // ERROR: labels no code
