#include "tests/unit/harness.h"

#include "support/memory.h"
#include "teds/quantity/quantity.h"

#include <math.h>

#define PRODUCT IEEE1451_UNITS_PRODUCT
#define RATIO IEEE1451_UNITS_RATIO
#define SPEED                                                                                      \
    {                                                                                              \
        PRODUCT,                                                                                   \
        {                                                                                          \
            0, 0, 2, 0, -2                                                                         \
        }                                                                                          \
    }
#define FLOW                                                                                       \
    {                                                                                              \
        PRODUCT,                                                                                   \
        {                                                                                          \
            0, 0, 6, 0, -2                                                                         \
        }                                                                                          \
    }
#define PRESSURE                                                                                   \
    {                                                                                              \
        PRODUCT,                                                                                   \
        {                                                                                          \
            0, 0, -2, 2, -4                                                                        \
        }                                                                                          \
    }

static const struct {
    const char *text;
    struct unit expected;
} units[] = {
    {"kPa", {{PRODUCT, {0, 0, -2, 2, -4}}, 1e3}},
    {"psi", {{PRODUCT, {0, 0, -2, 2, -4}}, 6894.757293168}},
    {"cmH2O", {{PRODUCT, {0, 0, -2, 2, -4}}, 98.0665}},
    {" °C ", {{PRODUCT, {[IEEE1451_KELVIN] = 2}}, 1, 273.15}},
    {"deg C", {{PRODUCT, {[IEEE1451_KELVIN] = 2}}, 1, 273.15}},
    {"degrees Celsius", {{PRODUCT, {[IEEE1451_KELVIN] = 2}}, 1, 273.15}},
    {"fahrenheit", {{PRODUCT, {[IEEE1451_KELVIN] = 2}}, 5.0 / 9, 255.372222222}},
    {"degC/min", {{PRODUCT, {0, 0, 0, 0, -2, 0, 2}}, 1.0 / 60}},
    {"m/s²", {{PRODUCT, {0, 0, 2, 0, -4}}, 1}},
    {"m s-2", {{PRODUCT, {0, 0, 2, 0, -4}}, 1}},
    {"gravity", {{PRODUCT, {0, 0, 2, 0, -4}}, 9.80665}},
    {"W/(m^2 K)", {{PRODUCT, {0, 0, 0, 2, -6, 0, -2}}, 1}},
    {"nV/Hz^(1/2)", {{PRODUCT, {0, 0, 4, 2, -5, -2}}, 1e-9}},
    {"rpm", {{PRODUCT, {2, 0, 0, 0, -2}}, M_PI / 30}},
    {"W/sr", {{PRODUCT, {0, -2, 4, 2, -6}}, 1}},
    {"lumen", {{PRODUCT, {0, 2, [IEEE1451_CANDELA] = 2}}, 1}},
    {"%", {{RATIO}, 0.01}},
    {"percent", {{RATIO}, 0.01}},
    {"mV/V", {{RATIO, {0, 0, 4, 2, -6, -2}}, 1e-3}},
    {"(mm/s)/(m/s)", {{RATIO, {0, 0, 2, 0, -2}}, 1e-3}},
    {"log10(mW)", {{IEEE1451_UNITS_LOG, {0, 0, 4, 2, -6}}, 1, -3}},
    {"mph", {SPEED, 0.44704}},
    {"MPH", {SPEED, 0.44704}},
    {"kph", {SPEED, 1 / 3.6}},
    {"ips", {SPEED, 0.0254}},
    {"gal/min", {FLOW, 6.30902e-5}},
    {"gpm", {FLOW, 6.30902e-5}},
    {"lpm", {FLOW, 1e-3 / 60}},
    {"mL/min", {FLOW, 1e-6 / 60}},
    {"cfm", {FLOW, 4.719474e-4}},
    {"mmHg", {PRESSURE, 133.3224}},
    {"inH2O", {PRESSURE, 249.0889}},
    {"mH2O", {PRESSURE, 9806.65}},
    {"mTorr", {PRESSURE, 0.1333224}},
    {"Kilopascals", {PRESSURE, 1e3}},
    {"mil", {{PRODUCT, {0, 0, 2}}, 25.4e-6}},
    {"micron", {{PRODUCT, {0, 0, 2}}, 1e-6}},
    {"kVA", {{PRODUCT, {0, 0, 4, 2, -6}}, 1e3}},
    {"kWh", {{PRODUCT, {0, 0, 4, 2, -4}}, 3.6e6}},
    {"mAh", {{PRODUCT, {0, 0, 0, 0, 2, 2}}, 3.6}},
    {"milligravity", {{PRODUCT, {0, 0, 2, 0, -4}}, 9.80665e-3}},
    {"mg/L", {{PRODUCT, {0, 0, -6, 2}}, 1e-3}},
    {"lb/h", {{PRODUCT, {0, 0, 0, 2, -2}}, 0.45359237 / 3600}},
    {"µstrain", {{RATIO, {0, 0, 2}}, 1e-6}},
    {"%rh", {{RATIO}, 0.01}},
    {"ppm", {{RATIO}, 1e-6}},
    {"Digital", {{IEEE1451_UNITS_DIGITAL}, 1}},
};

