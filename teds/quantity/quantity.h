/* Numbers and units as people write them. Use from one thread only, as UDUNITS demands. */
#ifndef TEDS_QUANTITY_QUANTITY_H
#define TEDS_QUANTITY_QUANTITY_H

#include "support/failure.h"

#include <lib1451/units.h>

/* A value in this unit is value * scale + offset in SI. */
struct unit {
    struct ieee1451_units si;
    double scale;
    double offset;
};

/* "degC", "kPa", "mV/V", "%". */
bool unit_parse(const char *text, struct unit *unit, struct failure *failure);

/* Whether values in `unit` can stand for a quantity held in `si`. */
bool unit_measures(const struct unit *unit, const struct ieee1451_units *si);

/* A finite number and nothing else. */
bool number_parse(const char *text, double *number, struct failure *failure);

/* "12", "20 degC" or "300 ns", as an SI value. A bare number is taken to be in `assumed`. */
bool quantity_parse(const char *text, const struct unit *assumed, double *si,
                    struct failure *failure);

/* "1.5" or "300 ms" as seconds, and "10" or "2 kHz" as hertz. Neither may be negative. */
bool duration_parse(const char *text, double *seconds, struct failure *failure);
bool frequency_parse(const char *text, double *hertz, struct failure *failure);

#endif
