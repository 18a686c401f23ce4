/* Floating point as programs use it: every operator, conversions, and math.h. */
#include <complex.h>
#include <errno.h>
#include <float.h>
#include <math.h>
#include <stdio.h>

static volatile double zero = 0.0, samples[] = {0.1, -2.5, 1e-310, 3e300, 7.0, -0.0};
static volatile long long wide = -9007199254740993LL;

__attribute__((noinline)) static float dot(const float *a, const float *b, int n) {
    float sum = 0;
    for (int i = 0; i < n; i++) sum += a[i] * b[i];
    return sum;
}

__attribute__((noinline)) static void pair(double x, double y) {
    printf("%a %a %a %a %d%d%d%d%d\n", x + y, x - y, x * y, x / y, x < y, x >= y, x == y,
           isunordered(x, y), islessgreater(x, y));
}

int main(void) {
    float a[20], b[20];
    for (int i = 0; i < 20; i++) a[i] = 1.0f / (i + 1), b[i] = samples[0] * i - 1;
    printf("%.9g %.9g\n", dot(a, b, 20), sqrtf(dot(a, a, 20)));
    for (int i = 0; i < 36; i++) pair(samples[i / 6], samples[i % 6]);
    pair(zero / zero, 1 / zero);
    for (int i = 0; i < 6; i++) {
        double x = samples[i], whole, part = modf(x, &whole);
        int power;
        printf("%d %d %d %a %a %a %a\n", fpclassify(x), !!signbit(x), isfinite(x), (float)x,
               floor(x), round(x), fmax(x, 1));
        printf("%a %a %a %a %a\n", sin(x), exp(x), pow(x, 0.3), atan2(x, 2), fmod(x, 0.7));
        printf("%a %a %a ", part, whole, frexp(x, &power));
        printf("%d %a %a\n", power, copysign(2, x), cosf(x));
    }
    printf("%d %lld %u %a %a\n", (int)samples[1], (long long)(samples[1] * 1e15),
           (unsigned)(samples[4] * 5e8), (double)wide, (float)(unsigned long long)wide);
    errno = 0;
    double root = sqrt(samples[1]);
    printf("%f %d %a %ld\n", root, errno == EDOM, sqrt(samples[4]), lround(samples[1]));
    double complex z = samples[1] + samples[4] * I;
    z = cexp(z * z / (z + 1));
    printf("%a %a\n", creal(z), cimag(z));
    return 0;
}
