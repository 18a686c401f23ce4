/* The second file of control.c. */
#include <stdio.h>

int replaced(void) { return 2; }
__attribute__((constructor(101))) static void earliest(void) { puts("earliest"); }
