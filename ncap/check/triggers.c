/* Triggers, and the data that they move. */
#include "ncap/check/probe.h"

#include "support/clock.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static size_t channel_count(const struct probe *probe)
{
    return probe->driver.meta.channel_count;
}

static size_t data_size(const struct ieee1451_channel *channel)
{
    return channel->value_count * channel->teds.data.length;
}

static bool select_channel(struct probe *probe, uint8_t number)
{
    return probe_did(probe, ieee1451_driver_put(&probe->driver, IEEE1451_ADDRESS_TRIGGERED_CHANNEL,
                                                IEEE1451_GLOBAL, &number, 1));
}

static void distrust_triggers(struct probe *probe)
{
    probe->may_trigger = probe->options->actuators || !probe_has_actuators(probe);
}

bool check_triggered_channel(struct probe *probe)
{
    uint8_t found[IEEE1451_MAX_CHANNELS + 1] = {0};
    bool constant = true;

    for (size_t number = 0; number <= channel_count(probe); number++) {
        if (!select_channel(probe, (uint8_t)number)) {
            distrust_triggers(probe);
            return false;
        }
        if (ieee1451_driver_get(&probe->driver, IEEE1451_ADDRESS_TRIGGERED_CHANNEL, IEEE1451_GLOBAL,
                                &found[number], 1) != IEEE1451_OK) {
            return probe_skip(probe, "the STIM does not answer that read");
        }
        constant = constant && found[number] == found[0];
    }
    if (constant && (found[0] == 0 || found[0] == UINT8_MAX)) {
        return probe_skip(probe, "the STIM does not offer it for reading");
    }
    for (size_t number = 0; number <= channel_count(probe); number++) {
        if (found[number] != number) {
            distrust_triggers(probe);
            return probe_fail(probe, "%zu was written, and %u read back", number, found[number]);
        }
    }
    return true;
}

bool check_trigger(struct probe *probe)
{
    struct ieee1451_sample sample;

    if (probe_sensor(probe) == NULL) {
        return false;
    }
    for (size_t i = 0; i < channel_count(probe); i++) {
        const struct ieee1451_channel *channel = &probe->driver.channels[i];
        if (ieee1451_channel_is_plain_sensor(channel) &&
            !probe_did(probe, ieee1451_driver_read(&probe->driver, channel->number, &sample))) {
            return false;
        }
    }
    return true;
}

/* Reads, and so clears, every channel's trigger-acknowledged bit. */
static bool read_triggered_bits(struct probe *probe, bool *triggered)
{
    for (size_t number = 1; number <= channel_count(probe); number++) {
        uint16_t status = 0;
        if (!probe_get_word(probe, IEEE1451_ADDRESS_STATUS, (uint8_t)number, &status)) {
            return false;
        }
        triggered[number] = (status & IEEE1451_STATUS_TRIGGERED) != 0;
    }
    return true;
}

bool check_trigger_reach(struct probe *probe)
{
    const struct ieee1451_channel *sensor = probe_sensor(probe);
    bool before[IEEE1451_MAX_CHANNELS + 1] = {false};
    bool after[IEEE1451_MAX_CHANNELS + 1] = {false};

    if (sensor == NULL) {
        return false;
    }
    struct ieee1451_scan scan = {.channels = &sensor->number, .channel_count = 1, .rounds = 1};
    for (int pass = 0; pass < 2; pass++) {
        if (!read_triggered_bits(probe, before)) {
            return false;
        }
    }
    if (!probe_did(probe, ieee1451_driver_scan(&probe->driver, &scan)) ||
        !read_triggered_bits(probe, after)) {
        return false;
    }
    if (before[sensor->number] || !after[sensor->number]) {
        return probe_skip(probe, "the STIM's status does not show its triggers");
    }
    /* Its calibration's inputs were triggered too. */
    for (size_t i = 0; i < scan.sample_count; i++) {
        after[scan.samples[i].channel] = false;
    }
    for (size_t number = 1; number <= channel_count(probe); number++) {
        if (after[number] && !before[number]) {
            distrust_triggers(probe);
            return probe_fail(probe, "the trigger for channel %u also reached channel %zu",
                              sensor->number, number);
        }
    }
    return true;
}

