/* The 1451.0 codec, against bytes worked by hand and against itself. */
#include "tests/unit/harness.h"

#include <lib1451/correction.h>
#include <lib1451/teds0.h>

#include <stdlib.h>
#include <string.h>

#define BYTES(text) ((struct ieee1451_bytes){(const uint8_t *)(text), sizeof(text) - 1})
#define VALUE(text) ((struct ieee1451_teds0_tuples){BYTES(text), 1})
#define ROOM 4096
#define MOST_TUPLES 8

START_TEST(a_channel_is_written_as_worked_by_hand)
{
    /* The bytes before the checksum add up to 0x204. */
    static const char expected[] = "\0\0\0\x19"
                                   "\x03\x04\0\x03\x01\x01"
                                   "\x0b\x01\x01"
                                   "\x0c\x06\x32\x01\0\x39\x01\x82"
                                   "\x0e\x04\x3f\x80\0\0"
                                   "\xfd\xfb";
    struct ieee1451_units kelvin = {.halves[IEEE1451_KELVIN] = 2};
    struct ieee1451_teds0_writer out;
    uint8_t room[sizeof expected - 1];

    ieee1451_teds0_start(
        &out, ieee1451_teds0_usual_id(IEEE1451_TEDS0_EDITION_2007, IEEE1451_TEDS0_CHANNEL), room,
        sizeof room);
    ieee1451_teds0_tuple_put_unsigned(&out, IEEE1451_TEDS0_CHANNEL_TYPE, 1);
    ieee1451_teds0_tuple_put_units(&out, IEEE1451_TEDS0_CHANNEL_UNITS, &kelvin,
                                   IEEE1451_TEDS0_UNITS_NESTED);
    ieee1451_teds0_tuple_put_float(&out, IEEE1451_TEDS0_CHANNEL_UPPER_LIMIT, 1);
    ck_assert_int_eq(ieee1451_teds0_finish(&out), IEEE1451_OK);
    ck_assert_mem_eq(room, expected, sizeof room);
}
END_TEST

START_TEST(times_are_read_in_both_editions)
{
    struct ieee1451_teds0_time time;

    ck_assert(ieee1451_teds0_tuple_duration(VALUE("\0\x01\x2a\x05\xf2\0\0\0"),
                                            IEEE1451_TEDS0_EDITION_2024, &time));
    ck_assert(time.seconds == 5 && time.nanoseconds == 0 && !time.negative);
    ck_assert(ieee1451_teds0_tuple_duration(VALUE("\0\0\0\x05\x80\0\0\x07"),
                                            IEEE1451_TEDS0_EDITION_2007, &time));
    ck_assert(time.seconds == 5 && time.nanoseconds == 7 && time.negative);
    ck_assert(ieee1451_teds0_tuple_instant(VALUE("\0\x01\0\0\0\0\0\0\0\x09"), &time));
    ck_assert(time.seconds == 1ULL << 32 && time.nanoseconds == 9);
    ck_assert(!ieee1451_teds0_tuple_instant(VALUE("\0\0\0\0\x7f\0\0\0"), &time));
}
END_TEST

START_TEST(a_name_may_be_bare)
{
    const struct ieee1451_bytes forms[] = {BYTES("\x03\x04\0\x0c\x01\x01\x04\x01\0\x05\x04Oven"),
                                           BYTES("\x03\x04\0\x0c\x01\x01\x04\x01\0Oven"),
                                           BYTES("\x03\x04\0\x0c\x01\x01\x0a\x01\0Oven")};
    struct ieee1451_teds0 teds;

    ck_assert_int_eq(ieee1451_teds0_open_block(forms[_i], &teds), IEEE1451_OK);
    ck_assert_uint_eq(ieee1451_teds0_name(&teds).size, 4);
    ck_assert_mem_eq(ieee1451_teds0_name(&teds).data, "Oven", 4);
}
END_TEST

/* 1 + 2x as LinOnly, and as a general curve whose numbers start from 1. */
static const char linear[] = "\x03\x04\0\x05\x01\x01"
                             "\x14\x0a\x33\x08\x3f\x80\0\0\x40\0\0\0";
