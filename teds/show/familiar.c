#include "teds/show/familiar.h"

#include "support/memory.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define ZERO_CELSIUS 273.15

/* A float32 that stands for 1 ms may lie just below it. */
#define NEARLY (1 - 4.0 * FLT_EPSILON)

static const struct prefix {
    const char *symbol;
    double scale;
} prefixes[] = {
    {"G", 1e9},  {"M", 1e6},  {"k", 1e3},  {"", 1},
    {"m", 1e-3}, {"µ", 1e-6}, {"n", 1e-9}, {"p", 1e-12},
};

static struct familiar_unit plain_unit(const char *symbol, double scale)
{
    struct familiar_unit unit = {.scale = scale};

    snprintf(unit.symbol, sizeof unit.symbol, "%s", symbol);
    return unit;
}

static struct familiar_unit prefixed_unit(const char *symbol, double magnitude)
{
    for (size_t i = 0; i < COUNT_OF(prefixes) && isfinite(magnitude); i++) {
        if (magnitude >= prefixes[i].scale * NEARLY) {
            struct familiar_unit unit = {.scale = prefixes[i].scale};
            snprintf(unit.symbol, sizeof unit.symbol, "%s%.100s", prefixes[i].symbol, symbol);
            return unit;
        }
    }
    return plain_unit(symbol, 1);
}

static bool is_one_of(const char *symbol, const char *const *symbols)
{
    while (*symbols != NULL && strcmp(symbol, *symbols) != 0) {
        symbols++;
    }
    return *symbols != NULL;
}

/* Cryogenic ranges, those that start at absolute zero and colour temperatures stay in kelvin. */
static bool suits_celsius(double lower, double upper)
{
    return lower >= 70 && upper >= 200 && upper <= 3500;
}

static struct familiar_unit product_unit(const char *symbol, double magnitude)
{
    static const char *const any_prefix[] = {"Hz", "N", "Pa", "J", "W", "C", "V",
                                             "F",  "S", "Wb", "T", "H", "A", NULL};
    static const char *const small_prefix[] = {"m", "s", "K", "rad", "mol", "m/s", NULL};

    if (strcmp(symbol, "1") == 0) {
        return plain_unit("", 1);
    }
    if (strcmp(symbol, "ohm") == 0) {
        return prefixed_unit("Ω", magnitude);
    }
    if (strcmp(symbol, "kg") == 0 && magnitude > 0 && magnitude < NEARLY) {
        struct familiar_unit grams = prefixed_unit("g", magnitude * 1000);
        grams.scale /= 1000;
        return grams;
    }
    if (is_one_of(symbol, any_prefix) || (is_one_of(symbol, small_prefix) && magnitude < 1)) {
        return prefixed_unit(symbol, magnitude);
    }
    return plain_unit(symbol, 1);
}

static struct familiar_unit ratio_unit(const char *symbol, double magnitude)
{
    if (strcmp(symbol, "1") == 0) {
        if (magnitude > 0 && magnitude <= 0.01 / NEARLY) {
            return plain_unit("ppm", 1e-6);
        }
        return magnitude <= 2 ? plain_unit("%", 0.01) : plain_unit("", 1);
    }
    struct familiar_unit above = product_unit(symbol, fmin(magnitude, 1));
    struct familiar_unit below = product_unit(symbol, 1);
    struct familiar_unit unit = {.scale = above.scale};
    if (strpbrk(symbol, "*/") == NULL) {
        snprintf(unit.symbol, sizeof unit.symbol, "%.60s/%.60s", above.symbol, below.symbol);
    } else {
        snprintf(unit.symbol, sizeof unit.symbol, "(%.60s)/(%.60s)", above.symbol, below.symbol);
    }
    return unit;
}

struct familiar_unit familiar_unit_for(const struct ieee1451_units *units, double lower,
                                       double upper)
{
    struct ieee1451_units shown = *units;
    char symbol[IEEE1451_UNITS_SYMBOL_SIZE];
    double magnitude = fmax(fabs(lower), fabs(upper));

    if (units->kind == IEEE1451_UNITS_RATIO) {
        shown.kind = IEEE1451_UNITS_PRODUCT;
    }
    ieee1451_units_symbol(&shown, symbol);
    switch (units->kind) {
    case IEEE1451_UNITS_PRODUCT:
        if (strcmp(symbol, "K") == 0 && suits_celsius(lower, upper)) {
            return (struct familiar_unit){"°C", 1, ZERO_CELSIUS};
        }
        return product_unit(symbol, magnitude);
    case IEEE1451_UNITS_RATIO:
        return ratio_unit(symbol, magnitude);
    default:
        return plain_unit(symbol, 1);
    }
}

static int decimals_for(const struct familiar_unit *unit, double si, double resolution)
{
    double decimals = resolution > 0 ? ceil(-log10(resolution / unit->scale / NEARLY))
                                     : floor(-log10(fabs(si) * FLT_EPSILON / unit->scale));

    return (int)fmin(fmax(decimals, 0), 40);
}

void familiar_number(struct buffer *out, const struct familiar_unit *unit, double si,
                     double resolution)
{
    double value = (si - unit->offset) / unit->scale;
    int decimals = decimals_for(unit, si == 0 ? unit->offset : si, resolution);
    char text[64];

    if (!(fabs(value) < 1e15) || (value != 0 && fabs(value) < 1e-6 && decimals > 9)) {
        buffer_printf(out, "%.6g", value);
        return;
    }
    size_t length = (size_t)snprintf(text, sizeof text, "%.*f", decimals, value);
    if (decimals > 0) {
        while (text[length - 1] == '0') {
            length--;
        }
        text[text[length - 1] == '.' ? length - 1 : length] = '\0';
    }
    buffer_add_text(out, strcmp(text, "-0") == 0 ? "0" : text);
}

void familiar_quantity(struct buffer *out, const struct familiar_unit *unit, double si,
                       double resolution)
{
    familiar_number(out, unit, si, resolution);
    if (unit->symbol[0] != '\0') {
        buffer_printf(out, " %s", unit->symbol);
    }
}

void familiar_range(struct buffer *out, const struct ieee1451_units *units, double lower,
                    double upper)
{
    struct familiar_unit unit = familiar_unit_for(units, lower, upper);

    familiar_number(out, &unit, lower, 0);
    buffer_add_text(out, " to ");
    familiar_quantity(out, &unit, upper, 0);
}

void familiar_duration(struct buffer *out, double seconds)
{
    static const struct prefix long_units[] = {{"d", 86400}, {"h", 3600}, {"min", 60}};
    struct familiar_unit unit = prefixed_unit("s", fmin(fabs(seconds), 1));

    for (size_t i = 0; i < COUNT_OF(long_units); i++) {
        if (seconds >= long_units[i].scale && fmod(seconds, long_units[i].scale) == 0) {
            unit = plain_unit(long_units[i].symbol, long_units[i].scale);
            break;
        }
    }
    familiar_quantity(out, &unit, seconds, 0);
}

void familiar_bit_rate(struct buffer *out, double bits_per_second)
{
    struct familiar_unit unit = prefixed_unit("bit/s", fmax(bits_per_second, 1));

    familiar_quantity(out, &unit, bits_per_second, 0);
}
