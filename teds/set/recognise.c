#include "teds/set/recognise.h"

#include "support/memory.h"
#include "teds/set/syntax.h"

bool teds_fits(enum ieee1451_teds2_kind kind, struct ieee1451_bytes teds)
{
    return is_decoded(ieee1451_teds2_check(kind, teds));
}

/* Almost any bytes fit the two fixed layouts, so their fields must be likely too. */
static bool is_likely(enum ieee1451_teds2_kind kind, struct ieee1451_bytes teds)
{
    struct ieee1451_teds2_meta meta;
    struct ieee1451_teds2_channel channel;

    if (kind == IEEE1451_TEDS2_META) {
        ieee1451_teds2_meta_decode(teds, &meta);
        return meta.working_group == IEEE1451_TEDS2_WORKING_GROUP &&
               meta.version == IEEE1451_TEDS2_VERSION;
    }
    if (kind == IEEE1451_TEDS2_CHANNEL) {
        ieee1451_teds2_channel_decode(teds, &channel);
        for (size_t i = 0; i < IEEE1451_BASE_UNITS; i++) {
            if (channel.units.kind < IEEE1451_UNITS_DIGITAL &&
                channel.units.halves[i] == INT8_MIN) {
                return false; /* a zero byte, which no real exponent gives */
            }
        }
        return channel.calibration_key <= IEEE1451_TEDS2_CALIBRATION_STIM_SELF &&
               channel.units.kind <= IEEE1451_UNITS_ARBITRARY;
    }
    return true;
}

bool teds_recognise(struct ieee1451_bytes teds, enum ieee1451_teds2_kind *kind)
{
    /* Those whose inner lengths must add up exactly come first. */
    static const enum ieee1451_teds2_kind order[] = {
        IEEE1451_TEDS2_META_ID,     IEEE1451_TEDS2_CHANNEL_ID, IEEE1451_TEDS2_CALIBRATION_ID,
        IEEE1451_TEDS2_CALIBRATION, IEEE1451_TEDS2_META,       IEEE1451_TEDS2_CHANNEL,
    };

    for (size_t i = 0; i < COUNT_OF(order); i++) {
        if (teds_fits(order[i], teds) && is_likely(order[i], teds)) {
            *kind = order[i];
            return true;
        }
    }
    return false;
}
