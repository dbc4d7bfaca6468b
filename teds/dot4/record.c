#include "teds/dot4/record.h"

#include "support/clock.h"
#include "support/memory.h"
#include "teds/dot4/value.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

struct collector {
    struct buffer entries;
    const struct ieee1451_teds4_section *section;
    const char *measurand;
};

static void collect(struct collector *collector, enum dot4_kind kind,
                    const struct ieee1451_teds4_field *field, uint32_t code)
{
    struct dot4_entry entry = {kind, collector->section, field, code, ""};

    if (kind == DOT4_FIELD) {
        entry.unit = dot4_unit_of(field, collector->measurand);
        dot4_note_measurand(field, code, &collector->measurand);
    }
    buffer_add(&collector->entries, &entry, sizeof entry);
}

static void on_section(void *context, const struct ieee1451_teds4_section *section)
{
    struct collector *collector = context;

    collector->section = section;
    collector->measurand = NULL;
    collect(collector, DOT4_SECTION, NULL, 0);
}

/* NOLINTNEXTLINE(readability-non-const-parameter): encoders share the signature */
static bool on_field(void *context, const struct ieee1451_teds4_field *field, uint32_t *code)
{
    collect(context, DOT4_FIELD, field, *code);
    return true;
}

static void on_enter(void *context, const struct ieee1451_teds4_field *count, uint32_t index)
{
    collect(context, DOT4_ENTER, count, index);
}

static void on_leave(void *context, const struct ieee1451_teds4_field *count, uint32_t index)
{
    collect(context, DOT4_LEAVE, count, index);
}

enum ieee1451_teds4_container dot4_container_named(const char *name)
{
    for (enum ieee1451_teds4_container container = IEEE1451_TEDS4_STREAM;
         name != NULL && container <= IEEE1451_TEDS4_DS28EC20; container++) {
        if (strcasecmp(name, ieee1451_teds4_container_name(container)) == 0) {
            return container;
        }
    }
    return IEEE1451_TEDS4_ANY;
}

bool dot4_record_read(const struct teds_file *file, struct dot4_record *record,
                      struct failure *failure)
{
    struct ieee1451_bytes bytes = buffer_bytes(&file->bytes);
    struct collector collector = {0};
    struct ieee1451_teds4_visitor visitor = {&collector, on_section, on_field, on_enter, on_leave};

    *record = (struct dot4_record){
        .path = file->path,
        .image = {.container = dot4_container_named(file->container)},
        .stream = {.bytes = allocate(bytes.size + 1, 1), .capacity = bytes.size},
    };
    record->unpacked =
        ieee1451_teds4_unpack(bytes.data, bytes.size, &record->image, &record->stream);
    if (record->unpacked != IEEE1451_TEDS4_OK && record->unpacked != IEEE1451_TEDS4_BAD_CHECKSUM) {
        return fail(failure, "%s", ieee1451_teds4_status_text(record->unpacked));
    }
    if (record->stream.bits > 8 * DOT4_MOST_BYTES) {
        return fail(failure, "too many bytes; a 1451.4 TEDS may have %d", DOT4_MOST_BYTES);
    }
    record->decoded = ieee1451_teds4_decode(&record->stream, &visitor, &record->outline);
    record->entries = (void *)collector.entries.data;
    record->count = collector.entries.size / sizeof *record->entries;
    return record->count > 0 || fail(failure, "%s", ieee1451_teds4_status_text(record->decoded));
}

void dot4_record_free(struct dot4_record *record)
{
    free(record->stream.bytes);
    free(record->entries);
}

const struct dot4_entry *dot4_find(const struct dot4_record *record, const char *name)
{
    for (size_t i = 0; i < record->count; i++) {
        const struct dot4_entry *entry = &record->entries[i];
        if (entry->kind == DOT4_FIELD && strcmp(entry->field->name, name) == 0) {
            return entry;
        }
    }
    return NULL;
}

double dot4_value(const struct dot4_record *record, const char *name)
{
    const struct dot4_entry *entry = dot4_find(record, name);

    return entry != NULL ? dot4_number(entry) : NAN;
}

bool dot4_maps_ranges(const struct dot4_record *record)
{
    return dot4_find(record, "Measurand") != NULL;
}

void dot4_user_text(const struct dot4_record *record, struct buffer *out)
{
    for (uint32_t i = 0; i < record->outline.text_length; i++) {
        uint32_t at = record->outline.rest + i * DOT4_CHARACTER_BITS;
        buffer_add_byte(out, (int)ieee1451_teds4_get(&record->stream, at, DOT4_CHARACTER_BITS));
    }
    while (out->size > 0 && out->data[out->size - 1] == ' ') {
        buffer_truncate(out, out->size - 1);
    }
}

uint32_t dot4_used_bits(const struct ieee1451_teds4_stream *stream, uint32_t from)
{
    uint32_t end = stream->bits;

    while (end > from && ieee1451_teds4_get(stream, end - 1, 1) == 0) {
        end--;
    }
    return end;
}

bool dot4_due(const struct dot4_record *record, int64_t *due)
{
    double day = dot4_value(record, "CalDate");
    double period = dot4_value(record, "CalPeriod");

    if (isnan(day) || isnan(period) || period == 0) {
        return false;
    }
    *due = dot4_day_seconds((uint32_t)(day + period));
    return true;
}

bool dot4_is_overdue(int64_t due)
{
    return clock_wall_ns() / SECOND_NS >= due + DOT4_DAY;
}
