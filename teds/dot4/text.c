/* A TEDS for people: first what an engineer is after, then every field. */
#include "teds/dot4/dot4.h"

#include "support/memory.h"
#include "support/text.h"
#include "teds/dot4/value.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#define VALUE_COLUMN 28

static void add_label(struct buffer *out, int indent, const char *label)
{
    buffer_printf(out, "%*s%-*s  ", indent, "", VALUE_COLUMN - indent - 2, label);
}

static void add_named(struct buffer *out, const struct dot4_record *record, const char *name)
{
    dot4_describe(out, dot4_find(record, name));
}

static void add_maker(struct buffer *out, const struct dot4_record *record)
{
    uint32_t id = dot4_find(record, "Manufacturer")->code;
    const char *name = ieee1451_teds4_maker(id);

    if (name != NULL) {
        buffer_add_text(out, name);
    } else {
        buffer_printf(out, "Manufacturer %" PRIu32, id);
    }
}

static void add_model(struct buffer *out, const struct dot4_record *record)
{
    add_named(out, record, "Model");
    buffer_add_text(out, ", version ");
    add_named(out, record, "VersionLetter");
    add_named(out, record, "VersionNumber");
}

void dot4_headline(const struct dot4_record *record, struct buffer *out)
{
    add_maker(out, record);
    buffer_add_text(out, " model ");
    add_model(out, record);
    buffer_add_text(out, ", serial ");
    add_named(out, record, "Serial");
}

static void add_sensitivity(struct buffer *out, const struct dot4_entry *entry)
{
    double value = dot4_number(entry);

    add_label(out, 2, "Sensitivity");
    if (isfinite(value) && strstr(entry->unit, "m/s") != NULL) {
        buffer_printf(out, "%.5g mV/g = ", value * 1000 * DOT4_STANDARD_GRAVITY);
    } else if (isfinite(value)) {
        buffer_printf(out, "%.5g m%s = ", value * 1000, entry->unit);
    }
    dot4_describe(out, entry);
    if (strcmp(entry->field->name, "Sens") != 0) {
        buffer_printf(out, " (%s)", entry->field->name);
    }
    buffer_add_byte(out, '\n');
}

/* The output over the whole range, as a load cell's data sheet gives it. */
static void add_span(struct buffer *out, const struct dot4_record *record)
{
    const struct dot4_entry *electrical = dot4_find(record, "MaxElecVal");
    double span = dot4_value(record, "MaxElecVal") - dot4_value(record, "MinElecVal");

    if (!dot4_maps_ranges(record) || isnan(span) ||
        isnan(dot4_value(record, "MaxPhysVal") - dot4_value(record, "MinPhysVal"))) {
        return;
    }
    bool milli = strcmp(electrical->unit, "V/V") == 0 || strcmp(electrical->unit, "A") == 0;
    add_label(out, 2, "Sensitivity");
    buffer_printf(out, "%.6g %s%s over ", milli ? span * 1000 : span, milli ? "m" : "",
                  electrical->unit);
    add_named(out, record, "MinPhysVal");
    buffer_add_text(out, " to ");
    add_named(out, record, "MaxPhysVal");
    buffer_add_byte(out, '\n');
}

static void add_calibration(struct buffer *out, const struct dot4_record *record)
{
    int64_t due;

    if (dot4_find(record, "CalDate") == NULL) {
        return;
    }
    add_label(out, 2, "Calibrated");
    add_named(out, record, "CalDate");
    if (dot4_due(record, &due)) {
        char date[DATE_SIZE];
        date_format(due, date);
        buffer_printf(out, "; %s %s", dot4_is_overdue(due) ? "OVERDUE since" : "next due", date);
    }
    buffer_add_byte(out, '\n');
}

static void add_summary(struct buffer *out, const struct dot4_record *record)
{
    struct buffer text = {0};

    add_label(out, 2, "Maker");
    add_maker(out, record);
    buffer_add_byte(out, '\n');
    add_label(out, 2, "Model");
    add_model(out, record);
    buffer_add_byte(out, '\n');
    add_label(out, 2, "Serial number");
    add_named(out, record, "Serial");
    buffer_add_byte(out, '\n');
    for (size_t i = 0; i < record->count; i++) {
        const struct dot4_entry *entry = &record->entries[i];
        if (entry->kind == DOT4_FIELD && strstr(entry->field->name, "Sens") != NULL &&
            strncmp(entry->unit, "V/", 2) == 0) {
            add_sensitivity(out, entry);
        }
    }
    add_span(out, record);
    add_calibration(out, record);
    dot4_user_text(record, &text);
    if (text.size > 0) {
        add_label(out, 2, "User text");
        text_for_terminal(out, text.data, text.size);
        buffer_add_byte(out, '\n');
    }
    buffer_free(&text);
}

static void add_field(struct buffer *out, const struct dot4_entry *entry, int indent, bool raw)
{
    const struct ieee1451_teds4_field *field = entry->field;

    add_label(out, indent, field->name);
    size_t start = out->size;
    dot4_describe(out, entry);
    buffer_add_text(out, out->size == start ? "(blank)" : "");
    if (raw && field->bits > 0) {
        buffer_printf(out, " #%" PRIu32, entry->code);
    }
    buffer_add_text(out, field->flags & IEEE1451_TEDS4_DISPUTED ? " (scale disputed)\n" : "\n");
}

/* What was not understood, so that it is neither hidden nor guessed at. */
static void add_rest(struct buffer *out, const struct dot4_record *record)
{
    const struct ieee1451_teds4_outline *outline = &record->outline;
    uint32_t end = dot4_used_bits(&record->stream, outline->rest);

    if (record->decoded != IEEE1451_TEDS4_OK) {
        add_label(out, 2, "Not read");
        dot4_stop_reason(record, out);
        buffer_add_byte(out, '\n');
    }
    if (outline->ending == IEEE1451_TEDS4_END_TEXT || end <= outline->rest) {
        return;
    }
    add_label(out, 2, "Remaining bits");
    for (uint32_t at = outline->rest; at < end; at += 8) {
        buffer_printf(out, "%02" PRIx32 "%c", ieee1451_teds4_get(&record->stream, at, 8),
                      at + 8 < end ? ' ' : '\n');
    }
}

void dot4_text(const struct dot4_record *record, bool raw, struct buffer *out)
{
    int indent = 4;

    text_for_terminal(out, record->path, strlen(record->path));
    buffer_printf(out, ": IEEE 1451.4 TEDS%s, %s\n", record->outline.legacy ? " (v0.9)" : "",
                  ieee1451_teds4_container_name(record->image.container));
    add_summary(out, record);
    for (size_t i = 0; i < record->count; i++) {
        const struct dot4_entry *entry = &record->entries[i];

        if (entry->kind == DOT4_FIELD) {
            add_field(out, entry, indent, raw);
        } else if (entry->kind == DOT4_ENTER) {
            buffer_printf(out, "%*s%s %" PRIu32 "\n", indent, "", entry->field->words[0],
                          entry->code + 1);
            indent += 2;
        } else if (entry->kind == DOT4_LEAVE) {
            indent -= 2;
        } else if (entry->section->id == IEEE1451_TEDS4_BASIC) {
            buffer_add_text(out, "  Basic TEDS\n");
        } else {
            buffer_printf(out, "  Template %d: %s\n", entry->section->id, entry->section->title);
        }
    }
    add_rest(out, record);
}
