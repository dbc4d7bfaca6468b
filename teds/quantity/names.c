/*
 * The names of units, and their prefixes. Knowing the everyday ones here spares most runs the
 * loading of the UDUNITS database.
 */
#include "teds/quantity/scan.h"

#include "support/memory.h"

#include <math.h>
#include <string.h>
#include <strings.h>

struct named_unit {
    const char *name;
    int8_t exponents[IEEE1451_BASE_UNITS]; /* rad, sr, m, kg, s, A, K, mol, cd */
    double scale;
    double offset;
};

static const struct named_unit with_prefix[] = {
    {"rad", {1}, 1},
    {"sr", {0, 1}, 1},
    {"m", {0, 0, 1}, 1},
    {"g", {0, 0, 0, 1}, 1e-3},
    {"s", {0, 0, 0, 0, 1}, 1},
    {"A", {0, 0, 0, 0, 0, 1}, 1},
    {"K", {0, 0, 0, 0, 0, 0, 1}, 1},
    {"mol", {0, 0, 0, 0, 0, 0, 0, 1}, 1},
    {"cd", {0, 0, 0, 0, 0, 0, 0, 0, 1}, 1},
    {"Hz", {0, 0, 0, 0, -1}, 1},
    {"N", {0, 0, 1, 1, -2}, 1},
    {"Pa", {0, 0, -1, 1, -2}, 1},
    {"bar", {0, 0, -1, 1, -2}, 1e5},
    {"J", {0, 0, 2, 1, -2}, 1},
    {"W", {0, 0, 2, 1, -3}, 1},
    {"C", {0, 0, 0, 0, 1, 1}, 1},
    {"V", {0, 0, 2, 1, -3, -1}, 1},
    {"F", {0, 0, -2, -1, 4, 2}, 1},
    {"ohm", {0, 0, 2, 1, -3, -2}, 1},
    {"Ohm", {0, 0, 2, 1, -3, -2}, 1},
    {"Ω", {0, 0, 2, 1, -3, -2}, 1},
    {"S", {0, 0, -2, -1, 3, 2}, 1},
    {"Wb", {0, 0, 2, 1, -2, -1}, 1},
    {"T", {0, 0, 0, 1, -2, -1}, 1},
    {"H", {0, 0, 2, 1, -2, -2}, 1},
    {"lm", {0, 1, 0, 0, 0, 0, 0, 0, 1}, 1},
    {"lx", {0, 1, -2, 0, 0, 0, 0, 0, 1}, 1},
};

static const struct named_unit without_prefix[] = {
    {"%", {0}, 1e-2},
    {"deg", {1}, M_PI / 180},
    {"°", {1}, M_PI / 180},
    {"min", {0, 0, 0, 0, 1}, 60},
    {"h", {0, 0, 0, 0, 1}, 3600},
    {"d", {0, 0, 0, 0, 1}, 86400},
    {"degC", {0, 0, 0, 0, 0, 0, 1}, 1, 273.15},
    {"°C", {0, 0, 0, 0, 0, 0, 1}, 1, 273.15},
    {"degF", {0, 0, 0, 0, 0, 0, 1}, 5.0 / 9, 459.67 * (5.0 / 9)},
    {"°F", {0, 0, 0, 0, 0, 0, 1}, 5.0 / 9, 459.67 * (5.0 / 9)},
};

/* Names, in any case, for what other units can say. */
static const struct {
    const char *name;
    const char *meaning;
} aliases[] = {
    {"%RH", "%"},        {"ppm", "1e-6"},       {"gram", "g"},       {"coulomb", "C"},
    {"farad", "F"},      {"strain", "m/m"},     {"mph", "mi/h"},     {"kph", "km/h"},
    {"kmh", "km/h"},     {"fps", "ft/s"},       {"fpm", "ft/min"},   {"ips", "in/s"},
    {"dps", "deg/s"},    {"rev", "revolution"}, {"rpm", "rev/min"},  {"gal", "gallon"},
    {"gpm", "gal/min"},  {"gph", "gal/h"},      {"lpm", "L/min"},    {"lph", "L/h"},
    {"cfm", "ft^3/min"}, {"cfs", "ft^3/s"},     {"cfh", "ft^3/h"},   {"psi", "lbf/in^2"},
    {"psf", "lbf/ft^2"}, {"inH2O", "in H2O"},   {"mmH2O", "mm H2O"}, {"mH2O", "m H2O"},
    {"inWC", "in H2O"},  {"mmWC", "mm H2O"},    {"Ah", "A h"},       {"Wh", "W h"},
    {"var", "V A"},      {"cP", "mPa s"},       {"lbm", "pound"},    {"lbs", "pound"},
    {"thou", "mil"},     {"hrs", "h"},          {"mins", "min"},
};

