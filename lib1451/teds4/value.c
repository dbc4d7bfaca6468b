/* Between a field's code and what it means. */
#include <lib1451/teds4.h>

#include <float.h>
#include <math.h>
#include <string.h>

enum {
    LETTER_BITS = 5
};

static const char alphabet[] = " ABCDEFGHIJKLMNOPQRSTUVWXYZ,./_@";

uint32_t ieee1451_teds4_all_ones(const struct ieee1451_teds4_field *field)
{
    return field->bits < 32 ? (UINT32_C(1) << field->bits) - 1 : UINT32_MAX;
}

static bool is_optional(const struct ieee1451_teds4_field *field)
{
    return (field->flags & IEEE1451_TEDS4_OPTIONAL) != 0;
}

/* ln(1 + 2 * step), in a form that keeps a small step's digits where double has 32 bits. */
static double log_ratio(const struct ieee1451_teds4_field *field)
{
    double ratio = 1 + 2 * field->step;
    return log(ratio) * (2 * field->step / (ratio - 1));
}

static double linear_value(const struct ieee1451_teds4_field *field, uint32_t code)
{
    double value = field->start + field->step * (double)code;
    /* Rounding can leave a trace where the two terms cancel. */
    return fabs(value) < fabs(field->step) / 8 ? 0 : value;
}

double ieee1451_teds4_value(const struct ieee1451_teds4_field *field, uint32_t code)
{
    if (is_optional(field) && code == ieee1451_teds4_all_ones(field)) {
        return NAN;
    }
    float single;
    switch (field->coding) {
    case IEEE1451_TEDS4_LINEAR:
        return linear_value(field, code);
    case IEEE1451_TEDS4_GEOMETRIC:
        return field->start * exp(log_ratio(field) * (double)code);
    case IEEE1451_TEDS4_SINGLE:
        memcpy(&single, &code, sizeof single);
        return single;
    case IEEE1451_TEDS4_CONSTANT:
        return field->start;
    default:
        return (double)code;
    }
}

static bool single_code(double value, uint32_t *code)
{
    /* The largest float's own decimal, 3.4028235e38, lies above it and must round to it. */
    const double half_the_last_step = 0x1p103;

    if (isfinite(value) && fabs(value) - FLT_MAX >= half_the_last_step) {
        return false;
    }
    float single = (float)value;
    memcpy(code, &single, sizeof single);
    return true;
}

/* A whole number, unless the field counts and the value does not. */
static double nearest_code(const struct ieee1451_teds4_field *field, double value)
{
    switch (field->coding) {
    case IEEE1451_TEDS4_LINEAR:
        return round((value - field->start) / field->step);
    case IEEE1451_TEDS4_GEOMETRIC:
        return value > 0 ? round(log(value / field->start) / log_ratio(field)) : -1;
    case IEEE1451_TEDS4_CONSTANT:
        return fabs(value - field->start) <= fabs(field->start) * FLT_EPSILON ? 0 : -1;
    default:
        return value;
    }
}

bool ieee1451_teds4_code(const struct ieee1451_teds4_field *field, double value, uint32_t *code)
{
    uint32_t ones = ieee1451_teds4_all_ones(field);
    if (isnan(value)) {
        *code = ones;
        return is_optional(field);
    }
    if (field->coding == IEEE1451_TEDS4_SINGLE) {
        return single_code(value, code);
    }
    double nearest = nearest_code(field, value);
    uint32_t top = is_optional(field) ? ones - 1 : ones;
    if (nearest < 0 || nearest > (double)top || nearest != floor(nearest)) {
        return false;
    }
    *code = (uint32_t)nearest;
    return field->coding != IEEE1451_TEDS4_SELECTOR || ieee1451_teds4_word(field, *code) != NULL;
}

const char *ieee1451_teds4_word(const struct ieee1451_teds4_field *field, uint32_t code)
{
    for (uint32_t i = 0; field->words != NULL && field->words[i] != NULL; i++) {
        if (i == code) {
            return field->words[i];
        }
    }
    return NULL;
}

void ieee1451_teds4_letters(const struct ieee1451_teds4_field *field, uint32_t code, char text[4])
{
    int length = 0;
    for (; length < 3 && length < field->bits / LETTER_BITS; length++) {
        text[length] = alphabet[code % 32];
        code >>= LETTER_BITS;
    }
    text[length] = '\0';
}

bool ieee1451_teds4_letters_code(const struct ieee1451_teds4_field *field, const char *text,
                                 uint32_t *code)
{
    *code = 0;
    for (unsigned shift = 0; *text != '\0'; text++, shift += LETTER_BITS) {
        const char *letter = strchr(alphabet, *text);
        if (letter == NULL || shift + LETTER_BITS > field->bits) {
            return false;
        }
        *code |= (uint32_t)(letter - alphabet) << shift;
    }
    return true;
}
