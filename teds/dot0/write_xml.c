/* 1451.0 TEDS as XML that builds back to the same bytes. */
#include "support/memory.h"
#include "teds/description/notation.h"
#include "teds/dot0/dot0.h"
#include "teds/xml/writer.h"

#include <stdlib.h>
#include <string.h>

static void format_numbers(struct buffer *text, const struct record *record,
                           const struct entry *entry)
{
    uint8_t form = entry->field->form;

    for (size_t i = 0; i < entry_count(entry); i++) {
        buffer_add_text(text, i > 0 ? " " : "");
        if (form == IEEE1451_TEDS0_FORM_FLOAT || form == IEEE1451_TEDS0_FORM_FLOAT_ARRAY) {
            float_format(text, ieee1451_float_get(entry->value.bytes.data, i),
                         &(struct float_style){.unit = no_unit}, NULL);
        } else {
            buffer_printf(text, "%.0f", entry_number(record, entry, i));
        }
    }
}

static void format_value(struct buffer *text, const struct record *record,
                         const struct entry *entry)
{
    char symbol[IEEE1451_UNITS_SYMBOL_SIZE];

    switch (entry->field->form) {
    case IEEE1451_TEDS0_FORM_TEXT:
        escaped_format(text, entry->value.bytes);
        break;
    case IEEE1451_TEDS0_FORM_BYTES:
        hex_format(text, entry->value.bytes, "");
        break;
    case IEEE1451_TEDS0_FORM_UNITS:
        buffer_add_text(text, unambiguous_symbol(entry_units(entry, symbol)));
        break;
    case IEEE1451_TEDS0_FORM_INSTANT:
        date_format((int64_t)entry_number(record, entry, 0), symbol);
        buffer_add_text(text, symbol);
        break;
    default:
        format_numbers(text, record, entry);
    }
}

static bool gives_same_bytes(const struct record *record, const struct entry *entry,
                             const char *text, enum ieee1451_teds0_units_layout layout)
{
    struct ieee1451_bytes value = entry->value.bytes;
    struct ieee1451_teds0_writer trial;
    struct failure ignored;

    ieee1451_teds0_start(&trial, record->teds.id, NULL, 0);
    size_t start = ieee1451_teds0_tuple_begin(&trial, entry->type);
    uint8_t *room = allocate(start + value.size, 1);
    ieee1451_teds0_start(&trial, record->teds.id, room, start + value.size);
    bool same = dot0_put_value(&trial, entry->field, text, layout, &ignored) &&
                trial.size == trial.capacity && memcmp(room + start, value.data, value.size) == 0;
    free(room);
    return same;
}

/* By name where that gives the same bytes, and otherwise as a <tuple>. */
static void write_leaf(struct xml_writer *xml, const struct record *record,
                       const struct entry *entry)
{
    static const char *const layouts[] = {"nested", "flat", "short"};
    size_t layout = 0;
    size_t tries = 0;
    struct buffer text = {0};

    if (entry->is_readable && entry->is_in_place) {
        format_value(&text, record, entry);
        tries = entry->field->form == IEEE1451_TEDS0_FORM_UNITS ? COUNT_OF(layouts) : 1;
    }
    while (layout < tries && !gives_same_bytes(record, entry, buffer_text(&text),
                                               (enum ieee1451_teds0_units_layout)layout)) {
        layout++;
    }
    if (layout < tries) {
        xml_begin(xml, entry->field->name);
        xml_put(xml, "value", "%s", buffer_text(&text));
        if (tries > 1) {
            xml_put(xml, "layout", "%s", layouts[layout]);
        }
    } else {
        buffer_truncate(&text, 0);
        hex_format(&text, entry->value.bytes, "");
        xml_begin(xml, "tuple");
        xml_put(xml, "type", "%d", entry->type);
        xml_put(xml, "hex", "%s", buffer_text(&text));
    }
    xml_end(xml);
    buffer_free(&text);
}

static void put_unusual(struct xml_writer *xml, const char *name, unsigned value, unsigned usual)
{
    if (value != usual) {
        xml_put(xml, name, "%u", value);
    }
}

static void write_attributes(struct xml_writer *xml, const struct record *record)
{
    const struct ieee1451_teds0_id *id = &record->teds.id;
    struct ieee1451_teds0_id usual = ieee1451_teds0_usual_id(id->edition, id->access_code);
    const char *kind = ieee1451_teds0_kind_name(id->access_code);

    xml_put(xml, "standard", "%s", record_standard(record));
    if (kind != NULL) {
        xml_put(xml, "kind", "%s", kind);
    } else {
        xml_put(xml, "kind", "%d", id->access_code);
    }
    put_unusual(xml, "channel", record->channel, 0);
    put_unusual(xml, "family", id->family, usual.family);
    put_unusual(xml, "member", id->member, usual.member);
    put_unusual(xml, "version", id->version, usual.version);
    put_unusual(xml, "tuple-length", id->tuple_length, usual.tuple_length);
    if (!record->has_envelope) {
        xml_put(xml, "envelope", "false");
    } else if (!record->is_intact) {
        xml_put(xml, "checksum", "0x%04X",
                teds_checksums(buffer_bytes(&record->file->bytes)).stored);
    }
}

static void close_to(struct xml_writer *xml, size_t depth)
{
    while (xml->depth > depth) {
        xml_end(xml);
    }
}

static void write_record(struct xml_writer *xml, const struct record *record)
{
    struct walk walk = walk_start(record);
    struct buffer tail = {0};
    struct entry entry;

    xml_begin(xml, "teds");
    write_attributes(xml, record);
    size_t inside = xml->depth;
    while (walk_next(&walk, &entry)) {
        close_to(xml, inside + walk.depth);
        if (entry_is_block(&entry)) {
            xml_begin(xml, entry.field->name);
        } else {
            write_leaf(xml, record, &entry);
        }
    }
    close_to(xml, inside);
    if (record->teds.tail.size > 0) {
        escaped_format(&tail, record->teds.tail);
        xml_begin(xml, "bare");
        xml_put(xml, "value", "%s", tail.data);
    }
    close_to(xml, inside - 1);
    buffer_free(&tail);
}

static bool write_records(const struct teds_files *files, const struct records *records,
                          struct buffer *out, struct failure *failure)
{
    struct xml_writer xml = {.out = out};
    struct record record;
    struct record first;

    xml_begin(&xml, DOT0_ROOT);
    xml_put(&xml, "version", "%d", DOT0_XML_VERSION);
    for (size_t i = 0; i < files->count; i++) {
        if (!record_open_to_show(&files->items[i], &record, failure)) {
            return false;
        }
        record_find(records, record.teds.id.access_code, record.channel, &first);
        if (first.file != record.file) {
            return fail(failure,
                        "%s and %s are the same TEDS of a TIM; number each file after its "
                        "channel, as in channel-2.bin, or show them apart",
                        first.file->path, record.file->path);
        }
        write_record(&xml, &record);
    }
    xml_end(&xml);
    return true;
}

bool dot0_xml(const struct teds_files *files, struct buffer *out, struct failure *failure)
{
    struct records records = records_of(files);
    bool good = write_records(files, &records, out, failure);

    free(records.items);
    return good;
}
