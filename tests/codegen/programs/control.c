/* Switches, computed gotos, irreducible loops, recursion, function pointers, constructors. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define NOINLINE __attribute__((noinline))
static volatile int zero;
static int started;

__attribute__((constructor)) static void start(void) { started = 41 + zero; }

NOINLINE static int dense(int x, int y)
{
    switch (x) {
    case -2: return y * 3;
    case 0: y += 4; /* falls through */
    case 1: return y ^ 99;
    case 2: return dense(y & 1, x) + 1;
    case 3: case 4: case 5: return y / 3;
    case 7: return -y;
    case 8: return y << 4;
    case 1000: return 5;
    case -70000: return y % 7;
    default: return x;
    }
}

NOINLINE static int wide(long long x)
{
    switch (x) {
    case 0x100000000: return zero + 1;
    case 0x100000001: return zero + 20;
    case 0x100000002: return zero * 3;
    case 0x100000003: return zero - 4;
    case 0x100000005: return zero ^ 55;
    case 1: return 6;
    case -1: return 7;
    }
    return 0;
}

NOINLINE static const char *name(int x)
{
    switch (x) {
    case 0: return "zero";
    case 1: return "one";
    case 2: return "two";
    case 3: return "three";
    }
    return "many";
}

NOINLINE static int threaded(const unsigned char *code)
{
    static const void *const steps[] = {&&stop, &&up, &&twice};
    int value = 1;
    goto *steps[*code++];
up: value += 3; goto *steps[*code++];
twice: value *= 2; goto *steps[*code++];
stop: return value;
}

NOINLINE static void duff(char *to, const char *from, int count)
{
    int n = (count + 3) / 4;
    switch (count % 4) {
    case 0: do { *to++ = *from++;
    case 3: *to++ = *from++;
    case 2: *to++ = *from++;
    case 1: *to++ = *from++; } while (--n > 0);
    }
}

NOINLINE static int rotate(int a, int b, int c, int n)
{
    int last = 0;
    while (n--) { int t = a; last = c; a = b; b = c; c = t; }
    return a + 10 * b + 100 * c + 1000 * last;
}

static int ackermann(int m, int n) { return !m ? n + 1 : ackermann(m - 1, n ? ackermann(m, n - 1) : 1); }
static int (*volatile table[])(int, int) = {dense, ackermann};
static size_t (*volatile length)(const char *) = strlen;
static void *(*volatile cleared)(size_t, size_t) = calloc;

int main(void)
{
    static const unsigned char code[] = {1, 2, 2, 1, 2, 0};
    for (int i = -3; i < 10; i++)
        printf("%d %d %s\n", dense(i, 17 + i), wide(0x100000000 + i) + wide(i), name(i));
    printf("%d %d %d\n", dense(1000, 1), dense(-70000, -20), threaded(code + zero));
    for (int n = 1; n < 7; n++) {
        char *text = cleared(n + 1, 1);
        duff(text, "abcdefgh", n);
        printf("%s %zu %d %d\n", text, length(text), rotate(1, 2, 3, n - 1), table[n & 1](2, n));
        free(text);
    }
    printf("%d\n", started);
    return 0;
}
