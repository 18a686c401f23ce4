/* The second file of control.c. */
#include <stdarg.h>
#include <stdio.h>

int replaced(void) { return 2; }
__attribute__((constructor(101))) static void earliest(void) { puts("earliest"); }

int sprintf(char *text, const char *format, ...) {
    va_list list;
    va_start(list, format);
    *text = '!';
    int length = vsnprintf(text + 1, 30, format, list);
    va_end(list);
    return length;
}
