/* A calibration as points if some give the same bytes, and otherwise as a multinomial. */
#include "teds/description/author.h"
#include "teds/description/curve.h"
#include "teds/show/familiar.h"

#include <float.h>
#include <math.h>
#include <string.h>

#define NUMBERS_IN_A_LINE 6

/* The last point's output is not stored. Finds the shortest number that gives the last slope. */
static bool find_last_output(struct point from, struct point *to, float slope,
                             const struct unit *unit)
{
    double estimate = from.output + slope * ((double)to->input - from.input);
    bool found = false;

    for (int digits = 0; !found && digits <= DBL_DIG; digits++) {
        struct buffer text = {0};
        struct failure ignored;

        rounded_format(&text, estimate, unit, digits);
        found = float_parse(text.data, &(struct float_style){*unit}, &to->output, &ignored) &&
                same_float(slope_between(from, *to), slope);
        buffer_free(&text);
    }
    /* The slope was rounded, so the estimate may be a float or two off. */
    for (int side = -1; !found && side <= 1 && fabs(estimate) < FLT_MAX; side += 2) {
        to->output = nextafterf((float)estimate, (float)side * INFINITY);
        found = same_float(slope_between(from, *to), slope);
    }
    return found;
}

static bool is_monotonic(const struct point *points, size_t count)
{
    bool rises = false;
    bool falls = false;

    for (size_t i = 1; i < count; i++) {
        rises = rises || points[i].output > points[i - 1].output;
        falls = falls || points[i].output < points[i - 1].output;
    }
    return !(rises && falls);
}

static bool same_floats(struct ieee1451_floats one, struct ieee1451_floats other)
{
    return one.count == other.count && memcmp(one.data, other.data, one.count * sizeof(float)) == 0;
}

/* Returns how many points give the calibration, or 0 if none do. */
static size_t find_points(const struct ieee1451_teds2_calibration *calibration, uint8_t channel,
                          bool actuator, const struct unit *unit, struct point *points)
{
    const uint8_t *coefficients = calibration->coefficients.data;
    size_t last = calibration->segments[0];
    struct curve curve = {0};

    if (calibration->input_count != 1 || calibration->channels[0] != channel || last == 0 ||
        calibration->keys[0] != own_input_key(actuator) || calibration->degrees[0] != 1) {
        return 0;
    }
    for (size_t i = 0; i <= last; i++) {
        points[i].input = ieee1451_float_get(calibration->boundaries.data, i);
        points[i].output = i < last ? ieee1451_float_get(coefficients, 2 * i) : 0;
        if (!isfinite(points[i].input)) {
            return 0;
        }
    }
    if (!find_last_output(points[last - 1], &points[last],
                          ieee1451_float_get(coefficients, 2 * last - 1),
                          actuator ? &no_unit : unit) ||
        (actuator && !is_monotonic(points, last + 1))) {
        return 0;
    }
    curve_through(&curve, channel, actuator, points, last + 1);
    bool same = same_floats(curve_view(&curve).offsets, calibration->offsets) &&
                same_floats(curve_view(&curve).coefficients, calibration->coefficients);
    curve_free(&curve);
    return same ? last + 1 : 0;
}

static void put_float(struct xml_writer *xml, const char *name, float value,
                      const struct unit *unit)
{
    struct buffer text = {0};

    float_format(&text, value, &(struct float_style){*unit}, NULL);
    put_buffer(xml, name, &text);
}

/* Takes the first `count` of the floats. */
static struct buffer take_list(struct ieee1451_floats *floats, size_t count)
{
    struct buffer list = {0};

    for (size_t i = 0; i < count; i++) {
        buffer_add_text(&list, i > 0 ? " " : "");
        float_format(&list, ieee1451_float_get(floats->data, i), &(struct float_style){no_unit},
                     NULL);
    }
    floats->data += count * sizeof(float);
    floats->count -= count;
    return list;
}

static void write_input(struct xml_writer *xml, struct ieee1451_teds2_calibration *rest, size_t at)
{
    struct buffer boundaries = take_list(&rest->boundaries, rest->segments[at] + 1U);
    struct buffer offsets = take_list(&rest->offsets, rest->segments[at]);

    xml_begin(xml, "input");
    xml_put(xml, "channel", "%u", rest->channels[at]);
    xml_put(xml, "side", rest->keys[at] == IEEE1451_TEDS2_INPUT_NCAP_SIDE ? "physical" : "raw");
    xml_put(xml, "degree", "%u", rest->degrees[at]);
    put_buffer(xml, "boundaries", &boundaries);
    if (strspn(buffer_text(&offsets), "0 ") < offsets.size) {
        xml_put(xml, "offsets", "%s", offsets.data);
    }
    buffer_free(&offsets);
    xml_end(xml);
}

static void write_multinomial(struct xml_writer *xml, struct ieee1451_teds2_calibration rest)
{
    size_t terms = 1;

    for (size_t at = 0; at < rest.input_count; at++) {
        write_input(xml, &rest, at);
        terms *= rest.degrees[at] + 1U;
    }
    while (rest.coefficients.count > 0) {
        xml_begin(xml, "cell");
        for (size_t left = terms; left > 0;) {
            size_t count = left < NUMBERS_IN_A_LINE ? left : NUMBERS_IN_A_LINE;
            struct buffer line = take_list(&rest.coefficients, count);

            xml_put_line(xml, line.data);
            buffer_free(&line);
            left -= count;
        }
        xml_end(xml);
    }
}

void write_calibration(struct xml_writer *xml, const struct teds_image *image, bool actuator,
                       const struct unit *unit)
{
    struct ieee1451_teds2_calibration calibration;
    struct point points[CURVE_MOST_POINTS];

    if (image == NULL ||
        !is_decoded(ieee1451_teds2_calibration_decode(image->bytes, &calibration))) {
        return;
    }
    xml_begin(xml, "calibration");
    if (calibration.date != 0) {
        char date[DATE_SIZE];
        date_format(calibration.date, date);
        xml_put(xml, "date", "%s", date);
    }
    if (calibration.interval != 0) {
        struct buffer interval = {0};
        familiar_duration(&interval, calibration.interval);
        put_rounded(xml, "interval", &interval, duration_parse, calibration.interval);
    }
    size_t count = find_points(&calibration, image->channel, actuator, unit, points);
    for (size_t i = 0; i < count; i++) {
        xml_begin(xml, "point");
        put_float(xml, "raw", actuator ? points[i].output : points[i].input, &no_unit);
        put_float(xml, "value", actuator ? points[i].input : points[i].output, unit);
        xml_end(xml);
    }
    if (count == 0) {
        write_multinomial(xml, calibration);
    }
    xml_end(xml);
}
