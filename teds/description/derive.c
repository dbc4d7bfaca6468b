#include "teds/description/derive.h"

#include <float.h>
#include <lib1451/correction.h>
#include <math.h>

/* Room for a later calibration with more points than the first. It doubles until all fits. */
#define LEAST_WRITABLE_LENGTH 256

static struct ieee1451_teds2_keys derive_keys(const struct teds_set *set, uint8_t channel,
                                              bool calibration_changes)
{
    struct ieee1451_teds2_keys keys = {0};
    size_t largest = calibration_changes ? 1 : 0;

    for (size_t i = 0; i < set->count; i++) {
        const struct teds_image *image = &set->images[i];
        bool of_calibration = image->kind == IEEE1451_TEDS2_CALIBRATION ||
                              image->kind == IEEE1451_TEDS2_CALIBRATION_ID;
        bool of_user = image->kind == IEEE1451_TEDS2_END_USER;

        if (image->channel != channel) {
            continue;
        }
        if (image->kind == IEEE1451_TEDS2_EXTENSION) {
            keys.teds_extension = image->address | IEEE1451_READ;
        }
        if (of_user) {
            keys.end_user = 1;
        }
        if ((of_user || (of_calibration && calibration_changes)) && image->bytes.size > largest) {
            largest = image->bytes.size;
        }
    }
    keys.writable_length = largest > 0 ? LEAST_WRITABLE_LENGTH : 0;
    while (keys.writable_length < largest) {
        keys.writable_length *= 2;
    }
    return keys;
}

static struct ieee1451_data_format derive_data(const struct ieee1451_data_format *given)
{
    switch (given->model) {
    case IEEE1451_MODEL_SINGLE:
        return (struct ieee1451_data_format){.length = 4, .bits = 32};
    case IEEE1451_MODEL_DOUBLE:
        return (struct ieee1451_data_format){.length = 8, .bits = 64};
    default:
        return (struct ieee1451_data_format){.length = (uint8_t)((given->bits + 7U) / 8)};
    }
}

struct ieee1451_teds2_channel derive_channel(const struct teds_set *set, uint8_t number,
                                             const struct ieee1451_teds2_channel *given)
{
    bool calibrated = teds_set_find(set, IEEE1451_ADDRESS_CALIBRATION_TEDS, number) != NULL;
    struct ieee1451_teds2_channel channel = {
        .calibration_key =
            calibrated ? IEEE1451_TEDS2_CALIBRATION_FIXED : IEEE1451_TEDS2_CALIBRATION_NONE,
        .keys = derive_keys(set, number, calibration_may_change(given->calibration_key)),
        .units.kind = IEEE1451_UNITS_DIGITAL,
        .series_units.kind = IEEE1451_UNITS_DIGITAL,
        .data = derive_data(&given->data),
    };
    struct ieee1451_data_format format = given->data;

    format.length = channel.data.length;
    if (ieee1451_data_is_valid(&format)) {
        struct ieee1451_data_span span = ieee1451_data_span_of(&format);
        channel.lower_limit = (float)fmax(span.least, -FLT_MAX);
        channel.upper_limit = (float)fmin(span.greatest, FLT_MAX);
    }
    return channel;
}

/* A NaN says that the time does not apply, and so never counts. */
static void raise_to(float *worst, float time)
{
    if (time > *worst) {
        *worst = time;
    }
}

static void count_in(struct ieee1451_teds2_meta *meta, const struct ieee1451_teds2_channel *channel)
{
    if (channel->data.length > meta->worst_model_length) {
        meta->worst_model_length = channel->data.length;
    }
    if (channel->data.repetitions > meta->worst_repetitions) {
        meta->worst_repetitions = channel->data.repetitions;
    }
    raise_to(&meta->update, channel->update);
    raise_to(&meta->write_setup, channel->write_setup);
    raise_to(&meta->read_setup, channel->read_setup);
    raise_to(&meta->sampling_period, channel->sampling_period);
    raise_to(&meta->warm_up, channel->warm_up);
}

struct ieee1451_teds2_meta derive_meta(const struct teds_set *set)
{
    struct ieee1451_teds2_meta meta = {
        .working_group = IEEE1451_TEDS2_WORKING_GROUP,
        .version = IEEE1451_TEDS2_VERSION,
        .keys = derive_keys(set, IEEE1451_GLOBAL, false),
        .max_data_rate = IEEE1451_SLOW_BIT_RATE,
    };

    for (size_t i = 0; i < set->count; i++) {
        struct ieee1451_teds2_channel channel = {0};

        if (set->images[i].kind == IEEE1451_TEDS2_CHANNEL) {
            ieee1451_teds2_channel_decode(set->images[i].bytes, &channel);
            count_in(&meta, &channel);
            meta.channel_count = set->images[i].channel;
        }
    }
    return meta;
}
