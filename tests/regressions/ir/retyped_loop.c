// A loop narrows an array in place: each store waits for the earlier loads.
// CLANG: ir -O2
// RUN: schedule -O{0,1,2,3} -t vex-{4,8}
// RESULT: 0003a9f7
void *malloc(__SIZE_TYPE__);
__attribute__((noinline)) unsigned narrow(int *wide, short *slim, int *next, int n) {
    unsigned sum = 0;
    for (int i = 0; i < n; i++) {
        sum += wide[next[next[i]]];
        slim[2 * i] = 1;
    }
    return sum;
}
unsigned run(void) {
    static int next[40];
    int *p = malloc(160);
    volatile int n = 40;
    for (int i = 0; i < n; i++) p[i] = 6000, next[i] = i;
    return narrow(p, (short *)p, next, n) + 119;
}
