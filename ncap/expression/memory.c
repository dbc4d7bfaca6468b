/* The functions that remember. An unknown argument ends whatever they were timing. */
#include "ncap/expression/node.h"

#include "support/clock.h"
#include "support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define DEFAULT_DEBOUNCE_SECONDS 0.25
#define TREND_SLICES 16

/* The oldest first, at least a slice of the window apart. */
struct trend {
    struct trend_point {
        uint64_t time_ns;
        double value;
    } points[TREND_SLICES + 2];
    size_t count;
};

void recollection_clear(struct recollection *memory)
{
    free(memory->trend);
    *memory = (struct recollection){0};
}

/* Whether the value has been the same for that long. */
static bool is_steady(const struct evaluation *in, double value, double seconds)
{
    struct recollection *memory = in->memory;

    if (!memory->has_past || value != memory->past) {
        memory->has_past = true;
        memory->past = value;
        memory->since_ns = in->now_ns;
    }
    /* Half a nanosecond makes up for the rounding of a decimal time. */
    return (double)(in->now_ns - memory->since_ns) + 0.5 >= seconds * SECOND_NS;
}

static double forget(const struct evaluation *in)
{
    recollection_clear(in->memory);
    return UNKNOWN;
}

double apply_debounce(const struct evaluation *in)
{
    double seconds = in->count > 1 ? in->values[1] : DEFAULT_DEBOUNCE_SECONDS;

    if (isnan(in->values[0]) || isnan(seconds)) {
        return forget(in);
    }
    if (is_steady(in, in->values[0], seconds)) {
        in->memory->has_output = true;
        in->memory->output = in->values[0];
    }
    return in->memory->has_output ? in->memory->output : UNKNOWN;
}

double apply_held(const struct evaluation *in)
{
    if (isnan(in->values[0]) || isnan(in->values[1])) {
        return forget(in);
    }
    bool holds = is_true(in->values[0]);
    return is_steady(in, holds, in->values[1]) && holds;
}

double apply_latch(const struct evaluation *in)
{
    if (is_true(in->values[0]) || is_true(in->values[1])) {
        in->memory->output = is_true(in->values[0]);
    }
    return in->memory->output;
}

static void drop_oldest(struct trend *trend)
{
    trend->count--;
    memmove(trend->points, trend->points + 1, trend->count * sizeof *trend->points);
}

double apply_trend(const struct evaluation *in)
{
    if (isnan(in->values[0]) || !(in->values[1] > 0)) {
        return forget(in);
    }
    if (in->memory->trend == NULL) {
        in->memory->trend = allocate(1, sizeof *in->memory->trend);
    }
    struct trend *trend = in->memory->trend;
    uint64_t window_ns = seconds_to_ns(in->values[1]);

    while (trend->count > 1 && in->now_ns - trend->points[1].time_ns >= window_ns) {
        drop_oldest(trend);
    }
    bool is_due = trend->count == 0 ||
                  in->now_ns - trend->points[trend->count - 1].time_ns >= window_ns / TREND_SLICES;
    if (is_due && trend->count < COUNT_OF(trend->points)) {
        trend->points[trend->count++] = (struct trend_point){in->now_ns, in->values[0]};
    }
    uint64_t age_ns = in->now_ns - trend->points[0].time_ns;
    if (age_ns < window_ns || age_ns == 0) {
        return UNKNOWN;
    }
    return (in->values[0] - trend->points[0].value) * SECOND_NS / (double)age_ns;
}

/* Whether the value differs from the last that was known. */
static bool differs(const struct evaluation *in, double value)
{
    bool is_news = in->memory->has_past && value != in->memory->past;

    in->memory->has_past = true;
    in->memory->past = value;
    return is_news;
}

double apply_rose(const struct evaluation *in)
{
    return differs(in, is_true(in->values[0])) && is_true(in->values[0]);
}

double apply_fell(const struct evaluation *in)
{
    return differs(in, is_true(in->values[0])) && is_false(in->values[0]);
}

double apply_changed(const struct evaluation *in)
{
    return differs(in, in->values[0]);
}
