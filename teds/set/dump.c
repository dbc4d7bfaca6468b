#include "teds/set/dump.h"

#include "support/files.h"
#include "support/memory.h"
#include "teds/set/hex_text.h"

#include <lib1451/teds2.h>

#include <string.h>

#define MOST_FILE_SIZE (32UL << 20)
#define NO_BREAK_SPACE 0xA0
#define END_OF_FILE 0x1A

/* No binary TEDS starts with this many characters of a dump, the codes that colour one included. */
#define SURELY_TEXT 24
#define DUMP_CHARACTERS "0123456789abcdefABCDEFxX ,:\t\r\n\033[;m"

struct encoding {
    size_t width;
    size_t low_byte;
    const char *mark;
};

static const struct encoding encodings[] = {
    {1, 0, "\xEF\xBB\xBF"}, {2, 0, "\xFF\xFE"}, {2, 1, "\xFE\xFF"}};

static unsigned unit_at(const uint8_t *bytes, const struct encoding *encoding)
{
    unsigned high = encoding->width == 2 ? bytes[1 - encoding->low_byte] : 0;

    return high << 8 | bytes[encoding->low_byte];
}

/*
 * Gives the content as ASCII, with "?" for other characters, which only comments may hold. An
 * EEPROM can start with any bytes, those of a byte-order mark too, so all of the content must be
 * like text.
 */
static bool narrow(struct ieee1451_bytes content, const struct encoding *encoding,
                   struct buffer *text)
{
    size_t mark = strlen(encoding->mark);
    bool marked = content.size >= mark && memcmp(content.data, encoding->mark, mark) == 0;
    size_t foreign = 0;
    unsigned before = 0;

    buffer_truncate(text, 0);
    for (size_t i = marked ? mark : 0; i + encoding->width <= content.size; i += encoding->width) {
        unsigned unit = unit_at(content.data + i, encoding);

        if (unit == NO_BREAK_SPACE && before == 0xC2) {
            text->data[text->size - 1] = ' ';
            foreign--;
        } else if (unit == '\r' || (unit == '\n' && before != '\r')) {
            buffer_add_byte(text, '\n');
        } else if (unit == '\t' || (unit == END_OF_FILE && before == '\n')) {
            buffer_add_byte(text, ' ');
        } else if (unit > '~') {
            buffer_add_byte(text, unit == NO_BREAK_SPACE ? ' ' : '?');
            foreign++;
        } else if (unit >= ' ') {
            buffer_add_byte(text, (int)unit);
        } else if (unit != '\n') {
            return false;
        }
        before = unit;
    }
    size_t share = marked || strchr(buffer_text(text), '\n') != NULL ? 3 : 12;
    return content.size % encoding->width == 0 && foreign * share <= text->size;
}

static bool as_text(struct ieee1451_bytes content, struct buffer *text)
{
    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        if (narrow(content, &encodings[i], text)) {
            return true;
        }
    }
    return false;
}

bool dump_is_xml(struct ieee1451_bytes content)
{
    struct buffer text = {0};
    bool xml =
        as_text(content, &text) && buffer_text(&text)[strspn(buffer_text(&text), " \n")] == '<';

    buffer_free(&text);
    return xml;
}

static bool parse_text(const char *name, const char *start, struct buffer *bytes,
                       struct failure *failure)
{
    struct buffer found = {0};
    struct hex_text text = {start, &found, failure};

    skip_blanks(&text);
    bool good = *text.at == ':'       ? read_intel_hex(&text)
                : is_listing(text.at) ? read_listing(&text)
                                      : read_plain_hex(&text);
    if (good) {
        buffer_add(bytes, buffer_text(&found), found.size);
    } else {
        unsigned line = 1;
        for (const char *at = start; at < text.at && at[1] != '\0'; at++) {
            line += *at == '\n';
        }
        failure_prefix(failure, "%s:%u", name, line);
    }
    buffer_free(&found);
    return good;
}

/* Spoilt text must not pass for binary, of which almost any is a 1451.4 stream. */
static bool check_not_text(const char *name, struct ieee1451_bytes content, struct failure *failure)
{
    unsigned line = 1;

    for (size_t i = 0; i < SURELY_TEXT; i++) {
        if (i == content.size || content.data[i] == '\0' ||
            strchr(DUMP_CHARACTERS, content.data[i]) == NULL) {
            return true;
        }
    }
    for (size_t i = 0; i < content.size; i++) {
        uint8_t byte = content.data[i];
        if (byte < ' ' && byte != '\t' && byte != '\r' && byte != '\n') {
            return fail(failure,
                        "%s:%u: hex text with the control character 0x%02X in it; save it as "
                        "plain text, without colours",
                        name, line, byte);
        }
        line += byte == '\n';
    }
    return true;
}

bool dump_parse(const char *name, struct ieee1451_bytes content, struct buffer *bytes,
                struct failure *failure)
{
    struct buffer text = {0};
    size_t before = bytes->size;
    bool good = true;

    if (as_text(content, &text)) {
        good = parse_text(name, buffer_text(&text), bytes, failure);
    } else if (check_not_text(name, content, failure)) {
        buffer_add(bytes, content.data, content.size);
    } else {
        good = false;
    }
    if (bytes->size - before > IEEE1451_TEDS_MAX_SIZE) {
        buffer_truncate(bytes, before);
        good = fail(failure, "%s: " TOO_MANY_BYTES, name);
    }
    buffer_free(&text);
    return good;
}

bool dump_read(const char *path, struct buffer *bytes, struct failure *failure)
{
    struct buffer content = {0};
    bool good = file_read(path, MOST_FILE_SIZE, &content, failure) &&
                dump_parse(path, buffer_bytes(&content), bytes, failure);

    buffer_free(&content);
    return good;
}
