/* The everyday units. Knowing them here spares most runs the loading of the UDUNITS database. */
#include "teds/quantity/scan.h"

#include "support/memory.h"

#include <math.h>
#include <string.h>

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
    {"%RH", {0}, 1e-2},
    {"ppm", {0}, 1e-6},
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

static const struct {
    char letter;
    double scale;
} prefixes[] = {
    {'p', 1e-12}, {'n', 1e-9}, {'u', 1e-6}, {'m', 1e-3}, {'c', 1e-2},
    {'h', 1e2},   {'k', 1e3},  {'M', 1e6},  {'G', 1e9},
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

bool unit_named(const char *name, struct unit *unit, struct failure *failure)
{
    if (strcmp(name, "pH") == 0) {
        return fail(failure, "\"pH\" is ambiguous; write \"arbitrary\" for acidity, or picohenry");
    }
    if (find(with_prefix, COUNT_OF(with_prefix), name, unit) ||
        find(without_prefix, COUNT_OF(without_prefix), name, unit)) {
        return true;
    }
    for (size_t i = 0; i < COUNT_OF(prefixes); i++) {
        if (name[0] == prefixes[i].letter &&
            find(with_prefix, COUNT_OF(with_prefix), name + 1, unit)) {
            unit->scale *= prefixes[i].scale;
            return true;
        }
    }
    return unit_from_database(name, unit, failure);
}
