/* Arguments that are wider than the machine's: sizes beyond a word, and those aligned to 16. */
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static volatile size_t huge = (size_t)1 << 60;

__attribute__((noinline)) static void show(const char *format, ...) {
    va_list list;
    va_start(list, format);
    vprintf(format, list);
    va_end(list);
    va_start(list, format);
    int first = va_arg(list, int);
    printf(" %d %Lg\n", first, va_arg(list, long double));
    va_end(list);
}

/* Frames of every size modulo 16 lie between main and the variadic function. */
#define FRAME(words)                                           \
    __attribute__((noinline)) static void frame##words(void) { \
        volatile int room[words] = {words};                    \
        show("%d %Lg %d", room[0], 2.5L, 7);                   \
    }
FRAME(1) FRAME(2) FRAME(3) FRAME(4)

int main(void) {
    frame1(), frame2(), frame3(), frame4();
    char text[8];
    void *volatile block = malloc(huge), *volatile zeros = calloc(huge, huge);
    snprintf(text, huge, "ab%d", !block + !zeros);
    printf("%s %d %zu\n", text, strncmp(text, "ab", huge) > 0, strnlen(text, huge));
    return 0;
}
