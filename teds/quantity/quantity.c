#include "teds/quantity/scan.h"

#include "support/memory.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

static const struct unit second = {.si.halves[IEEE1451_SECOND] = 2, .scale = 1};
static const struct unit per_second = {.si.halves[IEEE1451_SECOND] = -2, .scale = 1};

static bool refuse_unit(const char *written, const struct unit *assumed, struct failure *failure)
{
    char symbol[IEEE1451_UNITS_SYMBOL_SIZE];

    if (!ieee1451_units_symbol(&assumed->si, symbol)) {
        return fail(failure, "\"%.60s\" does not fit a value that has no unit; write a bare number",
                    written);
    }
    const char *doubt = unit_doubt(written, "");
    return fail(failure, "\"%.60s\" measures something else; use a unit that converts to %s%s%s",
                written, symbol, doubt != NULL ? ": " : "", doubt != NULL ? doubt : "");
}

static bool read_plain(const char *text, const struct unit *assumed, bool difference, double *si,
                       struct failure *failure)
{
    struct unit unit = *assumed;
    double number;

    if (!scan_number(&text, &number, failure)) {
        return false;
    }
    text += strspn(text, " ");
    if (*text != '\0' && !unit_parse(text, &unit, failure)) {
        return false;
    }
    if (!unit_measures(&unit, &assumed->si)) {
        return refuse_unit(text, assumed, failure);
    }
    double value = number * unit.scale;
    /* Adding an offset of 0 would lose the sign of -0. */
    if (!difference && unit.offset != 0) {
        value += unit.offset;
    }
    if (!isfinite(value)) {
        return fail(failure, "%g %.60s is too large", number, text);
    }
    *si = value;
    return true;
}

static bool read_quantity(const char *text, const struct unit *assumed, bool difference, double *si,
                          struct failure *failure)
{
    char *plain = scan_plain_copy(text);
    bool ok = read_plain(plain, assumed, difference, si, failure);

    free(plain);
    return ok;
}

bool quantity_parse(const char *text, const struct unit *assumed, double *si,
                    struct failure *failure)
{
    return read_quantity(text, assumed, false, si, failure);
}

bool measure_parse(const char *text, bool is_difference, struct measure *measure,
                   struct failure *failure)
{
    struct unit unit = {.si.kind = IEEE1451_UNITS_DIGITAL, .scale = 1};
    char *plain = scan_plain_copy(text);
    const char *rest = plain;
    bool ok = scan_number(&rest, &measure->si, failure);

    rest += strspn(rest, " ");
    measure->has_unit = *rest != '\0';
    ok = ok && (!measure->has_unit || unit_parse(rest, &unit, failure)) &&
         read_plain(plain, &unit, is_difference, &measure->si, failure);
    measure->units = unit.si;
    free(plain);
    return ok;
}

bool measure_fits(const struct measure *measure, const struct ieee1451_units *units)
{
    const struct unit unit = {.si = measure->units, .scale = 1};

    return !measure->has_unit || unit_measures(&unit, units);
}

bool difference_parse(const char *text, const struct unit *assumed, double *si,
                      struct failure *failure)
{
    return read_quantity(text, assumed, true, si, failure);
}

static bool read_magnitude(const char *text, const struct unit *assumed, double *si,
                           struct failure *failure)
{
    if (!quantity_parse(text, assumed, si, failure)) {
        return false;
    }
    return *si >= 0 || fail(failure, "\"%.60s\" is negative; it must be 0 or more", text);
}

bool duration_parse(const char *text, double *seconds, struct failure *failure)
{
    return read_magnitude(text, &second, seconds, failure);
}

bool frequency_parse(const char *text, double *hertz, struct failure *failure)
{
    return read_magnitude(text, &per_second, hertz, failure);
}

bool bit_rate_parse(const char *text, double *bits_per_second, struct failure *failure)
{
    static const char *const spellings[] = {"bit/s", "bits/s", "bps", "b/s", "baud", "Bd"};
    char *plain = scan_plain_copy(text);
    size_t size = strlen(plain);

    /* The TII moves one bit a clock cycle. */
    for (size_t i = 0; i < COUNT_OF(spellings); i++) {
        size_t tail = strlen(spellings[i]);
        if (size >= tail && strcmp(plain + size - tail, spellings[i]) == 0) {
            memcpy(plain + size - tail, "Hz", sizeof "Hz");
            break;
        }
    }
    bool ok = frequency_parse(plain, bits_per_second, failure);
    free(plain);
    return ok;
}
