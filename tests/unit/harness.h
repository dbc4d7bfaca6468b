/* What every Check suite shares. A suite defines add_tests(); the harness has main(). */
#ifndef TESTS_UNIT_HARNESS_H
#define TESTS_UNIT_HARNESS_H

#include <check.h>
#include <stdint.h>

/* Check deprecates its fail(), and support/failure.h has one. Include this header first. */
#undef fail

#define OK(error) ck_assert_int_eq(error, IEEE1451_OK)
#define FAILS(error, code) ck_assert_int_eq(error, IEEE1451_ERROR_##code)

void add_tests(TCase *tests);

/* A seeded generator that gives the same numbers everywhere. Any state is a good seed. */
uint64_t random_next(uint64_t *state);
uint32_t random_below(uint64_t *state, uint32_t bound);

#endif
