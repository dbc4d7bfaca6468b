#include "tests/unit/harness.h"

#include <lib1451/base.h>

START_TEST(an_arena_gives_aligned_zeroed_memory_until_it_is_full)
{
    _Alignas(max_align_t) uint8_t buffer[3 * _Alignof(max_align_t)];
    struct ieee1451_arena arena;

    memset(buffer, 0xAA, sizeof buffer);
    ieee1451_arena_init(&arena, buffer + 1, sizeof buffer - 1);
    uint8_t *first = arena.memory.take(&arena.memory, 1);
    ck_assert_ptr_eq(first, buffer + _Alignof(max_align_t));
    ck_assert_uint_eq(*first, 0);
    ck_assert_ptr_null(arena.memory.take(&arena.memory, SIZE_MAX));
    ck_assert_ptr_null(arena.memory.take(&arena.memory, _Alignof(max_align_t) + 1));
    ck_assert_ptr_nonnull(arena.memory.take(&arena.memory, _Alignof(max_align_t)));
    ck_assert_ptr_null(arena.memory.take(&arena.memory, 1));

    *first = 1;
    arena.memory.clear(&arena.memory);
    ck_assert_ptr_eq(arena.memory.take(&arena.memory, 2 * _Alignof(max_align_t)), first);
    ck_assert_uint_eq(*first, 0);
    ck_assert_ptr_null(arena.memory.take(&arena.memory, 1));
}
END_TEST

START_TEST(the_library_is_of_its_headers_version)
{
    ck_assert_uint_eq(ieee1451_version(), IEEE1451_VERSION);
}
END_TEST

START_TEST(every_error_has_words_and_an_unknown_one_is_safe)
{
    int error = IEEE1451_OK;

    for (; strcmp(ieee1451_error_name((enum ieee1451_error)error), "unknown") != 0; error++) {
        ck_assert_ptr_nonnull(ieee1451_error_text((enum ieee1451_error)error));
    }
    ck_assert_int_gt(error, IEEE1451_ERROR_VERIFY);
    ck_assert_str_eq(ieee1451_error_name(IEEE1451_ERROR_RANGE), "out_of_range");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_arena_gives_aligned_zeroed_memory_until_it_is_full);
    tcase_add_test(tests, the_library_is_of_its_headers_version);
    tcase_add_test(tests, every_error_has_words_and_an_unknown_one_is_safe);
}
