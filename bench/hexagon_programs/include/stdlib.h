/* As much of the C library as the programs here use. */
#include <stddef.h>
#define abs __builtin_abs
