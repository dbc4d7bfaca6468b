#include "teds/dot4/dot4.h"

#include "support/memory.h"
#include "teds/dot4/value.h"

#include <inttypes.h>
#include <math.h>

enum {
    FIRST_CALIBRATION = 40,
    LAST_CALIBRATION = 42
};

static const struct {
    const char *lower;
    const char *upper;
    bool is_span; /* so the two must differ */
} limits[] = {
    {"MinPhysVal", "MaxPhysVal", true},        {"MinElecVal", "MaxElecVal", true},
    {"ExciteAmplMin", "ExciteAmplMax", false}, {"ExciteAmplMin", "ExciteAmplNom", false},
    {"ExciteAmplNom", "ExciteAmplMax", false}, {"ExciteFreqMin", "ExciteFreqNom", false},
    {"ExciteFreqNom", "ExciteFreqMax", false}, {"LoopSupplyMin", "LoopSupplyMax", false},
};

void dot4_stop_reason(const struct dot4_record *record, struct buffer *out)
{
    const struct ieee1451_teds4_outline *outline = &record->outline;

    if (record->decoded == IEEE1451_TEDS4_MAKERS_TEMPLATE) {
        const char *name = ieee1451_teds4_maker(outline->maker);
        buffer_printf(out, "manufacturer %" PRIu32, outline->maker);
        if (name != NULL) {
            buffer_printf(out, " (%s)", name);
        }
        buffer_add_text(out, ": ");
    } else if (outline->failed_id >= 0) {
        const struct ieee1451_teds4_section *section =
            ieee1451_teds4_template((unsigned)outline->failed_id);
        buffer_printf(out, "template %d", outline->failed_id);
        if (section != NULL) {
            buffer_printf(out, " (%s)", section->title);
        }
        if (outline->failed_field != NULL) {
            buffer_printf(out, ", at %s", outline->failed_field->name);
        }
        buffer_add_text(out, ": ");
    }
    buffer_add_text(out, ieee1451_teds4_status_text(record->decoded));
}

static bool is_first_use(const struct dot4_record *record, const struct dot4_entry *entry)
{
    const struct dot4_entry *first = record->entries;

    while (first->field != entry->field) {
        first++;
    }
    return first == entry;
}

static void warn_disputed(const struct dot4_record *record, struct tally *tally)
{
    for (size_t i = 0; i < record->count; i++) {
        const struct dot4_entry *entry = &record->entries[i];
        if (entry->kind == DOT4_FIELD && (entry->field->flags & IEEE1451_TEDS4_DISPUTED) &&
            !dot4_is_unspecified(entry) && is_first_use(record, entry)) {
            tally_note(tally, SEVERITY_WARNING, record->path,
                       "the scale of %s is disputed, so another tool may read another value; "
                       "teds show --raw gives the code",
                       entry->field->name);
        }
    }
}

void dot4_check_reading(const struct dot4_record *record, enum severity severity,
                        struct tally *tally)
{
    if (record->unpacked == IEEE1451_TEDS4_BAD_CHECKSUM) {
        tally_note(tally, severity, record->path,
                   "the checksum of page %zu is wrong: stored %02X, computed %02X",
                   record->image.bad_page, record->image.stored, record->image.computed);
    }
    if (record->decoded != IEEE1451_TEDS4_OK) {
        struct buffer reason = {0};
        dot4_stop_reason(record, &reason);
        tally_note(tally, severity, record->path, "%s", buffer_text(&reason));
        buffer_free(&reason);
    }
    warn_disputed(record, tally);
}

static void check_limits(const struct dot4_record *record, enum severity severity,
                         struct tally *tally)
{
    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        double lower = dot4_value(record, limits[i].lower);
        double upper = dot4_value(record, limits[i].upper);

        if (lower > upper) {
            tally_note(tally, limits[i].is_span ? severity : SEVERITY_WARNING, record->path,
                       "%s (%g) is above %s (%g)", limits[i].lower, lower, limits[i].upper, upper);
        } else if (lower == upper && limits[i].is_span && !dot4_maps_ranges(record)) {
            tally_note(tally, SEVERITY_WARNING, record->path, "%s and %s are both %g",
                       limits[i].lower, limits[i].upper, lower);
        } else if (lower == upper && limits[i].is_span) {
            tally_note(tally, severity, record->path,
                       "%s and %s are both %g, so the slope is zero or undefined", limits[i].lower,
                       limits[i].upper, lower);
        }
    }
}

static void check_codes(const struct dot4_record *record, enum severity severity,
                        struct tally *tally)
{
    unsigned calibrations = 0;

    for (size_t i = 0; i < record->count; i++) {
        const struct dot4_entry *entry = &record->entries[i];
        int id = entry->section->id;

        calibrations +=
            entry->kind == DOT4_SECTION && id >= FIRST_CALIBRATION && id <= LAST_CALIBRATION;
        if (entry->kind != DOT4_FIELD || dot4_is_unspecified(entry)) {
            continue;
        }
        if (!isfinite(dot4_number(entry)) ||
            (entry->field->coding == IEEE1451_TEDS4_WORD &&
             ieee1451_teds4_word(entry->field, entry->code) == NULL)) {
            tally_note(tally, severity, record->path, "%s has code %" PRIu32 ", which has no value",
                       entry->field->name, entry->code);
        } else if (entry->field->coding == IEEE1451_TEDS4_COUNT && entry->code == 0) {
            tally_note(tally, severity, record->path, "template %d has no %s", id,
                       entry->field->words[0]);
        }
    }
    if (calibrations > 1) {
        tally_note(tally, severity, record->path,
                   "%u calibration templates, where a reader takes one", calibrations);
    }
}

void dot4_check_sense(const struct dot4_record *record, enum severity severity, struct tally *tally)
{
    static const char *const essentials[] = {"Sens", "MinPhysVal", "MaxPhysVal", "MinElecVal",
                                             "MaxElecVal"};
    int64_t due;

    check_limits(record, severity, tally);
    check_codes(record, severity, tally);
    for (size_t i = 0; i < COUNT_OF(essentials); i++) {
        const struct dot4_entry *entry = dot4_find(record, essentials[i]);
        if (entry != NULL && dot4_is_unspecified(entry)) {
            tally_note(tally, SEVERITY_WARNING, record->path, "%s is unspecified", essentials[i]);
        }
    }
    if (dot4_due(record, &due) && dot4_is_overdue(due)) {
        char date[DATE_SIZE];
        date_format(due, date);
        tally_note(tally, SEVERITY_WARNING, record->path, "calibration is overdue since %s", date);
    }
}
