#include "teds/show/show.h"

#include "support/memory.h"

#define NAME_IN(names, value) ((value) < COUNT_OF(names) ? (names)[value] : NULL)

const char *channel_type_name(uint8_t type)
{
    static const char *const names[] = {
        [IEEE1451_SENSOR] = "sensor",
        [IEEE1451_ACTUATOR] = "actuator",
        [IEEE1451_EVENT_SENSOR] = "event-sensor",
        [IEEE1451_SEQUENCE_SENSOR] = "sequence-sensor",
        [IEEE1451_GENERAL_TRANSDUCER] = "general-transducer",
        [IEEE1451_BUFFERED_SENSOR] = "buffered-sensor",
        [IEEE1451_BUFFERED_SEQUENCE_SENSOR] = "buffered-sequence-sensor",
    };

    return NAME_IN(names, type);
}

const char *data_model_name(uint8_t model)
{
    static const char *const names[] = {
        [IEEE1451_MODEL_INTEGER] = "integer",
        [IEEE1451_MODEL_SINGLE] = "single",
        [IEEE1451_MODEL_DOUBLE] = "double",
        [IEEE1451_MODEL_FRACTION] = "fraction",
    };

    return NAME_IN(names, model);
}

const char *group_type_name(uint8_t type)
{
    static const char *const names[] = {
        [IEEE1451_TEDS2_GROUP_ARBITRARY] = "arbitrary",
        [IEEE1451_TEDS2_GROUP_CARTESIAN] = "cartesian",
        [IEEE1451_TEDS2_GROUP_CYLINDRICAL] = "cylindrical",
        [IEEE1451_TEDS2_GROUP_SPHERICAL] = "spherical",
        [IEEE1451_TEDS2_GROUP_PLANETARY] = "planetary",
        [IEEE1451_TEDS2_GROUP_QUADRATURE] = "quadrature",
        [IEEE1451_TEDS2_GROUP_COLOUR] = "colour",
        [IEEE1451_TEDS2_GROUP_ANALOGUE_EVENT] = "analogue-event",
        [IEEE1451_TEDS2_GROUP_FILTER] = "filter",
        [IEEE1451_TEDS2_GROUP_SAMPLE_INTERVAL] = "sample-interval",
        [IEEE1451_TEDS2_GROUP_DIGITAL_EVENT] = "digital-event",
    };

    return NAME_IN(names, type);
}

const char *calibration_key_name(uint8_t key)
{
    static const char *const names[] = {
        [IEEE1451_TEDS2_CALIBRATION_NONE] = "none",
        [IEEE1451_TEDS2_CALIBRATION_FIXED] = "fixed",
        [IEEE1451_TEDS2_CALIBRATION_MODIFIABLE] = "modifiable",
        [IEEE1451_TEDS2_CALIBRATION_SELF] = "self",
        [IEEE1451_TEDS2_CALIBRATION_CUSTOM] = "custom",
        [IEEE1451_TEDS2_CALIBRATION_STIM_FIXED] = "stim-fixed",
        [IEEE1451_TEDS2_CALIBRATION_STIM_MODIFIABLE] = "stim-modifiable",
        [IEEE1451_TEDS2_CALIBRATION_STIM_SELF] = "stim-self",
    };

    return NAME_IN(names, key);
}

const char *units_kind_name(uint8_t kind)
{
    static const char *const names[] = {
        [IEEE1451_UNITS_PRODUCT] = "product", [IEEE1451_UNITS_RATIO] = "ratio",
        [IEEE1451_UNITS_LOG] = "log",         [IEEE1451_UNITS_LOG_RATIO] = "log-ratio",
        [IEEE1451_UNITS_DIGITAL] = "digital", [IEEE1451_UNITS_ARBITRARY] = "arbitrary",
    };

    return NAME_IN(names, kind);
}

const char *language_name(uint8_t code)
{
    /* ISO 639:1988 in alphabetical order, numbered from 1. UNVERIFIED. */
    static const char *const names[] = {
        NULL, "aa", "ab", "af", "am", "ar", "as", "ay", "az", "ba", "be", "bg", "bh", "bi",
        "bn", "bo", "br", "ca", "co", "cs", "cy", "da", "de", "dz", "el", "en", "eo", "es",
        "et", "eu", "fa", "fi", "fj", "fo", "fr", "fy", "ga", "gd", "gl", "gn", "gu", "ha",
        "hi", "hr", "hu", "hy", "ia", "ie", "ik", "in", "is", "it", "iw", "ja", "ji", "jw",
        "ka", "kk", "kl", "km", "kn", "ko", "ks", "ku", "ky", "la", "ln", "lo", "lt", "lv",
        "mg", "mi", "mk", "ml", "mn", "mo", "mr", "ms", "mt", "my", "na", "ne", "nl", "no",
        "oc", "om", "or", "pa", "pl", "ps", "pt", "qu", "rm", "rn", "ro", "ru", "rw", "sa",
        "sd", "sg", "sh", "si", "sk", "sl", "sm", "sn", "so", "sq", "sr", "ss", "st", "su",
        "sv", "sw", "ta", "te", "tg", "th", "ti", "tk", "tl", "tn", "to", "tr", "ts", "tt",
        "tw", "uk", "ur", "uz", "vi", "vo", "wo", "xh", "yo", "zh", "zu",
    };

    return NAME_IN(names, code);
}

const char *field_value_name(const struct ieee1451_teds2_field *field, uint32_t value)
{
    switch (field->meaning) {
    case IEEE1451_MEANS_CHANNEL_TYPE:
        return channel_type_name((uint8_t)value);
    case IEEE1451_MEANS_DATA_MODEL:
        return data_model_name((uint8_t)value);
    case IEEE1451_MEANS_CALIBRATION_KEY:
        return calibration_key_name((uint8_t)value);
    default:
        return NULL;
    }
}