static const char general[] = "\x03\x04\0\x05\x01\x01"
                              "\x15\x1b\x28\x02\0\x01\x2b\x01\x01"
                              "\x2c\x0c\x2e\x04\0\0\0\0\x2f\x04\x41\x20\0\0\x2d\x04\0\0\0\0"
                              "\x16\x0e\x32\x02\0\x01\x33\x08\x3f\x80\0\0\x40\0\0\0";

static enum ieee1451_error evaluate(const struct ieee1451_teds0 *teds, double x, double *y)
{
    static _Alignas(max_align_t) uint8_t room[2 * ROOM];
    struct ieee1451_teds0_calibration calibration;
    struct ieee1451_arena arena;
    double inputs[UINT8_MAX] = {x};
    bool outside;

    ieee1451_arena_init(&arena, room, sizeof room);
    enum ieee1451_error error =
        ieee1451_teds0_calibration_decode(teds, &arena.memory, &calibration);
    if (error == IEEE1451_OK) {
        *y = ieee1451_correct(&calibration.curve, inputs, &outside);
    }
    return error;
}

START_TEST(both_methods_give_a_curve)
{
    struct ieee1451_teds0 teds;
    double y = 0;

    ck_assert_int_eq(ieee1451_teds0_open_block(_i ? BYTES(linear) : BYTES(general), &teds), 0);
    ck_assert_int_eq(evaluate(&teds, 3, &y), IEEE1451_OK);
    ck_assert_double_eq(y, 7);
}
END_TEST

/* Reads a copy of exactly that size in every way, for the sanitizers to watch. */
static enum ieee1451_error read_all(const uint8_t *bytes, size_t size)
{
    uint8_t *copy = memcpy(malloc(size + (size == 0)), bytes, size);
    struct ieee1451_teds0_text text;
    struct ieee1451_teds0_time time;
    struct ieee1451_teds0_tuple tuple;
    struct ieee1451_units units;
    struct ieee1451_teds0 teds;
    double y;

    enum ieee1451_error error =
        ieee1451_teds0_open_block((struct ieee1451_bytes){copy, size}, &teds);
    if (error != IEEE1451_ERROR_UNSUPPORTED) {
        evaluate(&teds, 1, &y);
        ieee1451_teds0_text_decode(&teds, 0, &text);
        ck_assert_uint_le(ieee1451_teds0_name(&teds).size, size);
        while (ieee1451_teds0_tuple_next(&teds.tuples, &tuple)) {
            ieee1451_teds0_tuple_units(tuple.value, &units);
            ieee1451_teds0_tuple_instant(tuple.value, &time);
        }
        ck_assert_int_eq(teds.tuples.bytes.size == 0, error == IEEE1451_OK);
    }
    free(copy);
    return error;
}

START_TEST(a_damaged_calibration_is_read_within_its_bytes)
{
    uint64_t seed = 1;

    for (int round = 0; round < 5000; round++) {
        uint8_t bytes[sizeof general - 1];
        memcpy(bytes, general, sizeof bytes);
        bytes[random_below(&seed, sizeof bytes)] = (uint8_t)random_below(&seed, 64);
        read_all(bytes, sizeof bytes - (round % 2 ? random_below(&seed, sizeof bytes) : 0));
    }
}
END_TEST

