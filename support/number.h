/* Finite numbers as text, in a form that JSON and CSV take. */
#ifndef SUPPORT_NUMBER_H
#define SUPPORT_NUMBER_H

#include "support/buffer.h"

void number_add_unsigned(struct buffer *out, uint64_t number);
void number_add_rounded(struct buffer *out, double number, int digits);

/* Two lower-case digits for each byte, with nothing between them. */
void number_add_hex(struct buffer *out, struct ieee1451_bytes bytes);

/* The fewest digits that read back as the same number. */
void number_add_float(struct buffer *out, float number);
void number_add_double(struct buffer *out, double number);

/* The double that those digits stand for: 0.1F gives 0.1, not 0.10000000149. */
double number_widen(float number);

#endif
