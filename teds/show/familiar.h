/* SI values in the units that people expect, with only the digits that mean something. */
#ifndef TEDS_SHOW_FAMILIAR_H
#define TEDS_SHOW_FAMILIAR_H

#include "support/buffer.h"

#include <lib1451/units.h>

/* The number shown is (si - offset) / scale. */
struct familiar_unit {
    char symbol[IEEE1451_UNITS_SYMBOL_SIZE]; /* UTF-8: "°C", "kPa", "%"; "" for digital data */
    double scale;
    double offset;
};

/* The unit that suits values between two SI limits. */
struct familiar_unit familiar_unit_for(const struct ieee1451_units *units, double lower,
                                       double upper);

/*
 * Adds the number alone, without trailing zeros. `resolution` is the least SI difference that means
 * something; 0 stands for the precision of a float32 of that size.
 */
void familiar_number(struct buffer *out, const struct familiar_unit *unit, double si,
                     double resolution);

/* The same, then the symbol: "20 °C". */
void familiar_quantity(struct buffer *out, const struct familiar_unit *unit, double si,
                       double resolution);

/* "0 to 100 °C" */
void familiar_range(struct buffer *out, const struct ieee1451_units *units, double lower,
                    double upper);

/* "300 ns", "365 d" */
void familiar_duration(struct buffer *out, double seconds);

/* "3 Mbit/s" */
void familiar_bit_rate(struct buffer *out, double bits_per_second);

#endif
