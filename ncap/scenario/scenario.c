/* A scenario as a whole: its names, and the checks that need all of it. */
#include "ncap/scenario/line.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

bool fail_at(const struct origin *origin, struct failure *failure)
{
    failure_prefix(failure, "%s:%ld", origin->path, origin->line);
    return false;
}

bool uses_hex(const char *text)
{
    return strcasestr(text, "0x") != NULL;
}

void scenario_format(struct buffer *out, const struct operand *operand, bool also_hex)
{
    double value = operand->value;
    bool is_digital = !operand->has_units || operand->units.kind == IEEE1451_UNITS_DIGITAL;

    operand_format(out, operand);
    if (also_hex && is_digital && value >= 0 && value < (double)INT64_MAX &&
        value == trunc(value)) {
        buffer_printf(out, " (0x%04llX)", (unsigned long long)value);
    }
}

const struct constant *scenario_constant(const struct scenario *scenario, const char *name)
{
    for (size_t i = 0; i < scenario->constant_count; i++) {
        if (strcmp(scenario->constants[i].name, name) == 0) {
            return &scenario->constants[i];
        }
    }
    return NULL;
}

struct block *block_named(const struct blocks *blocks, const char *name)
{
    for (size_t i = 0; i < blocks->count; i++) {
        if (strcmp(blocks->items[i].name, name) == 0) {
            return &blocks->items[i];
        }
    }
    return NULL;
}

size_t scenario_site(const struct scenario *scenario, const char *name, size_t length)
{
    size_t place = 0;

    while (place < scenario->site_count &&
           (strlen(scenario->sites[place].name) != length ||
            memcmp(scenario->sites[place].name, name, length) != 0)) {
        place++;
    }
    return place;
}

/* Frees the names. */
static bool refuse_name(const struct step *step, const char *what, struct buffer *names,
                        struct failure *failure)
{
    failure_set(failure, "there is no \"%s %.60s\"%s%s", what, step->subject,
                names->size > 0 ? "; there are " : "", buffer_text(names));
    buffer_free(names);
    return fail_at(&step->origin, failure);
}

static bool resolve(const struct scenario *scenario, struct step *step, struct failure *failure)
{
    struct buffer names = {0};

    if ((step->kind == STEP_KILL || step->kind == STEP_START) &&
        scenario_site(scenario, step->subject, strlen(step->subject)) == scenario->site_count) {
        for (size_t i = 0; i < scenario->site_count; i++) {
            buffer_printf(&names, "%s\"%s\"", i > 0 ? ", " : "", scenario->sites[i].name);
        }
        return refuse_name(step, "site", &names, failure);
    }
    if (step->kind != STEP_DO) {
        return true;
    }
    step->called = block_named(&scenario->lists, step->subject);
    for (size_t i = 0; step->called == NULL && i < scenario->lists.count; i++) {
        buffer_printf(&names, "%s\"%s\"", i > 0 ? ", " : "", scenario->lists.items[i].name);
    }
    return step->called != NULL || refuse_name(step, "steps", &names, failure);
}

static bool measure(const struct scenario *scenario, struct block *block, unsigned depth,
                    struct failure *failure);

static bool measure_call(const struct scenario *scenario, const struct step *step, unsigned depth,
                         struct failure *failure)
{
    struct block *called = step->called;

    if (called->is_being_measured) {
        failure_set(failure, "the steps \"%.60s\" would do themselves, without end", called->name);
        return fail_at(&step->origin, failure);
    }
    if (depth + called->depth >= SCENARIO_MAX_DEPTH) {
        failure_set(failure, "\"do\" may be nested at most %d deep", SCENARIO_MAX_DEPTH);
        return fail_at(&step->origin, failure);
    }
    return measure(scenario, called, depth + 1, failure);
}

/* Each block is measured once, so that this is quick however much "do" multiplies. */
static bool measure(const struct scenario *scenario, struct block *block, unsigned depth,
                    struct failure *failure)
{
    if (block->total > 0) {
        return true;
    }
    block->is_being_measured = true;
    for (size_t i = 0; i < block->count; i++) {
        struct step *step = &block->steps[i];
        if (!resolve(scenario, step, failure) ||
            (step->called != NULL && !measure_call(scenario, step, depth, failure))) {
            return false;
        }
        block->total++;
        block->checks |= step->kind == STEP_EXPECT || step->refusal != NULL;
        if (step->called != NULL) {
            block->total += step->called->total;
            block->checks |= step->called->checks;
            block->depth =
                step->called->depth < block->depth ? block->depth : step->called->depth + 1;
        }
        if (block->total > SCENARIO_MAX_STEPS) {
            failure_set(failure, "this makes more than %d steps", SCENARIO_MAX_STEPS);
            return fail_at(&step->origin, failure);
        }
    }
    block->is_being_measured = false;
    return true;
}

static bool finish_list(const struct scenario *scenario, struct block *list,
                        struct failure *failure)
{
    if (list->count == 0) {
        failure_set(failure, "no steps follow");
        return fail_at(&list->origin, failure);
    }
    return measure(scenario, list, 0, failure);
}

static bool finish_test(const struct scenario *scenario, struct block *test,
                        struct failure *failure)
{
    if (!finish_list(scenario, test, failure)) {
        return false;
    }
    if (!test->checks) {
        failure_set(failure, "this test checks nothing: give it an expect, or a refused");
        return fail_at(&test->origin, failure);
    }
    const struct step *last = &test->steps[test->count - 1];
    while (last->called != NULL) {
        last = &last->called->steps[last->called->count - 1];
    }
    if (last->timing == TIMING_TO_THE_END) {
        failure_set(failure, "the test ends here, so this would watch nothing; add \"for TIME\"");
        return fail_at(&last->origin, failure);
    }
    return true;
}

bool scenario_finish(struct scenario *scenario, struct failure *failure)
{
    if (scenario->tests.count == 0) {
        return fail(failure, "%s: there are no tests; each begins with a line \"test TITLE\"",
                    scenario->path);
    }
    if (scenario->site_count == 0) {
        return fail(failure,
                    "%s: there is no site to test; write \"site NAME FILE\" here, or in a file "
                    "sites.setup beside it",
                    scenario->path);
    }
    bool ok = measure(scenario, &scenario->before, 0, failure);
    for (size_t i = 0; ok && i < scenario->lists.count; i++) {
        ok = finish_list(scenario, &scenario->lists.items[i], failure);
    }
    for (size_t i = 0; ok && i < scenario->tests.count; i++) {
        ok = finish_test(scenario, &scenario->tests.items[i], failure);
    }
    return ok;
}

static void block_free(struct block *block)
{
    for (size_t i = 0; i < block->count; i++) {
        step_free(&block->steps[i]);
    }
    free(block->steps);
    free(block->name);
}

static void blocks_free(struct blocks *blocks)
{
    for (size_t i = 0; i < blocks->count; i++) {
        block_free(&blocks->items[i]);
    }
    free(blocks->items);
}

void scenario_free(struct scenario *scenario)
{
    for (size_t i = 0; i < scenario->site_count; i++) {
        free(scenario->sites[i].name);
        free(scenario->sites[i].path);
    }
    for (size_t i = 0; i < scenario->constant_count; i++) {
        free(scenario->constants[i].name);
    }
    free(scenario->constants);
    block_free(&scenario->before);
    blocks_free(&scenario->lists);
    blocks_free(&scenario->tests);
    *scenario = (struct scenario){0};
}
