#include "ncap/modbus/point.h"

#include "support/number.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* A limit in a TEDS is a float, so a one-bit channel's value may miss it by a little. */
#define BIT_TOLERANCE 1e-3

static const struct {
    const char *name;
    unsigned width;
    double least;
    double greatest;
} types[] = {
    [POINT_FLOAT32] = {"float32", 2, -FLT_MAX, FLT_MAX},
    [POINT_INT16] = {"int16", 1, INT16_MIN, INT16_MAX},
    [POINT_UINT16] = {"uint16", 1, 0, UINT16_MAX},
    [POINT_INT32] = {"int32", 2, INT32_MIN, INT32_MAX},
    [POINT_UINT32] = {"uint32", 2, 0, UINT32_MAX},
    [POINT_BIT] = {"bit", 1, 0, 1},
};

const char *table_name(enum point_table table)
{
    static const char *const names[] = {"holding", "input", "coil", "discrete"};

    return names[table];
}

bool table_has_bits(enum point_table table)
{
    return table == TABLE_COIL || table == TABLE_DISCRETE;
}

bool table_is_writable(enum point_table table)
{
    return table == TABLE_COIL || table == TABLE_HOLDING;
}

const char *point_type_name(enum point_type type)
{
    return types[type].name;
}

unsigned point_width(const struct point *point)
{
    return types[point->type].width;
}

struct point point_make(enum point_table table, unsigned address, enum point_type type)
{
    return (struct point){
        .table = table,
        .address = address,
        .type = table_has_bits(table) ? POINT_BIT : type,
        .scale = 1,
        .unit = {.si.kind = IEEE1451_UNITS_DIGITAL, .scale = 1},
    };
}

bool point_read_word_order(const struct xml_element *element)
{
    size_t order = 0;

    xml_choice(element, "word-order", "high-first low-first", &order);
    return order == 1;
}

struct point point_read(const struct xml_element *element)
{
    size_t table = TABLE_HOLDING;
    size_t type = POINT_FLOAT32;
    int64_t address = 0;

    xml_choice(element, "table", "holding input coil discrete", &table);
    xml_integer(element, "address", 0, UINT16_MAX, &address);
    bool typed = xml_choice(element, "type", "float32 int16 uint16 int32 uint32", &type);
    struct point point =
        point_make((enum point_table)table, (unsigned)address, (enum point_type)type);
    bool scaled = xml_number(element, "scale", &point.scale);

    point.low_word_first = point_read_word_order(element->parent);
    if (xml_unit(element, "unit", &point.unit)) {
        point.unit_text = xml_text(element, "unit");
    }
    if (point.type == POINT_BIT && (typed || scaled || point.unit_text != NULL)) {
        xml_refuse(element, "table", "a bit has no type, scale or unit");
    } else if (point.type != POINT_BIT && !typed) {
        xml_refuse(element, NULL, "give a type: float32, int16, uint16, int32 or uint32");
    } else if (point.scale == 0) {
        xml_refuse(element, "scale", "scale may not be 0");
    } else if (point.address + point_width(&point) - 1 > UINT16_MAX) {
        xml_refuse(element, "address", "its second register would lie beyond 65535");
    }
    return point;
}

bool point_encode(const struct point *point, double si, uint16_t *words)
{
    double exact = (si - point->unit.offset) / point->unit.scale / point->scale;
    double number = point->type == POINT_FLOAT32 ? exact : round(exact);
    uint32_t bits = 0;

    if (!(number >= types[point->type].least && number <= types[point->type].greatest) ||
        (point->type == POINT_BIT && fabs(exact - number) > BIT_TOLERANCE)) {
        return false;
    }
    if (point->type == POINT_FLOAT32) {
        float single = (float)number;
        memcpy(&bits, &single, sizeof bits);
    } else {
        bits = (uint32_t)(int64_t)number;
    }
    if (point_width(point) == 1) {
        words[0] = (uint16_t)bits;
    } else {
        words[point->low_word_first] = (uint16_t)(bits >> 16);
        words[!point->low_word_first] = (uint16_t)bits;
    }
    return true;
}

double point_decode(const struct point *point, const uint16_t *words)
{
    uint32_t bits = words[0];

    if (point_width(point) == 2) {
        bits = (uint32_t)words[point->low_word_first] << 16 | words[!point->low_word_first];
    }
    double number = bits;
    if (point->type == POINT_FLOAT32) {
        float single = 0;
        memcpy(&single, &bits, sizeof single);
        number = isfinite(single) ? number_widen(single) : (double)NAN;
    } else if (number > types[point->type].greatest) {
        number += 2 * types[point->type].least; /* two's complement */
    }
    /* 3 / 10 is the 0.3 that a limit was given as, and 3 * 0.1 is not. */
    double counts_in_unit = 1 / point->scale;
    number =
        counts_in_unit == round(counts_in_unit) ? number / counts_in_unit : number * point->scale;
    return number * point->unit.scale + point->unit.offset;
}
