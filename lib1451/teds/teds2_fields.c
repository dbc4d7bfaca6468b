/* The layouts of the Meta-TEDS and the Channel TEDS. */
#include <lib1451/teds2.h>

#define FIELD(record, element, attribute, type, meaning, member)                                   \
    {                                                                                              \
        element, attribute, IEEE1451_TEDS2_FIELD_##type, IEEE1451_MEANS_##meaning,                 \
            offsetof(record, member)                                                               \
    }
#define META(...) FIELD(struct ieee1451_teds2_meta, __VA_ARGS__)
#define CHANNEL(...) FIELD(struct ieee1451_teds2_channel, __VA_ARGS__)

static const struct ieee1451_teds2_field meta_fields[] = {
    META("stim", "working-group", U8, PLAIN, working_group),
    META("stim", "teds-version", U8, PLAIN, version),
    META("stim", "uuid", UUID, PLAIN, uuid),
    META("keys", "calibration-extension", U8, PLAIN, keys.calibration_extension),
    META("keys", "nonvolatile-data", U8, PLAIN, keys.nonvolatile_data),
    META("keys", "teds-extension", U8, PLAIN, keys.teds_extension),
    META("keys", "end-user", U8, PLAIN, keys.end_user),
    META("stim", "channels", U8, PLAIN, channel_count),
    META("worst-case", "bytes", U8, BYTES, worst_model_length),
    META("worst-case", "repetitions", U16, PLAIN, worst_repetitions),
    META("keys", "writable-length", U32, BYTES, keys.writable_length),
    META("timing", "update", FLOAT, SECONDS, update),
    META("timing", "write-setup", FLOAT, SECONDS, write_setup),
    META("timing", "read-setup", FLOAT, SECONDS, read_setup),
    META("timing", "sampling-period", FLOAT, SECONDS, sampling_period),
    META("timing", "warm-up", FLOAT, SECONDS, warm_up),
    META("timing", "command-response", FLOAT, SECONDS, command_response),
    META("timing", "handshake", FLOAT, SECONDS, handshake),
    META("timing", "end-of-frame", FLOAT, SECONDS, end_of_frame),
    META("timing", "teds-hold-off", FLOAT, SECONDS, teds_hold_off),
    META("timing", "operational-hold-off", FLOAT, SECONDS, operational_hold_off),
    META("stim", "max-data-rate", U32, BIT_RATE, max_data_rate),
};

static const struct ieee1451_teds2_field channel_fields[] = {
    CHANNEL("keys", "calibration", U8, CALIBRATION_KEY, calibration_key),
    CHANNEL("keys", "calibration-extension", U8, PLAIN, keys.calibration_extension),
    CHANNEL("keys", "nonvolatile-data", U8, PLAIN, keys.nonvolatile_data),
    CHANNEL("keys", "teds-extension", U8, PLAIN, keys.teds_extension),
    CHANNEL("keys", "end-user", U8, PLAIN, keys.end_user),
    CHANNEL("keys", "writable-length", U32, BYTES, keys.writable_length),
    CHANNEL("channel", "type", U8, CHANNEL_TYPE, type),
    CHANNEL("range", "unit", UNITS, PLAIN, units),
    CHANNEL("range", "min", FLOAT, LEVEL, lower_limit),
    CHANNEL("range", "max", FLOAT, LEVEL, upper_limit),
    CHANNEL("range", "uncertainty", FLOAT, DIFFERENCE, uncertainty),
    CHANNEL("channel", "self-test", U8, PLAIN, self_test),
    CHANNEL("data", "model", U8, DATA_MODEL, data.model),
    CHANNEL("data", "bytes", U8, BYTES, data.length),
    CHANNEL("data", "bits", U16, PLAIN, data.bits),
    CHANNEL("data", "repetitions", U16, PLAIN, data.repetitions),
    CHANNEL("series", "origin", FLOAT, SERIES_LEVEL, series_origin),
    CHANNEL("series", "increment", FLOAT, SERIES_DIFFERENCE, series_increment),
    CHANNEL("series", "unit", UNITS, PLAIN, series_units),
    CHANNEL("timing", "update", FLOAT, SECONDS, update),
    CHANNEL("timing", "write-setup", FLOAT, SECONDS, write_setup),
    CHANNEL("timing", "read-setup", FLOAT, SECONDS, read_setup),
    CHANNEL("timing", "sampling-period", FLOAT, SECONDS, sampling_period),
    CHANNEL("timing", "warm-up", FLOAT, SECONDS, warm_up),
    CHANNEL("timing", "hold-off", FLOAT, SECONDS, hold_off),
    CHANNEL("timing", "timing-correction", FLOAT, SECONDS, timing_correction),
    CHANNEL("timing", "trigger-accuracy", FLOAT, SECONDS, trigger_accuracy),
    CHANNEL("channel", "event-options", U8, PLAIN, event_options),
};

const struct ieee1451_teds2_field *ieee1451_teds2_field_at(enum ieee1451_teds2_kind kind,
                                                           size_t index)
{
    if (kind == IEEE1451_TEDS2_META && index < sizeof meta_fields / sizeof meta_fields[0]) {
        return &meta_fields[index];
    }
    if (kind == IEEE1451_TEDS2_CHANNEL &&
        index < sizeof channel_fields / sizeof channel_fields[0]) {
        return &channel_fields[index];
    }
    return NULL;
}

uint32_t ieee1451_teds2_field_get(const struct ieee1451_teds2_field *field, const void *record)
{
    const void *member = (const uint8_t *)record + field->offset;

    switch (field->type) {
    case IEEE1451_TEDS2_FIELD_U8:
        return *(const uint8_t *)member;
    case IEEE1451_TEDS2_FIELD_U16:
        return *(const uint16_t *)member;
    case IEEE1451_TEDS2_FIELD_U32:
        return *(const uint32_t *)member;
    default:
        return 0;
    }
}

void ieee1451_teds2_field_set(const struct ieee1451_teds2_field *field, void *record,
                              uint32_t value)
{
    void *member = (uint8_t *)record + field->offset;

    switch (field->type) {
    case IEEE1451_TEDS2_FIELD_U8:
        *(uint8_t *)member = (uint8_t)value;
        break;
    case IEEE1451_TEDS2_FIELD_U16:
        *(uint16_t *)member = (uint16_t)value;
        break;
    case IEEE1451_TEDS2_FIELD_U32:
        *(uint32_t *)member = value;
        break;
    default:
        break;
    }
}
