/* Triggers and reads sensors, many to a batch, and corrects what they give. */
#include "private.h"

#include <float.h>
#include <math.h>

static const struct ieee1451_channel *planned(const struct ieee1451_driver *driver, size_t index)
{
    return &driver->channels[driver->work->plan[index] - 1];
}

static enum ieee1451_error check_plan(struct ieee1451_driver *driver)
{
    for (size_t i = 0; i < driver->work->plan_size; i++) {
        const struct ieee1451_channel *channel = planned(driver, i);
        if (channel->flaw != NULL) {
            return lib1451_blame_teds(driver, channel->flaw);
        }
        if (state_of(driver, channel->number)->tainted && ieee1451_channel_is_readable(channel)) {
            return lib1451_refuse(driver, IEEE1451_ERROR_STATE,
                                  "a trigger could apply a write that failed; write again first");
        }
    }
    return IEEE1451_OK;
}

/* Event and sequence sensors stay silent until they are told to run. */
static enum ieee1451_error enable(struct ieee1451_driver *driver,
                                  const struct ieee1451_channel *channel)
{
    struct channel_state *state = state_of(driver, channel->number);
    uint8_t type = channel->teds.type;
    uint8_t command[2] = {0, IEEE1451_COMMAND_ENABLE_SEQUENCE};

    if (type == IEEE1451_EVENT_SENSOR) {
        command[1] = IEEE1451_COMMAND_ENABLE_EVENTS;
    } else if (type != IEEE1451_SEQUENCE_SENSOR && type != IEEE1451_BUFFERED_SEQUENCE_SENSOR) {
        return IEEE1451_OK;
    }
    if (state->enabled) {
        return IEEE1451_OK;
    }
    enum ieee1451_error error = ieee1451_driver_put(driver, IEEE1451_ADDRESS_COMMAND,
                                                    channel->number, command, sizeof command);
    state->enabled = error == IEEE1451_OK;
    driver->fault.uncertain = false;
    return error;
}

/* What one round of the plan takes. */
struct round {
    size_t values;
    size_t raw;
    uint64_t ready_ns; /* wire time from which it may begin */
    uint64_t rest_ns;  /* the longest sampling period */
    uint64_t busy_ns;  /* an estimate of its length */
};

static struct round measure_round(const struct ieee1451_driver *driver)
{
    struct round round = {0};
    uint64_t bytes = 0;

    for (size_t i = 0; i < driver->work->plan_size; i++) {
        const struct ieee1451_channel *channel = planned(driver, i);
        uint64_t ready_ns = state_of(driver, channel->number)->ready_ns;
        uint64_t period_ns = lib1451_nanoseconds(channel->teds.sampling_period);
        round.values += channel->value_count;
        round.raw += raw_size(channel);
        round.ready_ns = ready_ns > round.ready_ns ? ready_ns : round.ready_ns;
        round.rest_ns = period_ns > round.rest_ns ? period_ns : round.rest_ns;
        round.busy_ns += lib1451_nanoseconds(channel->teds.update) +
                         lib1451_nanoseconds(channel->teds.read_setup);
        bytes += IEEE1451_FRAME_HEAD + raw_size(channel);
    }
    round.busy_ns += bytes * 8 * UINT64_C(1000000000) / driver->link->bit_rate;
    return round;
}

static size_t rounds_that_fit(const struct ieee1451_driver_work *work, const struct round *round,
                              size_t wanted)
{
    size_t rounds = work->sample_room / work->plan_size;

    if (round->values > 0 && work->value_room / round->values < rounds) {
        rounds = work->value_room / round->values;
    }
    if (round->raw > 0 && work->raw_room / round->raw < rounds) {
        rounds = work->raw_room / round->raw;
    }
    return wanted < rounds ? wanted : rounds;
}

/* An actuator is in a plan only as a calibration's input: it is read back, never triggered. */
static struct ieee1451_step *add_visit(const struct ieee1451_driver *driver,
                                       const struct ieee1451_channel *channel, bool select,
                                       uint8_t *raw, struct ieee1451_step *step)
{
    if (ieee1451_channel_is_readable(channel)) {
        if (select) {
            *step++ = lib1451_select_step(driver, channel);
        }
        *step++ = lib1451_trigger_step(driver, channel);
        step = lib1451_add_wait(step, lib1451_nanoseconds(channel->teds.read_setup));
    }
    if (channel->value_count > 0) {
        *step++ = lib1451_read_step(driver, IEEE1451_ADDRESS_DATA, channel->number, raw,
                                    raw_size(channel));
    }
    return step;
}

