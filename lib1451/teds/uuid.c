#include <lib1451/uuid.h>

#include <string.h>

enum {
    ANGLE_BITS = 20,
    MANUFACTURER_BITS = 4,
    YEAR_BITS = 12,
    TIME_BITS = 22
};

static uint32_t take_bits(const uint8_t *uuid, unsigned *position, unsigned width)
{
    uint32_t value = 0;

    for (; width > 0; width--, ++*position) {
        value = value << 1 | ((unsigned)uuid[*position / 8] >> (7 - *position % 8) & 1U);
    }
    return value;
}

static void put_bits(uint8_t *uuid, unsigned *position, unsigned width, uint32_t value)
{
    for (; width > 0; width--, ++*position) {
        uuid[*position / 8] |= (uint8_t)((value >> (width - 1) & 1U) << (7 - *position % 8));
    }
}

struct ieee1451_uuid_fields ieee1451_uuid_unpack(const uint8_t uuid[IEEE1451_UUID_SIZE])
{
    struct ieee1451_uuid_fields fields;
    unsigned position = 0;

    fields.north = take_bits(uuid, &position, 1) != 0;
    fields.latitude = take_bits(uuid, &position, ANGLE_BITS);
    fields.east = take_bits(uuid, &position, 1) != 0;
    fields.longitude = take_bits(uuid, &position, ANGLE_BITS);
    fields.manufacturer = (uint8_t)take_bits(uuid, &position, MANUFACTURER_BITS);
    fields.year = (uint16_t)take_bits(uuid, &position, YEAR_BITS);
    fields.time = take_bits(uuid, &position, TIME_BITS);
    return fields;
}

bool ieee1451_uuid_pack(const struct ieee1451_uuid_fields *fields, uint8_t uuid[IEEE1451_UUID_SIZE])
{
    unsigned position = 0;

    if (fields->latitude >> ANGLE_BITS != 0 || fields->longitude >> ANGLE_BITS != 0 ||
        fields->manufacturer >> MANUFACTURER_BITS != 0 || fields->year >> YEAR_BITS != 0 ||
        fields->time >> TIME_BITS != 0) {
        return false;
    }
    memset(uuid, 0, IEEE1451_UUID_SIZE);
    put_bits(uuid, &position, 1, fields->north);
    put_bits(uuid, &position, ANGLE_BITS, fields->latitude);
    put_bits(uuid, &position, 1, fields->east);
    put_bits(uuid, &position, ANGLE_BITS, fields->longitude);
    put_bits(uuid, &position, MANUFACTURER_BITS, fields->manufacturer);
    put_bits(uuid, &position, YEAR_BITS, fields->year);
    put_bits(uuid, &position, TIME_BITS, fields->time);
    return true;
}
