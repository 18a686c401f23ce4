/* Minimal freestanding runtime: prints run() and the packets that it took, both in hex, and
   supplies the helpers clang calls.
   Plain and slow on purpose. Everything but __rt_main is weak, so a program may bring its own. */
typedef unsigned u32;
typedef unsigned long long u64;
typedef long long i64;
typedef __SIZE_TYPE__ size_t;
#define WEAK __attribute__((weak))

unsigned run(void);
u32 __rt_packets(void);
int __rt_syscall(int a, const void *b, int c, int number);

static void put_hex(u32 v, char end) {
    char text[9];
    for (int i = 0; i < 8; i++) text[i] = "0123456789abcdef"[v >> (28 - 4 * i) & 15];
    text[8] = end;
    __rt_syscall(1, text, 9, 64);
}

void __rt_main(void) {
    u32 start = __rt_packets(), v = run(), spent = __rt_packets() - start;
    put_hex(v, ' ');
    put_hex(spent, '\n');
}

WEAK void abort(void) { for (;;) __rt_syscall(134, 0, 0, 94); }

WEAK void *memcpy(void *d, const void *s, size_t n) {
    for (size_t i = 0; i < n; i++) ((char *)d)[i] = ((const char *)s)[i];
    return d;
}
WEAK void *memmove(void *d, const void *s, size_t n) {
    if ((size_t)d <= (size_t)s)
        for (size_t i = 0; i < n; i++) ((char *)d)[i] = ((const char *)s)[i];
    else
        while (n--) ((char *)d)[n] = ((const char *)s)[n];
    return d;
}
WEAK void *memset(void *d, int c, size_t n) {
    for (size_t i = 0; i < n; i++) ((char *)d)[i] = (char)c;
    return d;
}
WEAK int memcmp(const void *a, const void *b, size_t n) {
    const unsigned char *p = a, *q = b;
    for (size_t i = 0; i < n; i++)
        if (p[i] != q[i]) return p[i] - q[i];
    return 0;
}
WEAK int bcmp(const void *a, const void *b, size_t n) { return memcmp(a, b, n); }
WEAK size_t strlen(const char *s) {
    size_t n = 0;
    while (s[n]) n++;
    return n;
}
WEAK void *__hexagon_memcpy_likely_aligned_min32bytes_mult8bytes(void *d, const void *s, size_t n) {
    return memcpy(d, s, n);
}

/* Shift-and-subtract division. Dividing by zero gives quotient 0 and remainder n. */
#define DIVISION(U, S, CLZ, w)                                                  \
    static U divmod_##w(U n, U d, U *rem) {                                     \
        U q = 0;                                                                \
        if (d && n >= d)                                                        \
            for (int k = CLZ(d) - CLZ(n); k >= 0; k--)                          \
                if (n >= d << k) n -= d << k, q |= (U)1 << k;                   \
        *rem = n;                                                               \
        return q;                                                               \
    }                                                                           \
    static U abs_##w(S x) { return x < 0 ? -(U)x : (U)x; }                      \
    WEAK U __hexagon_udiv##w##3(U n, U d) { U r; return divmod_##w(n, d, &r); } \
    WEAK U __hexagon_umod##w##3(U n, U d) { U r; divmod_##w(n, d, &r); return r; } \
    WEAK S __hexagon_div##w##3(S n, S d) {                                      \
        U r, q = divmod_##w(abs_##w(n), abs_##w(d), &r);                        \
        return (S)((n ^ d) < 0 ? -q : q);                                       \
    }                                                                           \
    WEAK S __hexagon_mod##w##3(S n, S d) {                                      \
        U r;                                                                    \
        divmod_##w(abs_##w(n), abs_##w(d), &r);                                 \
        return (S)(n < 0 ? -r : r);                                             \
    }
DIVISION(u32, int, __builtin_clz, si)
DIVISION(u64, i64, __builtin_clzll, di)

/* IEEE double division, round to nearest even. */
WEAK double __hexagon_divdf3(double x, double y) {
    const u64 one = 1ULL << 52, inf = 0x7ffULL << 52, top = 1ULL << 63;
    union { double f; u64 u; } a = {x}, b = {y}, out;
    u64 sign = (a.u ^ b.u) & top, n = a.u & ~top, d = b.u & ~top, q = 0;
    if (n > inf || d > inf || (n == d && (n == 0 || n == inf))) q = inf | one >> 1;
    else if (n == inf || d == 0) q = inf;
    else if (n != 0 && d != inf) {
        int en = n >> 52, ed = d >> 52;
        n &= one - 1, d &= one - 1;
        if (en) n |= one; else for (en = 1; n < one; en--) n <<= 1;
        if (ed) d |= one; else for (ed = 1; d < one; ed--) d <<= 1;
        int e = en - ed + 1023;
        if (n < d) n <<= 1, e--;
        for (int i = 0; i < 55; i++, n <<= 1) {   /* 53 bits, guard, sticky */
            q <<= 1;
            if (n >= d) n -= d, q |= 1;
        }
        q |= n != 0;
        for (; e < 1; e++) q = q >> 1 | (q & 1);
        q = (q + 1 + (q >> 2 & 1)) >> 2;
        q = e > 2046 ? inf : q + ((u64)(e - 1) << 52);
    }
    out.u = q | sign;
    return out.f;
}
/* Rounding twice is harmless here: a double has more than twice a float's precision. */
WEAK float __hexagon_divsf3(float x, float y) { return (float)__hexagon_divdf3(x, y); }
