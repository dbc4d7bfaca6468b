/* Spellings that mean one thing to an engineer and another to the SI, and what to write instead. */
#include "teds/quantity/scan.h"

#include "support/memory.h"

#include <string.h>
#include <strings.h>

#define MOST_SPELLINGS 8

struct pitfall {
    const char *spellings[MOST_SPELLINGS];
    const char *advice;
};

#define NO_REFERENCE "says more than a TEDS can hold; "

/* These two tables are never read as units. */
static const struct pitfall refused[] = {
    {{"pH", "ph", "PH"}, "is ambiguous; write \"arbitrary\" for acidity, or picohenry"},
    {{"G", "mG", "kG", "Gs"}, "is ambiguous; write gauss, or gravity for 9.80665 m/s^2"},
    {{"Gal", "GAL", "mGal"}, "is ambiguous; write gal for the US gallon, or cm/s^2"},
    {{"Grad"}, "is ambiguous; write deg, degC or grade"},
    {{"Mbar", "MBAR"}, "is ambiguous; write mbar, or megabar"},
    {{"Nm", "mNm", "kNm"}, "is ambiguous; write N*m for a torque, or m^3 for a normal cubic metre"},
    {{"R"}, "is ambiguous; write degR, ohm or roentgen"},
};

static const struct pitfall refused_in_any_case[] = {
    {{"oz", "ounce", "ounces"}, "is ambiguous; write ozf, floz or avoirdupois_ounce"},
    {{"ton", "tons"}, "is ambiguous; write tonne, short_ton, long_ton or ton_force"},
    {{"ppt"}, "is ambiguous; write 1e-3 or 1e-12"},
    {{"cps", "cpm", "cycle", "cycles"}, "is ambiguous; write Hz or 1/min, or rpm for a shaft"},
    {{"rh"}, "is no unit by itself; write %RH, without a space"},
    {{"psig", "psia", "psid", "barg", "bara", "mbarg", "mbara"},
     NO_REFERENCE "leave out the last letter, and name the reference in the channel's identity"},
    {{"sccm", "slm", "slpm", "scfm", "scfh"},
     NO_REFERENCE "write a flow such as mL/min, and name its conditions in the channel's identity"},
    {{"dBm", "dBW", "dBV", "dBu", "dBA", "dBSPL"},
     NO_REFERENCE "write dB, or a logarithm such as log10(mW), which counts in bels"},
};

/* These are read only where it is known what they measure. */
static const struct pitfall doubtful[] = {
    {{"C"}, "write degC, or coulomb"},
    {{"F"}, "write degF, or farad"},
};

static const struct pitfall doubtful_masses[] = {
    {{"g"}, "write gravity for 9.80665 m/s^2, or gram"},
    {{"mg"}, "write milligravity, or milligram"},
    {{"ug"}, "write microgravity, or microgram"},
    {{"lb", "lbs", "pound", "pounds", "Pound", "Pounds"},
     "write lbf for a force, or lbm for a mass"},
};

static const char *advice_in(const struct pitfall *table, size_t count, const char *name,
                             int (*compare)(const char *, const char *))
{
    for (size_t i = 0; i < count; i++) {
        for (size_t k = 0; k < MOST_SPELLINGS && table[i].spellings[k] != NULL; k++) {
            if (compare(table[i].spellings[k], name) == 0) {
                return table[i].advice;
            }
        }
    }
    return NULL;
}

const char *unit_refusal(const char *name)
{
    const char *advice = advice_in(refused, COUNT_OF(refused), name, strcmp);

    return advice != NULL
               ? advice
               : advice_in(refused_in_any_case, COUNT_OF(refused_in_any_case), name, strcasecmp);
}

static bool starts_with_any(const char *text, const char *const *starts)
{
    while (*starts != NULL && strncmp(text, *starts, strlen(*starts)) != 0) {
        starts++;
    }
    return *starts != NULL;
}

/* A mass is plainly meant in g/L or lb/h. Over these, it is a force or an acceleration. */
static bool divides_no_mass(const char *divisor)
{
    static const char *const divisors[] = {"Hz",  "V",    "mV",  "LSB",  "in2", "in^2",
                                           "ft2", "ft^2", "cm2", "cm^2", NULL};

    return starts_with_any(divisor + strspn(divisor, " ("), divisors);
}

const char *unit_doubt(const char *name, const char *rest)
{
    const char *advice = advice_in(doubtful, COUNT_OF(doubtful), name, strcmp);

    rest += strspn(rest, " ");
    bool is_divided = *rest == '/';
    if (advice != NULL || (is_divided && !divides_no_mass(rest + 1))) {
        return advice;
    }
    if (is_divided && strcmp(name, "kg") == 0) {
        return "write kgf for a force, or kilogram";
    }
    return advice_in(doubtful_masses, COUNT_OF(doubtful_masses), name, strcmp);
}
