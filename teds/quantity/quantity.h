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

/* That of a bare number. */
extern const struct unit no_unit;

/* "degC", "kPa", "mV/V", "%", "V/Hz^0.5", "dB", "log10(mW)", "digital", "arbitrary". */
bool unit_parse(const char *text, struct unit *unit, struct failure *failure);

/* The same for a unit that alone says what is measured, so "C", "F", "g" and "lb" are ambiguous. */
bool unit_parse_defining(const char *text, struct unit *unit, struct failure *failure);

/* Whether a word that is no unit looks like a try at one: "psig", "kpa". */
bool unit_seems_meant(const char *word);

/* Whether values in `unit` can stand for a quantity held in `si`. */
bool unit_measures(const struct unit *unit, const struct ieee1451_units *si);

/* A finite number and nothing else. "0,4" and "0x1f" are taken; "1,000" is ambiguous. */
bool number_parse(const char *text, double *number, struct failure *failure);

/* "12", "20 degC" or "300 ns", as an SI value. A bare number is taken to be in `assumed`. */
bool quantity_parse(const char *text, const struct unit *assumed, double *si,
                    struct failure *failure);

/* The same for a difference, such as an uncertainty: "0.5 degC" is 0.5 K. */
bool difference_parse(const char *text, const struct unit *assumed, double *si,
                      struct failure *failure);

/* A quantity whose kind is not known beforehand. A bare number is taken as SI. */
struct measure {
    double si;
    bool has_unit;
    struct ieee1451_units units;
};

bool measure_parse(const char *text, bool is_difference, struct measure *measure,
                   struct failure *failure);

/* A bare number fits anything. */
bool measure_fits(const struct measure *measure, const struct ieee1451_units *units);

/* "1.5" or "300 ms" as seconds, and "10" or "2 kHz" as hertz. Neither may be negative. */
bool duration_parse(const char *text, double *seconds, struct failure *failure);
bool frequency_parse(const char *text, double *hertz, struct failure *failure);

/* "6000", "3 MHz" or "3 Mbit/s". It may not be negative. */
bool bit_rate_parse(const char *text, double *bits_per_second, struct failure *failure);

/*
 * "2026-01-15", "2026-01-15T10:30:00+01:00" or "15 Jan 2026" as seconds since 1970, in UTC unless
 * it names an offset. "15/01/2026" is taken; "03/04/2026" is ambiguous.
 */
bool date_parse(const char *text, int64_t *seconds, struct failure *failure);

/* ISO 8601 in UTC, without the time if that is midnight. */
#define DATE_SIZE 32
void date_format(int64_t seconds, char text[DATE_SIZE]);

#endif
