#include "teds/xml/writer.h"

#include <assert.h>
#include <libxml/chvalid.h>
#include <libxml/xmlstring.h>
#include <string.h>

#define LINE_WIDTH 100
#define INDENT 2

/* The size of the character that `text` starts with, or 0 if XML has no such character. */
static size_t character_size(const uint8_t *text, size_t left)
{
    int size = left < 4 ? (int)left : 4;
    int code = xmlGetUTF8Char(text, &size);
    int shortest = 1 + (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    bool starts_well = text[0] < 0x80 || text[0] >= 0xC2;

    return code > 0 && starts_well && size == shortest && xmlIsCharQ(code) ? (size_t)size : 0;
}

bool xml_can_hold(const void *text, size_t size)
{
    for (size_t at = 0, step; at < size; at += step) {
        step = character_size((const uint8_t *)text + at, size - at);
        if (step == 0) {
            return false;
        }
    }
    return true;
}

/* Controls, and marks that reorder text, would act on a terminal that shows the XML. */
static bool is_invisible(int code)
{
    return code < 0x20 || (code >= 0x7F && code <= 0x9F) || code == 0x061C ||
           (code >= 0x200E && code <= 0x200F) || (code >= 0x2028 && code <= 0x202E) ||
           (code >= 0x2066 && code <= 0x2069);
}

void xml_escape(struct buffer *out, const char *text)
{
    static const char special[] = "&<>\"";
    static const char *const entities[] = {"&amp;", "&lt;", "&gt;", "&quot;"};

    for (const char *end = text + strlen(text); text < end;) {
        int size = (int)character_size((const uint8_t *)text, (size_t)(end - text));
        const char *found = strchr(special, *text);

        if (size == 0) {
            buffer_add_text(out, "\uFFFD");
            text++;
            continue;
        }
        int code = xmlGetUTF8Char((const uint8_t *)text, &size);
        if (found != NULL) {
            buffer_add_text(out, entities[found - special]);
        } else if (is_invisible(code)) {
            buffer_printf(out, "&#x%x;", (unsigned)code);
        } else {
            buffer_add(out, text, (size_t)size);
        }
        text += size;
    }
}

static void start_line(struct xml_writer *writer)
{
    buffer_printf(writer->out, "%s\n%*s", writer->in_tag ? ">" : "", (int)writer->depth * INDENT,
                  "");
    writer->in_tag = false;
}

void xml_begin(struct xml_writer *writer, const char *name)
{
    assert(writer->depth < XML_MAX_DEPTH);
    if (writer->depth == 0) {
        buffer_add_text(writer->out, "<?xml version=\"1.0\" encoding=\"UTF-8\"?>");
    }
    writer->starts[writer->depth] = writer->out->size;
    start_line(writer);
    buffer_printf(writer->out, "<%s", name);
    writer->open[writer->depth++] = name;
    writer->in_tag = true;
}

void xml_end(struct xml_writer *writer)
{
    const char *name = writer->open[--writer->depth];

    if (writer->in_tag) {
        buffer_add_text(writer->out, "/>");
        writer->in_tag = false;
    } else {
        start_line(writer);
        buffer_printf(writer->out, "</%s>", name);
    }
    if (writer->depth == 0) {
        buffer_add_byte(writer->out, '\n');
    }
}

void xml_end_or_drop(struct xml_writer *writer)
{
    size_t start = writer->starts[writer->depth - 1];
    const char *tag = writer->out->data + start;

    if (!writer->in_tag || writer->depth == 1 || strchr(tag, '=') != NULL) {
        xml_end(writer);
        return;
    }
    writer->in_tag = *tag == '>';
    writer->depth--;
    buffer_truncate(writer->out, start);
}

void xml_put(struct xml_writer *writer, const char *name, const char *format, ...)
{
    struct buffer *out = writer->out;
    struct buffer value = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(&value, format, arguments);
    va_end(arguments);

    const char *line = memrchr(out->data, '\n', out->size);
    size_t width = strlen(line) + strlen(name) + value.size + strlen(" =\"\"/>");
    if (width > LINE_WIDTH && strchr(line, '=') != NULL) {
        size_t margin = (writer->depth - 1) * INDENT + 1 + strlen(writer->open[writer->depth - 1]);
        buffer_printf(out, "\n%*s", (int)margin, "");
    }
    buffer_printf(out, " %s=\"", name);
    xml_escape(out, buffer_text(&value));
    buffer_add_byte(out, '"');
    buffer_free(&value);
}

void xml_put_line(struct xml_writer *writer, const char *text)
{
    start_line(writer);
    xml_escape(writer->out, text);
}
