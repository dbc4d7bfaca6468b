/* The forms of "expect". */
#include "ncap/scenario/run.h"

#include "teds/show/familiar.h"

#include <math.h>
#include <string.h>

/* On the real clock, the last look comes a little after its time. */
#define LATE_LOOK_NS (50 * MILLISECOND_NS)

static const struct operand condition = {.has_units = true, .units.kind = IEEE1451_UNITS_DIGITAL};

/* Each time follows its words. `second_words` may be NULL. */
static bool refuse_timing(const char *first_words, uint64_t first_ns, const char *second_words,
                          uint64_t second_ns, struct failure *failure)
{
    struct buffer text = {0};

    buffer_add_text(&text, first_words);
    familiar_duration(&text, (double)first_ns / (double)SECOND_NS);
    if (second_words != NULL) {
        buffer_add_text(&text, second_words);
        familiar_duration(&text, (double)second_ns / (double)SECOND_NS);
    }
    failure_set(failure, "%s", text.data);
    buffer_free(&text);
    return false;
}

bool expect_holds(struct run *run, struct cue *cue, struct failure *failure)
{
    double value = 0;

    if (!cue_evaluate(run, cue, &condition, &value, failure)) {
        return false;
    }
    if (cue->step->never) {
        return is_false(value) || fail(failure, "it is true, and should never be");
    }
    return is_true(value) || fail(failure, "it is false");
}

static bool expect_throughout(struct run *run, struct cue *cue, uint64_t end_ns,
                              struct failure *failure)
{
    while (expect_holds(run, cue, failure)) {
        if (run_now_ns(run) >= end_ns) {
            return true;
        }
        if (!run_advance(run, end_ns)) {
            break;
        }
    }
    return false;
}

/* What is unknown or missing may yet come; but it cannot show that nothing happened too early. */
static bool expect_in_time(struct run *run, struct cue *cue, uint64_t start_ns,
                           struct failure *failure)
{
    const struct step *step = cue->step;

    do {
        double value = 0;
        bool is_known = cue_evaluate(run, cue, &condition, &value, failure);
        uint64_t passed_ns = run_now_ns(run) - start_ns;
        bool is_early = passed_ns < step->earliest_ns;

        if (is_known && is_true(value) && passed_ns > step->span_ns + LATE_LOOK_NS) {
            return refuse_timing("it could be seen only after ", passed_ns,
                                 ", which is later than ", step->span_ns, failure);
        }
        if (is_known && is_true(value)) {
            return !is_early ||
                   refuse_timing("it came true after ", passed_ns, ", which is sooner than ",
                                 step->earliest_ns, failure);
        }
        if (!is_known && (is_early || !expression_check(cue->expression, &condition, failure))) {
            return false;
        }
        if (passed_ns >= step->span_ns) {
            return is_known &&
                   refuse_timing("it is still false after ", step->span_ns, NULL, 0, failure);
        }
    } while (run_advance(run, start_ns + step->span_ns));
    return false;
}

bool expect_run(struct run *run, struct cue *cue, struct failure *failure)
{
    uint64_t start_ns = run_now_ns(run);

    readings_refresh(run, cue);
    switch (cue->step->timing) {
    case TIMING_WITHIN:
    case TIMING_BETWEEN:
        return expect_in_time(run, cue, start_ns, failure);
    case TIMING_FOR:
        return expect_throughout(run, cue, run_now_ns(run) + cue->step->span_ns, failure);
    default:
        return expect_holds(run, cue, failure);
    }
}

void expect_explain(struct buffer *out, const struct cue *cue)
{
    const char *relation = NULL;
    struct operand seen;
    struct operand expected;

    if (!expression_sides(cue->expression, &seen, &relation, &expected) || isnan(expected.value)) {
        double value = expression_result(cue->expression)->value;
        const char *known = is_true(value) ? "true" : "false";
        buffer_printf(out, "expected: %s", cue->step->never ? "false" : "true");
        buffer_add_text(out, cue->step->timing == TIMING_BETWEEN ? ", between those times" : "");
        buffer_printf(out, "\nseen:     %s\n", isnan(value) ? "unknown" : known);
        return;
    }
    buffer_printf(out, "expected: %s", cue->step->never ? "never " : "");
    if (strcmp(relation, "==") != 0) {
        buffer_printf(out, "%s ", relation);
    }
    scenario_format(out, &expected, cue->is_hex);
    buffer_add_text(out, cue->step->timing == TIMING_BETWEEN ? ", between those times" : "");
    buffer_add_text(out, "\nseen:     ");
    scenario_format(out, &seen, cue->is_hex);
    buffer_add_byte(out, '\n');
}
