#include "teds/set/syntax.h"

bool is_decoded(enum ieee1451_error error)
{
    return error == IEEE1451_OK || error == IEEE1451_ERROR_CHECKSUM;
}

static void explain_envelope(struct ieee1451_bytes teds, struct failure *failure)
{
    unsigned long length = 0;

    if (teds.size < IEEE1451_TEDS_LENGTH_SIZE + IEEE1451_TEDS_CHECKSUM_SIZE) {
        failure_set(failure, "%zu bytes are too few for a length and a checksum", teds.size);
        return;
    }
    if (teds.size > IEEE1451_TEDS_MAX_SIZE) {
        failure_set(failure, "larger than the limit of %lu bytes", IEEE1451_TEDS_MAX_SIZE);
        return;
    }
    for (size_t i = 0; i < IEEE1451_TEDS_LENGTH_SIZE; i++) {
        length = length << 8 | teds.data[i];
    }
    failure_set(failure, "the length field says that %lu bytes follow it, but %zu do", length,
                teds.size - IEEE1451_TEDS_LENGTH_SIZE);
}

static void explain_checksum(struct ieee1451_bytes teds, struct failure *failure)
{
    struct teds_checksums checksums = teds_checksums(teds);

    if (checksums.stored == checksums.computed) {
        failure_set(failure, "the checksum of a language's block is wrong");
    } else {
        failure_set(failure, "the checksum is wrong: stored %04X, computed %04X", checksums.stored,
                    checksums.computed);
    }
}

static const char *malformation(enum ieee1451_teds2_kind kind)
{
    switch (kind) {
    case IEEE1451_TEDS2_META:
        return "the channel groups do not agree with their count";
    case IEEE1451_TEDS2_CALIBRATION:
        return "a calibration needs at least one input, each with a segment and a key of 0 or 1, "
               "boundaries in rising order, and finite offsets and coefficients";
    default:
        return "the list of languages is empty, or does not agree with the blocks that follow";
    }
}

enum ieee1451_error check_syntax(const struct teds_image *image, struct failure *failure)
{
    enum ieee1451_error error = ieee1451_teds2_check(image->kind, image->bytes);
    struct ieee1451_bytes body;

    if (ieee1451_teds_open(image->bytes, &body) == IEEE1451_ERROR_LENGTH) {
        explain_envelope(image->bytes, failure);
    } else if (error == IEEE1451_ERROR_CHECKSUM) {
        explain_checksum(image->bytes, failure);
    } else if (error == IEEE1451_ERROR_LENGTH) {
        failure_set(failure, "the fields of a %s TEDS do not add up to its %zu bytes",
                    ieee1451_teds2_kind_name(image->kind), image->bytes.size);
    } else if (error != IEEE1451_OK) {
        failure_set(failure, "%s", malformation(image->kind));
    }
    return error;
}
