/*
 * Unit expressions. They are taken apart here, since UDUNITS would cancel mV/V to a number and
 * has no half powers.
 */
#include "teds/quantity/scan.h"

#include "support/memory.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#define DEEPEST_NESTING 8
#define LONGEST_UNIT 255
#define NAME_ENDS " *./^()+-,0123456789"

const struct unit no_unit = {.si.kind = IEEE1451_UNITS_DIGITAL, .scale = 1};

/* Twice the exponents above and below the line, kept apart so that a ratio can be seen. */
struct term {
    double above[IEEE1451_BASE_UNITS];
    double below[IEEE1451_BASE_UNITS];
    double scale;
    double offset;
};

struct parser {
    const char *whole;
    const char *next;
    int depth;
    bool defining;
    struct failure *failure;
};

static bool read_product(struct parser *parser, struct term *product);

static bool malformed(const struct parser *parser)
{
    return fail(parser->failure, "\"%.60s\" is not a unit; write one like V, m/s^2 or W/(m^2 K)",
                parser->whole);
}

static void skip_spaces(struct parser *parser)
{
    parser->next += strspn(parser->next, " ");
}

static bool take(struct parser *parser, const char *token)
{
    size_t size = strlen(token);
    bool found = strncmp(parser->next, token, size) == 0;

    parser->next += found ? size : 0;
    return found;
}

static bool at_number(const struct parser *parser)
{
    return isdigit((unsigned char)parser->next[*parser->next == '-']) != 0;
}

static bool read_number(struct parser *parser, double *number)
{
    return at_number(parser) ? scan_number(&parser->next, number, parser->failure)
                             : malformed(parser);
}

/* Within a product, degC is a difference, and so loses its offset. */
static void multiply(struct term *product, const struct term *factor, double power)
{
    double *above = power < 0 ? product->below : product->above;
    double *below = power < 0 ? product->above : product->below;

    for (size_t i = 0; i < IEEE1451_BASE_UNITS; i++) {
        above[i] += fabs(power) * factor->above[i];
        below[i] += fabs(power) * factor->below[i];
    }
    product->scale *= pow(factor->scale, power);
    product->offset = 0;
}

static bool read_name(struct parser *parser, struct term *term)
{
    size_t size = strcspn(parser->next, NAME_ENDS);
    struct unit unit;

    if (size == 0) {
        return malformed(parser);
    }
    /* A digit between letters belongs to the name, as in cmH2O. */
    if (strncmp(parser->next + size, "2O", 2) == 0) {
        size += 2;
    }
    char *name = copy_bytes(parser->next, size);
    const char *doubt = parser->defining ? unit_doubt(name, parser->next + size) : NULL;
    bool known = doubt == NULL ? unit_named(name, &unit, parser->failure)
                               : fail(parser->failure, "\"%s\" is ambiguous; %s", name, doubt);
    free(name);
    if (!known) {
        return false;
    }
    parser->next += size;
    /* The bracket of psi(A) holds a remark, not a factor. */
    if (*parser->next == '(') {
        return malformed(parser);
    }
    *term = (struct term){.scale = unit.scale, .offset = unit.offset};
    for (size_t i = 0; i < IEEE1451_BASE_UNITS; i++) {
        term->above[i] = unit.si.halves[i];
        term->below[i] = unit.si.kind == IEEE1451_UNITS_RATIO ? unit.si.halves[i] : 0;
    }
    return true;
}

/* "^2", "**2", "^(1/2)", "-1", or nothing. */
static bool read_power(struct parser *parser, double *power)
{
    double divisor = 1;

    *power = 1;
    if (!take(parser, "^") && !take(parser, "**") && !at_number(parser)) {
        return true;
    }
    if (!take(parser, "(")) {
        return read_number(parser, power);
    }
    if (!read_number(parser, power) || (take(parser, "/") && !read_number(parser, &divisor))) {
        return false;
    }
    *power /= divisor;
    return take(parser, ")") || malformed(parser);
}

static bool is_ratio(const struct term *term)
{
    bool ratio = true;

    for (size_t i = 0; i < IEEE1451_BASE_UNITS; i++) {
        ratio = ratio && term->above[i] == term->below[i];
    }
    return ratio;
}

/* Makes one unit of a quotient, so that (m/s)/(m/s) is a ratio of speeds. A ratio stays one. */
static void cancel(struct term *term)
{
    if (is_ratio(term)) {
        return;
    }
    for (size_t i = 0; i < IEEE1451_BASE_UNITS; i++) {
        term->above[i] -= term->below[i];
        term->below[i] = 0;
    }
}

static bool read_factor(struct parser *parser, struct term *factor)
{
    *factor = (struct term){.scale = 1};
    skip_spaces(parser);
    if (take(parser, "(")) {
        if (++parser->depth > DEEPEST_NESTING) {
            return malformed(parser);
        }
        bool ok = read_product(parser, factor) && (take(parser, ")") || malformed(parser));
        parser->depth--;
        cancel(factor);
        return ok;
    }
    return at_number(parser) ? read_number(parser, &factor->scale) : read_name(parser, factor);
}

