/* The Meta-TEDS, Channel TEDS and Calibration TEDS, from 1451.2 to 1451.0. */
#include "support/memory.h"
#include "teds/dot0/converter.h"

#include <math.h>
#include <string.h>

#define LONGEST_SHORT_MODEL 8
#define MODEL_LONG_INTEGER 5
#define MODEL_LONG_FRACTION 6
#define SAMPLING_TRIGGERED 1
#define SAMPLING_FREE_RUNNING 2
#define ALWAYS_BUFFERED 1

static void lose_keys(struct conversion *conversion, const struct ieee1451_teds2_keys *keys,
                      struct ieee1451_bytes spare)
{
    conversion_lose(conversion, keys->writable_length != 0, "writable length");
    conversion_lose(conversion,
                    (keys->calibration_extension | keys->nonvolatile_data | keys->teds_extension) !=
                        0,
                    "extension keys");
    conversion_lose(conversion, spare.size > 0, "spare bytes");
}

bool convert_meta(struct conversion *conversion)
{
    struct ieee1451_teds0_writer *out = &conversion->out;
    bool is_2024 = out->id.edition == IEEE1451_TEDS0_EDITION_2024;
    uint8_t padded[IEEE1451_TEDS0_UUID_2024_SIZE] = {0};
    struct ieee1451_teds2_meta meta;

    ieee1451_teds2_meta_decode(conversion->image->bytes, &meta);
    memcpy(padded, meta.uuid, sizeof meta.uuid);
    ieee1451_teds0_tuple_put(
        out, IEEE1451_TEDS0_META_UUID,
        (struct ieee1451_bytes){conversion->uuid != NULL ? conversion->uuid : padded,
                                is_2024 ? sizeof padded : sizeof meta.uuid});
    ieee1451_teds0_tuple_put_float(out, IEEE1451_TEDS0_META_TIMEOUT,
                                   fmaxf(meta.command_response, meta.operational_hold_off));
    ieee1451_teds0_tuple_put_float(out, IEEE1451_TEDS0_META_TEST_TIME, 0);
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_META_CHANNELS, meta.channel_count);

    conversion_lose(conversion, true, "the data rate and timing of the TII");
    conversion_lose(conversion, meta.group_count > 0, "groups");
    conversion_lose(conversion, is_2024 && conversion->uuid == NULL,
                    "the layout of the UUID, whose 10 bytes are padded to 16 with zeros");
    lose_keys(conversion, &meta.keys, meta.spare);
    return true;
}

static void put_units(struct ieee1451_teds0_writer *out, uint8_t type,
                      const struct ieee1451_units *units)
{
    enum ieee1451_teds0_units_layout flat = type == IEEE1451_TEDS0_CHANNEL_UNITS
                                                ? IEEE1451_TEDS0_UNITS_FLAT
                                                : IEEE1451_TEDS0_UNITS_SHORT;

    ieee1451_teds0_tuple_put_units(
        out, type, units,
        out->id.edition == IEEE1451_TEDS0_EDITION_2024 ? flat : IEEE1451_TEDS0_UNITS_NESTED);
}

static void put_data_format(struct ieee1451_teds0_writer *out,
                            const struct ieee1451_teds2_channel *channel)
{
    uint8_t model = channel->data.model;

    if (channel->data.length > LONGEST_SHORT_MODEL) {
        model = model == IEEE1451_MODEL_FRACTION ? MODEL_LONG_FRACTION : MODEL_LONG_INTEGER;
    }
    size_t block = ieee1451_teds0_tuple_begin(out, IEEE1451_TEDS0_CHANNEL_SAMPLE);
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_CHANNEL_MODEL, model);
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_CHANNEL_MODEL_LENGTH,
                                      channel->data.length);
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_CHANNEL_BITS, channel->data.bits);
    ieee1451_teds0_tuple_end(out, block);

    if (channel->data.repetitions > 0) {
        block = ieee1451_teds0_tuple_begin(out, IEEE1451_TEDS0_CHANNEL_DATA_SET);
        ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_CHANNEL_REPEATS,
                                          channel->data.repetitions);
        ieee1451_teds0_tuple_put_float(out, IEEE1451_TEDS0_CHANNEL_SERIES_ORIGIN,
                                       channel->series_origin);
        ieee1451_teds0_tuple_put_float(out, IEEE1451_TEDS0_CHANNEL_SERIES_STEP,
                                       channel->series_increment);
        put_units(out, IEEE1451_TEDS0_CHANNEL_SERIES_UNITS, &channel->series_units);
        ieee1451_teds0_tuple_end(out, block);
    }
}

