#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>

const char *texts[] = {" 42x", "-0x1Fg", "0x", "017", "zz", "+", "-99999999999999999999999", "-1"};
volatile int bases[] = {0, 10, 16, 36};
volatile unsigned seeds[] = {0, 7, 0xfffffff0u};

int main(void) {
    fprintf(stderr, "not output %d\n", rand());
    for (int i = 0; i < 3; i++) {
        printf("%d ", rand());
        srand(seeds[i]);
    }
    fprintf(stdout, "%d\n", rand());
    for (int i = 0; i < 32; i++) {
        char *end;
        const char *text = texts[i / 4];
        long value = strtol(text, &end, bases[i % 4]);
        printf("%ld %d %llu %d", value, (int)(end - text), strtoull(text, 0, bases[i % 4]), atoi(text));
        putchar('\n');
    }
    for (int c = bases[0] - 1; c < 256; c++) {
        printf("%d%d%d%d%d%d", !isalpha(c), !isdigit(c), !isspace(c), !ispunct(c), !iscntrl(c), !isalnum(c));
        printf(" %d %d,", toupper(c), tolower(c));
    }
    fputs(texts[bases[0]], stdout);
    fwrite("abcdef", 2, 2, stdout);
    return fflush(stdout);
}
