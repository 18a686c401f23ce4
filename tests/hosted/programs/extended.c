/* The host's long double. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

static volatile long double three = 3;

int main(void) {
    long double third = 1 / three, parsed = strtold("1.000000000000000001e-4000", NULL);
    printf("%.25Lg %La %Le %d\n", third, third * parsed - parsed, parsed, third < 1 / 3.0);
    printf("%.22Lf %.22Lf %a %lld\n", sqrtl(three), logl(three), (double)third,
           (long long)(third * 1e19L));
    return 0;
}
