/* <calibration>, with points of its own or from a CSV file, or with <input>s and <cell>s. */
#include "support/memory.h"
#include "teds/description/curve.h"
#include "teds/description/loader.h"
#include "teds/points/points.h"
#include "teds/show/familiar.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

struct calibrated {
    const struct loader *loader;
    uint8_t channel;
    bool actuator;
    const struct unit *unit;
};

struct given_point {
    struct point point;
    const struct xml_element *element; /* the <point>, or the <calibration> that names a file */
    long line;
};

static struct measured_point read_point(const struct xml_element *element,
                                        const struct calibrated *subject)
{
    float raw = 0;
    float value = 0;

    xml_allow(element, "raw! value!", "");
    read_float(element, "raw", &(struct float_style){.unit = no_unit}, &raw);
    read_float(element, "value", &(struct float_style){.unit = *subject->unit}, &value);
    if (!isfinite(raw) || !isfinite(value)) {
        xml_refuse(element, NULL, "a <point> must have finite numbers");
    }
    return (struct measured_point){raw, value, element->line};
}

/* The file is found from the description's folder. */
static void read_csv(const struct xml_element *calibration, const struct calibrated *subject,
                     struct measured_points *points)
{
    const char *name = xml_text(calibration, "csv");
    const char *description = xml_path(calibration);
    const char *slash = name[0] != '/' ? strrchr(description, '/') : NULL;
    struct point_columns columns = {xml_text(calibration, "raw-column"),
                                    xml_text(calibration, "value-column"), subject->unit};
    struct buffer path = {0};
    struct failure failure;

    buffer_printf(&path, "%.*s%s", slash != NULL ? (int)(slash + 1 - description) : 0, description,
                  name);
    if (!points_read(path.data, &columns, points, &failure)) {
        xml_refuse(calibration, "csv", "%s", failure.message);
    }
    buffer_free(&path);
}

static int by_input(const void *left, const void *right)
{
    const struct given_point *one = left;
    const struct given_point *other = right;

    if (one->point.input != other->point.input) {
        return one->point.input < other->point.input ? -1 : 1;
    }
    return (one->line > other->line) - (one->line < other->line);
}

static void check_segments(const struct given_point *given, size_t count, bool actuator)
{
    float overall = given[count - 1].point.output - given[0].point.output;

    for (size_t i = 1; i < count; i++) {
        const struct xml_element *element = given[i].element;
        long other_line = given[i - 1].line;
        bool in_file = xml_text(element, "csv") != NULL;
        float slope = slope_between(given[i - 1].point, given[i].point);

        if (given[i].point.input == given[i - 1].point.input) {
            if (in_file) {
                xml_refuse(
                    element, "csv",
                    "lines %ld and %ld have the same %s; give each its own, or ask for a fit",
                    other_line, given[i].line, actuator ? "value" : "raw number");
            }
            xml_refuse(element, actuator ? "value" : "raw",
                       "the point on line %ld has the same; each needs its own", other_line);
        } else if (!isfinite(slope)) {
            xml_refuse(element, in_file ? "csv" : NULL,
                       "the slope from the point on line %ld is too steep for a "
                       "float; move them apart",
                       other_line);
        } else if (actuator && slope != 0 && (overall == 0 || (slope > 0) != (overall > 0))) {
            xml_refuse(element, in_file ? "csv" : "raw",
                       "the curve turns back from the point on line %ld; an "
                       "actuator's must only rise or only fall",
                       other_line);
        }
    }
}

static void join_points(const struct xml_element *calibration, const struct calibrated *subject,
                        const struct measured_points *measured, struct curve *curve)
{
    const struct xml_element *element = xml_child(calibration, "point");
    size_t count = measured->count;
    struct given_point given[CURVE_MOST_POINTS];
    struct point points[CURVE_MOST_POINTS];

    if (count < 2 || count > CURVE_MOST_POINTS) {
        xml_refuse(calibration, NULL,
                   "<calibration> needs 2 to 256 of <point>, and has %zu; or "
                   "give it a fit, or <input> and <cell>",
                   count);
        return;
    }
    for (size_t i = 0; i < count; i++) {
        float raw = (float)measured->items[i].raw;
        float value = (float)measured->items[i].value;
        given[i] = (struct given_point){
            subject->actuator ? (struct point){value, raw} : (struct point){raw, value},
            element != NULL ? element : calibration, measured->items[i].line};
        element = element != NULL ? xml_next(element) : NULL;
    }
    qsort(given, count, sizeof *given, by_input);
    check_segments(given, count, subject->actuator);
    for (size_t i = 0; i < count; i++) {
        points[i] = given[i].point;
    }
    curve_through(curve, subject->channel, subject->actuator, points, count);
}

