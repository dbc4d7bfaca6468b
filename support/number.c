#include "support/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define TEXT_SIZE 32

/* Below this a double holds every whole number. */
#define WHOLE_LIMIT 9007199254740992.0

#define LEAST_WITHOUT_EXPONENT 1e-4

/* Scaling to 12 digits errs by less than 0.001 of the last. */
#define MOST_QUICK_DIGITS 12
#define NEAR_TIE 0.499

void number_add_unsigned(struct buffer *out, uint64_t number)
{
    char digits[TEXT_SIZE];
    size_t start = sizeof digits;

    do {
        digits[--start] = (char)('0' + number % 10);
        number /= 10;
    } while (number > 0);
    buffer_add(out, digits + start, sizeof digits - start);
}

/* Adds count / scale, where the scale is a power of ten. */
static void add_decimal(struct buffer *out, uint64_t count, uint64_t scale)
{
    while (scale > 1 && count % 10 == 0) {
        count /= 10;
        scale /= 10;
    }
    number_add_unsigned(out, count / scale);
    if (scale > 1) {
        /* The point takes the place of the 1 that keeps the leading zeros. */
        size_t point = out->size;
        number_add_unsigned(out, scale + count % scale);
        out->data[point] = '.';
    }
}

/* What "%.*g" gives, but sooner. False if that may have an exponent, or hangs on a near tie. */
static bool add_rounded_quickly(struct buffer *out, double number, int digits)
{
    double size = fabs(number);
    double least = 1;
    uint64_t scale = 1;

    if (digits < 1 || digits > MOST_QUICK_DIGITS) {
        return false;
    }
    for (int i = 1; i < digits; i++) {
        least *= 10;
    }
    if (!(size >= LEAST_WITHOUT_EXPONENT && size < 10 * least - 1)) {
        return false;
    }
    while (size * (double)scale < least) {
        scale *= 10;
    }
    double scaled = size * (double)scale;
    if (fabs(scaled - rint(scaled)) > NEAR_TIE) {
        return false;
    }
    buffer_add_text(out, number < 0 ? "-" : "");
    add_decimal(out, (uint64_t)rint(scaled), scale);
    return true;
}

void number_add_rounded(struct buffer *out, double number, int digits)
{
    if (!add_rounded_quickly(out, number, digits)) {
        /* Adding zero turns -0 into 0. */
        buffer_printf(out, "%.*g", digits, number + 0.0);
    }
}

static void shortest_float(float number, char text[TEXT_SIZE])
{
    for (int digits = FLT_DIG; digits <= FLT_DECIMAL_DIG; digits++) {
        snprintf(text, TEXT_SIZE, "%.*g", digits, (double)number);
        if (strtof(text, NULL) == number) {
            return;
        }
    }
}

void number_add_float(struct buffer *out, float number)
{
    char text[TEXT_SIZE];

    shortest_float(number, text);
    buffer_add_text(out, text);
}

double number_widen(float number)
{
    char text[TEXT_SIZE];

    shortest_float(number, text);
    return strtod(text, NULL);
}

void number_add_double(struct buffer *out, double number)
{
    char text[TEXT_SIZE];

    if (number >= 0 && number < WHOLE_LIMIT && number == floor(number)) {
        number_add_unsigned(out, (uint64_t)number);
        return;
    }
    for (int digits = DBL_DIG; digits <= DBL_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, number);
        if (strtod(text, NULL) == number) {
            break;
        }
    }
    buffer_add_text(out, text);
}

void number_add_hex(struct buffer *out, struct ieee1451_bytes bytes)
{
    for (size_t i = 0; i < bytes.size; i++) {
        buffer_printf(out, "%02x", bytes.data[i]);
    }
}
