#include "teds/show/parts.h"

#include "support/number.h"
#include "support/text.h"
#include "teds/set/syntax.h"
#include "teds/show/familiar.h"

#include <lib1451/uuid.h>

#include <math.h>
#include <string.h>

#define DUMP_WIDTH 16
#define DEGREE 3600 /* arc seconds */

static void add_name(struct buffer *out, const char *name, uint32_t number)
{
    if (name != NULL) {
        buffer_add_text(out, name);
    } else {
        buffer_printf(out, "%u", number);
    }
}

static void add_dump(struct buffer *out, const char *label, struct ieee1451_bytes bytes)
{
    for (size_t at = 0; at < bytes.size; at += DUMP_WIDTH) {
        size_t size = bytes.size - at < DUMP_WIDTH ? bytes.size - at : DUMP_WIDTH;
        add_label(out, "%s", at == 0 ? label : "");
        for (size_t i = 0; i < size; i++) {
            buffer_printf(out, "%02x ", bytes.data[at + i]);
        }
        buffer_printf(out, "%*s|", (int)(3 * (DUMP_WIDTH - size)), "");
        for (size_t i = 0; i < size; i++) {
            uint8_t byte = bytes.data[at + i];
            buffer_add_byte(out, byte >= ' ' && byte <= '~' ? byte : '.');
        }
        buffer_add_byte(out, '|');
    }
}

static void add_angle(struct buffer *out, uint32_t seconds, char side)
{
    buffer_printf(out, "%u°%02u'%02u\" %c, ", seconds / DEGREE, seconds / 60 % 60, seconds % 60,
                  side);
}

static void add_uuid(struct buffer *out, const uint8_t *uuid)
{
    struct ieee1451_uuid_fields fields = ieee1451_uuid_unpack(uuid);

    number_add_hex(out, (struct ieee1451_bytes){uuid, IEEE1451_UUID_SIZE});
    if (fields.year == 0 || fields.latitude > 90 * DEGREE || fields.longitude > 180 * DEGREE) {
        return;
    }
    add_label(out, "%s", "");
    add_angle(out, fields.latitude, fields.north ? 'N' : 'S');
    add_angle(out, fields.longitude, fields.east ? 'E' : 'W');
    buffer_printf(out, "maker's field %d, year %d + %u s", fields.manufacturer, fields.year,
                  fields.time * 10);
}

static void add_field(struct buffer *out, const struct ieee1451_teds2_field *field,
                      const void *record)
{
    const void *member = (const char *)record + field->offset;
    uint32_t number = ieee1451_teds2_field_get(field, record);
    bool is_key = strcmp(field->element, "keys") == 0 && field->meaning != IEEE1451_MEANS_BYTES;

    add_label(out, "%s%s%s", strcmp(field->element, "worst-case") == 0 ? "worst-case " : "",
              field->attribute, is_key ? " key" : "");
    if (field->type == IEEE1451_TEDS2_FIELD_UUID) {
        add_uuid(out, member);
    } else if (field->meaning == IEEE1451_MEANS_SECONDS && isnan(*(const float *)member)) {
        buffer_add_text(out, "does not apply");
    } else if (field->meaning == IEEE1451_MEANS_SECONDS) {
        familiar_duration(out, *(const float *)member);
    } else if (field->meaning == IEEE1451_MEANS_BIT_RATE) {
        familiar_bit_rate(out, number);
    } else {
        add_name(out, field_value_name(field, number), number);
    }
}

static void add_fields(struct buffer *out, enum ieee1451_teds2_kind kind, const void *record,
                       const char *element)
{
    const struct ieee1451_teds2_field *field;

    for (size_t i = 0; (field = ieee1451_teds2_field_at(kind, i)) != NULL; i++) {
        if (strcmp(field->element, element) == 0) {
            add_field(out, field, record);
        }
    }
}

static void add_meta(struct buffer *out, const struct teds_image *image)
{
    struct ieee1451_teds2_meta meta;
    struct ieee1451_teds2_group group;

    ieee1451_teds2_meta_decode(image->bytes, &meta);
    add_fields(out, image->kind, &meta, "stim");
    for (size_t i = 0; ieee1451_teds2_group_at(&meta, i, &group); i++) {
        add_label(out, "group %zu", i + 1);
        add_name(out, group_type_name(group.type), group.type);
        for (size_t k = 0; k < group.members.size; k++) {
            buffer_printf(out, "%s%d", k == 0 ? ": channels " : ", ", group.members.data[k]);
        }
    }
    add_fields(out, image->kind, &meta, "worst-case");
    add_fields(out, image->kind, &meta, "timing");
    add_fields(out, image->kind, &meta, "keys");
    add_dump(out, "spare bytes", meta.spare);
}

static void add_units(struct buffer *out, const struct ieee1451_units *units)
{
    char symbol[IEEE1451_UNITS_SYMBOL_SIZE];

    if (ieee1451_units_symbol(units, symbol)) {
        buffer_add_text(out, units->kind == IEEE1451_UNITS_RATIO ? "ratio" : symbol);
    } else {
        add_name(out,
                 units->kind == IEEE1451_UNITS_DIGITAL ? "digital data"
                                                       : units_kind_name(units->kind),
                 units->kind);
    }
}

