/* Sets an actuator: exactly once, or not at all, or with word that it is uncertain. */
#include "private.h"

#include <float.h>
#include <math.h>

/* Limits are float32, so the value is compared as one. A limit that is NaN does not apply. */
static bool within_limits(const struct ieee1451_channel *channel, double value)
{
    if (!isfinite(value) || fabs(value) > (double)FLT_MAX) {
        return false;
    }
    float narrow = (float)value;
    return !(narrow < channel->teds.lower_limit) && !(narrow > channel->teds.upper_limit);
}

bool ieee1451_channel_takes(const struct ieee1451_channel *channel, double value)
{
    uint8_t code[UINT8_MAX];

    return within_limits(channel, value) &&
           (channel->corrected || channel->flaw != NULL ||
            ieee1451_data_encode(&channel->teds.data, value, code) == IEEE1451_OK);
}

static enum ieee1451_error check_request(struct ieee1451_driver *driver,
                                         const struct ieee1451_channel *channel,
                                         const double *values, size_t count)
{
    if (channel == NULL) {
        return lib1451_refuse(driver, IEEE1451_ERROR_NOT_FOUND, "no channel has that number");
    }
    if (!ieee1451_channel_is_writable(channel)) {
        return lib1451_refuse(driver, IEEE1451_ERROR_READ_ONLY, "the channel is a sensor");
    }
    if (channel->flaw != NULL) {
        return lib1451_blame_teds(driver, channel->flaw);
    }
    if (count != channel->value_count) {
        return lib1451_refuse(driver, IEEE1451_ERROR_ARGUMENT, "the number of values is wrong");
    }
    for (size_t i = 0; i < count; i++) {
        if (!within_limits(channel, values[i])) {
            return lib1451_refuse(driver, IEEE1451_ERROR_RANGE, NULL);
        }
    }
    return IEEE1451_OK;
}

/* A general transducer's calibration is taken to run from raw to physical, as a sensor's does. */
static bool raw_for(const struct ieee1451_driver *driver, const struct ieee1451_channel *channel,
                    size_t index, double value, double *raw)
{
    bool outside = false;

    if (!channel->corrected) {
        *raw = value;
        return true;
    }
    if (ieee1451_channel_is_readable(channel)) {
        *raw = 0;
        return lib1451_solve(driver, channel, index, value, raw);
    }
    enum ieee1451_quality inputs = lib1451_gather_inputs(driver, channel, index, value);
    *raw = ieee1451_correct(&channel->calibration, driver->work->inputs, &outside);
    return inputs != IEEE1451_QUALITY_BAD;
}

static double value_for(const struct ieee1451_driver *driver,
                        const struct ieee1451_channel *channel, size_t index, double raw,
                        double wanted)
{
    bool outside = false;

    if (channel->corrected && ieee1451_channel_is_readable(channel)) {
        lib1451_gather_inputs(driver, channel, index, raw);
        return ieee1451_correct(&channel->calibration, driver->work->inputs, &outside);
    }
    lib1451_solve(driver, channel, index, raw, &wanted);
    return wanted;
}

void ieee1451_driver_limit(struct ieee1451_driver *driver, uint8_t channel, double least,
                           double greatest)
{
    if (ieee1451_driver_channel(driver, channel) != NULL) {
        struct channel_state *state = state_of(driver, channel);
        state->least = least;
        state->greatest = greatest;
        state->limited = isfinite(least) || isfinite(greatest);
    }
}

/* Tries the nearest code, and then those on either side of it. */
static bool encode_within_limits(const struct ieee1451_driver *driver,
                                 const struct ieee1451_channel *channel, size_t index,
                                 double wanted, uint8_t *code)
{
    static const signed char shifts[] = {0, -1, 1};
    const struct ieee1451_data_format *format = &channel->teds.data;
    const struct channel_state *state = state_of(driver, channel->number);
    double nearest = ieee1451_data_decode(format, code);
    double step = ieee1451_data_span_of(format).step;

    for (size_t i = 0; i < sizeof shifts; i++) {
        double raw = nearest + shifts[i] * step;
        double value = value_for(driver, channel, index, raw, wanted);
        double slack = fabs(value) * 4 * (double)FLT_EPSILON;
        if (value + slack >= state->least && value - slack <= state->greatest &&
            ieee1451_data_encode(format, raw, code) == IEEE1451_OK) {
            return true;
        }
    }
    return false;
}

