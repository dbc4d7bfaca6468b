#include <lib1451/teds2.h>

enum {
    ON_STIM = 1,
    ON_CHANNEL = 2
};

static const struct kind {
    const char *name;
    uint8_t address;
    uint8_t address_count;
    uint8_t places;
} kinds[] = {
    [IEEE1451_TEDS2_META] = {"meta", IEEE1451_ADDRESS_TEDS, 1, ON_STIM},
    [IEEE1451_TEDS2_META_ID] = {"meta-id", IEEE1451_ADDRESS_ID_TEDS, 1, ON_STIM},
    [IEEE1451_TEDS2_CHANNEL] = {"channel", IEEE1451_ADDRESS_TEDS, 1, ON_CHANNEL},
    [IEEE1451_TEDS2_CHANNEL_ID] = {"channel-id", IEEE1451_ADDRESS_ID_TEDS, 1, ON_CHANNEL},
    [IEEE1451_TEDS2_CALIBRATION] = {"calibration", IEEE1451_ADDRESS_CALIBRATION_TEDS, 1,
                                    ON_CHANNEL},
    [IEEE1451_TEDS2_CALIBRATION_ID] = {"calibration-id", IEEE1451_ADDRESS_CALIBRATION_ID_TEDS, 1,
                                       ON_CHANNEL},
    [IEEE1451_TEDS2_END_USER] = {"end-user", IEEE1451_ADDRESS_END_USER_TEDS, 1,
                                 ON_STIM | ON_CHANNEL},
    [IEEE1451_TEDS2_EXTENSION] = {"extension", IEEE1451_ADDRESS_EXTENSION_TEDS,
                                  IEEE1451_ADDRESS_BLOCK, ON_STIM | ON_CHANNEL},
};

#define KIND_COUNT (sizeof kinds / sizeof kinds[0])

const char *ieee1451_teds2_kind_name(enum ieee1451_teds2_kind kind)
{
    return (size_t)kind < KIND_COUNT ? kinds[kind].name : NULL;
}

uint8_t ieee1451_teds2_address(enum ieee1451_teds2_kind kind)
{
    return (size_t)kind < KIND_COUNT ? kinds[kind].address : 0;
}

bool ieee1451_teds2_kind_at(uint8_t address, uint8_t channel, enum ieee1451_teds2_kind *kind)
{
    int place = channel == IEEE1451_GLOBAL ? ON_STIM : ON_CHANNEL;
    int function = address & ~IEEE1451_READ;

    for (size_t i = 0; i < KIND_COUNT; i++) {
        int index = function - kinds[i].address;
        if ((kinds[i].places & place) != 0 && index >= 0 && index < kinds[i].address_count) {
            *kind = (enum ieee1451_teds2_kind)i;
            return true;
        }
    }
    return false;
}

enum ieee1451_error ieee1451_teds2_check(enum ieee1451_teds2_kind kind, struct ieee1451_bytes teds)
{
    union {
        struct ieee1451_teds2_meta meta;
        struct ieee1451_teds2_channel channel;
        struct ieee1451_teds2_calibration calibration;
        struct ieee1451_teds2_identity identity;
        struct ieee1451_teds2_extension extension;
        struct ieee1451_bytes body;
    } decoded;

    switch (kind) {
    case IEEE1451_TEDS2_META:
        return ieee1451_teds2_meta_decode(teds, &decoded.meta);
    case IEEE1451_TEDS2_CHANNEL:
        return ieee1451_teds2_channel_decode(teds, &decoded.channel);
    case IEEE1451_TEDS2_CALIBRATION:
        return ieee1451_teds2_calibration_decode(teds, &decoded.calibration);
    case IEEE1451_TEDS2_END_USER:
        return ieee1451_teds_open(teds, &decoded.body);
    case IEEE1451_TEDS2_EXTENSION:
        return ieee1451_teds2_extension_decode(teds, &decoded.extension);
    default:
        return ieee1451_teds2_identity_decode(kind, teds, 0, &decoded.identity);
    }
}
