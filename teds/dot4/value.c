#include "teds/dot4/value.h"

#include "support/number.h"

#include <ctype.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#define FIRST_DAY INT64_C(883612800) /* 1998-01-01 */
#define EXACT_DIGITS 7
/* A value this near its code's, in proportion, counts as not rounded. */
#define EXACT_ENOUGH 1e-6

int64_t dot4_day_seconds(uint32_t day)
{
    return FIRST_DAY + day * DOT4_DAY;
}

bool dot4_is_quantity(const struct ieee1451_teds4_field *field)
{
    return field->coding == IEEE1451_TEDS4_INTEGER || field->coding == IEEE1451_TEDS4_LINEAR ||
           field->coding == IEEE1451_TEDS4_GEOMETRIC || field->coding == IEEE1451_TEDS4_SINGLE ||
           field->coding == IEEE1451_TEDS4_CONSTANT;
}

bool dot4_is_unspecified(const struct dot4_entry *entry)
{
    return (entry->field->flags & IEEE1451_TEDS4_OPTIONAL) &&
           entry->code == ieee1451_teds4_all_ones(entry->field);
}

double dot4_number(const struct dot4_entry *entry)
{
    const struct ieee1451_teds4_field *field = entry->field;
    double value = ieee1451_teds4_value(field, entry->code);

    if (field->coding == IEEE1451_TEDS4_SINGLE && isfinite(value)) {
        return number_widen((float)value);
    }
    return value;
}

static void add_quantity(struct buffer *out, const struct dot4_entry *entry, int digits)
{
    double value = dot4_number(entry);

    if (entry->field->coding == IEEE1451_TEDS4_SINGLE) {
        number_add_float(out, (float)value);
    } else if (entry->field->coding == IEEE1451_TEDS4_GEOMETRIC) {
        struct buffer rounded = {0};
        buffer_printf(&rounded, "%.*g", digits, value);
        buffer_printf(out, "%.9g", strtod(buffer_text(&rounded), NULL));
        buffer_free(&rounded);
    } else {
        buffer_printf(out, "%.9g", value);
    }
    buffer_printf(out, "%s%s", *entry->unit != '\0' ? " " : "", entry->unit);
}

/* False, adding nothing, for a code that only its number can stand for. */
static bool add_value(struct buffer *out, const struct dot4_entry *entry, int digits)
{
    const struct ieee1451_teds4_field *field = entry->field;
    char text[DATE_SIZE];
    const char *word = text;

    if (dot4_is_unspecified(entry)) {
        word = DOT4_UNSPECIFIED;
    } else if (field->coding == IEEE1451_TEDS4_DATE) {
        date_format(dot4_day_seconds(entry->code), text);
    } else if (field->coding == IEEE1451_TEDS4_LETTERS) {
        ieee1451_teds4_letters(field, entry->code, text);
        for (size_t end = strlen(text); end > 0 && text[end - 1] == ' '; end--) {
            text[end - 1] = '\0';
        }
    } else if (field->coding == IEEE1451_TEDS4_WORD || field->coding == IEEE1451_TEDS4_SELECTOR) {
        word = ieee1451_teds4_word(field, entry->code);
    } else if (isfinite(dot4_number(entry))) {
        add_quantity(out, entry, digits);
        return true;
    } else {
        word = NULL;
    }
    if (word != NULL) {
        buffer_add_text(out, word);
    }
    return word != NULL;
}

void dot4_describe(struct buffer *out, const struct dot4_entry *entry)
{
    const struct ieee1451_teds4_field *field = entry->field;
    bool geometric = field->coding == IEEE1451_TEDS4_GEOMETRIC;

    if (!add_value(out, entry, geometric ? (int)fmax(3, 1 + ceil(-log10(2 * field->step))) : 0)) {
        buffer_printf(out, "code %" PRIu32 ", which has no value", entry->code);
    }
}

void dot4_spell(struct buffer *out, const struct dot4_entry *entry)
{
    size_t start = out->size;

    /* An attribute would lose a leading space. */
    if (!add_value(out, entry, EXACT_DIGITS) || buffer_text(out)[start] == ' ') {
        buffer_truncate(out, start);
        buffer_printf(out, "#%" PRIu32, entry->code);
    }
}

static bool parse_code(const char *text, struct dot4_entry *entry, struct failure *failure)
{
    uint32_t most = ieee1451_teds4_all_ones(entry->field);
    double code;

    if (!number_parse(text, &code, failure)) {
        return false;
    }
    if (code < 0 || code > most || code != rint(code)) {
        return fail(failure, "#%.60s does not fit; allowed: #0 to #%" PRIu32, text, most);
    }
    entry->code = (uint32_t)code;
    return true;
}

static bool refuse_range(const char *text, struct dot4_entry entry, struct failure *failure)
{
    const struct ieee1451_teds4_field *field = entry.field;
    struct buffer range = {0};

    if (field->coding == IEEE1451_TEDS4_SINGLE) {
        return fail(failure, "%.60s is too large for a 32-bit float", text);
    }
    entry.code = 0;
    dot4_describe(&range, &entry);
    if (field->coding != IEEE1451_TEDS4_CONSTANT) {
        entry.code = ieee1451_teds4_all_ones(field);
        entry.code -= dot4_is_unspecified(&entry);
        buffer_add_text(&range, " to ");
        dot4_describe(&range, &entry);
    }
    failure_set(failure, "%.60s does not fit; allowed: %s", text, buffer_text(&range));
    buffer_free(&range);
    return false;
}

