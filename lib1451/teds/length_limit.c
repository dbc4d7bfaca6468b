#include "length_limit.h"

#include "codec.h"

#define NO_LIMIT (IEEE1451_TEDS_MAX_SIZE - IEEE1451_TEDS_LENGTH_SIZE)

/* Bytes past the known fields that a fixed layout may carry. */
#define SPARE_ALLOWANCE 256

/* How much of the length field's count has been read. */
static uint64_t consumed(const struct lib1451_reader *reader, struct ieee1451_bytes head)
{
    return head.size - reader->rest.size - IEEE1451_TEDS_LENGTH_SIZE;
}

static uint64_t meta_body_limit(struct lib1451_reader *reader, struct ieee1451_bytes head)
{
    const struct ieee1451_teds2_meta plain = {0};
    size_t before_groups = ieee1451_teds2_meta_encode(&plain, NULL, 0) - IEEE1451_TEDS_LENGTH_SIZE -
                           sizeof(uint16_t) - IEEE1451_TEDS_CHECKSUM_SIZE;

    lib1451_read_bytes(reader, before_groups);
    uint32_t groups = lib1451_read_number(reader, sizeof(uint16_t));
    return consumed(reader, head) + groups + SPARE_ALLOWANCE;
}

static uint64_t calibration_body_limit(struct lib1451_reader *reader, struct ieee1451_bytes head)
{
    uint64_t floats = 0;
    uint64_t coefficients = 1;

    lib1451_read_bytes(reader, 2 * sizeof(uint32_t));
    size_t inputs = (size_t)lib1451_read_number(reader, 1);
    lib1451_read_bytes(reader, 2 * inputs);
    struct ieee1451_bytes degrees = lib1451_read_bytes(reader, inputs);
    struct ieee1451_bytes segments = lib1451_read_bytes(reader, inputs);
    for (size_t i = 0; i < inputs && !reader->overrun && coefficients < NO_LIMIT; i++) {
        floats += 2U * segments.data[i] + 1;
        coefficients *= (uint64_t)segments.data[i] * (degrees.data[i] + 1U);
    }
    return consumed(reader, head) + (floats + coefficients) * LIB1451_FLOAT_SIZE;
}

/* Only the first language's length is within reach; each other may be as long as any. */
static uint64_t identity_body_limit(struct lib1451_reader *reader, struct ieee1451_bytes head)
{
    size_t languages = lib1451_read_counted(reader, 1).size;
    uint32_t first = lib1451_read_number(reader, sizeof(uint16_t));
    uint64_t others = languages > 1 ? languages - 1 : 0;

    return consumed(reader, head) + first + others * (sizeof(uint16_t) + (uint64_t)UINT16_MAX);
}

uint32_t lib1451_teds2_length_limit(enum ieee1451_teds2_kind kind, struct ieee1451_bytes head)
{
    const struct ieee1451_teds2_channel plain = {0};
    struct lib1451_reader reader = {head, false};
    uint64_t body = NO_LIMIT;

    lib1451_read_bytes(&reader, IEEE1451_TEDS_LENGTH_SIZE);
    if (kind == IEEE1451_TEDS2_META) {
        body = meta_body_limit(&reader, head);
    } else if (kind == IEEE1451_TEDS2_CHANNEL) {
        body = ieee1451_teds2_channel_encode(&plain, NULL, 0) + SPARE_ALLOWANCE;
    } else if (kind == IEEE1451_TEDS2_CALIBRATION) {
        body = calibration_body_limit(&reader, head);
    } else if (kind != IEEE1451_TEDS2_END_USER && kind != IEEE1451_TEDS2_EXTENSION) {
        body = identity_body_limit(&reader, head);
    }
    uint64_t limit = body + IEEE1451_TEDS_CHECKSUM_SIZE;
    return (uint32_t)(reader.overrun || limit > NO_LIMIT ? NO_LIMIT : limit);
}