static struct ieee1451_step *add_round(const struct ieee1451_driver *driver, bool is_first,
                                       uint8_t *raw, struct ieee1451_step *step)
{
    size_t count = driver->work->plan_size;

    for (size_t i = 0; i < count; i++) {
        step = add_visit(driver, planned(driver, i), is_first || count > 1, raw, step);
        raw += raw_size(planned(driver, i));
    }
    return step;
}

/*
 * Every batch selects its channel anew: a STIM that was reset in between would take the trigger
 * for all its channels, actuators included. Returns the number of steps.
 */
static size_t build_steps(const struct ieee1451_driver *driver, const struct round *round,
                          const struct ieee1451_scan *scan)
{
    const struct ieee1451_driver_work *work = driver->work;
    uint64_t gap_ns = scan->period_ns > round->busy_ns ? scan->period_ns - round->busy_ns : 0;
    struct ieee1451_step *step = lib1451_wait_until(driver, work->steps, round->ready_ns);

    step = add_round(driver, true, work->raw, step);
    if (scan->rounds > 1) {
        const struct ieee1451_step *model = step;
        step = lib1451_add_wait(step, gap_ns > round->rest_ns ? gap_ns : round->rest_ns);
        step = add_round(driver, false, work->raw + round->raw, step);
        /* Each later round is the one before it, reading into the next stretch of memory. */
        for (size_t left = (scan->rounds - 2) * (size_t)(step - model); left > 0; left--, step++) {
            *step = *model++;
            if (step->kind == IEEE1451_STEP_READ) {
                step->in += round->raw;
            }
        }
    }
    return (size_t)(step - work->steps);
}

static double finite_size(double limit)
{
    return isfinite(limit) ? fabs(limit) : 0;
}

/* Limits and coefficients are float32, so a value at a limit may come out a few bits beyond it. */
enum ieee1451_quality lib1451_judge_values(const struct ieee1451_channel *channel,
                                           const double *values)
{
    double lower = (double)channel->teds.lower_limit;
    double upper = (double)channel->teds.upper_limit;
    double slack = (finite_size(lower) + finite_size(upper)) * 2 * (double)FLT_EPSILON;
    bool has_range = lower < upper || isnan(lower) || isnan(upper);
    enum ieee1451_quality quality = IEEE1451_QUALITY_GOOD;

    for (size_t i = 0; i < channel->value_count; i++) {
        if (!isfinite(values[i])) {
            return IEEE1451_QUALITY_BAD;
        }
        if (has_range && (values[i] < lower - slack || values[i] > upper + slack)) {
            quality = IEEE1451_QUALITY_OUT_OF_RANGE;
        }
    }
    return quality;
}

static enum ieee1451_quality worse(enum ieee1451_quality first, enum ieee1451_quality second)
{
    return first > second ? first : second;
}

static enum ieee1451_quality convert(const struct ieee1451_driver *driver,
                                     const struct ieee1451_channel *channel, const uint8_t *raw,
                                     double *values)
{
    const struct ieee1451_data_format *format = &channel->teds.data;
    enum ieee1451_quality quality = IEEE1451_QUALITY_GOOD;

    for (size_t i = 0; i < channel->value_count; i++) {
        double number = ieee1451_data_decode(format, raw + i * format->length);
        bool outside = false;
        if (!ieee1451_channel_is_readable(channel)) {
            values[i] = (double)channel->teds.lower_limit;
            lib1451_solve(driver, channel, i, number, &values[i]);
            quality = IEEE1451_QUALITY_UNCERTAIN;
        } else if (channel->corrected) {
            quality = worse(quality, lib1451_gather_inputs(driver, channel, i, number));
            values[i] = ieee1451_correct(&channel->calibration, driver->work->inputs, &outside);
        } else {
            values[i] = number;
        }
        quality = worse(quality, outside ? IEEE1451_QUALITY_OUT_OF_RANGE : quality);
    }
    return worse(quality, lib1451_judge_values(channel, values));
}

/* Walks the results of a batch. */
struct harvest {
    const struct ieee1451_step *step;
    const struct ieee1451_step *end; /* of the steps that are known to be done */
    struct ieee1451_sample *sample;
    double *values;
    const uint8_t *raw;
};

