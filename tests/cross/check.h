/*
 * As much of Check as the core's fixed-byte suites use, for targets that have no build of it.
 * A case runs as it is added, and the first failure ends the program.
 */
#ifndef TESTS_CROSS_CHECK_H
#define TESTS_CROSS_CHECK_H

#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

typedef struct {
    int cases;
} TCase;

void cross_run(TCase *tests, void (*test)(int), int first, int end);
void cross_assert(bool holds, const char *file, int line);

#define START_TEST(name) static void name(int _i __attribute__((unused)))
#define END_TEST

#define tcase_add_test(tests, test) cross_run(tests, test, 0, 1)
#define tcase_add_loop_test(tests, test, first, end) cross_run(tests, test, first, (int)(end))

#define ck_assert(holds) cross_assert(holds, __FILE__, __LINE__)
#define ck_assert_msg(holds, ...) ck_assert(holds)
#define ck_assert_int_eq(x, y) ck_assert((intmax_t)(x) == (intmax_t)(y))
#define ck_assert_uint_eq(x, y) ck_assert((uintmax_t)(x) == (uintmax_t)(y))
#define ck_assert_uint_le(x, y) ck_assert((uintmax_t)(x) <= (uintmax_t)(y))
#define ck_assert_uint_lt(x, y) ck_assert((uintmax_t)(x) < (uintmax_t)(y))
#define ck_assert_double_eq_tol(x, y, tolerance) ck_assert(fabs((x) - (y)) < (tolerance))
#define ck_assert_str_eq(x, y) ck_assert(strcmp(x, y) == 0)
#define ck_assert_mem_eq(x, y, size) ck_assert(memcmp(x, y, size) == 0)

#endif
