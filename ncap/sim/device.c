#include "ncap/sim/device.h"

#include "ncap/sim/timing.h"
#include "support/memory.h"

#include <math.h>
#include <stdlib.h>

/* For a sequence sensor whose TEDS gives no pace. */
#define DEFAULT_SEQUENCE_PERIOD_NS 1000000

static bool sample(void *context, uint8_t channel, uint8_t *data)
{
    struct device *device = context;

    signals_sample(device->signals, channel, device->host_ns, data);
    return true;
}

static bool apply(void *context, uint8_t channel, const uint8_t *data)
{
    struct device *device = context;

    signals_apply(device->signals, channel, data);
    return true;
}

/* A self-test passes where the TEDS says that there is one. Nothing else needs firmware. */
static bool command(void *context, uint8_t channel, uint16_t code)
{
    const struct stim_layout *layout = &((struct device *)context)->layout;

    for (unsigned number = 1; number <= layout->config.channel_count; number++) {
        if (code == IEEE1451_COMMAND_SELF_TEST && layout->channels[number - 1].self_test != 0 &&
            (channel == IEEE1451_GLOBAL || channel == number)) {
            return true;
        }
    }
    return false;
}

static size_t stored_size(void *context, size_t teds)
{
    return ((struct device *)context)->stored[teds].size;
}

static uint8_t stored_byte(void *context, size_t teds, size_t offset)
{
    return (uint8_t)((struct device *)context)->stored[teds].data[offset];
}

static bool stage(void *context, size_t teds, size_t offset, uint8_t byte)
{
    struct device *device = context;

    (void)teds;
    buffer_truncate(&device->staged, offset);
    buffer_add_byte(&device->staged, byte);
    return true;
}

static bool commit(void *context, size_t teds, size_t size)
{
    struct device *device = context;

    buffer_truncate(&device->stored[teds], 0);
    buffer_add(&device->stored[teds], device->staged.data, size);
    return true;
}

/* 0 for a channel that has no clock of its own. */
static uint64_t own_period_ns(const struct device *device, unsigned number)
{
    const struct ieee1451_teds2_channel *teds = &device->layout.channels[number - 1];

    if (teds->type == IEEE1451_EVENT_SENSOR) {
        return timing_ns(device->description.signals[number].period);
    }
    if (teds->type != IEEE1451_SEQUENCE_SENSOR && teds->type != IEEE1451_BUFFERED_SEQUENCE_SENSOR) {
        return 0;
    }
    bool series_in_time =
        teds->data.repetitions > 0 && teds->series_units.halves[IEEE1451_SECOND] > 0;
    double series = series_in_time ? (teds->data.repetitions + 1.0) * teds->series_increment : 0;
    uint64_t period_ns = timing_ns(fmax(teds->sampling_period, series));

    return period_ns > 0 ? period_ns : DEFAULT_SEQUENCE_PERIOD_NS;
}

bool device_load(struct device *device, const char *path, struct failure *failure)
{
    static const struct ieee1451_stim_storage storage = {stored_size, stored_byte, stage, commit};
    const struct ieee1451_stim_config *config = &device->layout.config;

    if (!description_load(path, NULL, &device->description, failure)) {
        return false;
    }
    if (!stim_layout_make(&device->description.teds, &device->layout, failure)) {
        failure_prefix(failure, "%s", path);
        description_free(&device->description);
        return false;
    }
    device->port = (struct ieee1451_stim_port){
        .sample = sample,
        .apply = apply,
        .command = command,
        .storage = &storage,
        .context = device,
    };
    device->signals = signals_new(&device->description, &device->layout);
    device->registers = allocate(config->channel_count + 1U, sizeof *device->registers);
    device->data = allocate(device->layout.data_size, 1);
    device->next_set = allocate(config->read_size, 1);
    device->stored = allocate(config->teds_count, sizeof *device->stored);
    device->tickers = allocate(config->channel_count, sizeof *device->tickers);
    for (unsigned number = 1; number <= config->channel_count; number++) {
        struct ticker ticker = {(uint8_t)number, own_period_ns(device, number), NEVER};

        if (ticker.period_ns > 0) {
            device->tickers[device->ticker_count++] = ticker;
        }
    }
    return true;
}

void device_free(struct device *device)
{
    for (size_t i = 0; i < device->layout.config.teds_count; i++) {
        buffer_free(&device->stored[i]);
    }
    buffer_free(&device->staged);
    free(device->stored);
    free(device->tickers);
    free(device->next_set);
    free(device->data);
    free(device->registers);
    signals_free(device->signals);
    stim_layout_free(&device->layout);
    description_free(&device->description);
}

void device_power_up(struct device *device, uint64_t now_ns)
{
    ieee1451_stim_init(&device->core, &device->layout.config, &device->port, device->registers,
                       device->data);
    for (size_t i = 0; i < device->ticker_count; i++) {
        device->tickers[i].next_ns = now_ns + device->tickers[i].period_ns;
    }
    device_tick(device, now_ns);
}

void device_fire(struct device *device, uint8_t channel)
{
    if (device->layout.config.channels[channel - 1].size > 0) {
        sample(device, channel, device->next_set);
    }
    ieee1451_stim_complete(&device->core, channel, device->next_set);
}

void device_tick(struct device *device, uint64_t now_ns)
{
    device->next_tick_ns = NEVER;
    for (size_t i = 0; i < device->ticker_count; i++) {
        struct ticker *ticker = &device->tickers[i];

        if (ticker->next_ns <= now_ns) {
            uint64_t ticks = (now_ns - ticker->next_ns) / ticker->period_ns + 1;

            /* Two are as good as a million: one is kept, and the status says some were missed. */
            device_fire(device, ticker->channel);
            if (ticks > 1) {
                device_fire(device, ticker->channel);
            }
            ticker->next_ns += ticks * ticker->period_ns;
        }
        if (ticker->next_ns < device->next_tick_ns) {
            device->next_tick_ns = ticker->next_ns;
        }
    }
}

uint64_t device_awaited_tick(const struct device *device, unsigned channel, uint64_t trigger_ns)
{
    uint64_t first_ns = NEVER;

    for (size_t i = 0; i < device->ticker_count; i++) {
        const struct ticker *ticker = &device->tickers[i];

        if ((channel == IEEE1451_GLOBAL || channel == ticker->channel) &&
            ticker->next_ns - ticker->period_ns <= trigger_ns && ticker->next_ns < first_ns) {
            first_ns = ticker->next_ns;
        }
    }
    return first_ns;
}