/* Moves past the channel's steps. False if they were not all done. */
static bool take_steps(struct harvest *harvest, const struct ieee1451_channel *channel,
                       int64_t *time_ns)
{
    enum ieee1451_step_kind last =
        channel->value_count > 0 ? IEEE1451_STEP_READ : IEEE1451_STEP_TRIGGER;

    while (harvest->step < harvest->end) {
        const struct ieee1451_step *step = harvest->step++;
        if (step->kind == IEEE1451_STEP_TRIGGER) {
            *time_ns = step->time_ns;
        }
        if (step->kind == last) {
            return true;
        }
    }
    return false;
}

static bool harvest_round(struct ieee1451_driver *driver, struct harvest *harvest)
{
    size_t count = driver->work->plan_size;
    struct ieee1451_sample *samples = harvest->sample;
    double *values = harvest->values;

    for (size_t i = 0; i < count; i++) {
        const struct ieee1451_channel *channel = planned(driver, i);
        samples[i] = (struct ieee1451_sample){
            .values = harvest->values,
            .count = channel->value_count,
            .raw = harvest->raw,
            .channel = channel->number,
        };
        if (!take_steps(harvest, channel, &samples[i].time_ns)) {
            return false;
        }
        state_of(driver, channel->number)->latest = &samples[i];
        harvest->values += channel->value_count;
        harvest->raw += raw_size(channel);
    }
    for (size_t i = 0; i < count; i++) {
        const struct ieee1451_channel *channel = planned(driver, i);
        samples[i].quality = convert(driver, channel, samples[i].raw, values);
        values += channel->value_count;
        if (ieee1451_channel_is_readable(channel)) {
            samples[i].sequence = ++state_of(driver, channel->number)->sequence;
        }
    }
    harvest->sample += count;
    return true;
}

enum ieee1451_error lib1451_run_plan(struct ieee1451_driver *driver, struct ieee1451_scan *scan)
{
    struct ieee1451_driver_work *work = driver->work;
    enum ieee1451_error error = check_plan(driver);

    for (size_t i = 0; i < work->plan_size && error == IEEE1451_OK; i++) {
        error = enable(driver, planned(driver, i));
    }
    if (error != IEEE1451_OK || work->plan_size == 0 || scan->rounds == 0) {
        scan->rounds = 0;
        return error;
    }

    struct round round = measure_round(driver);
    scan->rounds = rounds_that_fit(work, &round, scan->rounds);
    size_t count = build_steps(driver, &round, scan);
    error = lib1451_run(driver, work->steps, count);
    for (size_t i = 0; i < work->plan_size; i++) {
        lib1451_note_trigger(driver, planned(driver, i));
    }

    size_t done = error == IEEE1451_OK ? count : driver->fault.link.done;
    struct harvest harvest = {work->steps, work->steps + done, work->samples, work->values,
                              work->raw};
    size_t rounds = 0;
    while (rounds < scan->rounds && harvest_round(driver, &harvest)) {
        rounds++;
    }
    scan->rounds = rounds;
    scan->samples = work->samples;
    scan->sample_count = rounds * work->plan_size;
    return error;
}

enum ieee1451_error ieee1451_driver_scan(struct ieee1451_driver *driver, struct ieee1451_scan *scan)
{
    scan->sample_count = 0;
    for (size_t i = 0; i < scan->channel_count; i++) {
        const struct ieee1451_channel *channel = ieee1451_driver_channel(driver, scan->channels[i]);
        if (channel == NULL || !ieee1451_channel_is_readable(channel)) {
            scan->rounds = 0;
            return lib1451_refuse(driver, IEEE1451_ERROR_NOT_FOUND, "no sensor has that number");
        }
    }
    if (scan->channel_count == 0) {
        scan->rounds = 0;
        return IEEE1451_OK;
    }
    lib1451_plan_sensors(driver, scan->channels, scan->channel_count);
    return lib1451_run_plan(driver, scan);
}

enum ieee1451_error ieee1451_driver_read(struct ieee1451_driver *driver, uint8_t channel,
                                         struct ieee1451_sample *sample)
{
    struct ieee1451_scan scan = {.channels = &channel, .channel_count = 1, .rounds = 1};
    enum ieee1451_error error = ieee1451_driver_scan(driver, &scan);

    if (error == IEEE1451_OK) {
        *sample = *state_of(driver, channel)->latest;
    }
    return error;
}