static void add_difference(struct buffer *out, struct familiar_unit unit, double si)
{
    unit.offset = 0;
    familiar_quantity(out, &unit, si, 0);
}

static void add_data(struct buffer *out, const struct ieee1451_teds2_channel *channel)
{
    const struct ieee1451_data_format *data = &channel->data;
    double origin = channel->series_origin;
    double last = origin + (double)channel->series_increment * data->repetitions;
    struct familiar_unit unit = familiar_unit_for(&channel->series_units, origin, last);

    add_label(out, "data");
    add_name(out, data_model_name(data->model), data->model);
    buffer_printf(out, ", %d bit%s in %d byte%s", data->bits, data->bits == 1 ? "" : "s",
                  data->length, data->length == 1 ? "" : "s");
    if (data->repetitions > 0) {
        add_label(out, "series");
        buffer_printf(out, "%d values, from ", data->repetitions + 1);
        familiar_quantity(out, &unit, origin, 0);
        buffer_add_text(out, " in steps of ");
        add_difference(out, unit, channel->series_increment);
    }
}

static void add_channel(struct buffer *out, const struct teds_image *image)
{
    struct ieee1451_teds2_channel channel;

    ieee1451_teds2_channel_decode(image->bytes, &channel);
    add_fields(out, image->kind, &channel, "channel");
    add_label(out, "range");
    familiar_range(out, &channel.units, channel.lower_limit, channel.upper_limit);
    add_label(out, "uncertainty");
    add_difference(out, familiar_unit_for(&channel.units, channel.lower_limit, channel.upper_limit),
                   channel.uncertainty);
    add_label(out, "unit");
    add_units(out, &channel.units);
    add_data(out, &channel);
    add_fields(out, image->kind, &channel, "timing");
    add_fields(out, image->kind, &channel, "keys");
    add_dump(out, "spare bytes", channel.spare);
}

static void add_identity(struct buffer *out, const struct teds_image *image)
{
    struct ieee1451_teds2_identity identity;
    struct identity_text text;

    for (size_t language = 0; language_at(image, language, &identity); language++) {
        add_label(out, "language");
        add_name(out, language_name(identity.language), identity.language);
        for (size_t i = 0; identity_text_at(image->kind, &identity, i, &text); i++) {
            if (text.text.size > 0) {
                add_label(out, "  %s", text.name);
                text_for_terminal(out, text.text.data, text.text.size);
            }
        }
        for (size_t i = 0; ieee1451_teds2_group_name_at(&identity, i, &text.text); i++) {
            add_label(out, "  group %zu", i + 1);
            text_for_terminal(out, text.text.data, text.text.size);
        }
    }
}

static void add_end_user(struct buffer *out, const struct teds_image *image)
{
    struct ieee1451_bytes body;
    struct buffer text = {0};

    ieee1451_teds_open(image->bytes, &body);
    text_for_terminal(&text, body.data, body.size);
    /* Text is what needed no escapes. */
    if (body.size > 0 && text.size == body.size) {
        add_label(out, "text");
        buffer_add(out, text.data, text.size);
    } else {
        add_dump(out, "data", body);
    }
    buffer_free(&text);
}

static void add_extension(struct buffer *out, const struct teds_image *image)
{
    struct ieee1451_teds2_extension extension;

    ieee1451_teds2_extension_decode(image->bytes, &extension);
    add_label(out, "id");
    buffer_printf(out, "%d", extension.id);
    add_label(out, "version");
    buffer_printf(out, "%d", extension.version);
    add_dump(out, "data", extension.data);
}

bool show_text(const struct teds_image *image, const struct teds_set *set, struct buffer *out,
               struct failure *failure)
{
    static const struct {
        const char *title;
        void (*add)(struct buffer *out, const struct teds_image *image);
    } kinds[] = {
        [IEEE1451_TEDS2_META] = {"Meta-TEDS", add_meta},
        [IEEE1451_TEDS2_META_ID] = {"Meta-Identification TEDS", add_identity},
        [IEEE1451_TEDS2_CHANNEL] = {"Channel TEDS", add_channel},
        [IEEE1451_TEDS2_CHANNEL_ID] = {"Channel-Identification TEDS", add_identity},
        [IEEE1451_TEDS2_CALIBRATION] = {"Calibration TEDS", NULL},
        [IEEE1451_TEDS2_CALIBRATION_ID] = {"Calibration-Identification TEDS", add_identity},
        [IEEE1451_TEDS2_END_USER] = {"End-user TEDS", add_end_user},
        [IEEE1451_TEDS2_EXTENSION] = {"Extension TEDS", add_extension},
    };
    struct failure damage;

    if (!is_showable(image, failure)) {
        return false;
    }
    buffer_printf(out, "1451.2 %s", kinds[image->kind].title);
    if (image->channel != IEEE1451_GLOBAL) {
        buffer_printf(out, ", channel %d", image->channel);
    }
    buffer_printf(out, ", %zu bytes", image->bytes.size);
    if (check_syntax(image, &damage) != IEEE1451_OK) {
        add_label(out, "warning");
        buffer_add_text(out, damage.message);
    }
    if (image->kind == IEEE1451_TEDS2_CALIBRATION) {
        add_calibration_text(out, image, set);
    } else {
        kinds[image->kind].add(out, image);
    }
    buffer_add_byte(out, '\n');
    return true;
}