bool check_held_data(struct probe *probe)
{
    const struct ieee1451_channel *sensor = probe_sensor(probe);
    struct ieee1451_sample sample;

    if (sensor == NULL ||
        !probe_did(probe, ieee1451_driver_read(&probe->driver, sensor->number, &sample))) {
        return false;
    }
    size_t size = data_size(sensor);
    uint8_t *again = allocate(size, 1);
    bool holds = probe_settle(probe) &&
                 probe_get(probe, IEEE1451_ADDRESS_DATA, sensor->number, again, size) &&
                 (memcmp(again, sample.raw, size) == 0 ||
                  probe_fail(probe, "channel %u's data changed with no trigger", sensor->number));
    free(again);
    return holds;
}

bool check_global_read(struct probe *probe)
{
    struct buffer joined = {0};
    bool holds = true;

    for (size_t i = 0; holds && i < channel_count(probe); i++) {
        const struct ieee1451_channel *channel = &probe->driver.channels[i];
        size_t size = data_size(channel);
        if (ieee1451_channel_is_readable(channel) && size > 0) {
            holds = probe_get(probe, IEEE1451_ADDRESS_DATA, channel->number,
                              buffer_extend(&joined, size), size);
        }
    }
    uint8_t *global = allocate(joined.size, 1);
    holds = holds && (joined.size > 0 || probe_skip(probe, "the STIM has no data to read")) &&
            probe_get(probe, IEEE1451_ADDRESS_DATA, IEEE1451_GLOBAL, global, joined.size) &&
            (memcmp(global, buffer_text(&joined), joined.size) == 0 ||
             probe_fail(probe, "it differs from the channels' data, read one by one"));
    free(global);
    buffer_free(&joined);
    return holds;
}

/* The value in its range that is nearest to zero is the likeliest to be harmless. */
static bool try_actuator(struct probe *probe, const struct ieee1451_channel *channel, size_t *count)
{
    double *values = allocate(channel->value_count, sizeof *values);
    struct ieee1451_sample applied;

    for (size_t i = 0; i < channel->value_count; i++) {
        values[i] = fmin(fmax(0, channel->teds.lower_limit), channel->teds.upper_limit);
    }
    enum ieee1451_error error = ieee1451_driver_write(&probe->driver, channel->number, values,
                                                      channel->value_count, &applied);
    free(values);
    *count += error == IEEE1451_OK;
    return error == IEEE1451_ERROR_RANGE || probe_did(probe, error);
}

bool check_actuators(struct probe *probe)
{
    size_t count = 0;

    if (!probe_has_actuators(probe)) {
        return probe_skip(probe, "the STIM has none");
    }
    if (!probe->options->actuators) {
        return probe_skip(probe, "give --actuators to allow it");
    }
    for (size_t i = 0; i < channel_count(probe); i++) {
        const struct ieee1451_channel *channel = &probe->driver.channels[i];
        if (ieee1451_channel_is_writable(channel) && !try_actuator(probe, channel, &count)) {
            return false;
        }
    }
    return count > 0 || probe_skip(probe, "no raw code stands for a value in their range");
}

static uint64_t time_ns(float seconds)
{
    return seconds > 0 ? seconds_to_ns(fmin(seconds, 3600)) : 0;
}

bool check_global_trigger(struct probe *probe)
{
    const struct ieee1451_teds2_meta *meta = &probe->driver.meta;
    struct ieee1451_step rest = {.kind = IEEE1451_STEP_WAIT};
    struct ieee1451_step trigger = {.kind = IEEE1451_STEP_TRIGGER};

    if (probe_has_actuators(probe) && !probe->options->actuators) {
        return probe_skip(probe, "it reaches the actuators; give --actuators to allow it");
    }
    for (size_t i = 0; i < channel_count(probe); i++) {
        if (probe->driver.channels[i].teds.type == IEEE1451_EVENT_SENSOR) {
            return probe_skip(probe, "it would wait for the event of channel %zu", i + 1);
        }
    }
    rest.limit_ns = 1 + time_ns(fmaxf(meta->sampling_period, meta->write_setup));
    trigger.limit_ns = probe->driver.timeout_ns + time_ns(meta->update) + rest.limit_ns;
    /* Reading no data is a way to let the warm-up pass. */
    bool holds = probe_get(probe, IEEE1451_ADDRESS_DATA, IEEE1451_GLOBAL, NULL, 0) &&
                 select_channel(probe, IEEE1451_GLOBAL) && probe_step(probe, rest) &&
                 probe_step(probe, trigger);
    rest.limit_ns += time_ns(meta->read_setup);
    return holds && probe_step(probe, rest);
}
