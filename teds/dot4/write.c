/* The description that builds back to a TEDS. */
#include "teds/dot4/dot4.h"

#include "teds/dot4/value.h"
#include "teds/xml/writer.h"

#include <ctype.h>
#include <inttypes.h>

static void put_field(struct xml_writer *writer, const struct dot4_entry *entry, bool raw)
{
    struct buffer text = {0};

    if (entry->field->coding == IEEE1451_TEDS4_COUNT || entry->field->bits == 0) {
        return;
    }
    if (raw) {
        buffer_printf(&text, "#%" PRIu32, entry->code);
    } else {
        dot4_spell(&text, entry);
    }
    xml_put(writer, entry->field->name, "%s", buffer_text(&text));
    buffer_free(&text);
}

/* Every template has its repeated elements last, so attributes never follow them. */
static void put_sections(struct xml_writer *writer, const struct dot4_record *record, bool raw)
{
    xml_begin(writer, "basic");
    if (record->outline.legacy && record->outline.templates == 0) {
        xml_put(writer, "legacy", "true");
    }
    for (size_t i = 1; i < record->count; i++) {
        const struct dot4_entry *entry = &record->entries[i];

        if (entry->kind == DOT4_FIELD) {
            put_field(writer, entry, raw);
        } else if (entry->kind == DOT4_ENTER) {
            xml_begin(writer, entry->field->words[0]);
        } else {
            xml_end(writer);
        }
        if (entry->kind == DOT4_SECTION) {
            xml_begin(writer, "template");
            xml_put(writer, "id", "%d", entry->section->id);
        }
    }
    xml_end(writer);
}

/* Puts as much of the text as an attribute keeps, and returns the bit after it. */
static uint32_t put_text(struct xml_writer *writer, const struct dot4_record *record)
{
    struct buffer text = {0};
    uint32_t at = record->outline.rest;
    unsigned spaces = 0;

    for (uint32_t i = 0; i < record->outline.text_length; i++, at += DOT4_CHARACTER_BITS) {
        int character = (int)ieee1451_teds4_get(&record->stream, at, DOT4_CHARACTER_BITS);
        if (!isprint(character) || (character != ' ' && text.size == 0 && spaces > 0)) {
            break;
        }
        if (character == ' ') {
            spaces++;
        } else {
            buffer_printf(&text, "%*s%c", (int)spaces, "", character);
            spaces = 0;
        }
    }
    if (text.size > 0) {
        xml_put(writer, "text", "%s", text.data);
    }
    if (spaces > 0) {
        xml_put(writer, "spaces", "%u", spaces);
    }
    buffer_free(&text);
    return at;
}

static void put_user(struct xml_writer *writer, const struct dot4_record *record)
{
    static const char *const endings[] = {"open", "bare", "bits", "text"};
    const struct ieee1451_teds4_stream *stream = &record->stream;
    struct buffer hex = {0};

    xml_begin(writer, "user");
    xml_put(writer, "ending", "%s", endings[record->outline.ending]);
    uint32_t from = put_text(writer, record);
    uint32_t end = dot4_used_bits(stream, from);
    for (uint32_t at = from; at < end; at += 8) {
        buffer_printf(&hex, "%02" PRIx32, ieee1451_teds4_get(stream, at, 8));
    }
    if (hex.size > 0) {
        xml_put(writer, "data", "%s", hex.data);
    }
    if (ieee1451_teds4_capacity(record->image.container) == 0 && stream->bits > from) {
        xml_put(writer, "bits", "%" PRIu32, stream->bits - from);
    }
    xml_end(writer);
    buffer_free(&hex);
}

void dot4_write(const struct dot4_record *record, bool raw, struct buffer *out)
{
    const struct ieee1451_teds4_image *image = &record->image;
    struct ieee1451_teds4_image whole = {.container = image->container};
    struct xml_writer writer = {.out = out};

    xml_begin(&writer, DOT4_ROOT);
    xml_put(&writer, "version", "%d", DOT4_VERSION);
    xml_put(&writer, "container", "%s", ieee1451_teds4_container_name(image->container));
    if (ieee1451_teds4_pack(&record->stream, &whole, NULL, 0) == IEEE1451_TEDS4_OK &&
        whole.size != image->size) {
        xml_put(&writer, "size", "%zu", image->size);
    }
    if (image->erased > 0) {
        xml_put(&writer, "erased-pages", "%zu", image->erased);
    }
    put_sections(&writer, record, raw);
    put_user(&writer, record);
    xml_end(&writer);
}
