/* As much of the C library as the programs here use. */
#define assert(x) ((void)0)
#define static_assert _Static_assert
