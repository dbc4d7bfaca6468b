/* The values of 1451.0 tuples. */
#include "wire.h"

#define TIME_SIZE 8
#define INSTANT_SIZE_2024 10
#define SIGN_BIT 0x80000000UL

static uint64_t number_at(const uint8_t *bytes, size_t size)
{
    uint64_t number = 0;

    for (size_t i = 0; i < size; i++) {
        number = number << 8 | bytes[i];
    }
    return number;
}

bool ieee1451_teds0_tuple_unsigned(struct ieee1451_teds0_tuples value, uint32_t *number)
{
    if (value.bytes.size < 1 || value.bytes.size > sizeof *number) {
        return false;
    }
    *number = (uint32_t)number_at(value.bytes.data, value.bytes.size);
    return true;
}

bool ieee1451_teds0_tuple_float(struct ieee1451_teds0_tuples value, float *number)
{
    if (value.bytes.size != sizeof *number) {
        return false;
    }
    *number = ieee1451_float_get(value.bytes.data, 0);
    return true;
}

static void set_units_member(struct ieee1451_units *units, size_t place, uint8_t byte)
{
    if (place == 0) {
        units->kind = byte;
    } else if (place <= IEEE1451_BASE_UNITS) {
        units->halves[place - 1] = (int8_t)(byte - EXPONENT_BIAS);
    }
}

static bool read_nested_units(struct ieee1451_teds0_tuples rest, struct ieee1451_units *units)
{
    struct ieee1451_teds0_tuple member;

    while (ieee1451_teds0_tuple_next(&rest, &member)) {
        if (member.type < UNITS_KIND_TYPE || member.type > UNITS_EXTENSION_TYPE ||
            member.value.bytes.size != 1) {
            return false;
        }
        set_units_member(units, (size_t)member.type - UNITS_KIND_TYPE, member.value.bytes.data[0]);
    }
    return rest.bytes.size == 0;
}

bool ieee1451_teds0_tuple_units(struct ieee1451_teds0_tuples value, struct ieee1451_units *units)
{
    struct ieee1451_units found = {0};
    size_t size = value.bytes.size;

    if (size > 0 && value.bytes.data[0] >= UNITS_KIND_TYPE) {
        if (!read_nested_units(value, &found)) {
            return false;
        }
    } else if (size == UNITS_SHORT_SIZE || size == UNITS_SHORT_SIZE + 1) {
        for (size_t i = 0; i < size; i++) {
            set_units_member(&found, i, value.bytes.data[i]);
        }
    } else {
        return false;
    }
    if (found.kind > IEEE1451_UNITS_ARBITRARY) {
        return false;
    }
    *units = found;
    return true;
}

bool ieee1451_teds0_tuple_instant(struct ieee1451_teds0_tuples value,
                                  struct ieee1451_teds0_time *time)
{
    if (value.bytes.size != TIME_SIZE && value.bytes.size != INSTANT_SIZE_2024) {
        return false;
    }
    size_t seconds_size = value.bytes.size - sizeof(uint32_t);
    uint32_t rest = (uint32_t)number_at(value.bytes.data + seconds_size, sizeof rest);
    time->negative = (rest & SIGN_BIT) != 0;
    time->seconds = number_at(value.bytes.data, seconds_size);
    time->nanoseconds = rest & (SIGN_BIT - 1);
    return time->nanoseconds < NANOSECONDS;
}

bool ieee1451_teds0_tuple_duration(struct ieee1451_teds0_tuples value,
                                   enum ieee1451_teds0_edition edition,
                                   struct ieee1451_teds0_time *time)
{
    if (value.bytes.size != TIME_SIZE) {
        return false;
    }
    if (edition == IEEE1451_TEDS0_EDITION_2007) {
        return ieee1451_teds0_tuple_instant(value, time);
    }
    uint64_t scaled = number_at(value.bytes.data, TIME_SIZE);
    time->negative = scaled > INT64_MAX;
    uint64_t nanoseconds = (time->negative ? 0 - scaled : scaled) >> DURATION_FRACTION_BITS;
    time->seconds = nanoseconds / NANOSECONDS;
    time->nanoseconds = (uint32_t)(nanoseconds % NANOSECONDS);
    return true;
}
