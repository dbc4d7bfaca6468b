/* Opens a driver: discovery, then the working memory that the TEDS call for. */
#include "private.h"

#include <string.h>

const char *ieee1451_quality_name(enum ieee1451_quality quality)
{
    static const char *const names[] = {"good", "out_of_range", "uncertain", "bad"};

    return names[(unsigned)quality <= IEEE1451_QUALITY_BAD ? quality : IEEE1451_QUALITY_BAD];
}

bool ieee1451_channel_is_readable(const struct ieee1451_channel *channel)
{
    return channel->teds.type != IEEE1451_ACTUATOR;
}

bool ieee1451_channel_is_writable(const struct ieee1451_channel *channel)
{
    return channel->teds.type == IEEE1451_ACTUATOR ||
           channel->teds.type == IEEE1451_GENERAL_TRANSDUCER;
}

bool ieee1451_channel_is_plain_sensor(const struct ieee1451_channel *channel)
{
    return channel->teds.type != IEEE1451_EVENT_SENSOR && !ieee1451_channel_is_writable(channel) &&
           channel->flaw == NULL;
}

const struct ieee1451_channel *ieee1451_driver_channel(const struct ieee1451_driver *driver,
                                                       unsigned number)
{
    if (driver->channels == NULL || number == 0 || number > driver->meta.channel_count) {
        return NULL;
    }
    return &driver->channels[number - 1];
}

const struct ieee1451_driver_teds *ieee1451_driver_find_teds(const struct ieee1451_driver *driver,
                                                             uint8_t address, uint8_t channel)
{
    const struct ieee1451_driver_teds *teds = driver->teds;

    while (teds != NULL && (teds->address != address || teds->channel != channel)) {
        teds = teds->next;
    }
    return teds;
}

void ieee1451_driver_init(struct ieee1451_driver *driver, struct ieee1451_link *link,
                          const struct ieee1451_driver_options *options)
{
    struct ieee1451_link_host host = link->host;
    bool has_timeout = options != NULL && options->timeout_ns > 0;

    memset(driver, 0, sizeof *driver);
    driver->link = link;
    driver->timeout_ns = has_timeout ? options->timeout_ns : IEEE1451_DEFAULT_TIMEOUT_NS;

    /* The STIM on the link may not be the one whose timing it still has. */
    ieee1451_link_init(link, link->ops);
    link->host = host;
    link->handshake_ns = driver->timeout_ns;
}

/* Remembers a refusal, so that a run of takes needs one check. */
struct taker {
    struct ieee1451_memory *memory;
    bool failed;
};

static void *take(struct taker *taker, uint64_t count, size_t size)
{
    void *piece = NULL;

    if (!taker->failed && count <= SIZE_MAX / size) {
        piece = taker->memory->take(taker->memory, (size_t)count * size);
    }
    taker->failed = piece == NULL;
    return piece;
}

static uint64_t larger(uint64_t first, uint64_t second)
{
    return first > second ? first : second;
}

/* Room for one round of every channel, and for `batch` samples more. */
static void take_scan_room(const struct ieee1451_driver *driver, struct taker *taker, size_t batch)
{
    /* A long series is a batch in itself, so it does not get `batch` times its size. */
    enum {
        VALUES_PER_SAMPLE = 32,
        BYTES_PER_VALUE = 8
    };
    struct ieee1451_driver_work *work = driver->work;
    uint64_t samples = (uint64_t)batch + driver->meta.channel_count;
    uint64_t values = 0;
    uint64_t raw = 0;
    uint64_t longest = 1;
    uint64_t inputs = 1;

    for (size_t i = 0; i < driver->meta.channel_count; i++) {
        const struct ieee1451_channel *channel = &driver->channels[i];
        values += channel->value_count;
        raw += (uint64_t)channel->value_count * channel->teds.data.length;
        longest = larger(longest, channel->value_count);
        inputs = larger(inputs, channel->calibration.input_count);
    }
    uint64_t more = batch * (longest < VALUES_PER_SAMPLE ? longest : VALUES_PER_SAMPLE);
    values += more;
    raw += more * BYTES_PER_VALUE;

    work->inputs = take(taker, inputs, sizeof *work->inputs);
    work->steps = take(taker, samples * STEPS_PER_SAMPLE, sizeof *work->steps);
    work->samples = take(taker, samples, sizeof *work->samples);
    work->values = take(taker, values, sizeof *work->values);
    work->raw = take(taker, raw, 1);
    work->sample_room = (size_t)samples;
    work->value_room = (size_t)values;
    work->raw_room = (size_t)raw;
}

static void prepare_channel(const struct ieee1451_driver *driver, struct taker *taker,
                            const struct ieee1451_channel *channel, uint64_t found_ns)
{
    struct channel_state *state = state_of(driver, channel->number);

    /* When the STIM was powered is unknown, so its warm-up counts from when it was found. */
    state->ready_ns = found_ns + larger(lib1451_nanoseconds(driver->meta.warm_up),
                                        lib1451_nanoseconds(channel->teds.warm_up));
    if (ieee1451_channel_is_writable(channel)) {
        state->applied_values = take(taker, channel->value_count, sizeof(double));
        state->applied_raw = take(taker, raw_size(channel), 1);
    }
}

static bool prepare(struct ieee1451_driver *driver, struct ieee1451_memory *memory, size_t batch,
                    uint64_t found_ns)
{
    struct taker taker = {memory, false};
    size_t count = driver->meta.channel_count;
    struct ieee1451_driver_work *work = take(&taker, 1, sizeof *work);

    if (work == NULL) {
        return false;
    }
    driver->work = work;
    work->states = take(&taker, count, sizeof *work->states);
    work->order = take(&taker, count, 1);
    work->plan = take(&taker, count, 1);
    take_scan_room(driver, &taker, batch);
    for (size_t i = 0; i < count && !taker.failed; i++) {
        prepare_channel(driver, &taker, &driver->channels[i], found_ns);
    }
    return !taker.failed;
}

enum ieee1451_error ieee1451_driver_open(struct ieee1451_driver *driver, struct ieee1451_link *link,
                                         struct ieee1451_memory *memory,
                                         const struct ieee1451_driver_options *options)
{
    bool service_request = false;

    ieee1451_driver_init(driver, link, options);
    enum ieee1451_error error = ieee1451_driver_sense(driver, &service_request);
    uint64_t found_ns = link->ops->now_ns(link);
    if (error == IEEE1451_OK) {
        error = lib1451_discover(driver, memory);
    }
    if (error == IEEE1451_OK && !prepare(driver, memory, options ? options->batch : 0, found_ns)) {
        error = lib1451_refuse(driver, IEEE1451_ERROR_NO_SPACE, "for the STIM's data");
    }
    if (error != IEEE1451_OK) {
        driver->channels = NULL;
        driver->teds = NULL;
        driver->work = NULL;
        return error;
    }
    lib1451_order_channels(driver);
    return IEEE1451_OK;
}
