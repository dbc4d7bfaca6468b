#include "support/text.h"

#include <string.h>

typedef void escape_fn(struct buffer *out, uint32_t character);

/* The length of the valid UTF-8 sequence at `bytes`, or 0. */
static size_t decode_utf8(const uint8_t *bytes, size_t size, uint32_t *character)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    size_t length = 2;

    if (bytes[0] < 0xC0 || bytes[0] > 0xF4) {
        return 0;
    }
    if (bytes[0] >= 0xE0) {
        length = bytes[0] >= 0xF0 ? 4 : 3;
    }
    if (length > size) {
        return 0;
    }
    uint32_t value = bytes[0] & (0x7FU >> length);
    for (size_t i = 1; i < length; i++) {
        if ((bytes[i] & 0xC0) != 0x80) {
            return 0;
        }
        value = value << 6 | (bytes[i] & 0x3FU);
    }
    if (value < least[length] || value > 0x10FFFF || (value >= 0xD800 && value <= 0xDFFF)) {
        return 0;
    }
    *character = value;
    return length;
}

static void add_utf8(struct buffer *out, uint32_t character)
{
    static const uint8_t lead[] = {0x00, 0xC0, 0xE0, 0xF0};
    int trailing = (character >= 0x80) + (character >= 0x800) + (character >= 0x10000);

    buffer_add_byte(out, (int)(lead[trailing] | character >> (6 * trailing)));
    while (trailing-- > 0) {
        buffer_add_byte(out, (int)(0x80 | (character >> (6 * trailing) & 0x3F)));
    }
}

static void escape_each(struct buffer *out, const uint8_t *bytes, size_t size, escape_fn *escape)
{
    for (size_t at = 0; at < size;) {
        uint32_t character = bytes[at];
        size_t length = decode_utf8(bytes + at, size - at, &character);
        escape(out, character);
        at += length > 0 ? length : 1;
    }
}

static bool is_control(uint32_t character)
{
    return character < 0x20 || (character >= 0x7F && character < 0xA0);
}

static bool reorders_text(uint32_t character)
{
    return (character >= 0x2028 && character <= 0x202E) ||
           (character >= 0x2066 && character <= 0x2069);
}

static void escape_terminal(struct buffer *out, uint32_t character)
{
    if (is_control(character)) {
        buffer_printf(out, "\\x%02x", character);
    } else if (reorders_text(character)) {
        buffer_printf(out, "\\u%04x", character);
    } else {
        add_utf8(out, character);
    }
}

static void escape_json(struct buffer *out, uint32_t character)
{
    if (is_control(character) || reorders_text(character)) {
        buffer_printf(out, "\\u%04x", character);
        return;
    }
    if (character == '"' || character == '\\') {
        buffer_add_byte(out, '\\');
    }
    add_utf8(out, character);
}

static void escape_csv(struct buffer *out, uint32_t character)
{
    if (character == '"') {
        buffer_add_byte(out, '"');
    }
    escape_terminal(out, character);
}

void text_as_utf8(struct buffer *out, const void *text, size_t size)
{
    escape_each(out, text, size, add_utf8);
}

void text_for_terminal(struct buffer *out, const void *text, size_t size)
{
    escape_each(out, text, size, escape_terminal);
}

void text_for_json(struct buffer *out, const void *text, size_t size)
{
    buffer_add_byte(out, '"');
    escape_each(out, text, size, escape_json);
    buffer_add_byte(out, '"');
}

void text_for_csv(struct buffer *out, const void *text, size_t size)
{
    if (size == 0) {
        return;
    }
    char first = *(const char *)text;
    bool formula = first == '=' || first == '+' || first == '-' || first == '@';
    bool quoted = memchr(text, ',', size) || memchr(text, ';', size) || memchr(text, '"', size);

    buffer_add_text(out, quoted ? "\"" : "");
    buffer_add_text(out, formula ? "'" : "");
    escape_each(out, text, size, escape_csv);
    buffer_add_text(out, quoted ? "\"" : "");
}
