/* The operators and functions. */
#include "ncap/expression/node.h"

#include "support/memory.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define LARGEST_EXACT_INTEGER 0x1p53

/* A calibration is a few float32 roundings away from what its author wrote. */
#define TOLERANCE (2 * (double)FLT_EPSILON)

bool is_true(double value)
{
    return value != 0 && !isnan(value);
}

bool is_false(double value)
{
    return value == 0;
}

static bool is_whole(double value)
{
    return value == trunc(value);
}

int value_order(double first, double second)
{
    if (fabs(first - second) <= TOLERANCE * fabs(first) && !(is_whole(first) && is_whole(second))) {
        return 0;
    }
    return (first > second) - (first < second);
}

static int order(const struct evaluation *in)
{
    return value_order(in->values[0], in->values[1]);
}

static double equal(const struct evaluation *in)
{
    return order(in) == 0;
}

static double unequal(const struct evaluation *in)
{
    return order(in) != 0;
}

static double less(const struct evaluation *in)
{
    return order(in) < 0;
}

static double at_most(const struct evaluation *in)
{
    return order(in) <= 0;
}

static double greater(const struct evaluation *in)
{
    return order(in) > 0;
}

static double at_least(const struct evaluation *in)
{
    return order(in) >= 0;
}

static double both(const struct evaluation *in)
{
    if (is_false(in->values[0]) || is_false(in->values[1])) {
        return 0;
    }
    return is_true(in->values[0]) && is_true(in->values[1]) ? 1 : UNKNOWN;
}

static double either(const struct evaluation *in)
{
    if (is_true(in->values[0]) || is_true(in->values[1])) {
        return 1;
    }
    return is_false(in->values[0]) && is_false(in->values[1]) ? 0 : UNKNOWN;
}

static double opposite(const struct evaluation *in)
{
    return is_false(in->values[0]);
}

static double add(const struct evaluation *in)
{
    return in->values[0] + in->values[1];
}

static double subtract(const struct evaluation *in)
{
    return in->values[0] - in->values[1];
}

static double multiply(const struct evaluation *in)
{
    return in->values[0] * in->values[1];
}

static double divide(const struct evaluation *in)
{
    return in->values[1] != 0 ? in->values[0] / in->values[1] : UNKNOWN;
}

static double negate(const struct evaluation *in)
{
    return 0 - in->values[0];
}

static bool is_bits(double value)
{
    return value >= 0 && value <= LARGEST_EXACT_INTEGER && is_whole(value);
}

static double mask(const struct evaluation *in)
{
    if (!is_bits(in->values[0]) || !is_bits(in->values[1])) {
        return UNKNOWN;
    }
    return (double)((uint64_t)in->values[0] & (uint64_t)in->values[1]);
}

static double choose(const struct evaluation *in)
{
    if (isnan(in->values[0])) {
        return in->values[1] == in->values[2] ? in->values[1] : UNKNOWN;
    }
    return is_true(in->values[0]) ? in->values[1] : in->values[2];
}

static double least(const struct evaluation *in)
{
    return fmin(in->values[0], in->values[1]);
}

static double greatest(const struct evaluation *in)
{
    return fmax(in->values[0], in->values[1]);
}

static double magnitude(const struct evaluation *in)
{
    return fabs(in->values[0]);
}

static double near(const struct evaluation *in)
{
    return order(in) == 0 || fabs(in->values[0] - in->values[1]) <= in->values[2];
}

static double known(const struct evaluation *in)
{
    return !isnan(in->values[0]);
}

static double good(const struct evaluation *in)
{
    return !isnan(in->values[0]) && in->first_is_good;
}

#define FIRST_FUNCTION "if"

static const struct operation operations[] = {
    {"or", "aa", RESULT_PLAIN, true, either},
    {"and", "aa", RESULT_PLAIN, true, both},
    {"not", "a", RESULT_PLAIN, false, opposite},
    {"==", "mm", RESULT_PLAIN, false, equal},
    {"!=", "mm", RESULT_PLAIN, false, unequal},
    {"<", "mm", RESULT_PLAIN, false, less},
    {"below", "mm", RESULT_PLAIN, false, less},
    {"<=", "mm", RESULT_PLAIN, false, at_most},
    {">", "mm", RESULT_PLAIN, false, greater},
    {"above", "mm", RESULT_PLAIN, false, greater},
    {">=", "mm", RESULT_PLAIN, false, at_least},
    {"&", "pp", RESULT_PLAIN, false, mask},
    {"+", "mm", RESULT_SUM, false, add},
    {"-", "mm", RESULT_DIFFERENCE, false, subtract},
    {"*", "aa", RESULT_PRODUCT, false, multiply},
    {"/", "aa", RESULT_QUOTIENT, false, divide},
    {"negate", "m", RESULT_SUM, false, negate},

    {FIRST_FUNCTION, "amm", RESULT_ALIKE, true, choose},
    {"min", "mm", RESULT_ALIKE, false, least},
    {"max", "mm", RESULT_ALIKE, false, greatest},
    {"abs", "m", RESULT_SUM, false, magnitude},
    {"near", "mmd", RESULT_PLAIN, false, near},
    {"known", "a", RESULT_PLAIN, true, known},
    {"good", "a", RESULT_PLAIN, true, good},
    {"debounce", "mT", RESULT_ALIKE, true, apply_debounce},
    {"held", "at", RESULT_PLAIN, true, apply_held},
    {"latch", "aa", RESULT_PLAIN, true, apply_latch},
    {"trend", "mt", RESULT_RATE, true, apply_trend},
    {"rose", "a", RESULT_PLAIN, false, apply_rose},
    {"fell", "a", RESULT_PLAIN, false, apply_fell},
    {"changed", "a", RESULT_PLAIN, false, apply_changed},
};

const struct operation *operation_find(const char *name, size_t length)
{
    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        if (strlen(operations[i].name) == length && memcmp(operations[i].name, name, length) == 0) {
            return &operations[i];
        }
    }
    return NULL;
}

void operation_list_functions(struct buffer *out)
{
    const struct operation *first = operation_find(FIRST_FUNCTION, strlen(FIRST_FUNCTION));

    for (const struct operation *at = first; at < operations + COUNT_OF(operations); at++) {
        buffer_printf(out, "%s%s", at > first ? ", " : "", at->name);
    }
}
