/* What reading and writing 1451.0 tuples share. */
#ifndef LIB1451_TEDS0_WIRE_H
#define LIB1451_TEDS0_WIRE_H

#include <lib1451/teds0.h>

#define ID_TYPE 3
#define ID_SIZE_2007 4
#define ID_SIZE_2024 5

#define UNITS_KIND_TYPE 50 /* the exponents follow, and then the extension */
#define UNITS_EXTENSION_TYPE 60
#define UNITS_SHORT_SIZE (1 + IEEE1451_BASE_UNITS)
#define EXPONENT_BIAS 128

#define NANOSECONDS 1000000000UL
#define DURATION_FRACTION_BITS 16

bool lib1451_teds0_is_text(uint8_t access_code);

#endif
