/* Hashes prefixes of a buffer with each of xxHash's algorithms, at the lengths where they switch. */
#define XXH_INLINE_ALL
#define XXH_VECTOR 0 /* no processor's own vector instructions */
#include <stdio.h>
#include <xxhash.h>

static unsigned char buffer[2304];
static volatile unsigned lengths[] = {0, 1, 3, 4, 8, 9, 16, 17, 33, 128, 129, 240, 241, 1025, 2300};

int main(void)
{
    unsigned state = 1;
    for (unsigned i = 0; i < sizeof buffer; i++)
        buffer[i] = (unsigned char)((state = state * 1664525u + 1013904223u) >> 24);
    for (unsigned i = 0; i < sizeof lengths / sizeof *lengths; i++) {
        const unsigned char *data = buffer + i % 4;
        unsigned n = lengths[i];
        XXH128_hash_t wide = XXH3_128bits_withSeed(data, n, i);
        printf("%4u %08x %016llx %016llx %016llx%016llx\n", n, (unsigned)XXH32(data, n, i),
               (unsigned long long)XXH64(data, n, i), (unsigned long long)XXH3_64bits(data, n),
               (unsigned long long)wide.high64, (unsigned long long)wide.low64);
    }
    return 0;
}
