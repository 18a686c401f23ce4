/* Wide and odd integers, overflow checks, bit counting, vectors, and loops of every shape. */
#include <stdint.h>
#include <stdio.h>
#define NOINLINE __attribute__((noinline))
typedef short shorts __attribute__((vector_size(16)));
typedef unsigned char bytes __attribute__((vector_size(16)));
static volatile long long values[] = {0, 1, -1, 77, -2147483648ll, 4294967295, 0x7fedcba987654321};
static volatile int zero;
static unsigned hash;
NOINLINE static void mix(unsigned long long x) { hash = (hash * 33 + (unsigned)x) * 33 + (unsigned)(x >> 32); }

NOINLINE static void pair(long long a, long long b)
{
    long long wide;
    int narrow;
    unsigned _BitInt(100) big = (unsigned _BitInt(100))a * (unsigned long long)b + 12345;
    mix(big >> (b & 63)), mix(big / ((unsigned long long)b | 1)), mix(big % 1000000007);
    mix((long long)((_BitInt(19))a >> 3)), mix((unsigned _BitInt(45))a * (unsigned _BitInt(45))b);
    mix(__builtin_mul_overflow(a, b, &wide)), mix(wide);
    mix(__builtin_add_overflow((int)a, (int)b, &narrow)), mix(narrow);
    mix(a / 10), mix(a % -7), mix((unsigned long long)a / 1000), mix(b ? a / b + a % b : 0);
    mix(__builtin_popcountll(a)), mix(__builtin_clzll(a | 1)), mix(__builtin_ctz((unsigned)a | 1 << 30));
    mix(__builtin_bswap64(a)), mix(__builtin_rotateleft64(a, b)), mix(__builtin_bitreverse16(a));
}

NOINLINE shorts blend(shorts a, shorts b, int k)
{
    shorts c = (a * b >> 2) + (a < b);
    c[k] = b[7 - k];
    return __builtin_shufflevector(c, a, 7, 8, 5, 10, 3, 12, 1, 0);
}

NOINLINE void loops(int *a, short *b, unsigned char *c, int n, int m)
{
    for (int i = 0; i < n; i++) a[i] += b[i] * c[n - i];
    for (int i = n; i >= 0; i -= 2) b[i] = (short)(a[i] / 3);
    for (unsigned i = 1; i <= (unsigned)n; i += 4) c[i] ^= (unsigned char)a[i - 1];
    for (int i = -n; i < m; i += 3) a[i + n] -= i;
    for (int i = 0; i < n; i++) if (c[i] > 100 || b[i] < 0) a[i] = a[i + 1] + 1;
    for (int i = 0; i < n && c[i] != 21; i++) b[i * m % 7]++;
    for (int *p = a; p != a + n; p++) p[1] += *p;
    for (int i = 0; i < m; i++) for (int j = i; j < n; j++) a[j] += b[i * 3 + j];
}

int main(void)
{
    for (int i = 0; i < 7; i++) {
        for (int j = 0; j < 7; j += 2) pair(values[i], values[(i + j) % 7]);
        printf("%08x\n", hash);
    }
    shorts v = {1, -200, 300, 4, 5000, -6, 7, 80};
    for (int k = 0; k < 8; k++) v = blend(v, v + (short)(k * 37 + zero), k), mix(v[k]);
    bytes w = (bytes){250, 3, 9, 100} + (unsigned char)(7 + zero);
    printf("%08x %d\n", hash, __builtin_reduce_max(w) + __builtin_elementwise_add_sat(w, w)[3]);
    static int a[64];
    static short b[64];
    static unsigned char c[64];
    for (int i = 0; i < 64; i++) a[i] = i * i, b[i] = (short)(500 - 41 * i), c[i] = (unsigned char)(i * 7);
    for (int n = zero; n < 44; n += n < 10 ? 1 : 11) {
        loops(a, b, c, n, n % 5);
        for (int i = 0; i < 64; i++) hash = hash * 31 + a[i] + b[i] + c[i];
        printf("%08x\n", hash);
    }
    return 0;
}
