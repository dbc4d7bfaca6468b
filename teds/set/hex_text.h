/* The forms of hex text. Each reader adds to `bytes`, which starts empty. */
#ifndef TEDS_SET_HEX_TEXT_H
#define TEDS_SET_HEX_TEXT_H

#include "support/buffer.h"

#define HEX_DIGITS "0123456789abcdefABCDEF"
#define TOO_MANY_BYTES "too many bytes; a TEDS may have 1 MiB"

/* A place in ASCII text of which the lines end in LF. After a failure, where the mistake is. */
struct hex_text {
    const char *at;
    struct buffer *bytes;
    struct failure *failure;
};

/* Moves past white space and comments. */
void skip_blanks(struct hex_text *text);

/* Adds the bytes of `digits` hex digits, which must be there, and moves past them. */
void take_pairs(struct hex_text *text, size_t digits);

bool read_plain_hex(struct hex_text *text);
bool read_intel_hex(struct hex_text *text);

/* Lines that start with an offset, as from xxd, hexdump and od. */
bool is_listing(const char *text);
bool read_listing(struct hex_text *text);

#endif
