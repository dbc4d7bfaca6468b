/* Gathers a 1451.0 Calibration TEDS into the form that the correction engine takes. */
#include "wire.h"

#include <math.h>
#include <string.h>

#define FLOAT_SIZE sizeof(float)
#define INPUT_COLUMNS 4

/* Blocks of one type that carry a number. Sources differ on whether it starts from 0 or 1. */
struct numbered {
    struct ieee1451_teds0_tuples all;
    struct ieee1451_teds0_tuples rest; /* after the last one found, as they mostly come in order */
    uint8_t type;
    uint8_t number_type;
    uint32_t first;
    size_t count;
};

struct gathering {
    uint8_t *columns; /* channels, keys, degrees and segments */
    uint8_t *next;    /* where the next floats go */
    struct ieee1451_teds2_calibration *curve;
};

static uint32_t number_in(struct ieee1451_teds0_tuples block, uint8_t type, uint32_t if_absent)
{
    ieee1451_teds0_tuple_unsigned(ieee1451_teds0_tuple_find(block, type), &if_absent);
    return if_absent;
}

static struct numbered survey(struct ieee1451_teds0_tuples all, uint8_t type, uint8_t number_type)
{
    struct numbered blocks = {all, all, type, number_type, 1, 0};
    struct ieee1451_teds0_tuple tuple;

    while (ieee1451_teds0_tuple_next(&all, &tuple)) {
        if (tuple.type == type) {
            blocks.count++;
            blocks.first = number_in(tuple.value, number_type, 1) == 0 ? 0 : blocks.first;
        }
    }
    return blocks;
}

/* Empty if there is no such block. */
static struct ieee1451_teds0_tuples block_at(struct numbered *blocks, size_t index)
{
    struct ieee1451_teds0_tuple tuple;

    for (int pass = 0; pass < 2; pass++) {
        while (ieee1451_teds0_tuple_next(&blocks->rest, &tuple)) {
            if (tuple.type == blocks->type &&
                number_in(tuple.value, blocks->number_type, UINT32_MAX) == blocks->first + index) {
                return tuple.value;
            }
        }
        blocks->rest = blocks->all;
    }
    return (struct ieee1451_teds0_tuples){{NULL, 0}, 1};
}

/* Appends a tuple's floats to `floats`, which must be the last list begun. */
static bool gather(struct gathering *to, struct ieee1451_floats *floats,
                   struct ieee1451_teds0_tuples block, uint8_t type, size_t count)
{
    struct ieee1451_bytes value = ieee1451_teds0_tuple_find(block, type).bytes;

    if (value.size == 0 || value.size % FLOAT_SIZE != 0 || value.size / FLOAT_SIZE != count) {
        return false;
    }
    if (floats->count == 0) {
        floats->data = to->next;
    }
    memcpy(to->next, value.data, value.size);
    to->next += value.size;
    floats->count += count;
    return true;
}

static bool set_input(struct gathering *to, size_t index, struct ieee1451_teds0_tuples block,
                      uint32_t degree, size_t segments)
{
    const uint32_t row[INPUT_COLUMNS] = {number_in(block, IEEE1451_TEDS0_CURVE_CHANNEL, 0),
                                         number_in(block, IEEE1451_TEDS0_CURVE_KEY, 0), degree,
                                         (uint32_t)segments};

    for (size_t i = 0; i < INPUT_COLUMNS; i++) {
        if (row[i] > UINT8_MAX) {
            return false;
        }
        to->columns[i * to->curve->input_count + index] = (uint8_t)row[i];
    }
    return true;
}

static enum ieee1451_error gather_linear(struct gathering *to, struct ieee1451_teds0_tuples block)
{
    ieee1451_float_put(to->next, 0, -INFINITY);
    ieee1451_float_put(to->next, 1, INFINITY);
    ieee1451_float_put(to->next, 2, 0);
    to->curve->boundaries = (struct ieee1451_floats){to->next, 2};
    to->curve->offsets = (struct ieee1451_floats){to->next + 2 * FLOAT_SIZE, 1};
    to->next += 3 * FLOAT_SIZE;
    if (!gather(to, &to->curve->coefficients, block, IEEE1451_TEDS0_CURVE_COEFFICIENTS, 2)) {
        return IEEE1451_ERROR_MALFORMED;
    }
    return set_input(to, 0, block, 1, 1) ? IEEE1451_OK : IEEE1451_ERROR_UNSUPPORTED;
}

static enum ieee1451_error gather_inputs(struct gathering *to, struct numbered *inputs)
{
    struct ieee1451_teds2_calibration *curve = to->curve;

