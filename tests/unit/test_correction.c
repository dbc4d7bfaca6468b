/* The data models and the correction engine against worked examples. */
#include "tests/unit/harness.h"

#include <lib1451/correction.h>

#include <math.h>

static uint8_t store[128];

/* `floats` holds the boundaries, the offsets and the coefficients. */
static struct ieee1451_teds2_calibration calibration_of(uint8_t inputs, const char *degrees,
                                                        const char *segments, const float *floats,
                                                        size_t size)
{
    struct ieee1451_teds2_calibration calibration = {
        .input_count = inputs,
        .degrees = (const uint8_t *)degrees,
        .segments = (const uint8_t *)segments,
    };
    size_t offsets = 0;

    for (size_t i = 0; i < size / sizeof(float); i++) {
        ieee1451_float_put(store, i, floats[i]);
    }
    for (size_t k = 0; k < inputs; k++) {
        offsets += calibration.segments[k];
    }
    calibration.boundaries.data = store;
    calibration.offsets.data = store + sizeof(float) * (offsets + inputs);
    calibration.coefficients.data = calibration.offsets.data + sizeof(float) * offsets;
    return calibration;
}

START_TEST(values_in_each_model)
{
    static const struct {
        struct ieee1451_data_format format;
        const char *bytes;
        double raw;
    } cases[] = {
        {{IEEE1451_MODEL_INTEGER, 2, 12}, "\x09\xA1", 2465},
        {{IEEE1451_MODEL_INTEGER, 3, 1}, "\0\0\1", 1},
        {{IEEE1451_MODEL_FRACTION, 2, 12}, "\xC0\x10", 1.5 + 1.0 / 2048},
        {{IEEE1451_MODEL_SINGLE, 4, 24}, "\xC0\x20\0\0", -2.5},
        {{IEEE1451_MODEL_DOUBLE, 8, 24}, "\xC0\x04\0\0\0\0\0\0", -2.5},
        {{IEEE1451_MODEL_DOUBLE, 8, 24}, "\0\0\0\0\0\0\0\0", 0},
    };
    uint8_t bytes[8];

    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        const struct ieee1451_data_format *format = &cases[i].format;
        ck_assert(ieee1451_data_is_valid(format));
        ck_assert(ieee1451_data_decode(format, (const uint8_t *)cases[i].bytes) == cases[i].raw);
        ck_assert_int_eq(ieee1451_data_encode(format, cases[i].raw, bytes), IEEE1451_OK);
        ck_assert_mem_eq(bytes, cases[i].bytes, format->length);
    }
}
END_TEST

START_TEST(the_edges_of_a_model)
{
    const struct ieee1451_data_format integer = {IEEE1451_MODEL_INTEGER, 2, 12, 9};
    const struct ieee1451_data_format fraction = {IEEE1451_MODEL_FRACTION, 1, 2};
    uint8_t bytes[] = {0xFF, 0xFF};

    ck_assert_uint_eq(ieee1451_data_size(&integer), 20);
    ck_assert_int_eq(ieee1451_data_encode(&integer, 4095.5, bytes), IEEE1451_ERROR_RANGE);
    ck_assert_int_eq(ieee1451_data_encode(&integer, -0.6, bytes), IEEE1451_ERROR_RANGE);
    ck_assert_int_eq(ieee1451_data_encode(&integer, NAN, bytes), IEEE1451_ERROR_RANGE);
    ck_assert(ieee1451_data_decode(&integer, bytes) == 4095);
    ck_assert(ieee1451_data_decode(&fraction, bytes) == 1.5);
    ck_assert(ieee1451_data_span_of(&fraction).greatest == 1.5);
    ck_assert_int_eq(ieee1451_data_encode(&integer, -0.4, bytes), IEEE1451_OK);
    ck_assert_mem_eq(bytes, "\0\0", 2);
    ck_assert(
        !ieee1451_data_is_valid(&(struct ieee1451_data_format){IEEE1451_MODEL_INTEGER, 1, 9}));
    ck_assert(!ieee1451_data_is_valid(&(struct ieee1451_data_format){IEEE1451_MODEL_SINGLE, 8, 9}));
}
END_TEST

START_TEST(a_boundary_belongs_to_the_segment_above_but_for_the_last)
{
    static const float floats[] = {0, 10, 20, 0, 10, 0, 1, 100, 2};
    static const double cases[][3] = {{-1, -1, 1},  {0, 0, 0},    {9.5, 9.5, 0},
                                      {10, 100, 0}, {20, 120, 0}, {21, 122, 1}};
    struct ieee1451_teds2_calibration steps = calibration_of(1, "\1", "\2", floats, sizeof floats);
    bool outside;

    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        ck_assert(ieee1451_correct(&steps, &cases[i][0], &outside) == cases[i][1]);
        ck_assert(outside == (cases[i][2] != 0));
    }
    ieee1451_correct(&steps, (double[]){20 + 1e-8}, &outside);
    ck_assert(!outside);

    double x = 0;
    ck_assert(ieee1451_correct_inverse(&steps, &x, 0, 110) && fabs(x - 15) < 1e-5);
    ck_assert(!ieee1451_correct_inverse(&steps, &x, 0, 90) && x == 10);
    ck_assert(!ieee1451_correct_inverse(&steps, &x, 0, 500) && x == 20);
}
END_TEST

START_TEST(the_last_input_varies_fastest)
{
    /* 1 + 2 b + 3 b^2 + a (4 + 5 b + 6 b^2), where a = x1 - 1 and b = x2 - 2 */
    static const float floats[] = {0, 9, 0, 9, 1, 2, 1, 2, 3, 4, 5, 6};
    struct ieee1451_teds2_calibration surface =
        calibration_of(2, "\1\2", "\1\1", floats, sizeof floats);
    double inputs[] = {3, 5};
    bool outside;

    ck_assert(ieee1451_correct(&surface, inputs, &outside) == 34 + 2 * 73);
    inputs[1] = 9;
    ck_assert(ieee1451_correct_inverse(&surface, inputs, 1, 180));
    ck_assert(inputs[0] == 3 && fabs(inputs[1] - 5) < 1e-5);
}
END_TEST

START_TEST(the_nearest_answer_wins_even_without_bounds)
{
    static const float floats[] = {-INFINITY, INFINITY, 0, 0, 0, 1};
    struct ieee1451_teds2_calibration square = calibration_of(1, "\2", "\1", floats, sizeof floats);
    double x = -1;

    ck_assert(ieee1451_correct_inverse(&square, &x, 0, 9) && fabs(x + 3) < 1e-5);
    x = 100;
    ck_assert(ieee1451_correct_inverse(&square, &x, 0, 9) && fabs(x - 3) < 1e-5);
    ck_assert(!ieee1451_correct_inverse(&square, &x, 0, -1) && fabs(x) < 1e-3);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, values_in_each_model);
    tcase_add_test(tests, the_edges_of_a_model);
    tcase_add_test(tests, a_boundary_belongs_to_the_segment_above_but_for_the_last);
    tcase_add_test(tests, the_last_input_varies_fastest);
    tcase_add_test(tests, the_nearest_answer_wins_even_without_bounds);
}
