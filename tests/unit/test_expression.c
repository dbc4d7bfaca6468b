/* The expression language. */
#include "tests/unit/harness.h"

#include "ncap/expression/expression.h"
#include "support/clock.h"
#include "support/memory.h"

#include <math.h>
#include <string.h>

#define UNKNOWN ((double)NAN)
#define KELVIN .has_units = true, .units.halves[IEEE1451_KELVIN] = 2

static struct operand x = {.good = true, .has_units = true};
static struct operand y = {.good = true, .has_units = true};
static struct operand room = {.value = (double)297.15F, .good = true, KELVIN};
static struct operand hot = {.value = 400, KELVIN};
static struct operand gone = {.value = UNKNOWN};
static struct failure failure;

static const struct operand *find(struct scope *scope, const char *name, struct failure *why)
{
    static const struct {
        const char *name;
        const struct operand *operand;
    } names[] = {{"x", &x},       {"y", &y},     {"lab/air-temperature", &room},
                 {"room", &room}, {"1/2", &hot}, {"hot", &hot},
                 {"gone", &gone}};

    (void)scope;
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(names[i].name, name) == 0) {
            return names[i].operand;
        }
    }
    failure_set(why, "no %s", name);
    return NULL;
}

static struct expression *try_parse(const char *text)
{
    static struct scope scope = {find};

    return expression_parse(text, NULL, &scope, &failure);
}

static struct expression *parse(const char *text)
{
    struct expression *expression = try_parse(text);

    ck_assert_msg(expression != NULL, "%s: %s", text, failure.message);
    return expression;
}

static void check_value(const char *text, double found, double wanted)
{
    ck_assert_msg(isnan(wanted) ? isnan(found) : fabs(found - wanted) < 1e-4, "%s is %g, not %g",
                  text, found, wanted);
}

START_TEST(values_follow_precedence_units_and_three_valued_logic)
{
    static const struct {
        const char *text;
        double value;
    } cases[] = {
        {"1 + 2 * 3 - 4 / 2", 5},
        {"10 - 2 - 3", 5},
        {"-(1 + 2) * -2", 6},
        {"1e3 ms", 1},
        {"0x1041 & 0xF000 == 0x1000", 1},
        {"1.5 & 1", UNKNOWN},
        {"-1 & 1", UNKNOWN},
        {"not 1 == 2", 1},
        {"1 or 0 and 0", 1},
        {"not off and on", 1},
        {"-5 degC", 268.15},
        {"20 % + 5 %", 0.25},
        {"6 K/min * 10 s", 1},
        {"lab/air-temperature == 24 degC", 1},
        {"room above 23 degC", 1},
        {"room > 297.15 K", 0},
        {"room >= 297.15 K", 1},
        {"room below '1/2' - 100 K", 1},
        {"room <= 297 K", 0},
        {"hot - room > 0", 1},
        {"near(room, 25 degC, 1.1 K)", 1},
        {"near(room, 25 degC, 0.9 K)", 0},
        {"3000000017 != 3000000018", 1},
        {"min(2, 3) + max(2, 3) + abs(-4)", 9},
        {"1 / 0", UNKNOWN},
        {"1e308 * 10", UNKNOWN},
        {"gone + 1", UNKNOWN},
        {"gone == gone", UNKNOWN},
        {"not gone", UNKNOWN},
        {"gone and 0", 0},
        {"gone and 1", UNKNOWN},
        {"gone or 1", 1},
        {"gone or 0", UNKNOWN},
        {"min(gone, 1)", UNKNOWN},
        {"if(gone, 1, 2)", UNKNOWN},
        {"if(gone, 2, 2)", 2},
        {"if(known(gone), gone, 7)", 7},
        {"if(1, 5 V, 0)", 5},
        {"good(room)", 1},
        {"good(hot - room)", 0},
        {"good(gone)", 0},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct expression *expression = parse(cases[i].text);
        check_value(cases[i].text, expression_evaluate(expression, 0), cases[i].value);
        expression_free(expression);
    }
}
END_TEST

START_TEST(a_mistake_is_named)
{
    static const char *const cases[][2] = {
        {"", "a value is missing"},
        {"1 +", "a value is missing"},
        {"(1", "a ) is missing"},
        {"1 2", "an operator should come before \"2\""},
        {"x = 1", "write =="},
        {"1 < x < 3", "do not chain"},
        {"x-1", "no x-1"},
        {"'x", "not closed"},
        {"sqrt(4)", "no function \"sqrt\"; there are if, min"},
        {"min(1)", "takes 2 values"},
        {"abs(1, 2)", "takes 1 value"},
        {"1 parsnip", "parsnip"},
        {"1.2.3", "1.2.3"},
        {"1e308 km", "too large"},
        {"room > 20", "needs K, and gets a bare number"},
        {"room > 0", "needs K"},
        {"room + 1 V", "needs K, and gets V"},
        {"held(x, 5)", "needs s"},
        {"room & 1", "needs a bare number"},
        {"room + 1 degC", "write a difference in K"},
        {"abs(hot - room) > 2 degC", "write a difference in K"},
        {"near(room, 20 degC, 1 degC)", "write a difference in K"},
        {"trend(room, 1 s) > 1 K", "needs K/s"},
        {"3 dB * 1 s", "logarithm"},
    };

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        ck_assert_msg(try_parse(cases[i][0]) == NULL, "%s was taken", cases[i][0]);
        ck_assert_msg(strstr(failure.message, cases[i][1]), "%s: %s", cases[i][0], failure.message);
    }
}
END_TEST