/* With `codes` NULL it only tries, so that a refusal leaves the last applied codes alone. */
static bool encode(const struct ieee1451_driver *driver, const struct ieee1451_channel *channel,
                   const double *values, uint8_t *codes)
{
    const struct ieee1451_data_format *format = &channel->teds.data;
    uint8_t trial[UINT8_MAX];

    for (size_t i = 0; i < channel->value_count; i++) {
        uint8_t *code = codes != NULL ? codes + i * format->length : trial;
        double raw = 0;
        if (!raw_for(driver, channel, i, values[i], &raw) ||
            ieee1451_data_encode(format, raw, code) != IEEE1451_OK) {
            return false;
        }
        if (state_of(driver, channel->number)->limited &&
            !encode_within_limits(driver, channel, i, values[i], code)) {
            return false;
        }
    }
    return true;
}

static enum ieee1451_error send(struct ieee1451_driver *driver,
                                const struct ieee1451_channel *channel, int64_t *time_ns)
{
    const struct channel_state *state = state_of(driver, channel->number);
    struct ieee1451_step *steps = driver->work->steps;
    struct ieee1451_step *step = lib1451_wait_until(driver, steps, state->ready_ns);

    *step++ = lib1451_select_step(driver, channel);
    size_t frame = (size_t)(step - steps);
    *step++ = lib1451_write_step(driver, IEEE1451_ADDRESS_DATA, channel->number, state->applied_raw,
                                 raw_size(channel));
    step = lib1451_add_wait(step, lib1451_nanoseconds(channel->teds.write_setup));
    *step = lib1451_trigger_step(driver, channel);

    size_t trigger = (size_t)(step - steps);
    enum ieee1451_error error = lib1451_run(driver, steps, trigger + 1);
    lib1451_note_trigger(driver, channel);
    if (error != IEEE1451_OK) {
        /* A general transducer applies what it holds when it is read, by a later driver too. */
        size_t risky = ieee1451_channel_is_readable(channel) ? frame : trigger;
        driver->fault.uncertain = driver->fault.link.started > risky;
    }
    *time_ns = step->time_ns;
    return error;
}

static void record(struct ieee1451_driver *driver, const struct ieee1451_channel *channel,
                   const double *wanted, int64_t time_ns)
{
    const struct ieee1451_data_format *format = &channel->teds.data;
    struct channel_state *state = state_of(driver, channel->number);

    for (size_t i = 0; i < channel->value_count; i++) {
        double raw = ieee1451_data_decode(format, state->applied_raw + i * format->length);
        state->applied_values[i] = value_for(driver, channel, i, raw, wanted[i]);
    }
    state->applied = (struct ieee1451_sample){
        .values = state->applied_values,
        .count = channel->value_count,
        .raw = state->applied_raw,
        .time_ns = time_ns,
        .sequence = ++state->sequence,
        .channel = channel->number,
    };
    /* The nearest raw code may lie beyond a limit. */
    state->applied.quality = lib1451_judge_values(channel, state->applied_values);
    state->latest = &state->applied;
}

enum ieee1451_error ieee1451_driver_write(struct ieee1451_driver *driver, uint8_t channel,
                                          const double *values, size_t count,
                                          struct ieee1451_sample *applied)
{
    const struct ieee1451_channel *target = ieee1451_driver_channel(driver, channel);
    struct ieee1451_scan inputs = {.rounds = 1};
    enum ieee1451_error error = check_request(driver, target, values, count);

    if (error != IEEE1451_OK) {
        return error;
    }
    lib1451_plan_inputs(driver, channel);
    error = lib1451_run_plan(driver, &inputs);
    if (error != IEEE1451_OK) {
        return error;
    }
    if (!encode(driver, target, values, NULL)) {
        return lib1451_refuse(driver, IEEE1451_ERROR_RANGE, "no raw code stands for it");
    }

    struct channel_state *state = state_of(driver, channel);
    int64_t time_ns = 0;
    encode(driver, target, values, state->applied_raw);
    error = send(driver, target, &time_ns);
    state->tainted = error != IEEE1451_OK;
    if (error != IEEE1451_OK) {
        state->latest = NULL;
        return error;
    }
    record(driver, target, values, time_ns);
    *applied = state->applied;
    return IEEE1451_OK;
}