static void put_timing(struct ieee1451_teds0_writer *out,
                       const struct ieee1451_teds2_channel *channel)
{
    uint8_t type = channel->type;
    bool is_sequence =
        type == IEEE1451_SEQUENCE_SENSOR || type == IEEE1451_BUFFERED_SEQUENCE_SENSOR;
    uint8_t mode = is_sequence ? SAMPLING_FREE_RUNNING : SAMPLING_TRIGGERED;

    ieee1451_teds0_tuple_put_float(out, IEEE1451_TEDS0_CHANNEL_UPDATE, channel->update);
    ieee1451_teds0_tuple_put_float(out, IEEE1451_TEDS0_CHANNEL_WRITE_SETUP, channel->write_setup);
    ieee1451_teds0_tuple_put_float(out, IEEE1451_TEDS0_CHANNEL_READ_SETUP, channel->read_setup);
    ieee1451_teds0_tuple_put_float(out, IEEE1451_TEDS0_CHANNEL_SAMPLING_PERIOD,
                                   channel->sampling_period);
    ieee1451_teds0_tuple_put_float(out, IEEE1451_TEDS0_CHANNEL_WARM_UP, channel->warm_up);
    ieee1451_teds0_tuple_put_float(out, IEEE1451_TEDS0_CHANNEL_TRIGGER_ERROR,
                                   channel->trigger_accuracy);

    size_t block = ieee1451_teds0_tuple_begin(out, IEEE1451_TEDS0_CHANNEL_SAMPLING);
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_CHANNEL_SAMPLING_MODES, mode);
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_CHANNEL_SAMPLING_DEFAULT, mode);
    ieee1451_teds0_tuple_end(out, block);
    if (type == IEEE1451_BUFFERED_SENSOR || type == IEEE1451_BUFFERED_SEQUENCE_SENSOR) {
        ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_CHANNEL_BUFFERED, ALWAYS_BUFFERED);
    }
    if (channel->event_options != 0) {
        ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_CHANNEL_EVENT_OPTIONS,
                                          channel->event_options);
    }
}

bool convert_channel(struct conversion *conversion)
{
    /* By enum ieee1451_teds2_calibration_key. */
    static const uint8_t keys[] = {0, 1, 1, 1, 3, 4, 4, 5};
    struct ieee1451_teds0_writer *out = &conversion->out;
    struct ieee1451_teds2_channel channel;

    ieee1451_teds2_channel_decode(conversion->image->bytes, &channel);
    if (channel.calibration_key >= COUNT_OF(keys) || channel.data.model > IEEE1451_MODEL_FRACTION ||
        channel.type > IEEE1451_BUFFERED_SEQUENCE_SENSOR) {
        conversion_lose(conversion, true, "all of it, as its type, model or key is unknown");
        return false;
    }
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_CHANNEL_CALIBRATION_KEY,
                                      keys[channel.calibration_key]);
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_CHANNEL_TYPE,
                                      channel.type <= IEEE1451_EVENT_SENSOR ? channel.type
                                                                            : IEEE1451_SENSOR);
    put_units(out, IEEE1451_TEDS0_CHANNEL_UNITS, &channel.units);
    ieee1451_teds0_tuple_put_float(out, IEEE1451_TEDS0_CHANNEL_LOWER_LIMIT, channel.lower_limit);
    ieee1451_teds0_tuple_put_float(out, IEEE1451_TEDS0_CHANNEL_UPPER_LIMIT, channel.upper_limit);
    ieee1451_teds0_tuple_put_float(out, IEEE1451_TEDS0_CHANNEL_UNCERTAINTY, channel.uncertainty);
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_CHANNEL_SELF_TEST, channel.self_test);
    put_data_format(out, &channel);
    put_timing(out, &channel);

    conversion_lose(conversion, channel.type == IEEE1451_GENERAL_TRANSDUCER,
                    "writing, as a general transducer becomes a sensor");
    conversion_lose(conversion, channel.calibration_key == IEEE1451_TEDS2_CALIBRATION_SELF,
                    "that it calibrates itself");
    conversion_lose(conversion, channel.hold_off != 0, "hold-off");
    conversion_lose(conversion, channel.timing_correction != 0, "timing correction");
    lose_keys(conversion, &channel.keys, channel.spare);
    return true;
}

