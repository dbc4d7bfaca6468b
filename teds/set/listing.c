/* What xxd, hexdump and od print. The offsets and the column of text guard against a misreading. */
#include "teds/set/hex_text.h"

#include <lib1451/teds2.h>

#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define WIDEST_LINE 256 /* with a column of text, in bytes; xxd gives no more */

struct listing {
    unsigned long long start;
    size_t last_line; /* how many bytes it gave */
    bool repeating;   /* after a "*" */
    bool swapped;     /* hexdump's own form: 16-bit words, low byte first */
};

static const char *past_prefix(const char *word)
{
    return word + (strncasecmp(word, "0x", 2) == 0 ? 2 : 0);
}

bool is_listing(const char *text)
{
    const char *offset = past_prefix(text);
    size_t digits = strspn(offset, HEX_DIGITS);
    const char *after = offset + digits;
    size_t next_digits = strspn(after + strspn(after, " "), HEX_DIGITS);
    const char *end = text + strcspn(text, "\n");
    const char *second = end + strspn(end, " \n");

    if (digits > 0 && strncmp(after, ": ", 2) == 0) {
        return true;
    }
    if (digits < 4 || *after != ' ' || next_digits == 0 || next_digits >= digits) {
        return false;
    }
    /* Else the first word could be the TEDS's own length. */
    return digits == 7 || end[-1] == '|' ||
           (strspn(offset, "0") == digits &&
            (digits > 4 || *second == '*' || strspn(second, HEX_DIGITS) == digits));
}

/* Whether the rest of the line is the bytes from `first` on, as characters. */
static bool is_text_column(const struct hex_text *text, size_t first)
{
    const char *at = text->at;

    if (text->bytes->size - first > WIDEST_LINE) {
        return false;
    }
    for (size_t i = first; i < text->bytes->size; i++) {
        uint8_t byte = (uint8_t)text->bytes->data[i];
        at += strspn(at, " ");
        if (byte != ' ' && *at++ != (byte > ' ' && byte <= '~' ? byte : '.')) {
            return false;
        }
    }
    at += strspn(at, " ");
    return *at == '\n' || *at == '\0';
}

static bool read_bytes(struct hex_text *text, struct listing *listing, bool words_swap)
{
    size_t first = text->bytes->size;

    for (;;) {
        size_t gap = strspn(text->at, " ");
        text->at += gap;
        if (strchr("\n|>#;", *text->at) != NULL || strncmp(text->at, "//", 2) == 0 ||
            (gap >= 2 && is_text_column(text, first))) {
            text->at += strcspn(text->at, "\n");
            listing->last_line = text->bytes->size - first;
            return true;
        }
        text->at = past_prefix(text->at);
        size_t digits = strspn(text->at, HEX_DIGITS);
        if (digits == 0 || digits % 2 != 0 || strchr(" \n", text->at[digits]) == NULL) {
            return fail(text->failure, "this is neither pairs of hex digits nor the same bytes as "
                                       "text; list them with plain xxd or hexdump -C");
        }
        if (words_swap && digits > 4) {
            return fail(text->failure, "the order of the bytes in these words is ambiguous; list "
                                       "them with plain xxd or hexdump -C");
        }
        take_pairs(text, digits);
        if (words_swap && digits == 4) {
            char *word = text->bytes->data + text->bytes->size - 2;
            char high = word[0];
            word[0] = word[1];
            word[1] = high;
            listing->swapped = true;
        }
    }
}

/* Brings the bytes up to an offset, which is the last line's if `final`. */
static bool reach(struct hex_text *text, struct listing *listing, unsigned long long offset,
                  bool final)
{
    struct buffer *bytes = text->bytes;
    unsigned long long size = offset - listing->start;

    if (listing->repeating && offset > listing->start && size > IEEE1451_TEDS_MAX_SIZE) {
        return fail(text->failure, TOO_MANY_BYTES);
    }
    while (listing->repeating && listing->last_line > 0 && offset > listing->start &&
           bytes->size < size) {
        char *copy = buffer_extend(bytes, listing->last_line);
        memcpy(copy, copy - listing->last_line, listing->last_line);
    }
    if (final && listing->swapped && size + 1 == bytes->size && bytes->data[size] == 0) {
        buffer_truncate(bytes, (size_t)size);
    }
    listing->repeating = false;
    return size == bytes->size ||
           fail(text->failure,
                "the offset is %llx, but the lines before end at %llx; a line is "
                "missing, or the offsets are not hex",
                offset, listing->start + bytes->size);
}

bool read_listing(struct hex_text *text)
{
    struct listing listing = {.start = strtoull(text->at, NULL, 16)};

    for (; *text->at != '\0'; skip_blanks(text)) {
        char *end;
        unsigned long long offset = strtoull(text->at, &end, 16);

        if (*text->at == '*') {
            listing.repeating = true;
            text->at++;
            continue;
        }
        if (end == text->at || strchr(": \n", *end) == NULL) {
            return fail(text->failure, "this line does not start with an offset, as the first did");
        }
        bool colon = *end == ':';
        text->at = end + colon;
        bool final = strchr("\n", text->at[strspn(text->at, " ")]) != NULL;
        if (!reach(text, &listing, offset, final) || !read_bytes(text, &listing, !colon)) {
            return false;
        }
    }
    if (listing.repeating || (listing.swapped && listing.last_line > 0)) {
        return fail(text->failure, "the last offset is missing, so the length is unknown");
    }
    return true;
}
