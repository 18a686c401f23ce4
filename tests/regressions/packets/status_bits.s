// Status bits cross no access to usr.
// RUN: schedule -t hexagon-v68 -O1
// ORDER: usr = | sfadd | = usr
// TOGETHER: sfadd | :sat
	r0 = asl(r0,#1)
	usr = r0
	r1 = sfadd(r2,r3)
	r4 = add(r2,r3):sat
	r5 = usr
