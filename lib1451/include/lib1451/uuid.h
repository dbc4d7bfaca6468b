/*
 * The 80-bit UUID of a module, made of where and when it was built. The layout is that of 1451.0;
 * for 1451.2 it is UNVERIFIED.
 */
#ifndef LIB1451_UUID_H
#define LIB1451_UUID_H

#include <lib1451/teds2.h>

IEEE1451_BEGIN_DECLS

struct ieee1451_uuid_fields {
    bool north;
    uint32_t latitude; /* arc seconds, 20 bits; over 90 degrees is reserved */
    bool east;
    uint32_t longitude;   /* arc seconds, 20 bits; over 180 degrees is reserved */
    uint8_t manufacturer; /* 4 bits of the maker's choice */
    uint16_t year;        /* 12 bits */
    uint32_t time;        /* into the year, in tens of seconds; 22 bits */
};

struct ieee1451_uuid_fields ieee1451_uuid_unpack(const uint8_t uuid[IEEE1451_UUID_SIZE]);

/* False, with nothing stored, if a field is too wide for its bits. */
bool ieee1451_uuid_pack(const struct ieee1451_uuid_fields *fields,
                        uint8_t uuid[IEEE1451_UUID_SIZE]);

IEEE1451_END_DECLS

#endif
