/*
 * After "=", an expression; on the next line, what its operands do over time.
 * Anything else is a scenario.
 */
#include "ncap/scenario/scenario.h"
#include "support/clock.h"
#include "support/memory.h"
#include "tests/fuzz/fuzz.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define MOST_MOMENTS 64

/* A name's first letter picks one. */
static struct operand operands[4];

static const struct operand *find(struct scope *scope, const char *name, struct failure *failure)
{
    (void)scope;
    if (name[0] == '_') {
        failure_set(failure, "there is no %s", name);
        return NULL;
    }
    return &operands[(unsigned char)name[0] % COUNT_OF(operands)];
}

static const struct operand *ask(struct scope *scope, const char *name, const char *text,
                                 struct failure *failure)
{
    (void)name;
    return find(scope, text, failure);
}

static void change_operand(struct ieee1451_bytes *moments)
{
    static const double values[] = {0, 1, -1, 0.5, 293.15, 1e19, DBL_MAX, -DBL_MAX, (double)NAN};
    static const struct ieee1451_units units[] = {
        {.kind = IEEE1451_UNITS_DIGITAL},
        {.halves[IEEE1451_KELVIN] = 2},
        {.halves[IEEE1451_SECOND] = 2},
        {.halves[IEEE1451_METRE] = 127, .halves[IEEE1451_SECOND] = -128},
    };
    unsigned choice = fuzz_take_byte(moments);
    unsigned value = fuzz_take_byte(moments);

    operands[choice % COUNT_OF(operands)] = (struct operand){
        .value = value < COUNT_OF(values) ? values[value] : value,
        .good = (choice & 4) == 0,
        .has_units = (choice & 8) == 0,
        .units = units[choice >> 4 & 3],
        .sense = (enum sense)(choice >> 6),
    };
}

/* Notes each value, and how it is shown. */
static void play(struct expression *expression, struct ieee1451_bytes moments, struct buffer *seen)
{
    struct failure failure;
    uint64_t now_ns = 0;

    memset(operands, 0, sizeof operands);
    expression_reset(expression);
    for (int i = 0; i < MOST_MOMENTS && (i == 0 || moments.size > 0); i++) {
        struct operand sides[2];
        const char *relation = NULL;

        change_operand(&moments);
        now_ns += (UINT64_C(1) << fuzz_take_byte(&moments) % 56) - 1;
        bool fits = expression_check(expression, NULL, &failure);
        double value = expression_evaluate(expression, now_ns);
        REQUIRE(isnan(value) || (fits && isfinite(value)));
        buffer_printf(seen, "%a ", isnan(value) ? (double)NAN : value);
        if (fits) {
            scenario_format(seen, expression_result(expression), true);
        }
        if (fits && expression_sides(expression, &sides[0], &relation, &sides[1])) {
            operand_format(seen, &sides[0]);
            operand_format(seen, &sides[1]);
        }
    }
}

static void try_expression(struct ieee1451_bytes input)
{
    struct ieee1451_bytes line = fuzz_take_until(&input, "\n");
    char *text = copy_bytes(line.data, line.size);
    struct scope scope = {find, ask};
    struct buffer first = {0};
    struct buffer again = {0};
    struct failure failure;
    const char *rest = NULL;

    memset(operands, 0, sizeof operands);
    struct expression *whole = expression_parse(text, NULL, &scope, &failure);
    struct expression *start = expression_parse(text, &rest, &scope, &failure);
    REQUIRE((whole != NULL) == (start != NULL && *rest == '\0'));
    if (start != NULL) {
        /* A reset forgets all. */
        play(start, input, &first);
        play(start, input, &again);
        REQUIRE(fuzz_same(buffer_bytes(&first), buffer_bytes(&again)));
    }
    expression_free(whole);
    expression_free(start);
    buffer_free(&first);
    buffer_free(&again);
    free(text);
}

static void try_scenario(struct ieee1451_bytes input)
{
    struct scenario scenario = {0};
    struct failure failure;

    if (scenario_read(&scenario, "a/b.test", input, &failure) &&
        scenario_finish(&scenario, &failure)) {
        for (size_t i = 0; i < scenario.tests.count; i++) {
            REQUIRE(scenario.tests.items[i].total <= SCENARIO_MAX_STEPS);
            REQUIRE(scenario.tests.items[i].depth <= SCENARIO_MAX_DEPTH);
        }
    } else {
        REQUIRE(strncmp(failure.message, "a/b.test:", strlen("a/b.test:")) == 0);
    }
    scenario_free(&scenario);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    if (size > 0 && data[0] == '=') {
        try_expression((struct ieee1451_bytes){data + 1, size - 1});
    } else {
        try_scenario((struct ieee1451_bytes){data, size});
    }
    return 0;
}
