#include "teds/dot0/revert.h"

#include "support/memory.h"

#include <lib1451/teds0.h>

uint8_t dot0_source_address(unsigned access_code)
{
    switch (access_code) {
    case IEEE1451_TEDS0_META:
    case IEEE1451_TEDS0_CHANNEL:
    case IEEE1451_TEDS0_PHY:
        return IEEE1451_ADDRESS_TEDS;
    case IEEE1451_TEDS0_META_ID:
    case IEEE1451_TEDS0_CHANNEL_ID:
    case IEEE1451_TEDS0_NAME:
        return IEEE1451_ADDRESS_ID_TEDS;
    case IEEE1451_TEDS0_CALIBRATION:
        return IEEE1451_ADDRESS_CALIBRATION_TEDS;
    case IEEE1451_TEDS0_CALIBRATION_ID:
        return IEEE1451_ADDRESS_CALIBRATION_ID_TEDS;
    case IEEE1451_TEDS0_END_USER:
        return IEEE1451_ADDRESS_END_USER_TEDS;
    default:
        return 0;
    }
}

static bool revert_end_user(const struct ieee1451_teds0 *teds, struct buffer *out,
                            struct failure *failure)
{
    struct ieee1451_bytes body =
        ieee1451_teds0_tuple_find(teds->tuples, IEEE1451_TEDS0_END_USER_DATA).bytes;
    size_t size = ieee1451_teds_encode(body, NULL, 0);

    if (body.data == NULL || size == 0) {
        return fail(failure, "the TEDS has no data in a tuple of type %d",
                    IEEE1451_TEDS0_END_USER_DATA);
    }
    ieee1451_teds_encode(body, buffer_extend(out, size), size);
    return true;
}

/* Either time may be absent. */
static bool take_times(const struct ieee1451_teds0 *teds, struct ieee1451_teds2_calibration *curve)
{
    struct ieee1451_teds0_time date = {0};
    struct ieee1451_teds0_time interval = {0};

    ieee1451_teds0_tuple_instant(ieee1451_teds0_tuple_find(teds->tuples, IEEE1451_TEDS0_CURVE_DATE),
                                 &date);
    ieee1451_teds0_tuple_duration(
        ieee1451_teds0_tuple_find(teds->tuples, IEEE1451_TEDS0_CURVE_INTERVAL), teds->id.edition,
        &interval);
    curve->date = (uint32_t)date.seconds;
    curve->interval = (uint32_t)interval.seconds;
    return !date.negative && !interval.negative && curve->date == date.seconds &&
           curve->interval == interval.seconds;
}

static bool revert_calibration(const struct ieee1451_teds0 *teds, struct buffer *out,
                               struct failure *failure)
{
    struct ieee1451_teds0_calibration found;
    struct pool memory;
    size_t size = 0;

    pool_init(&memory, 2 * IEEE1451_TEDS_MAX_SIZE);
    enum ieee1451_error error = ieee1451_teds0_calibration_decode(teds, &memory.memory, &found);
    if (error != IEEE1451_OK) {
        failure_set(failure, "the calibration cannot be used: %s", ieee1451_error_text(error));
    } else if (found.slope != 1 || found.intercept != 0 || !take_times(teds, &found.curve)) {
        failure_set(failure,
                    "a STIM's calibration gives SI units itself, and its times fit 32 bits");
    } else {
        size = ieee1451_teds2_calibration_encode(&found.curve, NULL, 0);
        ieee1451_teds2_calibration_encode(&found.curve, buffer_extend(out, size), size);
        failure_set(failure, "the calibration is too large for a STIM");
    }
    pool_free(&memory);
    return size > 0;
}

bool dot0_revert(struct ieee1451_bytes bytes, unsigned access_code, struct buffer *out,
                 struct failure *failure)
{
    struct ieee1451_teds0 teds;
    enum ieee1451_error error = ieee1451_teds0_open(bytes, &teds);

    if (error != IEEE1451_OK) {
        return fail(failure, "it is no sound 1451.0 TEDS: %s", ieee1451_error_text(error));
    }
    if (teds.id.access_code != access_code) {
        return fail(failure, "it is a TEDS of type %u, not %u", teds.id.access_code, access_code);
    }
    if (access_code == IEEE1451_TEDS0_CALIBRATION) {
        return revert_calibration(&teds, out, failure);
    }
    if (access_code == IEEE1451_TEDS0_END_USER) {
        return revert_end_user(&teds, out, failure);
    }
    return fail(failure, "only calibration (5) and end-user (7) TEDS can be written");
}
