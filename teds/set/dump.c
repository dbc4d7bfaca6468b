#include "teds/set/dump.h"

#include "support/files.h"

#include <lib1451/teds2.h>

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Room for the largest TEDS as generously spaced hex. */
#define MOST_FILE_SIZE (8 * IEEE1451_TEDS_MAX_SIZE)

static const char byte_order_mark[] = "\xEF\xBB\xBF";

/* A binary TEDS starts with the top byte of its length, which is 0. */
static bool is_text(const struct buffer *content)
{
    return content->size > 0 && memchr(content->data, '\0', content->size) == NULL &&
           (isprint((unsigned char)content->data[0]) || isspace((unsigned char)content->data[0]) ||
            strncmp(content->data, byte_order_mark, strlen(byte_order_mark)) == 0);
}

static bool is_utf16(const struct buffer *content)
{
    const char *start = buffer_text(content);

    return strncmp(start, "\xFF\xFE", 2) == 0 || strncmp(start, "\xFE\xFF", 2) == 0;
}

static bool parse_hex(const char *path, const char *text, struct buffer *bytes,
                      struct failure *failure)
{
    unsigned line = 1;

    if (strncmp(text, byte_order_mark, strlen(byte_order_mark)) == 0) {
        text += strlen(byte_order_mark);
    }
    while (*text != '\0') {
        if (isspace((unsigned char)*text)) {
            line += *text++ == '\n';
            continue;
        }
        size_t length = strcspn(text, " \t\r\n\v\f");
        if (strspn(text, "0123456789abcdefABCDEF") != length || length % 2 != 0) {
            return fail(
                failure,
                "%s:%u: \"%.*s\" is not pairs of hex digits; a TEDS file is binary or hex text",
                path, line, (int)(length < 24 ? length : 24), text);
        }
        for (; length > 0; length -= 2, text += 2) {
            char pair[] = {text[0], text[1], '\0'};
            buffer_add_byte(bytes, (int)strtol(pair, NULL, 16));
        }
    }
    return true;
}

bool dump_read(const char *path, struct buffer *bytes, struct failure *failure)
{
    struct buffer content = {0};
    size_t size_before = bytes->size;
    bool good = file_read(path, MOST_FILE_SIZE, &content, failure);

    if (good && is_utf16(&content)) {
        good = fail(failure, "%s: this is UTF-16 text; save it as ASCII or UTF-8", path);
    } else if (good && is_text(&content)) {
        good = parse_hex(path, content.data, bytes, failure);
    } else if (good) {
        buffer_add(bytes, buffer_text(&content), content.size);
    }
    if (!good) {
        buffer_truncate(bytes, size_before);
    }
    buffer_free(&content);
    return good;
}