static bool read_product(struct parser *parser, struct term *product)
{
    double sign = 1;

    *product = (struct term){.scale = 1};
    for (bool first = true;; first = false) {
        struct term factor;
        double power;

        if (!read_factor(parser, &factor) || !read_power(parser, &power)) {
            return false;
        }
        multiply(product, &factor, sign * power);
        if (first && power == 1) {
            product->offset = factor.offset;
        }
        skip_spaces(parser);
        if (*parser->next == '\0' || *parser->next == ')') {
            return true;
        }
        bool after_division = sign < 0;
        sign = take(parser, "/") || take(parser, "per ") ? -1 : 1;
        if (sign > 0 && after_division) {
            return fail(parser->failure,
                        "\"%.60s\" is ambiguous; put brackets around all that "
                        "divides, as in W/(m^2 K)",
                        parser->whole);
        }
        if (sign > 0 && !take(parser, "*")) {
            take(parser, ".");
        }
    }
}

static bool settle(const struct parser *parser, const struct term *term, struct unit *unit)
{
    bool ratio = is_ratio(term);

    *unit = (struct unit){.si.kind = ratio ? IEEE1451_UNITS_RATIO : IEEE1451_UNITS_PRODUCT,
                          .scale = term->scale,
                          .offset = term->offset};
    for (size_t i = 0; i < IEEE1451_BASE_UNITS; i++) {
        double halves = term->above[i] - (ratio ? 0 : term->below[i]);
        if (halves != rint(halves) || halves < INT8_MIN || halves > INT8_MAX) {
            return fail(parser->failure,
                        "a TEDS cannot hold \"%.60s\"; its exponents go from -64 "
                        "to 63.5 in steps of one half",
                        parser->whole);
        }
        unit->si.halves[i] = (int8_t)halves;
    }
    return (isnormal(unit->scale) && unit->scale > 0) || malformed(parser);
}

static bool read_expression(struct parser *parser, struct unit *unit)
{
    bool logarithm = take(parser, "log10(") || take(parser, "lg(re ") || take(parser, "lg(");
    struct term term;

    if (!read_product(parser, &term)) {
        return false;
    }
    if ((logarithm && !take(parser, ")")) || *parser->next != '\0') {
        return malformed(parser);
    }
    if (!settle(parser, &term, unit)) {
        return false;
    }
    if (logarithm) {
        bool ratio = unit->si.kind == IEEE1451_UNITS_RATIO;
        unit->si.kind = ratio ? IEEE1451_UNITS_LOG_RATIO : IEEE1451_UNITS_LOG;
        unit->offset = log10(unit->scale);
        unit->scale = 1;
    }
    return true;
}

/* Closes up "deg C" and its like, which would otherwise be an angle times a charge. */
static void join_degrees(char *text)
{
    static const char *const words[] = {"° ", "deg ", "degree ", "degrees "};

    for (size_t i = 0; i < COUNT_OF(words); i++) {
        char *word = strcasestr(text, words[i]);
        if (word == NULL) {
            continue;
        }
        char *scale = word + strlen(words[i]);
        scale += strspn(scale, " ");
        if (*scale != '\0' && strchr("CFKcfk", *scale) != NULL) {
            char *rest = strcspn(scale, NAME_ENDS) > 1 ? word : stpcpy(word, "deg");
            memmove(rest, scale, strlen(scale) + 1);
        }
    }
}

static bool parse(const char *text, bool defining, struct unit *unit, struct failure *failure)
{
    char *plain = scan_plain_copy(text);
    struct parser parser = {.whole = text, .next = plain, .defining = defining, .failure = failure};
    bool ok = true;

    join_degrees(plain);
    if (strlen(plain) > LONGEST_UNIT) {
        ok = fail(failure, "\"%.60s\" is too long for a unit; %d bytes are allowed", text,
                  LONGEST_UNIT);
    } else if (strcasecmp(plain, "digital") == 0) {
        *unit = (struct unit){.si.kind = IEEE1451_UNITS_DIGITAL, .scale = 1};
    } else if (strcasecmp(plain, "arbitrary") == 0) {
        *unit = (struct unit){.si.kind = IEEE1451_UNITS_ARBITRARY, .scale = 1};
    } else if (strcmp(plain, "dB") == 0) {
        *unit = (struct unit){.si.kind = IEEE1451_UNITS_LOG_RATIO, .scale = 0.1};
    } else {
        ok = read_expression(&parser, unit);
    }
    free(plain);
    return ok;
}

bool unit_parse(const char *text, struct unit *unit, struct failure *failure)
{
    return parse(text, false, unit, failure);
}

bool unit_parse_defining(const char *text, struct unit *unit, struct failure *failure)
{
    return parse(text, true, unit, failure);
}

static bool has_exponents(const struct ieee1451_units *units)
{
    static const int8_t none[IEEE1451_BASE_UNITS];

    return memcmp(units->halves, none, sizeof none) != 0;
}

/* A product of nothing is as much a pure number as a ratio is. */
static uint8_t kind_of(const struct ieee1451_units *units)
{
    bool pure = units->kind == IEEE1451_UNITS_PRODUCT && !has_exponents(units);

    return pure ? IEEE1451_UNITS_RATIO : units->kind;
}

bool unit_measures(const struct unit *unit, const struct ieee1451_units *si)
{
    uint8_t kind = kind_of(si);
    bool ratio = kind == IEEE1451_UNITS_RATIO || kind == IEEE1451_UNITS_LOG_RATIO;

    if (kind_of(&unit->si) != kind) {
        return false;
    }
    return memcmp(unit->si.halves, si->halves, sizeof si->halves) == 0 ||
           (ratio && (!has_exponents(&unit->si) || !has_exponents(si)));
}
