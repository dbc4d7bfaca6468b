/* The templates' units, and the others that a user may write in their place. */
#include "teds/dot4/value.h"

#include "support/memory.h"
#include "teds/quantity/scan.h"

#include <stdlib.h>
#include <string.h>

/* Words of the templates that a database of units lacks, or takes for something else. */
static const struct {
    const char *word;
    const char *unit;
    double scale;
} own_words[] = {
    {"lb", "N", 4.4482216152605},
    {"oz*in", "N*m", 0.00706155181422604},
    {"g", "m/s^2", DOT4_STANDARD_GRAVITY},
    {"V rms", "V", 1},
    {"A rms", "A", 1},
    {"%/decade", "%", 1},
    {"%/°C", "1/K", 0.01},
    {"W/°C", "W/K", 1},
    {"mW/°C", "W/K", 1e-3},
    {"1/°C", "1/K", 1},
    {"1/°C2", "1/K^2", 1},
    {"1/°C4", "1/K^4", 1},
};

const char *dot4_unit_of(const struct ieee1451_teds4_field *field, const char *measurand)
{
    return (field->flags & IEEE1451_TEDS4_MEASURED) && measurand != NULL ? measurand : field->unit;
}

void dot4_note_measurand(const struct ieee1451_teds4_field *field, uint32_t code,
                         const char **measurand)
{
    if (strcmp(field->name, "Measurand") == 0) {
        *measurand = ieee1451_teds4_word(field, code);
    }
}

/* In a weight, or a measurand of mass, "g" is the gram; elsewhere it is gravity. */
static bool is_mass(const struct dot4_entry *entry)
{
    return strcmp(entry->field->unit, "g") == 0 || strcmp(entry->unit, "kg") == 0 ||
           strcmp(entry->unit, "gram") == 0;
}

static bool read_simple(const char *text, bool mass, struct unit *unit, struct failure *failure)
{
    for (size_t i = 0; !mass && i < COUNT_OF(own_words); i++) {
        if (strcmp(text, own_words[i].word) == 0 && unit_parse(own_words[i].unit, unit, failure)) {
            unit->scale *= own_words[i].scale;
            return true;
        }
    }
    return unit_parse(text, unit, failure);
}

/* Also takes a sensitivity for each g or lb. */
static bool read_unit(const char *text, bool mass, struct unit *unit, struct failure *failure)
{
    const char *slash = strrchr(text, '/');

    if (slash == NULL || (strcmp(slash, "/g") != 0 && strcmp(slash, "/lb") != 0)) {
        return read_simple(text, mass, unit, failure);
    }
    char *top = copy_bytes(text, (size_t)(slash - text));
    struct unit bottom;
    bool ok = unit_parse(top, unit, failure) && read_simple(slash + 1, false, &bottom, failure);

    free(top);
    if (!ok) {
        return false;
    }
    unit->scale /= bottom.scale;
    for (size_t i = 0; i < IEEE1451_BASE_UNITS; i++) {
        unit->si.halves[i] = (int8_t)(unit->si.halves[i] - bottom.si.halves[i]);
    }
    return true;
}

bool dot4_si_unit(const struct dot4_entry *entry, struct unit *unit)
{
    char *plain = scan_plain_copy(entry->unit);
    struct failure unused;
    bool known = *plain != '\0' && !is_among(plain, "dB RH") &&
                 read_unit(plain, is_mass(entry), unit, &unused);

    free(plain);
    return known;
}

static bool convert(const char *written, const struct dot4_entry *entry, double *value,
                    struct failure *failure)
{
    struct unit own;
    struct unit given;

    if (!dot4_si_unit(entry, &own)) {
        return fail(failure, "\"%.60s\" does not fit; write a bare number%s%s", written,
                    *entry->unit != '\0' ? ", in " : "", entry->unit);
    }
    if (!read_unit(written, is_mass(entry), &given, failure)) {
        return false;
    }
    if (!unit_measures(&given, &own.si)) {
        return fail(failure, "\"%.60s\" measures something else; use a unit that converts to %s",
                    written, entry->unit);
    }
    *value = (*value * given.scale + (given.offset - own.offset)) / own.scale;
    return true;
}

bool dot4_quantity_parse(const char *text, const struct dot4_entry *entry, double *value,
                         struct failure *failure)
{
    char *plain = scan_plain_copy(text);
    char *own = scan_plain_copy(entry->unit);
    const char *rest = plain;
    bool ok = scan_number(&rest, value, failure);

    rest += strspn(rest, " ");
    if (ok && *rest != '\0' && strcmp(rest, own) != 0) {
        ok = convert(rest, entry, value, failure);
    }
    free(own);
    free(plain);
    return ok;
}
