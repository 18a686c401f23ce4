/* Arguments, input, files in the present folder, and the formatted functions. */
#include <errno.h>
#include <fcntl.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static void say(FILE *to, const char *format, ...) {
    char text[80];
    va_list list, again;
    va_start(list, format);
    va_copy(again, list);
    vfprintf(to, format, list);
    printf("%d %s\n", vsnprintf(text, 12, format, again), text);
    va_end(again);
    va_end(list);
}

int main(int argc, char **argv) {
    for (int option; (option = getopt(argc, argv, "vn:")) != -1;)
        printf("option %c %s\n", option, optarg);
    for (int i = optind; i < argc; i++) printf("argument [%s]\n", argv[i]);

    int count, used;
    long big;
    float single;
    double real;
    char word[16], line[40], *rest = NULL;
    size_t room = 0;
    int found = scanf("%d %li,%f %lf %5[a-z]%n", &count, &big, &single, &real, word, &used);
    printf("%d: %d %ld %a %a %s %d\n", found, count, big, single, real, word, used);
    ungetc('!', stdin);
    fputs(fgets(line, sizeof line, stdin), stdout);
    while (getline(&rest, &room, stdin) > 0)
        for (char *token = strtok(rest, " \n"); token; token = strtok(NULL, " \n")) puts(token);
    printf("%d %d %d\n", feof(stdin) + feof_unlocked(stdin), getchar_unlocked(), scanf("%d", &count));
    say(stderr, "%d %8.3f %s %lld %c %g\n", 1, real, "two", 1LL << 40, 'x', 1e-5);

    FILE *file = fopen("first.tmp", "w+");
    fprintf(file, "%05d|%-6.2e|", 42, real);
    fwrite(word, 1, 5, file);
    fseek(file, 2, SEEK_SET);
    found = fscanf(file, "%d|%lg", &count, &real);
    printf("%d %d %g %ld\n", found, count, real, ftell(file));
    fclose(file);
    rename("first.tmp", "kept.txt");
    file = fopen("kept.txt", "a");
    putc_unlocked('\n', file);
    fclose(file);
    int descriptor = open("kept.txt", O_RDONLY);
    lseek(descriptor, -6, SEEK_END);
    fflush(stdout);
    write(1, line, read(descriptor, line, sizeof line));
    if (!fopen("first.tmp", "r")) perror("first.tmp");
    printf("%d %s\n", errno, strerror(ERANGE));
    return 3;
}
