// With the promise, a load passes the store of the iteration before it. The last pointer is on the stack.
// CLANG: hexagon -O2 -fno-unroll-loops
// RUN: schedule -O{1,2,3} --noalias scale
// OUTPUT: vliwsched: through=r0
// OUTPUT: vliwsched: through=stack+0
// RESULT: 00000d8e
// RUN: check %s %o --noalias scale
// EXIT: 0
// RUN: schedule --noalias scael
// ERROR@*: did you mean 'scale'?
// RUN: schedule --noalias scale --memory strict
// WARNING@*: --noalias has no effect
__attribute__((noinline)) void scale(const int *in, int n, int a, int b, int c, int d, int *out)
{
    for (int i = 0; i < n; i++)
        out[i] = (in[i] * a + b) * c + d;
}

int x[20], y[20];

unsigned run(void)
{
    unsigned sum = 0;
    for (int i = 0; i < 20; i++)
        x[i] = i;
    scale(x, 20, 3, 4, 5, 11, y);
    for (int i = 0; i < 20; i++)
        sum += y[i];
    return sum;
}
