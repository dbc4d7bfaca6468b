/* Where a value lies among a Modbus device's registers, and how it is written there. */
#ifndef NCAP_MODBUS_POINT_H
#define NCAP_MODBUS_POINT_H

#include "teds/xml/reader.h"

enum point_table {
    TABLE_HOLDING,
    TABLE_INPUT,
    TABLE_COIL,
    TABLE_DISCRETE
};

enum point_type {
    POINT_FLOAT32,
    POINT_INT16,
    POINT_UINT16,
    POINT_INT32,
    POINT_UINT32,
    POINT_BIT
};

#define POINT_MOST_WORDS 2

struct point {
    enum point_table table;
    unsigned address; /* as on the wire, from 0 */
    enum point_type type;
    bool low_word_first;
    double scale;          /* one count, in `unit` */
    const char *unit_text; /* NULL for SI */
    struct unit unit;
};

/* High word first, unscaled and in SI. A table of bits overrides the type. */
struct point point_make(enum point_table table, unsigned address, enum point_type type);

/* Reads table, address, type, scale and unit, and the parent's word-order. */
struct point point_read(const struct xml_element *element);
bool point_read_word_order(const struct xml_element *element);

const char *table_name(enum point_table table);
bool table_has_bits(enum point_table table);
bool table_is_writable(enum point_table table);
const char *point_type_name(enum point_type type);

/* In registers, or bits. */
unsigned point_width(const struct point *point);

/* An integer is rounded, and a bit is a word of 0 or 1. False if the value does not fit. */
bool point_encode(const struct point *point, double si, uint16_t *words);
double point_decode(const struct point *point, const uint16_t *words);

#endif