/* Takes them off the front of the list. */
static void put_floats(struct ieee1451_teds0_writer *out, uint8_t type,
                       struct ieee1451_floats *floats, size_t count)
{
    ieee1451_teds0_tuple_put(out, type,
                             (struct ieee1451_bytes){floats->data, count * sizeof(float)});
    floats->data += count * sizeof(float);
    floats->count -= count;
}

static void put_input(struct ieee1451_teds0_writer *out, struct ieee1451_teds2_calibration *curve,
                      uint8_t index)
{
    size_t block = ieee1451_teds0_tuple_begin(out, IEEE1451_TEDS0_CURVE_INPUT);

    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_CURVE_ELEMENT, index);
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_CURVE_CHANNEL, curve->channels[index]);
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_CURVE_KEY, curve->keys[index]);
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_CURVE_DEGREE, curve->degrees[index]);
    size_t table = ieee1451_teds0_tuple_begin(out, IEEE1451_TEDS0_CURVE_SEGMENTS);
    put_floats(out, IEEE1451_TEDS0_CURVE_LOWER_BOUNDARIES, &curve->boundaries,
               curve->segments[index]);
    put_floats(out, IEEE1451_TEDS0_CURVE_UPPER_BOUNDARY, &curve->boundaries, 1);
    ieee1451_teds0_tuple_end(out, table);
    put_floats(out, IEEE1451_TEDS0_CURVE_OFFSETS, &curve->offsets, curve->segments[index]);
    ieee1451_teds0_tuple_end(out, block);
}

static void put_dates(struct conversion *conversion, const struct ieee1451_teds2_calibration *curve)
{
    struct ieee1451_teds0_writer trial;

    if (curve->date != 0) {
        ieee1451_teds0_tuple_put_instant(&conversion->out, IEEE1451_TEDS0_CURVE_DATE, curve->date);
    }
    ieee1451_teds0_start(&trial, conversion->out.id, NULL, 0);
    ieee1451_teds0_tuple_put_duration(&trial, IEEE1451_TEDS0_CURVE_INTERVAL, curve->interval);
    if (curve->interval != 0 && trial.error == IEEE1451_OK) {
        ieee1451_teds0_tuple_put_duration(&conversion->out, IEEE1451_TEDS0_CURVE_INTERVAL,
                                          curve->interval);
    }
    conversion_lose(conversion, trial.error != IEEE1451_OK,
                    "the interval, as a duration of 2024 holds no more than 39 hours");
}

bool convert_calibration(struct conversion *conversion)
{
    struct ieee1451_teds0_writer *out = &conversion->out;
    struct ieee1451_teds2_calibration curve;
    size_t terms = 1;

    ieee1451_teds2_calibration_decode(conversion->image->bytes, &curve);
    put_dates(conversion, &curve);
    size_t block = ieee1451_teds0_tuple_begin(out, IEEE1451_TEDS0_CURVE_TO_SI);
    ieee1451_teds0_tuple_put_float(out, IEEE1451_TEDS0_CURVE_SLOPE, 1);
    ieee1451_teds0_tuple_put_float(out, IEEE1451_TEDS0_CURVE_INTERCEPT, 0);
    ieee1451_teds0_tuple_end(out, block);
    for (uint8_t i = 0; i < curve.input_count; i++) {
        put_input(out, &curve, i);
        terms *= curve.degrees[i] + 1U;
    }
    for (uint32_t cell = 0; curve.coefficients.count > 0; cell++) {
        block = ieee1451_teds0_tuple_begin(out, IEEE1451_TEDS0_CURVE_CELL);
        ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_CURVE_CELL_NUMBER, cell);
        put_floats(out, IEEE1451_TEDS0_CURVE_COEFFICIENTS, &curve.coefficients, terms);
        ieee1451_teds0_tuple_end(out, block);
    }
    return true;
}
