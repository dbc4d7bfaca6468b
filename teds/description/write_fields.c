#include "teds/description/author.h"
#include "teds/description/fields.h"
#include "teds/show/familiar.h"
#include "teds/show/show.h"

#include <math.h>
#include <string.h>

void put_named(struct xml_writer *xml, const char *name, const char *word, uint32_t number)
{
    if (word != NULL) {
        xml_put(xml, name, "%s", word);
    } else {
        xml_put(xml, name, "%lu", (unsigned long)number);
    }
}

void put_unless_zero(struct xml_writer *xml, const char *name, uint32_t number)
{
    if (number != 0) {
        put_named(xml, name, NULL, number);
    }
}

void put_buffer(struct xml_writer *xml, const char *name, struct buffer *value)
{
    xml_put(xml, name, "%s", buffer_text(value));
    buffer_free(value);
}

void put_text(struct xml_writer *xml, const char *name, struct ieee1451_bytes text, bool escapes)
{
    struct buffer value = {0};

    if (escapes) {
        escaped_format(&value, text);
    } else {
        buffer_add(&value, text.data, text.size);
    }
    put_buffer(xml, name, &value);
}

void put_rounded(struct xml_writer *xml, const char *name, struct buffer *familiar,
                 bool (*parse)(const char *text, double *value, struct failure *failure),
                 uint32_t number)
{
    struct failure ignored;
    double value;
    bool same = parse(buffer_text(familiar), &value, &ignored) && round(value) == number;

    put_named(xml, name, same ? familiar->data : NULL, number);
    buffer_free(familiar);
}

static struct unit format_range_unit(struct buffer *out,
                                     const struct ieee1451_teds2_channel *channel)
{
    return units_format(out, &channel->units, channel->lower_limit, channel->upper_limit);
}

struct unit range_unit(const struct ieee1451_teds2_channel *channel)
{
    struct buffer text = {0};
    struct unit unit = format_range_unit(&text, channel);

    buffer_free(&text);
    return unit;
}

static bool differs(const struct record *record, const struct ieee1451_teds2_field *field)
{
    return memcmp((const uint8_t *)record->actual + field->offset,
                  (const uint8_t *)record->derived + field->offset, field_size(field)) != 0;
}

/* Some attributes are demanded, or expected by people, although they say nothing new. */
static bool is_wanted(const struct record *record, const struct ieee1451_teds2_field *field)
{
    const struct ieee1451_teds2_channel *channel = record->actual;
    const struct ieee1451_data_format *data = &channel->data;

    if (differs(record, field) || field->meaning == IEEE1451_MEANS_CHANNEL_TYPE) {
        return true;
    }
    if (field->meaning == IEEE1451_MEANS_LEVEL) {
        return memcmp(&channel->units, &no_unit.si, sizeof channel->units) != 0;
    }
    if (strcmp(field->element, "data") != 0) {
        return false;
    }
    bool has_data = channel->type != IEEE1451_EVENT_SENSOR || data->model != 0 ||
                    data->length != 0 || data->bits != 0 || data->repetitions != 0;
    bool is_float = data->model == IEEE1451_MODEL_SINGLE || data->model == IEEE1451_MODEL_DOUBLE;
    return has_data && (field->meaning == IEEE1451_MEANS_DATA_MODEL ||
                        (strcmp(field->attribute, "bits") == 0 && !is_float));
}

static void format_float(struct buffer *out, const struct ieee1451_teds2_field *field, float value,
                         const struct unit *unit)
{
    struct float_style style = field_style(field, unit);
    struct buffer symbol = {0};

    if (field->meaning == IEEE1451_MEANS_SECONDS) {
        style.unit = units_format(&symbol, &style.unit.si, value, value);
    }
    float_format(out, value, &style, symbol.data);
    buffer_free(&symbol);
}

static void write_field(struct xml_writer *xml, const struct record *record,
                        const struct ieee1451_teds2_field *field, const struct unit *unit)
{
    const void *member = (const uint8_t *)record->actual + field->offset;
    uint32_t number = ieee1451_teds2_field_get(field, record->actual);
    struct buffer value = {0};

    if (field->type == IEEE1451_TEDS2_FIELD_FLOAT) {
        format_float(&value, field, *(const float *)member, unit);
        put_buffer(xml, field->attribute, &value);
    } else if (field->type == IEEE1451_TEDS2_FIELD_UUID) {
        hex_format(&value, (struct ieee1451_bytes){member, IEEE1451_UUID_SIZE}, "");
        put_buffer(xml, field->attribute, &value);
    } else if (field->meaning == IEEE1451_MEANS_BIT_RATE) {
        familiar_bit_rate(&value, number);
        put_rounded(xml, field->attribute, &value, bit_rate_parse, number);
    } else {
        put_named(xml, field->attribute, field_value_name(field, number), number);
    }
}

/* An element's unit comes first, since its numbers are in it. */
static struct unit write_unit(struct xml_writer *xml, const struct record *record,
                              const char *element)
{
    const struct ieee1451_teds2_channel *channel = record->actual;
    struct buffer text = {0};
    struct unit unit = no_unit;

    if (strcmp(element, "range") == 0) {
        unit = format_range_unit(&text, channel);
    } else if (strcmp(element, "series") == 0) {
        unit = units_format(&text, &channel->series_units, channel->series_origin,
                            (double)channel->series_origin + channel->series_increment);
    }
    if (memcmp(&unit.si, &no_unit.si, sizeof unit.si) != 0) {
        xml_put(xml, "unit", "%s", text.data);
    }
    buffer_free(&text);
    return unit;
}

void write_own_fields(struct xml_writer *xml, const struct record *record, const char *owner)
{
    struct unit unit = write_unit(xml, record, owner);
    const struct ieee1451_teds2_field *field;

    for (size_t at = 0; (field = next_field(record->kind, owner, &at)) != NULL;) {
        if (field->type != IEEE1451_TEDS2_FIELD_UNITS && is_wanted(record, field)) {
            write_field(xml, record, field, &unit);
        }
    }
}

void write_field_elements(struct xml_writer *xml, const struct record *record)
{
    for (const char *const *element = field_elements; *element != NULL; element++) {
        if (next_field(record->kind, *element, &(size_t){0}) != NULL) {
            xml_begin(xml, *element);
            write_own_fields(xml, record, *element);
            xml_end_or_drop(xml);
        }
    }
}
