/* A calibration for people: the ends of each straight segment, or else each cell's polynomial. */
#include "teds/quantity/quantity.h"
#include "teds/show/familiar.h"
#include "teds/show/parts.h"

#include <math.h>

/* How far the rounding of float32 coefficients may move a segment's end, for its size. */
#define COEFFICIENT_ERROR 4e-6

static const struct familiar_unit bare = {.scale = 1};

static void add_span(struct buffer *out, const struct familiar_unit *unit, double from, double to,
                     double resolution)
{
    familiar_number(out, unit, from, resolution);
    buffer_add_text(out, " to ");
    familiar_quantity(out, unit, to, resolution);
}

static bool is_straight(const struct ieee1451_teds2_calibration *calibration)
{
    return calibration->input_count == 1 && calibration->degrees[0] == 1 &&
           isfinite(ieee1451_float_get(calibration->boundaries.data, 0)) &&
           isfinite(ieee1451_float_get(calibration->boundaries.data, calibration->segments[0]));
}

static void add_straight_segments(struct buffer *out,
                                  const struct ieee1451_teds2_calibration *calibration,
                                  const struct familiar_unit *input,
                                  const struct familiar_unit *output)
{
    for (size_t i = 0; i < calibration->segments[0]; i++) {
        double low = ieee1451_float_get(calibration->boundaries.data, i);
        double high = ieee1451_float_get(calibration->boundaries.data, i + 1);
        double offset = ieee1451_float_get(calibration->offsets.data, i);
        double constant = ieee1451_float_get(calibration->coefficients.data, 2 * i);
        double slope = ieee1451_float_get(calibration->coefficients.data, 2 * i + 1);
        double from = constant + slope * (low - offset);
        double to = constant + slope * (high - offset);
        add_label(out, "segment %zu", i + 1);
        add_span(out, input, low, high, 0);
        buffer_add_text(out, " gives ");
        add_span(out, output, from, to, COEFFICIENT_ERROR * fmax(fabs(from), fabs(to)));
    }
}

/* For each input, which of its segments a cell is in, as an index into the offsets. */
static void locate_cell(const struct ieee1451_teds2_calibration *calibration, size_t cell,
                        size_t *segments)
{
    size_t first = calibration->offsets.count;

    for (size_t k = calibration->input_count; k-- > 0;) {
        first -= calibration->segments[k];
        segments[k] = first + cell % calibration->segments[k];
        cell /= calibration->segments[k];
    }
}

static void add_powers(struct buffer *out, const struct ieee1451_teds2_calibration *calibration,
                       const size_t *segments, size_t term, size_t terms)
{
    for (size_t k = 0; k < calibration->input_count && term > 0; k++) {
        double offset = ieee1451_float_get(calibration->offsets.data, segments[k]);
        terms /= calibration->degrees[k] + 1U;
        size_t power = term / terms;
        term %= terms;
        if (power > 0 && offset == 0) {
            buffer_printf(out, " x%zu", k + 1);
        } else if (power > 0) {
            buffer_printf(out, " (x%zu %c %.7g)", k + 1, offset < 0 ? '+' : '-', fabs(offset));
        }
        if (power > 1) {
            buffer_printf(out, "^%zu", power);
        }
    }
}

static void add_cell(struct buffer *out, const struct ieee1451_teds2_calibration *calibration,
                     size_t cell, size_t terms)
{
    size_t segments[UINT8_MAX] = {0};

    locate_cell(calibration, cell, segments);
    add_label(out, "cell %zu", cell + 1);
    for (size_t k = 0; k < calibration->input_count; k++) {
        buffer_printf(out, "%sx%zu from ", k == 0 ? "" : ", ", k + 1);
        add_span(out, &bare, ieee1451_float_get(calibration->boundaries.data, segments[k] + k),
                 ieee1451_float_get(calibration->boundaries.data, segments[k] + k + 1), 0);
    }
    add_label(out, "%s", "");
    buffer_printf(out, "y = %.7g",
                  ieee1451_float_get(calibration->coefficients.data, cell * terms));
    for (size_t term = 1; term < terms; term++) {
        double coefficient =
            ieee1451_float_get(calibration->coefficients.data, cell * terms + term);
        if (coefficient != 0) {
            buffer_printf(out, " %c %.7g", coefficient < 0 ? '-' : '+', fabs(coefficient));
            add_powers(out, calibration, segments, term, terms);
        }
    }
}

static void add_inputs(struct buffer *out, const struct ieee1451_teds2_calibration *calibration)
{
    for (size_t k = 0; k < calibration->input_count; k++) {
        add_label(out, "input x%zu", k + 1);
        buffer_printf(out, "the %s value of channel %d",
                      calibration->keys[k] == IEEE1451_TEDS2_INPUT_NCAP_SIDE ? "physical" : "raw",
                      calibration->channels[k]);
    }
}

static void add_model(struct buffer *out, const struct ieee1451_teds2_calibration *calibration,
                      const struct teds_set *set, uint8_t number)
{
    struct familiar_unit input = bare;
    struct familiar_unit output = bare;
    struct ieee1451_teds2_channel channel;
    size_t terms = 1;

    if (is_straight(calibration)) {
        if (calibration->keys[0] == IEEE1451_TEDS2_INPUT_NCAP_SIDE &&
            teds_set_channel(set, calibration->channels[0], &channel)) {
            input = familiar_unit_for(&channel.units, channel.lower_limit, channel.upper_limit);
        }
        if (teds_set_channel(set, number, &channel) && channel.type != IEEE1451_ACTUATOR) {
            output = familiar_unit_for(&channel.units, channel.lower_limit, channel.upper_limit);
        }
        add_straight_segments(out, calibration, &input, &output);
        return;
    }
    add_label(out, "units");
    buffer_add_text(out, "physical values are SI");
    for (size_t k = 0; k < calibration->input_count; k++) {
        terms *= calibration->degrees[k] + 1U;
    }
    for (size_t cell = 0; cell < calibration->coefficients.count / terms; cell++) {
        add_cell(out, calibration, cell, terms);
    }
}

void add_calibration_text(struct buffer *out, const struct teds_image *image,
                          const struct teds_set *set)
{
    struct ieee1451_teds2_calibration calibration;

    ieee1451_teds2_calibration_decode(image->bytes, &calibration);
    if (calibration.date != 0) {
        char date[DATE_SIZE];
        date_format(calibration.date, date);
        add_label(out, "date");
        buffer_add_text(out, date);
    }
    if (calibration.interval != 0) {
        add_label(out, "interval");
        familiar_duration(out, calibration.interval);
    }
    add_inputs(out, &calibration);
    add_model(out, &calibration, set != NULL ? set : &(struct teds_set){0}, image->channel);
}