static void check_repeated(const char *piece, size_t times, const char *refusal)
{
    struct buffer text = {0};

    for (size_t i = 0; i < times; i++) {
        buffer_add_text(&text, piece);
    }
    buffer_add_text(&text, "1");
    struct expression *expression = try_parse(text.data);
    ck_assert(refusal ? !expression && strstr(failure.message, refusal) : expression != NULL);
    expression_free(expression);
    buffer_free(&text);
}

START_TEST(size_and_nesting_are_limited)
{
    check_repeated("not ", EXPRESSION_MAX_DEPTH - 1, NULL);
    check_repeated("not ", EXPRESSION_MAX_DEPTH, "nested");
    check_repeated("(", 1000, "nested");
    check_repeated("1+", EXPRESSION_MAX_SIZE / 2 - 1, NULL);
    check_repeated("1+", EXPRESSION_MAX_SIZE / 2, "at most 4096");
    check_repeated("1 m * ", 70, "exponent");
}
END_TEST

START_TEST(units_that_come_later_are_checked_then)
{
    struct expression *expression = parse("gone > 5 V");

    gone = (struct operand){.value = 9, KELVIN};
    ck_assert(!expression_check(expression, NULL, &failure));
    ck_assert_double_nan(expression_evaluate(expression, 0));
    gone.has_units = false;
    ck_assert(!expression_check(expression, &room, &failure));
    ck_assert(expression_check(expression, &x, &failure));
    ck_assert_double_eq(expression_evaluate(expression, 0), 1);
    gone.value = UNKNOWN;
    expression_free(expression);
}
END_TEST

static double from_letter(char letter)
{
    return letter == '?' ? UNKNOWN : letter - '0';
}

/* A letter for each 100 ms. */
static const struct {
    const char *text;
    const char *x;
    const char *y;
    const char *result;
} histories[] = {
    {"debounce(x)", "0000111011110?1111", NULL, "???0000000011????1"},
    {"held(x, 0.3 s)", "0111011111?11110", NULL, "0000000011?00010"},
    {"latch(x, y)", "?010?01100", "0000?101?1", "0011101110"},
    {"rose(x)", "1101?1?0?1", NULL, "0001?0?0?1"},
    {"fell(x)", "0010?01?0", NULL, "0001?00?1"},
    {"changed(x)", "223?3?4", NULL, "001?0?1"},
    {"trend(x, 0.2 s) * 0.2 s", "1124444?444", NULL, "??13200???0"},
};

START_TEST(functions_remember)
{
    struct expression *expression = parse(histories[_i].text);
    uint64_t now_ns = 0;

    for (int round = 0; round < 2; round++) {
        for (size_t i = 0; histories[_i].x[i] != '\0'; i++, now_ns += 100 * MILLISECOND_NS) {
            x.value = from_letter(histories[_i].x[i]);
            y.value = histories[_i].y != NULL ? from_letter(histories[_i].y[i]) : 0;
            check_value(histories[_i].result + i, expression_evaluate(expression, now_ns),
                        from_letter(histories[_i].result[i]));
        }
        expression_reset(expression);
    }
    expression_free(expression);
}
END_TEST

START_TEST(a_trend_follows_a_ramp_however_often_it_is_asked)
{
    struct expression *expression = parse("trend(x, 1 s)");

    for (int ms = 0; ms < 5000; ms++) {
        x.value = ms < 2000 ? ms * 0.003 : 6;
        double slope = expression_evaluate(expression, (uint64_t)ms * MILLISECOND_NS);
        if (ms <= 2000 || ms > 3100) {
            check_value("the slope", slope, ms < 1000 ? UNKNOWN : ms <= 2000 ? 3 : 0);
        }
    }
    expression_free(expression);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, values_follow_precedence_units_and_three_valued_logic);
    tcase_add_test(tests, a_mistake_is_named);
    tcase_add_test(tests, size_and_nesting_are_limited);
    tcase_add_test(tests, units_that_come_later_are_checked_then);
    tcase_add_loop_test(tests, functions_remember, 0, (int)COUNT_OF(histories));
    tcase_add_test(tests, a_trend_follows_a_ramp_however_often_it_is_asked);
}
