#include "teds/description/notation.h"

#include "support/memory.h"
#include "teds/show/familiar.h"
#include "teds/xml/writer.h"

#include <ctype.h>
#include <float.h>
#include <lib1451/teds2.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define EXACT "bits("
#define FLOAT_SIZE 4
#define UNITS_SIZE (1 + IEEE1451_BASE_UNITS)
#define EXPONENT_BIAS 128

/* Halfway from the greatest float to the next power of two: all below it round to a float. */
#define FLOAT_LIMIT 0x1.ffffffp127

static const struct {
    const char *name;
    float value;
} named_floats[] = {{"nan", NAN}, {"inf", INFINITY}, {"-inf", -INFINITY}};

static bool hex_pair(const char *text, struct buffer *bytes)
{
    if (!isxdigit((unsigned char)text[0]) || !isxdigit((unsigned char)text[1])) {
        return false;
    }
    buffer_add_byte(bytes, (int)strtol((char[]){text[0], text[1], '\0'}, NULL, 16));
    return true;
}

bool hex_parse(const char *text, struct buffer *bytes, struct failure *failure)
{
    while (*(text += strspn(text, " \t\n,:-")) != '\0') {
        if (strncasecmp(text, "0x", 2) == 0) {
            text += 2;
        }
        if (!hex_pair(text, bytes)) {
            return fail(failure, "\"%.16s\" is not hex; write two digits a byte, as in 0a ff",
                        text);
        }
        text += 2;
    }
    return true;
}

void hex_format(struct buffer *out, struct ieee1451_bytes bytes, const char *separator)
{
    for (size_t i = 0; i < bytes.size; i++) {
        buffer_printf(out, "%s%02x", i > 0 ? separator : "", bytes.data[i]);
    }
}

static bool is_exact(const char *text)
{
    return strncmp(text, EXACT, strlen(EXACT)) == 0;
}

static bool exact_parse(const char *text, uint8_t *bytes, size_t size, struct failure *failure)
{
    const char *digits = text + strlen(EXACT);
    size_t length = strcspn(digits, ")");
    char *inside = copy_bytes(digits, length);
    struct buffer found = {0};
    bool ok = strcmp(digits + length, ")") == 0 && hex_parse(inside, &found, failure) &&
              found.size == size;

    if (ok) {
        memcpy(bytes, found.data, size);
    }
    buffer_free(&found);
    free(inside);
    return ok ||
           fail(failure, "\"%.60s\" must have %zu hex digits in its brackets", text, 2 * size);
}

static void exact_format(struct buffer *out, const uint8_t *bytes, size_t size)
{
    buffer_add_text(out, EXACT);
    hex_format(out, (struct ieee1451_bytes){bytes, size}, "");
    buffer_add_byte(out, ')');
}

bool same_float(float one, float other)
{
    uint8_t bytes[2 * FLOAT_SIZE];

    ieee1451_float_put(bytes, 0, one);
    ieee1451_float_put(bytes, 1, other);
    return memcmp(bytes, bytes + FLOAT_SIZE, FLOAT_SIZE) == 0;
}

bool float_parse(const char *text, const struct float_style *style, float *value,
                 struct failure *failure)
{
    uint8_t bytes[FLOAT_SIZE];
    double si;

    for (size_t i = 0; i < COUNT_OF(named_floats); i++) {
        if (strcasecmp(text, named_floats[i].name) == 0) {
            *value = named_floats[i].value;
            return true;
        }
    }
    if (is_exact(text)) {
        if (!exact_parse(text, bytes, sizeof bytes, failure)) {
            return false;
        }
        *value = ieee1451_float_get(bytes, 0);
        return true;
    }
    if (!(style->difference ? difference_parse : quantity_parse)(text, &style->unit, &si,
                                                                 failure)) {
        return false;
    }
    if (style->never_negative && si < 0) {
        return fail(failure, "\"%.60s\" is negative; it must be 0 or more", text);
    }
    if (fabs(si) >= FLOAT_LIMIT || (si != 0 && (float)si == 0)) {
        return fail(failure, "a TEDS cannot hold \"%.60s\"; in SI its floats go from %.2g to %.2g",
                    text, (double)FLT_TRUE_MIN, (double)FLT_MAX);
    }
    *value = (float)si;
    return true;
}

void rounded_format(struct buffer *out, double si, const struct unit *unit, int digits)
{
    char text[32] = "0";

    if (digits > 0) {
        snprintf(text, sizeof text, "%.*e", digits - 1, (si - unit->offset) / unit->scale);
    }
    buffer_printf(out, "%.*g", DBL_DIG, strtod(text, NULL));
}

/* Keeps what was added after `start` if it gives the value. */
static bool keep_if_same(struct buffer *out, size_t start, float value,
                         const struct float_style *style)
{
    struct failure ignored;
    float parsed;

    if (float_parse(out->data + start, style, &parsed, &ignored) && same_float(parsed, value)) {
        return true;
    }
    buffer_truncate(out, start);
    return false;
}

void float_format(struct buffer *out, float value, const struct float_style *style,
                  const char *symbol)
{
    struct unit unit = style->unit;
    size_t start = out->size;
    uint8_t bytes[FLOAT_SIZE];

    unit.offset = style->difference ? 0 : unit.offset;
    for (int digits = 0; isfinite(value) && digits <= DBL_DIG; digits++) {
        rounded_format(out, value, &unit, digits);
        if (symbol != NULL) {
            buffer_printf(out, " %s", symbol);
        }
        if (keep_if_same(out, start, value, style)) {
            return;
        }
    }
    for (size_t i = 0; i < COUNT_OF(named_floats); i++) {
        if (same_float(value, named_floats[i].value)) {
            buffer_add_text(out, named_floats[i].name);
            return;
        }
    }
    ieee1451_float_put(bytes, 0, value);
    exact_format(out, bytes, sizeof bytes);
}

