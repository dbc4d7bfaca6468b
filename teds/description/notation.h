/* How a description spells the values that a TEDS holds, in both directions. */
#ifndef TEDS_DESCRIPTION_NOTATION_H
#define TEDS_DESCRIPTION_NOTATION_H

#include "support/buffer.h"
#include "teds/quantity/quantity.h"

/* How the text of a float is understood. */
struct float_style {
    struct unit unit; /* of a bare number */
    bool difference;
    bool never_negative;
};

/* A quantity, rounded to nearest; or "nan", "inf", "-inf", or the exact "bits(7fc00001)". */
bool float_parse(const char *text, const struct float_style *style, float *value,
                 struct failure *failure);

/* Adds the shortest text that gives the same bits. It carries `symbol` unless that is NULL. */
void float_format(struct buffer *out, float value, const struct float_style *style,
                  const char *symbol);

bool same_float(float one, float other);

/* Adds an SI value as a number in the unit, with that many significant digits; 0 gives "0". */
void rounded_format(struct buffer *out, double si, const struct unit *unit, int digits);

/* A unit, or its ten bytes as "bits(04808080808080808080)". */
bool units_parse(const char *text, struct unit *unit, struct failure *failure);

/* The symbol, or its name where units_parse() would find it ambiguous. */
const char *unambiguous_symbol(const char *symbol);

/* Adds a unit that suits values between two limits, and returns what that text means. */
struct unit units_format(struct buffer *out, const struct ieee1451_units *units, double lower,
                         double upper);

/* Pairs of hex digits, which spaces, commas, colons and hyphens may separate. */
bool hex_parse(const char *text, struct buffer *bytes, struct failure *failure);
void hex_format(struct buffer *out, struct ieee1451_bytes bytes, const char *separator);

/* Whether an attribute can hold the text as it is. If not, it needs escapes. */
bool is_plain_text(struct ieee1451_bytes text);

/* Text in which \xNN stands for a byte. */
bool escaped_parse(const char *text, struct buffer *bytes, struct failure *failure);
void escaped_format(struct buffer *out, struct ieee1451_bytes text);

#endif
