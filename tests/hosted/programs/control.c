/* Calls from the library into the program, and jumps out of them. */
#include <setjmp.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

extern int absent(void) __attribute__((weak));
__attribute__((weak)) int replaced(void) { return 1; }
__attribute__((weak)) int kept = 5;

static jmp_buf escape;
static int comparisons, most = 1000;

static int by_tens(const void *a, const void *b) {
    if (++comparisons > most) longjmp(escape, 7);
    return *(const int *)a / 10 - *(const int *)b / 10;
}

static void farewell(void) { puts("atexit"); }
static void caught(int number) { printf("signal %d\n", number); }
__attribute__((constructor(200))) static void early(void) { puts("early"); }
__attribute__((constructor)) static void late(void) { puts("late"); }
__attribute__((destructor)) static void last(void) { puts("last"); }

/* More values outlive the jump than there are registers, and a loop starts from each. */
#define EACH(DO) DO(a) DO(b) DO(c) DO(d) DO(e) DO(f) DO(g) DO(h) DO(i) DO(j) DO(k) DO(l) DO(m)
__attribute__((noinline)) static void outlive(void) {
#define DRAW(x) const int x = rand() % 100;
#define SHOW(x) printf("%d ", x);
#define COPY(x) int x##x = x;
#define STEP(x) x##x += rand() % 3;
#define SUM(x) +x##x
    EACH(DRAW)
    if (setjmp(escape)) {
        EACH(SHOW)
        return;
    }
    EACH(COPY)
    while (rand() % 8) { EACH(STEP) }
    longjmp(escape, 1 EACH(SUM));
}

/* Together these arrays are larger than the arena, so each jump must free its own. */
__attribute__((noinline)) static void abandon(int size) {
    volatile char bytes[size];
    bytes[size - 1] = 1;
    longjmp(escape, bytes[size - 1]);
}

int main(void) {
    int numbers[40];
    atexit(farewell);
    for (int i = 0; i < 40; i++) numbers[i] = rand() % 100;
    qsort(numbers, 40, sizeof(int), by_tens);
    for (int i = 0; i < 40; i++) printf("%d ", numbers[i] / 10);
    int (*volatile compare)(const char *, const char *) = strcmp;
    char names[][4] = {"two", "one", "six"};
    qsort(names, 3, 4, (int (*)(const void *, const void *))compare);
    printf("\n%s %s %s\n", names[0], names[1], names[2]);

    volatile int turns = 0;
    int code = setjmp(escape);
    printf("setjmp %d after %d\n", code, turns++);
    most = comparisons + 3;
    if (turns < 3) qsort(numbers, 40, sizeof(int), by_tens);
    outlive();
    setjmp(escape);
    if (turns++ < 12) abandon(turns << 17);

    char own[32];
    sprintf(own, "%d %d %g", turns, code, 0.5);
    puts(own);
    signal(SIGINT, caught);
    raise(SIGINT);
    void *block = NULL;
    int failed = posix_memalign(&block, 256, 10);
    void *volatile other = aligned_alloc(4096, 4096);
    div_t parts = div(-numbers[39] / 10, 4);
    printf("%d %d %d %d %d\n", failed, (int)((uintptr_t)block % 256 + (uintptr_t)other % 4096),
           parts.quot, parts.rem, absent ? absent() : replaced() * kept);
    exit(4);
}
