#include "tests/cross/check.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

void add_tests(TCase *tests);

void cross_run(TCase *tests, void (*test)(int), int first, int end)
{
    for (int turn = first; turn < end; turn++) {
        test(turn);
        tests->cases++;
    }
}

void cross_assert(bool holds, const char *file, int line)
{
    if (!holds) {
        printf("not ok 1 - %s:%d\n", file, line);
        exit(EXIT_FAILURE);
    }
}

int main(void)
{
    const uint16_t one = 1;
    TCase tests = {0};

    printf("1..1\n");
    add_tests(&tests);
    printf("ok 1 - %d cases held on a %zu-bit %s-endian target\n", tests.cases,
           sizeof(void *) * CHAR_BIT, *(const uint8_t *)&one == 1 ? "little" : "big");
    return EXIT_SUCCESS;
}
