/* Numbers as text, against the C library's. */
#include "tests/unit/harness.h"

#include "support/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>

#define ROUNDS 3000

static void expect_as_printf(double number)
{
    for (int digits = 1; digits <= DBL_DIG; digits++) {
        struct buffer out = {0};
        char text[32];

        snprintf(text, sizeof text, "%.*g", digits, number);
        number_add_rounded(&out, number, digits);
        if (strcmp(out.data, text) != 0) {
            ck_abort_msg("%a to %d digits is %s, not %s", number, digits, text, out.data);
        }
        buffer_free(&out);
    }
}

static void expect_with_neighbours(double number)
{
    expect_as_printf(number);
    expect_as_printf(-nextafter(number, 0));
    expect_as_printf(nextafter(number, 2 * number));
}

/* Short decimals fall on ties, and runs of nines carry into a further digit. */
START_TEST(rounding_agrees_with_printf)
{
    uint64_t seed = 1451;

    for (int round = 0; round < ROUNDS; round++) {
        double limit = pow(10, 1 + random_below(&seed, DBL_DIG));
        double scale = pow(10, random_below(&seed, 20));

        expect_with_neighbours((double)(1 + random_next(&seed) % (uint64_t)limit) / scale);
        expect_with_neighbours((limit - random_below(&seed, 7)) / scale);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, rounding_agrees_with_printf);
}