bool units_parse(const char *text, struct unit *unit, struct failure *failure)
{
    uint8_t bytes[UNITS_SIZE];

    if (!is_exact(text)) {
        return unit_parse_defining(text, unit, failure);
    }
    if (!exact_parse(text, bytes, sizeof bytes, failure)) {
        return false;
    }
    *unit = (struct unit){.si.kind = bytes[0], .scale = 1};
    for (size_t i = 0; i < IEEE1451_BASE_UNITS; i++) {
        unit->si.halves[i] = (int8_t)(bytes[1 + i] - EXPONENT_BIAS);
    }
    return true;
}

const char *unambiguous_symbol(const char *symbol)
{
    static const char *const names[][2] = {
        {"C", "coulomb"}, {"F", "farad"},      {"C/C", "coulomb/coulomb"}, {"F/F", "farad/farad"},
        {"g", "gram"},    {"mg", "milligram"}, {"µg", "microgram"},
    };

    for (size_t i = 0; i < COUNT_OF(names); i++) {
        if (strcmp(symbol, names[i][0]) == 0) {
            return names[i][1];
        }
    }
    return symbol;
}

/* In ASCII, which is what people can type. */
static void add_symbol(struct buffer *out, const char *symbol)
{
    static const char *const spellings[][2] = {{"°", "deg"}, {"µ", "u"}, {"Ω", "ohm"}};

    symbol = unambiguous_symbol(symbol);
    while (*symbol != '\0') {
        size_t i = 0;
        while (i < COUNT_OF(spellings) &&
               strncmp(symbol, spellings[i][0], strlen(spellings[i][0])) != 0) {
            i++;
        }
        if (i < COUNT_OF(spellings)) {
            buffer_add_text(out, spellings[i][1]);
            symbol += strlen(spellings[i][0]);
        } else {
            buffer_add_byte(out, *symbol++);
        }
    }
}

static void add_likely_unit(struct buffer *out, const struct ieee1451_units *units, double lower,
                            double upper)
{
    struct familiar_unit familiar = familiar_unit_for(units, lower, upper);
    struct ieee1451_units product = *units;
    char symbol[IEEE1451_UNITS_SYMBOL_SIZE];

    product.kind = IEEE1451_UNITS_PRODUCT;
    ieee1451_units_symbol(&product, symbol);
    switch (units->kind) {
    case IEEE1451_UNITS_PRODUCT:
    case IEEE1451_UNITS_RATIO:
        add_symbol(out, familiar.symbol[0] != '\0' ? familiar.symbol : symbol);
        break;
    case IEEE1451_UNITS_LOG:
        buffer_printf(out, "log10(%s)", symbol);
        break;
    case IEEE1451_UNITS_LOG_RATIO:
        if (strcmp(symbol, "1") == 0) {
            buffer_add_text(out, "dB");
        } else {
            buffer_printf(out, "log10((%s)/(%s))", symbol, symbol);
        }
        break;
    default:
        buffer_add_text(out, units->kind == IEEE1451_UNITS_DIGITAL ? "digital" : "arbitrary");
    }
}

struct unit units_format(struct buffer *out, const struct ieee1451_units *units, double lower,
                         double upper)
{
    size_t start = out->size;
    uint8_t bytes[UNITS_SIZE] = {units->kind};
    struct failure ignored;
    struct unit unit;

    add_likely_unit(out, units, lower, upper);
    if (unit_parse_defining(out->data + start, &unit, &ignored) &&
        memcmp(&unit.si, units, sizeof *units) == 0) {
        return unit;
    }
    buffer_truncate(out, start);
    for (size_t i = 0; i < IEEE1451_BASE_UNITS; i++) {
        bytes[1 + i] = (uint8_t)(units->halves[i] + EXPONENT_BIAS);
    }
    exact_format(out, bytes, sizeof bytes);
    return (struct unit){.si = *units, .scale = 1};
}

bool is_plain_text(struct ieee1451_bytes text)
{
    return text.size == 0 || (xml_can_hold(text.data, text.size) && !isspace(text.data[0]) &&
                              !isspace(text.data[text.size - 1]));
}

bool escaped_parse(const char *text, struct buffer *bytes, struct failure *failure)
{
    while (*text != '\0') {
        if (*text != '\\') {
            buffer_add_byte(bytes, *text++);
        } else if (text[1] == 'x' && hex_pair(text + 2, bytes)) {
            text += strlen("\\xNN");
        } else {
            return fail(failure, "\"%.4s\" is no escape; write \\xNN, and \\x5c for a backslash",
                        text);
        }
    }
    return true;
}

void escaped_format(struct buffer *out, struct ieee1451_bytes text)
{
    for (size_t i = 0; i < text.size; i++) {
        uint8_t byte = text.data[i];
        bool outermost = i == 0 || i == text.size - 1;

        if (byte < ' ' || byte > '~' || byte == '\\' || (byte == ' ' && outermost)) {
            buffer_printf(out, "\\x%02x", byte);
        } else {
            buffer_add_byte(out, byte);
        }
    }
}