static void report_residual(const struct xml_element *calibration, const struct calibrated *subject,
                            const struct fit *fit)
{
    struct familiar_unit unit = {.scale = 1, .symbol = "raw"};
    const char *csv = xml_text(calibration, "csv");

    if (!subject->actuator) {
        double level = fit->coefficients[0];
        double reach = fabs(fit->coefficients[1] * ((double)fit->high - fit->offset));
        unit = familiar_unit_for(&subject->unit->si, level - reach, level + reach);
    }
    report("%s:%ld: the fit's residual is %.3g %s rms, and at most %.3g %s, at %s:%ld",
           xml_path(calibration), calibration->line, fit->rms / unit.scale, unit.symbol,
           fit->worst / unit.scale, unit.symbol, csv != NULL ? csv : xml_path(calibration),
           fit->worst_line);
}

static void fit_points(const struct xml_element *calibration, const struct calibrated *subject,
                       const struct measured_points *points, uint8_t degree, struct curve *curve)
{
    struct failure failure;
    struct fit fit;

    if (!points_fit(points, degree, subject->actuator, &fit, &failure)) {
        xml_refuse(calibration, "fit", "%s", failure.message);
        return;
    }
    if (subject->actuator && fit.turns) {
        xml_refuse(calibration, "fit",
                   "the fitted curve both rises and falls, so two values would give one raw "
                   "number; lower the degree, or check the points");
        return;
    }
    curve->input_count = 1;
    curve->channels[0] = subject->channel;
    curve->keys[0] = own_input_key(subject->actuator);
    curve->degrees[0] = degree;
    curve->segments[0] = 1;
    add_float(&curve->boundaries, fit.low);
    add_float(&curve->boundaries, fit.high);
    add_float(&curve->offsets, fit.offset);
    for (size_t k = 0; k <= degree; k++) {
        add_float(&curve->coefficients, fit.coefficients[k]);
    }
    report_residual(calibration, subject, &fit);
}

static void read_points(const struct xml_element *calibration, const struct calibrated *subject,
                        struct curve *curve)
{
    struct measured_points points = {0};
    int64_t degree = 0;

    xml_integer(calibration, "fit", 1, FIT_MOST_DEGREE, &degree);
    if (xml_text(calibration, "csv") == NULL) {
        xml_allow(calibration, "date interval fit", "point*");
        points.items = allocate(xml_count(calibration, "point") + 1, sizeof *points.items);
        for (const struct xml_element *point = xml_child(calibration, "point"); point != NULL;
             point = xml_next(point)) {
            points.items[points.count++] = read_point(point, subject);
        }
    } else if (calibration->children != NULL) {
        xml_refuse(calibration, "csv", "give either a file or <point>s");
    } else {
        read_csv(calibration, subject, &points);
    }
    if (xml_ok(calibration) && degree > 0) {
        fit_points(calibration, subject, &points, (uint8_t)degree, curve);
    } else if (xml_ok(calibration)) {
        join_points(calibration, subject, &points, curve);
    }
    free(points.items);
}

/* Adds a list's numbers, and returns how many. Boundaries ascend, and only they may be infinite. */
static size_t read_list(const struct xml_element *element, const char *name, struct buffer *floats)
{
    const char *list = text_at(element, name);
    bool boundaries = strcmp(name, "boundaries") == 0;
    float previous = -INFINITY;
    size_t count = 0;

    for (struct buffer item = {0}; next_item(&list, &item); count++) {
        struct failure failure;
        float value = 0;

        if (!float_parse(item.data, &(struct float_style){.unit = no_unit}, &value, &failure)) {
            xml_refuse(element, name, "%s", failure.message);
        } else if (boundaries ? !(value >= previous) : !isfinite(value)) {
            xml_refuse(element, name, "%.60s does not fit; these numbers must %s", item.data,
                       boundaries ? "ascend" : "be finite");
        }
        add_float(floats, value);
        previous = value;
    }
    return count;
}

static void read_input(const struct xml_element *input, const struct calibrated *subject,
                       struct curve *curve)
{
    size_t at = curve->input_count++;
    const char *channel = xml_text(input, "channel");