/* With those of `with_prefix`, all that take a prefix's symbol. Any other makes mph a milliphot. */
static const char *const also_with_prefix[] = {
    "L",  "l",   "Wh",  "Ah",   "eV",   "VA",    "var",  "Gy",  "Sv",     "Bq",  "Ci",
    "St", "kat", "cal", "Torr", "torr", "gauss", "ohms", "rem", "strain", "sec", "deg",
};

static const struct prefix {
    const char *symbol;
    const char *name;
    double scale;
} prefixes[] = {
    {"f", "femto", 1e-15}, {"p", "pico", 1e-12}, {"n", "nano", 1e-9}, {"u", "micro", 1e-6},
    {"m", "milli", 1e-3},  {"c", "centi", 1e-2}, {"d", "deci", 1e-1}, {"da", "deka", 1e1},
    {"h", "hecto", 1e2},   {"k", "kilo", 1e3},   {"M", "mega", 1e6},  {"G", "giga", 1e9},
    {"T", "tera", 1e12},
};

static bool find(const struct named_unit *table, size_t count, const char *name, struct unit *unit)
{
    for (size_t i = 0; i < count; i++) {
        if (strcmp(table[i].name, name) == 0) {
            *unit = (struct unit){.scale = table[i].scale, .offset = table[i].offset};
            for (size_t base = 0; base < IEEE1451_BASE_UNITS; base++) {
                unit->si.halves[base] = (int8_t)(2 * table[i].exponents[base]);
            }
            return true;
        }
    }
    return false;
}

static bool unprefixed(const char *name, struct unit *unit, struct failure *failure)
{
    if (find(with_prefix, COUNT_OF(with_prefix), name, unit) ||
        find(without_prefix, COUNT_OF(without_prefix), name, unit)) {
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(aliases); i++) {
        if (strcasecmp(aliases[i].name, name) == 0) {
            return unit_parse(aliases[i].meaning, unit, failure);
        }
    }
    return unit_from_database(name, unit, failure);
}

static bool takes_prefix(const char *name, int (*compare)(const char *, const char *))
{
    bool found = false;

    for (size_t i = 0; i < COUNT_OF(with_prefix); i++) {
        found = found || compare(with_prefix[i].name, name) == 0;
    }
    for (size_t i = 0; i < COUNT_OF(also_with_prefix); i++) {
        found = found || compare(also_with_prefix[i], name) == 0;
    }
    return found;
}

/* What follows the prefix, or NULL if the name does not have it. */
static const char *after_symbol(const char *name, const struct prefix *prefix)
{
    size_t length = strlen(prefix->symbol);

    return strncmp(name, prefix->symbol, length) == 0 && takes_prefix(name + length, strcmp)
               ? name + length
               : NULL;
}

static const char *after_name(const char *name, const struct prefix *prefix)
{
    size_t length = strlen(prefix->name);

    return strncasecmp(name, prefix->name, length) == 0 && unit_refusal(name + length) == NULL
               ? name + length
               : NULL;
}

static bool prefixed(const char *rest, const struct prefix *prefix, struct unit *unit,
                     struct failure *failure)
{
    if (!unprefixed(rest, unit, failure)) {
        return false;
    }
    unit->scale *= prefix->scale;
    return true;
}

bool unit_named(const char *name, struct unit *unit, struct failure *failure)
{
    struct failure ignored;

    if (unit_refusal(name) != NULL) {
        return fail(failure, "\"%.60s\" %s", name, unit_refusal(name));
    }
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        const char *rest = after_symbol(name, &prefixes[i]);
        if (rest != NULL) {
            return prefixed(rest, &prefixes[i], unit, failure);
        }
    }
    if (unprefixed(name, unit, failure)) {
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        const char *rest = after_name(name, &prefixes[i]);
        if (rest != NULL) {
            return prefixed(rest, &prefixes[i], unit, &ignored);
        }
    }
    return false;
}

bool unit_seems_meant(const char *word)
{
    bool seems = unit_refusal(word) != NULL;

    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        size_t length = strlen(prefixes[i].symbol);
        seems = seems || (strncasecmp(word, prefixes[i].symbol, length) == 0 &&
                          takes_prefix(word + length, strcasecmp));
    }
    return seems;
}
