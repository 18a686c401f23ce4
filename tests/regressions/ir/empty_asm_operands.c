// Each output of empty assembly gets its tied input, in a register or in memory.
// CLANG: ir -O2
// RUN: schedule -O{0,1,2,3} -t vex-{4,8}
// RESULT: 00000087
struct S { short a, b; };
__attribute__((noinline)) unsigned f(unsigned x, long long w, struct S s, char c) {
    unsigned y, u, v, any;
    long long q;
    __asm__("" : "=g"(y) : "0"(x));
    __asm__("" : "+r,m"(y) : : "memory");
    __asm__("" : "=r"(q) : "0"(x));
    __asm__("" : "=r"(u) : "0"(w));
    __asm__("" : "+r"(s), "+&r"(c));
    __asm__("" : "+m"(y), "=r"(v), "=r"(any) : "1"(u), "X"(f), "i"(3));
    __asm__ volatile("" : "=r,r"(v) : "0,0"(v), "r,m"(any));
    return y + (unsigned)q + v + s.b + c;
}
unsigned run(void) { volatile unsigned x = 1; return f(x, 0x500000020, (struct S){7, 5}, 96); }