    for (size_t i = 0; i < inputs->count; i++) {
        struct ieee1451_teds0_tuples block = block_at(inputs, i);
        struct ieee1451_teds0_tuples table =
            ieee1451_teds0_tuple_find(block, IEEE1451_TEDS0_CURVE_SEGMENTS);
        size_t segments =
            ieee1451_teds0_tuple_find(table, IEEE1451_TEDS0_CURVE_LOWER_BOUNDARIES).bytes.size /
            FLOAT_SIZE;
        uint32_t degree = number_in(block, IEEE1451_TEDS0_CURVE_DEGREE, UINT32_MAX);
        if (degree > UINT8_MAX ||
            !gather(to, &curve->boundaries, table, IEEE1451_TEDS0_CURVE_LOWER_BOUNDARIES,
                    segments) ||
            !gather(to, &curve->boundaries, table, IEEE1451_TEDS0_CURVE_UPPER_BOUNDARY, 1)) {
            return IEEE1451_ERROR_MALFORMED;
        }
        if (!set_input(to, i, block, degree, segments)) {
            return IEEE1451_ERROR_UNSUPPORTED;
        }
    }
    for (size_t i = 0; i < inputs->count; i++) {
        if (!gather(to, &curve->offsets, block_at(inputs, i), IEEE1451_TEDS0_CURVE_OFFSETS,
                    curve->segments[i])) {
            return IEEE1451_ERROR_MALFORMED;
        }
    }
    return IEEE1451_OK;
}

static enum ieee1451_error gather_cells(struct gathering *to, struct ieee1451_teds0_tuples all)
{
    struct numbered cells =
        survey(all, IEEE1451_TEDS0_CURVE_CELL, IEEE1451_TEDS0_CURVE_CELL_NUMBER);
    size_t terms = 1;

    for (size_t i = 0; i < to->curve->input_count; i++) {
        if (terms > all.bytes.size / (to->curve->degrees[i] + 1U)) {
            return IEEE1451_ERROR_MALFORMED;
        }
        terms *= to->curve->degrees[i] + 1U;
    }
    for (size_t i = 0; i < cells.count; i++) {
        if (!gather(to, &to->curve->coefficients, block_at(&cells, i),
                    IEEE1451_TEDS0_CURVE_COEFFICIENTS, terms)) {
            return IEEE1451_ERROR_MALFORMED;
        }
    }
    return IEEE1451_OK;
}

static bool read_conversion(struct ieee1451_teds0_tuples all,
                            struct ieee1451_teds0_calibration *result)
{
    struct ieee1451_teds0_tuples block = ieee1451_teds0_tuple_find(all, IEEE1451_TEDS0_CURVE_TO_SI);

    *result = (struct ieee1451_teds0_calibration){.slope = 1};
    return block.bytes.data == NULL ||
           (ieee1451_teds0_tuple_float(ieee1451_teds0_tuple_find(block, IEEE1451_TEDS0_CURVE_SLOPE),
                                       &result->slope) &&
            ieee1451_teds0_tuple_float(
                ieee1451_teds0_tuple_find(block, IEEE1451_TEDS0_CURVE_INTERCEPT),
                &result->intercept));
}

enum ieee1451_error
ieee1451_teds0_calibration_decode(const struct ieee1451_teds0 *teds, struct ieee1451_memory *memory,
                                  struct ieee1451_teds0_calibration *calibration)
{
    struct ieee1451_teds0_tuples all = teds->tuples;
    struct ieee1451_teds0_tuples linear =
        ieee1451_teds0_tuple_find(all, IEEE1451_TEDS0_CURVE_LINEAR);
    struct numbered inputs = survey(all, IEEE1451_TEDS0_CURVE_INPUT, IEEE1451_TEDS0_CURVE_ELEMENT);
    struct ieee1451_teds2_calibration *curve = &calibration->curve;
    bool is_linear = linear.bytes.data != NULL;
    size_t count = is_linear ? 1 : inputs.count;

    if (teds->id.access_code != IEEE1451_TEDS0_CALIBRATION || is_linear == (inputs.count > 0) ||
        !read_conversion(all, calibration)) {
        return IEEE1451_ERROR_MALFORMED;
    }
    if (count > UINT8_MAX || number_in(all, IEEE1451_TEDS0_CURVE_OUTPUT_FUNCTION, 0) != 0 ||
        number_in(all, IEEE1451_TEDS0_CURVE_INPUT_FUNCTION, 0) != 0) {
        return IEEE1451_ERROR_UNSUPPORTED;
    }
    /* No float is copied twice, and the linear method adds three. */
    uint8_t *columns =
        memory->take(memory, all.bytes.size + count * INPUT_COLUMNS + 3 * FLOAT_SIZE);
    if (columns == NULL) {
        return IEEE1451_ERROR_NO_SPACE;
    }
    curve->input_count = (uint8_t)count;
    curve->channels = columns;
    curve->keys = curve->channels + count;
    curve->degrees = curve->keys + count;
    curve->segments = curve->degrees + count;

    struct gathering to = {columns, columns + count * INPUT_COLUMNS, curve};
    enum ieee1451_error error =
        is_linear ? gather_linear(&to, linear) : gather_inputs(&to, &inputs);
    if (error == IEEE1451_OK && !is_linear) {
        error = gather_cells(&to, all);
    }
    if (error == IEEE1451_OK && ieee1451_teds2_calibration_encode(curve, NULL, 0) == 0) {
        return IEEE1451_ERROR_MALFORMED;
    }
    return error;
}
