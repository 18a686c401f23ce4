/* Structs by value, bit-fields, packed data, initialisers, variable-length arrays, varargs. */
#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#define NOINLINE __attribute__((noinline))
static volatile int zero;

struct small { char a; short b; };
struct pair { long long a; int b; };
struct big { int n[40]; char tail[3]; };
struct bits { signed a : 3; unsigned b : 11; long long c : 37; unsigned d : 1; };
struct __attribute__((packed)) packed { char a; int b; long long c; const char *name; short d; };
struct list { struct list *next; int value; };
union either { void *pointer; long long number; };

static struct list nodes[3] = {{nodes + 2, 5}, {0, 6}, {nodes + 1, 7}};
struct packed packs[2] = {{1, -2, 0x123456789abc, "first" + 1, -4}, {5, 6, -7, "second", 8}};
struct bits fields = {-3, 1500, -60000000000, 1};

NOINLINE struct small bump(struct small s) { s.a++; s.b -= 300; return s; }
NOINLINE struct pair swap(int pad, struct pair p) { return (struct pair){p.b + pad, (int)(p.a >> 20)}; }
NOINLINE struct big grow(struct big b, int k) { b.n[k] += k; b.tail[2]++; return b; }
NOINLINE static long long number(union either e) { return e.number; }

NOINLINE long long many(int a, long long b, char c, int d, long long e, short f, int g, long long h,
                        unsigned char i, _Bool j)
{
    return a + 2 * b + 3 * c + 4 * d + 5 * e + 6 * f + 7 * g + 8 * h + 9 * i + j;
}

NOINLINE static long long total(const char *kinds, va_list list)
{
    long long sum = 0;
    for (; *kinds; kinds++) {
        sum *= 3;
        if (*kinds == 'i') sum += va_arg(list, int);
        if (*kinds == 'l') sum += va_arg(list, long long);
        if (*kinds == 's') sum += *va_arg(list, char *);
        if (*kinds == 'p') sum += va_arg(list, struct pair).b;
        if (*kinds == 'b') sum += va_arg(list, struct big).n[39];
    }
    return sum;
}

NOINLINE long long twice(const char *kinds, ...)
{
    va_list list, copy;
    va_start(list, kinds);
    va_copy(copy, list);
    long long sum = total(kinds, list) + total(kinds, copy);
    va_end(copy);
    va_end(list);
    return sum;
}

NOINLINE int nested(int n)
{
    int sum = 0;
    for (int turn = 1; turn <= 2; turn++) {
        volatile int values[n + turn];
        for (int i = 0; i < n + turn; i++) values[i] = i * n;
        if (n) sum += nested(n - 1);
        for (int i = 0; i < n + turn; i++) sum += values[i];
    }
    return sum;
}

int main(void)
{
    struct small s = bump((struct small){7, 100});
    struct pair p = swap(1, (struct pair){0x123456789ab, -9});
    struct big b = {{1, 2, [39] = 77}, "ab"}, c = grow(b, 1 + zero);
    printf("%d %d %lld %d %d %d %d\n", s.a, s.b, p.a, p.b, b.n[1], c.n[1], c.tail[2]);
    for (struct list *at = nodes + zero; at; at = at->next) printf("%d\n", at->value);
    for (int i = zero; i < 2; i++) {
        packs[i].b *= 1000003, packs[i].c -= 1ll << 33, fields.a--, fields.b += 900, fields.c /= 7;
        printf("%d %d %lld %s %d\n", packs[i].a, packs[i].b, packs[i].c, packs[i].name, packs[i].d);
        printf("%d %u %lld %u\n", fields.a, fields.b, (long long)fields.c, fields.d);
    }
    printf("%lld\n", many(1, 1ll << 40, 3, -4, -5, -6, 7, -(1ll << 35), 200, 1));
    printf("%lld\n", twice("ilsilpiblii", -1, 1ll << 36, "x", 4, -5ll, p, 6, b, 7ll, 8, 9));
    printf("%d %llx\n", nested(3 + zero), number((union either){.number = 0x1122334455667788 + zero}));
    _Alignas(128) char text[80];
    char *volatile start = text;
    for (int i = 0; i < 4; i++) {
        __builtin_memset(text, '.', 79), text[79] = 0;
        __builtin_memcpy(text + i * 2, "the quick brown fox jumps over the lazy dog", 37 + i + zero);
        __builtin_memmove(text + 4 * i, text + 5 - i / 2, 41 + zero);
        __builtin_memset(text + 50 + i, '0' + i, 21 + zero);
        printf("%s %d\n", text, (int)((uintptr_t)start % 128));
    }
    return 0;
}