START_TEST(units_come_to_si)
{
    const struct unit *expected = &units[_i].expected;
    struct failure failure;
    struct unit unit;

    ck_assert_msg(unit_parse_defining(units[_i].text, &unit, &failure), "%s", failure.message);
    ck_assert_mem_eq(&unit.si, &expected->si, sizeof unit.si);
    ck_assert_double_eq_tol(unit.scale / expected->scale, 1, 1e-6);
    ck_assert_double_eq_tol(unit.offset, expected->offset, 1e-6);
}
END_TEST

static const char *const bad_units[][2] = {
    {"", "not a unit"},
    {"furlongz", "unknown unit"},
    {"m/", "not a unit"},
    {"(m", "not a unit"},
    {"m)", "not a unit"},
    {"m^0.3", "one half"},
    {"m^99", "one half"},
    {"m^(1/0)", "one half"},
    {"W/m K", "ambiguous"},
    {"pH", "ambiguous"},
    {"0 m", "not a unit"},
    {"((((((((((m))))))))))", "not a unit"},
    {"C", "degC"},
    {"F/min", "degF"},
    {"g", "gravity"},
    {"mV/g", "gravity"},
    {"ug/Hz^0.5", "microgravity"},
    {"ft lb", "lbf"},
    {"lb/in^2", "lbf"},
    {"kg/cm2", "kgf"},
    {"oz", "ozf"},
    {"Ton", "tonne"},
    {"psig", "last letter"},
    {"psi(A)", "not a unit"},
    {"Nm3/h", "normal cubic"},
    {"Mbar", "mbar"},
    {"dBm", "log10(mW)"},
    {"ph", "acidity"},
    {"cps", "Hz"},
    {"deg R", "degR"},
    {"sccm", "mL/min"},
    {"ma", "unknown unit"},
    {"pa", "unknown unit"},
    {"V pk", "unknown unit"},
    {"ue", "unknown unit"},
};

START_TEST(bad_units_are_explained)
{
    struct failure failure;
    struct unit unit;

    ck_assert(!unit_parse_defining(bad_units[_i][0], &unit, &failure));
    ck_assert_msg(strstr(failure.message, bad_units[_i][1]) != NULL, "%s", failure.message);
}
END_TEST

struct reading {
    bool (*parse)(const char *text, double *value, struct failure *failure);
    const char *text;
    double value;
    const char *complaint; /* NULL if the text is good */
};

static const struct unit celsius = {.si.halves[IEEE1451_KELVIN] = 2, .scale = 1, .offset = 273.15};

