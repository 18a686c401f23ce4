/* Apply each operation of the type REAL to records from the standard input. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

struct operands { REAL a, b; int64_t whole; };
struct results {
    REAL sum, difference, product, quotient, root, from_long, from_unsigned, from_int;
    OTHER converted;
    uint64_t to_long, to_int, tests;
};

int main(void) {
    static struct operands in;
    static struct results out;
    while (fread(&in, sizeof in, 1, stdin)) {
        REAL a = in.a, b = in.b;
        out.sum = a + b, out.difference = a - b, out.product = a * b, out.quotient = a / b;
        out.root = __builtin_elementwise_sqrt(a);
        out.from_long = in.whole, out.from_unsigned = (uint64_t)in.whole;
        out.from_int = (int32_t)in.whole, out.converted = a;
        out.to_long = a > -0x1p63f && a < 0x1p63f ? (int64_t)a : a > 0 && a < 0x1p64f ? (uint64_t)a : 0;
        out.to_int = a > -0x1p31f && a < 0x1p31f ? (int32_t)a : a > 0 && a < 0x1p32f ? (uint32_t)a : 0;
        out.tests = (a < b) | (a <= b) << 1 | (a == b) << 2 | !(a > b) << 3 |
                    __builtin_islessgreater(a, b) << 4 | __builtin_isunordered(a, b) << 5 |
                    __builtin_isnormal(a) << 6 | __builtin_isfpclass(a, 0x14A) << 7;
        fwrite(&out, sizeof out, 1, stdout);
    }
    return 0;
}
