#include "support/number.h"

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#define TEXT_SIZE 32

/* Below this a double holds every whole number. */
#define WHOLE_LIMIT 9007199254740992.0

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

void number_add_rounded(struct buffer *out, double number, int digits)
{
    /* Adding zero turns -0 into 0. */
    buffer_printf(out, "%.*g", digits, number + 0.0);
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
