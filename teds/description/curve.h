/* A Calibration TEDS as it is put together, from points or from a multinomial. */
#ifndef TEDS_DESCRIPTION_CURVE_H
#define TEDS_DESCRIPTION_CURVE_H

#include "support/buffer.h"

#include <lib1451/teds2.h>

#define CURVE_MOST_POINTS (UINT8_MAX + 1)

/* The parts of struct ieee1451_teds2_calibration. Start from {0}. */
struct curve {
    uint8_t input_count;
    uint8_t channels[UINT8_MAX];
    uint8_t keys[UINT8_MAX];
    uint8_t degrees[UINT8_MAX];
    uint8_t segments[UINT8_MAX];
    struct buffer boundaries;
    struct buffer offsets;
    struct buffer coefficients;
};

/* The input is the raw number for a sensor, and the physical value for an actuator. */
struct point {
    float input;
    float output;
};

/* The side on which a channel is an input to its own calibration. */
uint8_t own_input_key(bool actuator);

void add_float(struct buffer *floats, float value);

/* Infinite if a float cannot hold it. */
float slope_between(struct point from, struct point to);

/* One straight segment for each pair of points, of which the inputs ascend. */
void curve_through(struct curve *curve, uint8_t channel, bool actuator, const struct point *points,
                   size_t count);

/* Points into the curve. */
struct ieee1451_teds2_calibration curve_view(const struct curve *curve);

void curve_free(struct curve *curve);

#endif
