/* A query's answer as JSON or CSV. */
#include "ncap/history/query.h"

#include "support/clock.h"
#include "support/number.h"
#include "support/text.h"

#include <endian.h>
#include <float.h>
#include <math.h>
#include <string.h>

static void add_json_text(struct buffer *out, const struct buffer *text)
{
    if (text->size > 0) {
        text_for_json(out, text->data, text->size);
    } else {
        buffer_add_text(out, "null");
    }
}

static void add_number(struct query *query, const char *before, double number, const char *none)
{
    int digits = query->series->digits;

    buffer_add_text(&query->text, before);
    if (!isfinite(number)) {
        buffer_add_text(&query->text, none);
    } else if (digits >= DBL_DECIMAL_DIG || digits < 1) {
        number_add_double(&query->text, number);
    } else {
        number_add_rounded(&query->text, number, digits);
    }
}

static void add_values(struct query *query, struct ieee1451_bytes values, const char *separator,
                       const char *none)
{
    for (size_t at = 0; at + sizeof(double) <= values.size; at += sizeof(double)) {
        uint64_t bits = 0;
        double value = 0;
        memcpy(&bits, values.data + at, sizeof bits);
        bits = be64toh(bits);
        memcpy(&value, &bits, sizeof value);
        add_number(query, at > 0 ? separator : "", value, none);
    }
}

static void add_json_point(struct query *query, const struct point *point, bool first)
{
    struct buffer *out = &query->text;

    buffer_add_text(out, first ? "\n{\"time\": \"" : ",\n{\"time\": \"");
    clock_format(out, point->time_ns);
    add_number(query, "\", \"value\": ", point->mean, "null");
    add_number(query, ", \"min\": ", point->least, "null");
    add_number(query, ", \"max\": ", point->greatest, "null");
    buffer_printf(out, ", \"count\": %llu, \"quality\": \"%s\"", (unsigned long long)point->count,
                  ieee1451_quality_name(point->quality));
    if (point->values.size > 0) {
        buffer_add_text(out, ", \"values\": [");
        add_values(query, point->values, ", ", "null");
        buffer_add_byte(out, ']');
    }
    buffer_add_byte(out, '}');
}

static void add_csv_point(struct query *query, const struct point *point)
{
    const struct series *series = query->series;
    struct buffer *out = &query->text;

    clock_format(out, point->time_ns);
    buffer_printf(out, ",%u,", series->channel);
    text_for_csv(out, buffer_text(&series->name), series->name.size);
    add_number(query, ",", point->mean, "");
    buffer_add_byte(out, ',');
    text_for_csv(out, buffer_text(&series->unit), series->unit.size);
    add_number(query, ",", point->least, "");
    add_number(query, ",", point->greatest, "");
    buffer_printf(out, ",%llu,%s,", (unsigned long long)point->count,
                  ieee1451_quality_name(point->quality));
    /* The brackets keep a spreadsheet from taking "-1 -2" for a formula. */
    if (point->values.size > 0) {
        buffer_add_byte(out, '[');
        add_values(query, point->values, " ", "nan");
        buffer_add_byte(out, ']');
    }
    buffer_add_text(out, "\r\n");
}

void format_head(struct query *query)
{
    struct buffer *out = &query->text;

    if (query->as_csv) {
        buffer_add_text(out, "time,channel,name,value,unit,min,max,count,quality,values\r\n");
        return;
    }
    buffer_printf(out, "{\"channel\": %u, \"name\": ", query->series->channel);
    add_json_text(out, &query->series->name);
    buffer_add_text(out, ", \"unit\": ");
    add_json_text(out, &query->series->unit);
    buffer_add_text(out, ", \"samples\": [");
}

void format_point(struct query *query, const struct point *point, bool first)
{
    if (query->as_csv) {
        add_csv_point(query, point);
    } else {
        add_json_point(query, point, first);
    }
}

void format_tail(struct query *query)
{
    if (!query->as_csv) {
        buffer_add_text(&query->text, "]}\n");
    }
}