static bool parse_date(const char *text, struct dot4_entry *entry, struct failure *failure)
{
    int64_t seconds;

    if (!date_parse(text, &seconds, failure)) {
        return false;
    }
    int64_t day = (seconds - FIRST_DAY) / DOT4_DAY;
    return (seconds >= FIRST_DAY && ieee1451_teds4_code(entry->field, (double)day, &entry->code)) ||
           refuse_range(text, *entry, failure);
}

static bool parse_letters(const char *text, struct dot4_entry *entry, struct failure *failure)
{
    struct buffer capitals = {0};

    for (const char *letter = text; *letter != '\0'; letter++) {
        buffer_add_byte(&capitals, toupper((unsigned char)*letter));
    }
    bool ok = ieee1451_teds4_letters_code(entry->field, buffer_text(&capitals), &entry->code);
    buffer_free(&capitals);
    return ok ||
           fail(failure, "\"%.60s\" does not fit; allowed: up to %d of A to Z, space and ,./_@",
                text, entry->field->bits / 5);
}

/* Finds the measurand that is written another way, such as degC for °C. */
static bool find_measurand(const char *text, struct dot4_entry *entry)
{
    struct buffer one = {0};
    struct failure unused;
    bool found = false;

    buffer_printf(&one, "1 %s", text);
    for (uint32_t code = 0; !found && entry->field->words[code] != NULL; code++) {
        struct dot4_entry word = {.field = entry->field, .unit = entry->field->words[code]};
        double value;
        found = dot4_quantity_parse(one.data, &word, &value, &unused) && fabs(value - 1) < 1e-9;
        entry->code = code;
    }
    buffer_free(&one);
    return found;
}

static void parse_word(const struct xml_element *element, const char *text,
                       struct dot4_entry *entry)
{
    const struct ieee1451_teds4_field *field = entry->field;
    struct buffer words = {0};
    size_t index = 0;

    for (entry->code = 0; field->words[entry->code] != NULL; entry->code++) {
        if (strcmp(field->words[entry->code], text) == 0) {
            return;
        }
    }
    if (strcmp(field->name, "Measurand") == 0 && *text != '\0' && find_measurand(text, entry)) {
        return;
    }
    for (const char *const *word = field->words; *word != NULL; word++) {
        for (const char *letter = *word; *letter != '\0'; letter++) {
            buffer_add_byte(&words, *letter == ' ' ? '-' : *letter);
        }
        buffer_add_byte(&words, ' ');
    }
    xml_choice(element, field->name, buffer_text(&words), &index);
    entry->code = (uint32_t)index;
    buffer_free(&words);
}

static void warn_rounded(const struct xml_element *element, const char *text,
                         const struct dot4_entry *entry, double wanted)
{
    struct buffer stored = {0};

    dot4_spell(&stored, entry);
    if (wanted != 0) {
        buffer_printf(&stored, " (%+.2g %%)", (dot4_number(entry) / wanted - 1) * 100);
    }
    xml_warn(element, entry->field->name, "%.60s is rounded to code %" PRIu32 ", %s", text,
             entry->code, buffer_text(&stored));
    buffer_free(&stored);
}

static bool parse_quantity(const struct xml_element *element, const char *text,
                           struct dot4_entry *entry, struct failure *failure)
{
    const struct ieee1451_teds4_field *field = entry->field;
    double value;

    if (!dot4_quantity_parse(text, entry, &value, failure)) {
        return false;
    }
    if (field->coding == IEEE1451_TEDS4_INTEGER && fabs(value - rint(value)) > EXACT_ENOUGH) {
        return fail(failure, "%.60s is not a whole number", text);
    }
    entry->code = 0;
    if (field->coding != IEEE1451_TEDS4_CONSTANT &&
        !ieee1451_teds4_code(field, value, &entry->code)) {
        return refuse_range(text, *entry, failure);
    }
    double margin =
        EXACT_ENOUGH * fabs(field->coding == IEEE1451_TEDS4_LINEAR ? field->step : value);
    if (fabs(dot4_number(entry) - value) <= margin) {
        return true;
    }
    if (field->coding == IEEE1451_TEDS4_CONSTANT) {
        return refuse_range(text, *entry, failure);
    }
    warn_rounded(element, text, entry, value);
    return true;
}

void dot4_parse(const struct xml_element *element, struct dot4_entry *entry)
{
    const struct ieee1451_teds4_field *field = entry->field;
    const char *text = xml_text(element, field->name);
    struct failure failure;
    bool ok = true;

    if (*text == '#') {
        ok = parse_code(text + 1, entry, &failure);
    } else if ((field->flags & IEEE1451_TEDS4_OPTIONAL) && is_among(text, DOT4_UNSPECIFIED)) {
        entry->code = ieee1451_teds4_all_ones(field);
    } else if (field->coding == IEEE1451_TEDS4_DATE) {
        ok = parse_date(text, entry, &failure);
    } else if (field->coding == IEEE1451_TEDS4_LETTERS) {
        ok = parse_letters(text, entry, &failure);
    } else if (dot4_is_quantity(field)) {
        ok = parse_quantity(element, text, entry, &failure);
    } else {
        parse_word(element, text, entry);
    }
    if (!ok) {
        xml_refuse(element, field->name, "%s", failure.message);
    }
}
