#include "teds/xml/encoding.h"

#include "support/memory.h"

#include <iconv.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

#define ENCODING_NAME_SIZE 41
#define MOST_UTF8_FOR_A_BYTE 4

static const struct {
    const char *bytes;
    size_t size;
    const char *encoding;
} marks[] = {
    {"\xFF\xFE\0\0", 4, "UTF-32LE"}, {"\0\0\xFE\xFF", 4, "UTF-32BE"}, {"\xFF\xFE", 2, "UTF-16LE"},
    {"\xFE\xFF", 2, "UTF-16BE"},     {"\xEF\xBB\xBF", 3, "UTF-8"},
};

/* What the first bytes give away, or NULL. Drops a byte-order mark. */
static const char *marked_encoding(struct ieee1451_bytes *bytes)
{
    for (size_t i = 0; i < COUNT_OF(marks); i++) {
        if (bytes->size >= marks[i].size &&
            memcmp(bytes->data, marks[i].bytes, marks[i].size) == 0) {
            bytes->data += marks[i].size;
            bytes->size -= marks[i].size;
            return marks[i].encoding;
        }
    }
    if (bytes->size >= 2 && (bytes->data[0] == 0) != (bytes->data[1] == 0)) {
        return bytes->data[0] == 0 ? "UTF-16BE" : "UTF-16LE";
    }
    return NULL;
}

/* A declaration that can be read as ASCII is not in UTF-16, whatever it says. */
static const char *declared_encoding(struct ieee1451_bytes bytes, char name[ENCODING_NAME_SIZE])
{
    char head[256] = "";

    if (bytes.size > 0) {
        memcpy(head, bytes.data, bytes.size < sizeof head ? bytes.size : sizeof head - 1);
    }
    char *start = head + strspn(head, " \t\r\n");
    start[strcspn(start, ">")] = '\0';
    const char *found = strncmp(start, "<?xml", 5) == 0 ? strstr(start, "encoding") : NULL;
    if (found == NULL || sscanf(found, "encoding = %*[\"']%40[-A-Za-z0-9._]", name) != 1 ||
        strncasecmp(name, "UTF", 3) == 0) {
        return "UTF-8";
    }
    return name;
}

/* Converts as far as it can. */
static bool convert(const char *encoding, struct ieee1451_bytes bytes, struct buffer *text)
{
    iconv_t converter = iconv_open("UTF-8", encoding);

    if ((intptr_t)converter == -1) {
        return false;
    }
    char *in = (char *)bytes.data;
    size_t room = bytes.size * MOST_UTF8_FOR_A_BYTE;
    char *out = buffer_extend(text, room);
    bool whole = bytes.size == 0 || iconv(converter, &in, &bytes.size, &out, &room) != (size_t)-1;

    buffer_truncate(text, text->size - room);
    iconv_close(converter);
    return whole;
}

static long last_line(const struct buffer *text)
{
    long line = 1;

    for (size_t i = 0; i < text->size; i++) {
        line += text->data[i] == '\n';
    }
    return line;
}

/* Whether any character is in UTF-8, going by a lead byte and as many followers as it needs. */
static bool has_utf8_sequence(struct ieee1451_bytes bytes)
{
    for (size_t i = 0; i < bytes.size; i++) {
        uint8_t lead = bytes.data[i];
        size_t needed = (size_t)(lead >= 0xC2) + (lead >= 0xE0) + (lead >= 0xF0);
        size_t found = 0;

        while (found < needed && i + found + 1 < bytes.size &&
               (bytes.data[i + found + 1] & 0xC0) == 0x80) {
            found++;
        }
        if (needed > 0 && found == needed) {
            return true;
        }
    }
    return false;
}

static bool to_utf8(const char *name, struct ieee1451_bytes bytes, struct buffer *text,
                    struct failure *failure)
{
    char declared[ENCODING_NAME_SIZE];
    const char *encoding = marked_encoding(&bytes);

    if (encoding == NULL) {
        encoding = declared_encoding(bytes, declared);
    }
    if (convert(encoding, bytes, text)) {
        return true;
    }
    long line = last_line(text);
    buffer_truncate(text, 0);
    if (strcmp(encoding, "UTF-8") == 0 && !has_utf8_sequence(bytes) &&
        convert("WINDOWS-1252", bytes, text)) {
        report("%s:%ld: warning: this is not UTF-8, so it is read as Windows-1252; save the file "
               "as UTF-8, or declare its encoding",
               name, line);
        return true;
    }
    return fail(failure, "%s:%ld: this cannot be read as %s; save the file as UTF-8", name, line,
                encoding);
}

bool xml_decode(const char *name, struct ieee1451_bytes bytes, struct buffer *text,
                struct failure *failure)
{
    struct buffer raw = {0};
    bool ok = to_utf8(name, bytes, &raw, failure);

    for (size_t i = 0; ok && i < raw.size; i++) {
        if (raw.data[i] == '\0') {
            ok = fail(failure, "%s:%ld: a zero byte; this should be text", name, last_line(text));
        } else if (raw.data[i] != '\r') {
            buffer_add_byte(text, raw.data[i]);
        } else if (raw.data[i + 1] != '\n') {
            buffer_add_byte(text, '\n');
        }
    }
    buffer_free(&raw);
    return ok;
}