static void check_round_trip(uint64_t *seed)
{
    struct ieee1451_teds0_id id =
        ieee1451_teds0_usual_id(1 + random_below(seed, 2), IEEE1451_TEDS0_META);
    struct ieee1451_teds0_writer out;
    struct ieee1451_teds0_tuple tuple;
    struct ieee1451_teds0 teds;
    size_t sizes[MOST_TUPLES];
    uint8_t noise[300];
    uint8_t room[ROOM];
    bool fits = true;

    for (size_t i = 0; i < sizeof noise; i++) {
        noise[i] = (uint8_t)random_next(seed);
    }
    id.tuple_length = (uint8_t)(1 + random_below(seed, 10));
    ieee1451_teds0_start(&out, id, room, sizeof room);
    for (size_t i = 0; i < MOST_TUPLES; i++) {
        sizes[i] = random_below(seed, random_below(seed, 4) == 0 ? sizeof noise : 12);
        fits = fits && (id.tuple_length > 1 || sizes[i] <= UINT8_MAX);
        ieee1451_teds0_tuple_put(&out, noise[i], (struct ieee1451_bytes){noise, sizes[i]});
    }
    ck_assert_int_eq(ieee1451_teds0_finish(&out), fits ? IEEE1451_OK : IEEE1451_ERROR_LENGTH);
    if (!fits) {
        return;
    }
    ck_assert_int_eq(ieee1451_teds0_open((struct ieee1451_bytes){room, out.size}, &teds), 0);
    ck_assert_mem_eq(&teds.id, &id, sizeof id);
    for (size_t i = 0; i < MOST_TUPLES; i++) {
        ck_assert(ieee1451_teds0_tuple_next(&teds.tuples, &tuple));
        ck_assert(tuple.type == noise[i] && tuple.value.bytes.size == sizes[i]);
        ck_assert_mem_eq(tuple.value.bytes.data, noise, sizes[i]);
    }
    /* Only a cut between tuples leaves a data block. */
    size_t whole = 0;
    for (size_t size = 0; size <= out.size - 6; size++) {
        whole += read_all(room + IEEE1451_TEDS_LENGTH_SIZE, size) == IEEE1451_OK;
    }
    ck_assert_uint_eq(whole, MOST_TUPLES + 1);
}

START_TEST(tuples_of_any_length_come_back)
{
    uint64_t seed = 1451;

    for (int round = 0; round < 60; round++) {
        check_round_trip(&seed);
    }
}
END_TEST

START_TEST(units_come_back_and_a_short_buffer_is_refused)
{
    struct ieee1451_teds0_id id =
        ieee1451_teds0_usual_id(IEEE1451_TEDS0_EDITION_2024, IEEE1451_TEDS0_CHANNEL);
    uint64_t seed = 2024;

    for (int round = 0; round < 300; round++) {
        struct ieee1451_units units = {.kind = (uint8_t)random_below(&seed, 6)};
        size_t capacity = 1 + random_below(&seed, 60);
        uint8_t *room = malloc(capacity);
        struct ieee1451_teds0_writer out;
        struct ieee1451_units back;
        struct ieee1451_teds0 teds;
        for (size_t i = 0; i < IEEE1451_BASE_UNITS; i++) {
            units.halves[i] = (int8_t)((int)random_below(&seed, 5) - 2);
        }
        ieee1451_teds0_start(&out, id, room, capacity);
        ieee1451_teds0_tuple_put_units(&out, IEEE1451_TEDS0_CHANNEL_UNITS, &units, round % 3);
        enum ieee1451_error error = ieee1451_teds0_finish(&out);
        ck_assert_int_eq(error, out.size > capacity ? IEEE1451_ERROR_NO_SPACE : IEEE1451_OK);
        if (error == IEEE1451_OK) {
            ck_assert_int_eq(ieee1451_teds0_open((struct ieee1451_bytes){room, out.size}, &teds),
                             0);
            ck_assert(
                ieee1451_teds0_tuple_units(ieee1451_teds0_tuple_find(teds.tuples, 12), &back));
            ck_assert_mem_eq(&back, &units, sizeof units);
        }
        free(room);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_channel_is_written_as_worked_by_hand);
    tcase_add_test(tests, times_are_read_in_both_editions);
    tcase_add_loop_test(tests, a_name_may_be_bare, 0, 3);
    tcase_add_loop_test(tests, both_methods_give_a_curve, 0, 2);
    tcase_add_test(tests, a_damaged_calibration_is_read_within_its_bytes);
    tcase_add_test(tests, tuples_of_any_length_come_back);
    tcase_add_test(tests, units_come_back_and_a_short_buffer_is_refused);
}