    xml_allow(input, "channel side degree! boundaries! offsets", "");
    curve->channels[at] = channel != NULL
                              ? channel_meant(subject->loader, input, "channel", channel)
                              : subject->channel;
    size_t side = curve->channels[at] == subject->channel ? own_input_key(subject->actuator)
                                                          : IEEE1451_TEDS2_INPUT_NCAP_SIDE;
    xml_choice(input, "side", "raw physical", &side);
    curve->keys[at] = (uint8_t)side;
    read_byte(input, "degree", &curve->degrees[at]);

    size_t boundaries = read_list(input, "boundaries", &curve->boundaries);
    if (boundaries < 2 || boundaries > CURVE_MOST_POINTS) {
        xml_refuse(input, "boundaries", "there are %zu; an input needs 2 to 256", boundaries);
        return;
    }
    size_t segments = boundaries - 1;
    curve->segments[at] = (uint8_t)segments;
    if (xml_text(input, "offsets") == NULL) {
        for (size_t i = 0; i < segments; i++) {
            add_float(&curve->offsets, 0);
        }
    } else if (read_list(input, "offsets", &curve->offsets) != segments) {
        xml_refuse(input, "offsets", "there must be %zu, one for each segment", segments);
    }
}

static void read_multinomial(const struct xml_element *calibration,
                             const struct calibrated *subject, struct curve *curve)
{
    double cells = 1;
    double terms = 1;

    if (xml_child(calibration, "point") != NULL || xml_count(calibration, "input") > UINT8_MAX) {
        xml_refuse(calibration, NULL,
                   "<calibration> takes either <point>s, or up to 255 "
                   "<input>s with their <cell>s");
    }
    for (const struct xml_element *input = xml_child(calibration, "input");
         input != NULL && xml_ok(input); input = xml_next(input)) {
        read_input(input, subject, curve);
        cells *= curve->segments[curve->input_count - 1];
        terms *= curve->degrees[curve->input_count - 1] + 1;
    }
    xml_allow(calibration, "date interval", "input!* cell!*");
    if ((double)xml_count(calibration, "cell") != cells) {
        xml_refuse(calibration, NULL,
                   "<calibration> has %zu of <cell>; it needs %g, one for each "
                   "combination of segments",
                   xml_count(calibration, "cell"), cells);
    }
    for (const struct xml_element *cell = xml_child(calibration, "cell");
         xml_allow(cell, "", "#text"); cell = xml_next(cell)) {
        size_t count = read_list(cell, "#text", &curve->coefficients);
        if ((double)count != terms) {
            xml_refuse(cell, NULL,
                       "<cell> has %zu coefficients; it needs %g, one for each "
                       "combination of powers",
                       count, terms);
        }
    }
}

static void read_date(const struct xml_element *calibration, uint32_t *date)
{
    const char *text = xml_text(calibration, "date");
    struct failure failure;
    int64_t seconds = 0;

    if (text != NULL && !date_parse(text, &seconds, &failure)) {
        xml_refuse(calibration, "date", "%s", failure.message);
    } else if (seconds < 0 || seconds > UINT32_MAX) {
        xml_refuse(calibration, "date", "a TEDS cannot hold this; allowed: 1970 to 2106-02-07");
    }
    *date = (uint32_t)seconds;
}

void load_calibration(struct loader *loader, uint8_t channel, bool actuator,
                      const struct unit *unit)
{
    const struct xml_element *element = xml_child(loader->owners[channel], "calibration");
    struct calibrated subject = {loader, channel, actuator, unit};
    struct curve curve = {0};

    if (!xml_allow(element, "date interval csv fit raw-column value-column",
                   "point* input* cell*")) {
        return;
    }
    if (xml_child(element, "input") != NULL || xml_child(element, "cell") != NULL) {
        read_multinomial(element, &subject, &curve);
    } else {
        read_points(element, &subject, &curve);
    }
    struct ieee1451_teds2_calibration calibration = curve_view(&curve);
    read_date(element, &calibration.date);
    read_rounded(element, "interval", duration_parse, &calibration.interval);
    store_encoded(
        loader, element, IEEE1451_ADDRESS_CALIBRATION_TEDS, channel,
        ieee1451_teds2_calibration_encode(&calibration, loader->encoded, IEEE1451_TEDS_MAX_SIZE));
    curve_free(&curve);
}