static bool temperature(const char *text, double *value, struct failure *failure)
{
    return quantity_parse(text, &celsius, value, failure);
}

static bool warming(const char *text, double *value, struct failure *failure)
{
    return difference_parse(text, &celsius, value, failure);
}

static bool date(const char *text, double *value, struct failure *failure)
{
    int64_t seconds = 0;
    bool ok = date_parse(text, &seconds, failure);

    *value = (double)seconds;
    return ok;
}

static const struct reading readings[] = {
    {number_parse, " 0,4 ", 0.4},
    {number_parse, "0,125", 0.125},
    {number_parse, "1234,567", 1234.567},
    {number_parse, "−3e2", -300},
    {number_parse, "0x1F", 31},
    {number_parse, "1,000", 0, "ambiguous"},
    {number_parse, "1,000,000", 0, "separators"},
    {number_parse, "1.000,5", 0, "separators"},
    {number_parse, "12 V", 0, "plain number"},
    {number_parse, "nan", 0, "finite"},
    {number_parse, "", 0, "not a number"},
    {temperature, "20", 293.15},
    {temperature, "68°F", 293.15},
    {temperature, "20 K", 20},
    {temperature, "1 000", 0, "separators"},
    {temperature, "20 V", 0, "converts to K"},
    {temperature, "20 C", 0, "write degC"},
    {warming, "0.5", 0.5},
    {warming, "9 degF", 5},
    {duration_parse, "3,6\u00a0µs", 3.6e-6},
    {duration_parse, "2 weeks", 1209600},
    {duration_parse, "-1 s", 0, "negative"},
    {frequency_parse, "2 kHz", 2000},
    {bit_rate_parse, "3 MHz", 3e6},
    {bit_rate_parse, "3 Mbit/s", 3e6},
    {bit_rate_parse, "9.6kbps", 9600},
    {bit_rate_parse, "3 ms", 0, "something else"},
    {date, "2026-01-15", 1768435200},
    {date, "15 Jan 2026", 1768435200},
    {date, "15.01.2026", 1768435200},
    {date, "1/15/2026", 1768435200},
    {date, "2026-01-15T01:30:00+01:00", 1768437000},
    {date, "03/04/2026", 0, "write 2026-04-03 or 2026-03-04"},
    {date, "15/01/26", 0, "not a date"},
    {date, "2026-02-30", 0, "not a date"},
};

START_TEST(text_is_read_or_refused)
{
    const struct reading *reading = &readings[_i];
    struct failure failure = {""};
    double value;
    bool ok = reading->parse(reading->text, &value, &failure);

    ck_assert_msg(ok == (reading->complaint == NULL), "%s: %s", reading->text, failure.message);
    if (reading->complaint == NULL) {
        ck_assert_double_eq_tol(value / reading->value, 1, 1e-12);
    } else {
        ck_assert_msg(strstr(failure.message, reading->complaint) != NULL, "%s", failure.message);
    }
}
END_TEST

static bool measures(const char *one, const char *other)
{
    struct failure failure;
    struct unit given;
    struct unit held;

    ck_assert(unit_parse(one, &given, &failure) && unit_parse(other, &held, &failure));
    return unit_measures(&given, &held.si);
}

START_TEST(only_like_measures_like)
{
    ck_assert(measures("bar", "psi"));
    ck_assert(measures("g", "lb"));
    ck_assert(measures("%", "mV/V"));
    ck_assert(!measures("mm/m", "mV/V"));
    ck_assert(!measures("rad/s", "Hz"));
    ck_assert(!measures("%", "digital"));
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, units_come_to_si, 0, COUNT_OF(units));
    tcase_add_loop_test(tests, bad_units_are_explained, 0, COUNT_OF(bad_units));
    tcase_add_loop_test(tests, text_is_read_or_refused, 0, COUNT_OF(readings));
    tcase_add_test(tests, only_like_measures_like);
}
