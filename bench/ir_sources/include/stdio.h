/* These headers declare the simulator's library, for targets whose C library is not installed. */
#include <stddef.h>
int printf(const char *, ...), sprintf(char *, const char *, ...);
int snprintf(char *, size_t, const char *, ...), puts(const char *), putchar(int);
