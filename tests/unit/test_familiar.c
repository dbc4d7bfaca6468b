#include "tests/unit/harness.h"

#include "support/memory.h"
#include "teds/show/familiar.h"

static const struct ieee1451_units kelvin = {.halves[IEEE1451_KELVIN] = 2};
static struct buffer text;

static void expect(const char *expected)
{
    ck_assert_str_eq(buffer_text(&text), expected);
    buffer_free(&text);
}

START_TEST(ranges)
{
    const struct {
        struct ieee1451_units units;
        float lower;
        float upper;
        const char *text;
    } cases[] = {
        {kelvin, 273.15F, 373.15F, "0 to 100 °C"},
        {kelvin, 233.15F, 293.15F, "-40 to 20 °C"},
        {kelvin, 4.2F, 300, "4.2 to 300 K"},
        {{IEEE1451_UNITS_RATIO}, 0, 1, "0 to 100 %"},
        {{IEEE1451_UNITS_RATIO}, 0.0004F, 0.005F, "400 to 5000 ppm"},
        {{IEEE1451_UNITS_RATIO, {0, 0, 4, 2, -6, -2}}, -0.002F, 0.002F, "-2 to 2 mV/V"},
        {{IEEE1451_UNITS_PRODUCT, {0, 0, -2, 2, -4}}, 0, 101325, "0 to 101.325 kPa"},
        {{IEEE1451_UNITS_PRODUCT, {0, 0, 0, 2}}, 0, 0.5F, "0 to 500 g"},
        {{IEEE1451_UNITS_PRODUCT, {0, 0, 2, 0, -4}}, -0.1F, 9810, "-0.1 to 9810 m/s^2"},
        {{IEEE1451_UNITS_DIGITAL}, 0, 65535, "0 to 65535"},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        familiar_range(&text, &cases[i].units, cases[i].lower, cases[i].upper);
        expect(cases[i].text);
    }
}
END_TEST

START_TEST(only_the_digits_that_mean_something)
{
    struct familiar_unit celsius = familiar_unit_for(&kelvin, 273.15, 373.15);

    familiar_quantity(&text, &celsius, 314.7186, 0.39);
    expect("41.6 °C");
    familiar_number(&text, &celsius, 273.149, 0.1);
    expect("0");
    familiar_duration(&text, 1e-3F);
    expect("1 ms");
    familiar_duration(&text, 365 * 86400);
    expect("365 d");
    familiar_bit_rate(&text, 3e6);
    expect("3 Mbit/s");
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, ranges);
    tcase_add_test(tests, only_the_digits_that_mean_something);
}
