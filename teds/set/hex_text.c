/* Bytes in hex with nothing around them but comments, or a C array. */
#include "teds/set/hex_text.h"

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define WORD_ENDS " \n,;:-#/{}"

void skip_blanks(struct hex_text *text)
{
    for (;;) {
        const char *at = text->at + strspn(text->at, " \n");
        const char *end = strncmp(at, "/*", 2) == 0 ? strstr(at + 2, "*/") : NULL;

        if (end != NULL) {
            text->at = end + 2;
        } else if (*at == '#' || *at == ';' || strncmp(at, "//", 2) == 0) {
            text->at = at + strcspn(at, "\n");
        } else {
            text->at = at;
            return;
        }
    }
}

void take_pairs(struct hex_text *text, size_t digits)
{
    for (; digits >= 2; digits -= 2, text->at += 2) {
        char pair[] = {text->at[0], text->at[1], '\0'};
        buffer_add_byte(text->bytes, (int)strtol(pair, NULL, 16));
    }
}

static bool refuse_word(const struct hex_text *text, const char *why)
{
    size_t length = 1 + strcspn(text->at + 1, " \n,");

    return fail(text->failure, "\"%.*s\" %s", (int)(length < 24 ? length : 24), text->at, why);
}

/* As in C, a number without 0x is decimal, or octal. */
static bool read_array(struct hex_text *text)
{
    for (skip_blanks(text); *text->at != '}'; skip_blanks(text)) {
        char *end;
        unsigned long value = strtoul(text->at, &end, 0);

        if (*text->at == '\0') {
            return fail(text->failure, "the array has no closing brace");
        }
        end += end > text->at && (*end == 'u' || *end == 'U');
        if (end == text->at || value > UINT8_MAX || strchr(" \n,/}", *end) == NULL) {
            return refuse_word(text, "is not a byte as C writes it, such as 0x1f");
        }
        buffer_add_byte(text->bytes, (int)value);
        text->at = end;
        skip_blanks(text);
        text->at += *text->at == ',';
    }
    text->at += strspn(text->at, "}; ");
    return true;
}

/* Moves past the next opening brace that is in no comment, closed or not, if there is one. */
static bool find_array(struct hex_text *text)
{
    struct hex_text ahead = *text;

    for (skip_blanks(&ahead); *ahead.at != '\0' && strncmp(ahead.at, "/*", 2) != 0;
         skip_blanks(&ahead)) {
        if (*ahead.at++ == '{') {
            *text = ahead;
            return true;
        }
    }
    return false;
}

static bool has_prefix(const char *word)
{
    return strncasecmp(word, "0x", 2) == 0 || strncmp(word, "\\x", 2) == 0;
}

static bool read_word(struct hex_text *text, bool prefixed)
{
    const char *start = text->at + (has_prefix(text->at) ? 2 : 0);
    size_t digits = strspn(start, HEX_DIGITS);
    struct hex_text rest = {.at = start + digits};

    if (digits == 0 || strchr(WORD_ENDS "\\", *rest.at) == NULL ||
        (digits % 2 != 0 && !(digits == 1 && has_prefix(text->at)))) {
        return refuse_word(text, "is not pairs of hex digits; a TEDS file is binary or hex text");
    }
    if (has_prefix(text->at) != prefixed) {
        return refuse_word(text, "is ambiguous: give 0x to every byte, or to none");
    }
    skip_blanks(&rest);
    if (prefixed && digits > 2 && (text->bytes->size > 0 || *rest.at != '\0')) {
        return refuse_word(text, "is wider than a byte, so the order of its bytes is ambiguous");
    }
    text->at = start;
    if (digits == 1) {
        char digit[] = {*text->at++, '\0'};
        buffer_add_byte(text->bytes, (int)strtol(digit, NULL, 16));
    }
    take_pairs(text, digits);
    return true;
}

bool read_plain_hex(struct hex_text *text)
{
    bool prefixed = has_prefix(text->at);

    if (find_array(text)) {
        return read_array(text) &&
               (!find_array(text) || fail(text->failure, "a second array; a file holds one"));
    }
    for (; *text->at != '\0'; skip_blanks(text)) {
        if (!read_word(text, prefixed)) {
            return false;
        }
        /* A semicolon that touches a byte is a separator, and starts no comment. */
        text->at += *text->at != '\0' && strchr(";:-", *text->at) != NULL;
        skip_blanks(text);
        text->at += *text->at == ',';
    }
    return true;
}
