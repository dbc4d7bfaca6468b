/* Physical units, as every TEDS of the family holds them: a kind and nine SI exponents. */
#ifndef LIB1451_UNITS_H
#define LIB1451_UNITS_H

#include <lib1451/base.h>

IEEE1451_BEGIN_DECLS

/* The numbers from RATIO on are those of 1451.0; for 1451.2 they are UNVERIFIED. */
enum ieee1451_units_kind {
    IEEE1451_UNITS_PRODUCT,
    IEEE1451_UNITS_RATIO, /* U/U, such as V/V */
    IEEE1451_UNITS_LOG,
    IEEE1451_UNITS_LOG_RATIO,
    IEEE1451_UNITS_DIGITAL,
    IEEE1451_UNITS_ARBITRARY
};

enum ieee1451_base_unit {
    IEEE1451_RADIAN,
    IEEE1451_STERADIAN,
    IEEE1451_METRE,
    IEEE1451_KILOGRAM,
    IEEE1451_SECOND,
    IEEE1451_AMPERE,
    IEEE1451_KELVIN,
    IEEE1451_MOLE,
    IEEE1451_CANDELA
};

/* The TEDS formats fix this number. */
#define IEEE1451_BASE_UNITS 9

struct ieee1451_units {
    uint8_t kind;
    int8_t halves[IEEE1451_BASE_UNITS]; /* twice each exponent: they go in steps of one half */
};

#define IEEE1451_UNITS_SYMBOL_SIZE 128

/*
 * Writes the SI symbol in ASCII, as UDUNITS reads it: "K", "m/s^2", "1" for a ratio. Returns false,
 * leaving "", for digital data and arbitrary scales, which have none. Half exponents are beyond
 * UDUNITS, and come as "s^(1/2)".
 */
bool ieee1451_units_symbol(const struct ieee1451_units *units,
                           char symbol[IEEE1451_UNITS_SYMBOL_SIZE]);

IEEE1451_END_DECLS

#endif
