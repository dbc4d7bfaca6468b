#include "codec.h"

#include <math.h>

#define MOST_FLOATS (LIB1451_TEDS_LIMIT / LIB1451_FLOAT_SIZE)

struct float_counts {
    size_t boundaries;
    size_t offsets;
    size_t coefficients;
};

/* False if the inputs make no sense, or call for more floats than any TEDS holds. */
static bool count_floats(const struct ieee1451_teds2_calibration *calibration,
                         struct float_counts *counts)
{
    *counts = (struct float_counts){.coefficients = 1};
    for (size_t k = 0; k < calibration->input_count; k++) {
        size_t segments = calibration->segments[k];
        size_t factor = segments * (calibration->degrees[k] + 1U);
        if (factor == 0 || factor > MOST_FLOATS / counts->coefficients ||
            calibration->keys[k] > IEEE1451_TEDS2_INPUT_NCAP_SIDE) {
            return false;
        }
        counts->boundaries += segments + 1;
        counts->offsets += segments;
        counts->coefficients *= factor;
    }
    return calibration->input_count > 0 && counts->boundaries <= MOST_FLOATS;
}

static bool all_finite(struct ieee1451_floats floats)
{
    for (size_t i = 0; i < floats.count; i++) {
        if (!isfinite(ieee1451_float_get(floats.data, i))) {
            return false;
        }
    }
    return true;
}

static bool floats_make_sense(const struct ieee1451_teds2_calibration *calibration)
{
    const uint8_t *boundaries = calibration->boundaries.data;
    size_t at = 0;

    for (size_t k = 0; k < calibration->input_count; k++, at++) {
        for (size_t segment = 0; segment < calibration->segments[k]; segment++, at++) {
            if (!(ieee1451_float_get(boundaries, at) <= ieee1451_float_get(boundaries, at + 1))) {
                return false;
            }
        }
    }
    return all_finite(calibration->offsets) && all_finite(calibration->coefficients);
}

static struct ieee1451_floats read_floats(struct lib1451_reader *reader, size_t count)
{
    struct ieee1451_bytes bytes = lib1451_read_bytes(reader, count * LIB1451_FLOAT_SIZE);

    return (struct ieee1451_floats){bytes.data, bytes.size / LIB1451_FLOAT_SIZE};
}

enum ieee1451_error ieee1451_teds2_calibration_decode(struct ieee1451_bytes teds,
                                                      struct ieee1451_teds2_calibration *result)
{
    struct lib1451_reader reader = {0};
    enum ieee1451_error error = ieee1451_teds_open(teds, &reader.rest);
    struct float_counts counts;

    if (!lib1451_is_readable(error)) {
        return error;
    }
    result->date = lib1451_read_number(&reader, 4);
    result->interval = lib1451_read_number(&reader, 4);
    result->input_count = (uint8_t)lib1451_read_number(&reader, 1);
    result->channels = lib1451_read_bytes(&reader, result->input_count).data;
    result->keys = lib1451_read_bytes(&reader, result->input_count).data;
    result->degrees = lib1451_read_bytes(&reader, result->input_count).data;
    result->segments = lib1451_read_bytes(&reader, result->input_count).data;
    if (reader.overrun) {
        return IEEE1451_ERROR_LENGTH;
    }
    if (!count_floats(result, &counts)) {
        return IEEE1451_ERROR_MALFORMED;
    }
    result->boundaries = read_floats(&reader, counts.boundaries);
    result->offsets = read_floats(&reader, counts.offsets);
    result->coefficients = read_floats(&reader, counts.coefficients);
    if (!lib1451_read_exactly(&reader)) {
        return IEEE1451_ERROR_LENGTH;
    }
    return floats_make_sense(result) ? error : IEEE1451_ERROR_MALFORMED;
}

static void write_floats(struct lib1451_writer *writer, struct ieee1451_floats floats)
{
    lib1451_write_bytes(writer, floats.data, floats.count * LIB1451_FLOAT_SIZE);
}

static void write_calibration(struct lib1451_writer *writer, const void *content)
{
    const struct ieee1451_teds2_calibration *calibration = content;

    lib1451_write_number(writer, calibration->date, 4);
    lib1451_write_number(writer, calibration->interval, 4);
    lib1451_write_number(writer, calibration->input_count, 1);
    lib1451_write_bytes(writer, calibration->channels, calibration->input_count);
    lib1451_write_bytes(writer, calibration->keys, calibration->input_count);
    lib1451_write_bytes(writer, calibration->degrees, calibration->input_count);
    lib1451_write_bytes(writer, calibration->segments, calibration->input_count);
    write_floats(writer, calibration->boundaries);
    write_floats(writer, calibration->offsets);
    write_floats(writer, calibration->coefficients);
}

size_t ieee1451_teds2_calibration_encode(const struct ieee1451_teds2_calibration *calibration,
                                         uint8_t *out, size_t capacity)
{
    struct float_counts counts;

    if (!count_floats(calibration, &counts) || counts.boundaries != calibration->boundaries.count ||
        counts.offsets != calibration->offsets.count ||
        counts.coefficients != calibration->coefficients.count || !floats_make_sense(calibration)) {
        return 0;
    }
    return lib1451_teds_write(write_calibration, calibration, out, capacity);
}
