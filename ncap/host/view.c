#include "ncap/host/view.h"

#include "support/clock.h"
#include "support/number.h"
#include "support/text.h"

#include <float.h>
#include <math.h>
#include <string.h>

/* Coefficients are float32: a digit more than this would show their rounding, as 293.14999. */
#define COEFFICIENT_DIGITS 7

static double estimate_resolution(const struct ieee1451_channel *channel)
{
    if (channel->value_count == 0) {
        return 0;
    }
    struct ieee1451_data_span span = ieee1451_data_span_of(&channel->teds.data);
    if (!channel->corrected || span.step == 0) {
        return span.step;
    }
    double range = (double)channel->teds.upper_limit - (double)channel->teds.lower_limit;
    double resolution = range * span.step / (span.greatest - span.least);
    return isfinite(resolution) && resolution > 0 ? resolution : 0;
}

/* A wide converter, or a narrow range far from zero, needs more digits to tell its codes apart. */
static int choose_digits(const struct ieee1451_channel *channel, double resolution)
{
    if (resolution == 0) {
        return channel->teds.data.model == IEEE1451_MODEL_DOUBLE ? DBL_DIG : COEFFICIENT_DIGITS;
    }
    double largest = fmaxf(fabsf(channel->teds.lower_limit), fabsf(channel->teds.upper_limit));
    double needed = ceil(log10(largest / resolution)) + 1;
    return (int)fmin(fmax(needed, COEFFICIENT_DIGITS), DBL_DECIMAL_DIG);
}

static void add_head(struct channel_view *view, struct ieee1451_bytes name,
                     const struct ieee1451_units *units)
{
    char unit[IEEE1451_UNITS_SYMBOL_SIZE];

    buffer_add_text(&view->head_json, ", \"name\": ");
    if (name.size > 0) {
        text_for_json(&view->head_json, name.data, name.size);
    } else {
        buffer_add_text(&view->head_json, "null");
    }
    buffer_add_text(&view->head_json, ", \"value\": ");

    buffer_add_text(&view->unit_json, ", \"unit\": ");
    if (ieee1451_units_symbol(units, unit)) {
        text_for_json(&view->unit_json, unit, strlen(unit));
    } else {
        buffer_add_text(&view->unit_json, "null");
    }
}

void channel_view_init(struct channel_view *view, const struct ieee1451_channel *channel)
{
    *view = (struct channel_view){.format = channel->teds.data, .corrected = channel->corrected};
    view->resolution = estimate_resolution(channel);
    view->digits = choose_digits(channel, view->resolution);
    buffer_printf(&view->head_json, "{\"channel\": %u", channel->number);
    add_head(view, channel->identity.description, &channel->teds.units);
}

void channel_view_free(struct channel_view *view)
{
    buffer_free(&view->head_json);
    buffer_free(&view->unit_json);
}

static void add_exact(struct buffer *out, const struct channel_view *view, double number)
{
    if (!isfinite(number)) {
        buffer_add_text(out, "null");
    } else if (view->format.model == IEEE1451_MODEL_SINGLE) {
        number_add_float(out, (float)number);
    } else {
        number_add_double(out, number);
    }
}

static void add_value(struct buffer *out, const struct channel_view *view,
                      const struct ieee1451_sample *sample, size_t index)
{
    double value = sample->values[index];

    if (view->corrected && isfinite(value)) {
        number_add_rounded(out, value, view->digits);
    } else {
        add_exact(out, view, value);
    }
}

/* An integer too wide for a double, by long division. */
static void add_wide_integer(struct buffer *out, const struct ieee1451_data_format *format,
                             const uint8_t *bytes)
{
    uint8_t rest[UINT8_MAX];
    char digits[3 * UINT8_MAX];
    size_t count = 0;
    size_t size = (format->bits + 7U) / 8;
    bool more = true;

    memcpy(rest, bytes + format->length - size, size);
    rest[0] &= (uint8_t)(0xFF >> (size * 8 - format->bits));
    while (more) {
        unsigned remainder = 0;
        more = false;
        for (size_t i = 0; i < size; i++) {
            unsigned part = remainder << 8 | rest[i];
            rest[i] = (uint8_t)(part / 10);
            remainder = part % 10;
            more = more || rest[i] != 0;
        }
        digits[sizeof digits - ++count] = (char)('0' + remainder);
    }
    buffer_add(out, digits + sizeof digits - count, count);
}

static void add_raw(struct buffer *out, const struct channel_view *view,
                    const struct ieee1451_sample *sample, size_t index)
{
    const struct ieee1451_data_format *format = &view->format;
    const uint8_t *bytes = sample->raw + index * format->length;

    if (format->model == IEEE1451_MODEL_INTEGER && format->bits > DBL_MANT_DIG) {
        add_wide_integer(out, format, bytes);
    } else {
        add_exact(out, view, ieee1451_data_decode(format, bytes));
    }
}

typedef void add_fn(struct buffer *out, const struct channel_view *view,
                    const struct ieee1451_sample *sample, size_t index);

/* null for an event, a number for one value, and an array for a series. */
static void add_each(struct buffer *out, const struct channel_view *view,
                     const struct ieee1451_sample *sample, size_t count, add_fn *add)
{
    if (count == 0) {
        buffer_add_text(out, "null");
    } else if (count == 1) {
        add(out, view, sample, 0);
    } else {
        for (size_t i = 0; i < count; i++) {
            buffer_add_text(out, i == 0 ? "[" : ", ");
            add(out, view, sample, i);
        }
        buffer_add_byte(out, ']');
    }
}

static void sample_json(struct buffer *out, const struct channel_view *view,
                        const struct ieee1451_sample *sample)
{
    buffer_add(out, view->head_json.data, view->head_json.size);
    add_each(out, view, sample, sample->count, add_value);
    buffer_add(out, view->unit_json.data, view->unit_json.size);
    buffer_add_text(out, ", \"raw\": ");
    add_each(out, view, sample, sample->raw != NULL ? sample->count : 0, add_raw);
    buffer_add_text(out, ", \"time\": \"");
    clock_format(out, sample->time_ns);
    buffer_add_text(out, "\", \"seq\": ");
    number_add_unsigned(out, sample->sequence);
    buffer_add_text(out, ", \"quality\": \"");
    buffer_add_text(out, ieee1451_quality_name(sample->quality));
    buffer_add_text(out, "\"}");
}

void parameter_json(struct buffer *out, const struct ieee1451_object *parameter,
                    const struct ieee1451_sample *sample)
{
    const struct ieee1451_parameter *whole = (const struct ieee1451_parameter *)parameter;
    struct channel_view view = {.corrected = true, .digits = DBL_DIG};

    if (whole->channel != NULL) {
        sample_json(out, parameter->user, sample);
        return;
    }
    buffer_add_text(&view.head_json, "{\"channel\": null");
    add_head(&view, parameter->name, &whole->units);
    sample_json(out, &view, sample);
    channel_view_free(&view);
}

void parameter_value_text(struct buffer *out, const struct ieee1451_object *parameter,
                          const struct ieee1451_sample *sample, size_t index)
{
    add_value(out, parameter->user, sample, index);
}
