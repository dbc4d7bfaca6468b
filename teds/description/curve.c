#include "teds/description/curve.h"

#include <float.h>
#include <math.h>

uint8_t own_input_key(bool actuator)
{
    return actuator ? IEEE1451_TEDS2_INPUT_NCAP_SIDE : IEEE1451_TEDS2_INPUT_TRANSDUCER_SIDE;
}

void add_float(struct buffer *floats, float value)
{
    ieee1451_float_put(buffer_extend(floats, sizeof value), 0, value);
}

float slope_between(struct point from, struct point to)
{
    double slope = ((double)to.output - from.output) / ((double)to.input - from.input);

    return fabs(slope) <= FLT_MAX ? (float)slope : INFINITY;
}

void curve_through(struct curve *curve, uint8_t channel, bool actuator, const struct point *points,
                   size_t count)
{
    curve->input_count = 1;
    curve->channels[0] = channel;
    curve->keys[0] = own_input_key(actuator);
    curve->degrees[0] = 1;
    curve->segments[0] = (uint8_t)(count - 1);
    for (size_t i = 0; i + 1 < count; i++) {
        add_float(&curve->boundaries, points[i].input);
        add_float(&curve->offsets, points[i].input);
        add_float(&curve->coefficients, points[i].output);
        add_float(&curve->coefficients, slope_between(points[i], points[i + 1]));
    }
    add_float(&curve->boundaries, points[count - 1].input);
}

static struct ieee1451_floats floats_in(const struct buffer *floats)
{
    return (struct ieee1451_floats){buffer_bytes(floats).data, floats->size / sizeof(float)};
}

struct ieee1451_teds2_calibration curve_view(const struct curve *curve)
{
    return (struct ieee1451_teds2_calibration){
        .input_count = curve->input_count,
        .channels = curve->channels,
        .keys = curve->keys,
        .degrees = curve->degrees,
        .segments = curve->segments,
        .boundaries = floats_in(&curve->boundaries),
        .offsets = floats_in(&curve->offsets),
        .coefficients = floats_in(&curve->coefficients),
    };
}

void curve_free(struct curve *curve)
{
    buffer_free(&curve->boundaries);
    buffer_free(&curve->offsets);
    buffer_free(&curve->coefficients);
}
