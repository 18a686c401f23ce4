// A 32-tap FIR filter on Q15 samples. It prints the sum of its outputs.
#include <stdint.h>
#include <stdio.h>

enum { TAPS = 32, OUTPUTS = 256 };
int16_t input[OUTPUTS + TAPS], taps[TAPS], output[OUTPUTS];

__attribute__((noinline))
void fir(const int16_t *x, const int16_t *h, int16_t *restrict y, int outputs, int n) {
    for (int i = 0; i < outputs; i++) {
        int32_t sum = 1 << 14;
        for (int k = 0; k < n; k++)
            sum += x[i + k] * h[k];
        y[i] = sum >> 15;
    }
}

int main(void) {
    for (int i = 0; i < OUTPUTS + TAPS; i++)
        input[i] = i * 97 % 2001 * 8;
    for (int k = 0; k < TAPS; k++)
        taps[k] = 1800 - 50 * k;
    fir(input, taps, output, OUTPUTS, TAPS);
    int sum = 0;
    for (int i = 0; i < OUTPUTS; i++)
        sum += output[i];
    printf("%d\n", sum);
}
