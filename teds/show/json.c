#include "teds/show/parts.h"

#include "support/number.h"
#include "support/text.h"

#include <lib1451/uuid.h>

#include <float.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The names are those of descriptions, with underscores. */
#define KEY_SIZE 40

static void key_for(const char *name, char key[KEY_SIZE])
{
    snprintf(key, KEY_SIZE, "%s", name);
    for (char *dash = key; (dash = strchr(dash, '-')) != NULL;) {
        *dash = '_';
    }
}

static void put(json_t *object, const char *name, json_t *value)
{
    char key[KEY_SIZE];

    key_for(name, key);
    json_object_set_new(object, key, value);
}

/* The shortest decimal that gives the same float. JSON has no NaN or infinity. */
static json_t *float_json(float value)
{
    char text[32];

    if (!isfinite(value)) {
        return json_null();
    }
    for (int digits = 1; digits <= FLT_DECIMAL_DIG; digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value);
        if (strtof(text, NULL) == value) {
            break;
        }
    }
    return json_real(strtod(text, NULL));
}

static json_t *string_from(struct buffer *text)
{
    json_t *string = json_stringn(buffer_text(text), text->size);

    buffer_free(text);
    return string;
}

static json_t *text_json(struct ieee1451_bytes bytes)
{
    struct buffer text = {0};

    text_as_utf8(&text, bytes.data, bytes.size);
    return string_from(&text);
}

static json_t *hex_json(struct ieee1451_bytes bytes)
{
    struct buffer text = {0};

    number_add_hex(&text, bytes);
    return string_from(&text);
}

static json_t *name_or_number(const char *name, uint32_t number)
{
    return name != NULL ? json_string(name) : json_integer(number);
}

static void put_units(json_t *object, const struct ieee1451_units *units)
{
    char symbol[IEEE1451_UNITS_SYMBOL_SIZE];
    json_t *exponents = json_array();

    put(object, "unit", ieee1451_units_symbol(units, symbol) ? json_string(symbol) : json_null());
    put(object, "unit-kind", name_or_number(units_kind_name(units->kind), units->kind));
    for (size_t i = 0; i < IEEE1451_BASE_UNITS; i++) {
        int8_t halves = units->halves[i];
        json_array_append_new(exponents,
                              halves % 2 == 0 ? json_integer(halves / 2) : json_real(halves / 2.0));
    }
    put(object, "unit-exponents", exponents);
}

static void put_uuid(json_t *object, const uint8_t *uuid)
{
    struct ieee1451_uuid_fields fields = ieee1451_uuid_unpack(uuid);

    put(object, "uuid", hex_json((struct ieee1451_bytes){uuid, IEEE1451_UUID_SIZE}));
    put(object, "uuid-fields",
        json_pack("{sb si sb si si si si}", "north", fields.north, "latitude_arcsec",
                  (int)fields.latitude, "east", fields.east, "longitude_arcsec",
                  (int)fields.longitude, "manufacturer", fields.manufacturer, "year", fields.year,
                  "seconds", (int)fields.time * 10));
}

static json_t *object_for(json_t *top, const char *element)
{
    char key[KEY_SIZE];

    if (strcmp(element, "stim") == 0 || strcmp(element, "channel") == 0) {
        return top;
    }
    key_for(element, key);
    if (json_object_get(top, key) == NULL) {
        json_object_set_new(top, key, json_object());
    }
    return json_object_get(top, key);
}

static void put_fields(json_t *top, enum ieee1451_teds2_kind kind, const void *record,
                       struct ieee1451_bytes spare)
{
    const struct ieee1451_teds2_field *field;

    for (size_t i = 0; (field = ieee1451_teds2_field_at(kind, i)) != NULL; i++) {
        json_t *object = object_for(top, field->element);
        const void *member = (const char *)record + field->offset;
        if (field->type == IEEE1451_TEDS2_FIELD_UNITS) {
            put_units(object, member);
        } else if (field->type == IEEE1451_TEDS2_FIELD_UUID) {
            put_uuid(object, member);
        } else if (field->type == IEEE1451_TEDS2_FIELD_FLOAT) {
            put(object, field->attribute, float_json(*(const float *)member));
        } else {
            uint32_t number = ieee1451_teds2_field_get(field, record);
            put(object, field->attribute, name_or_number(field_value_name(field, number), number));
        }
    }
    if (spare.size > 0) {
        put(top, "spare", hex_json(spare));
    }
}

static void put_meta(json_t *top, const struct teds_image *image)
{
    struct ieee1451_teds2_meta meta;
    struct ieee1451_teds2_group group;
    json_t *groups = json_array();

    ieee1451_teds2_meta_decode(image->bytes, &meta);
    put_fields(top, image->kind, &meta, meta.spare);
    for (size_t i = 0; ieee1451_teds2_group_at(&meta, i, &group); i++) {
        json_t *members = json_array();
        for (size_t k = 0; k < group.members.size; k++) {
            json_array_append_new(members, json_integer(group.members.data[k]));
        }
        json_t *type = name_or_number(group_type_name(group.type), group.type);
        json_array_append_new(groups, json_pack("{so so}", "type", type, "members", members));
    }
    put(top, "groups", groups);
}

static json_t *floats_json(struct ieee1451_floats floats, size_t first, size_t count)
{
    json_t *array = json_array();

    for (size_t i = 0; i < count; i++) {
        json_array_append_new(array, float_json(ieee1451_float_get(floats.data, first + i)));
    }
    return array;
}

static void put_calibration(json_t *top, const struct teds_image *image)
{
    struct ieee1451_teds2_calibration calibration;
    struct buffer date = {0};
    json_t *inputs = json_array();
    json_t *cells = json_array();
    size_t first = 0;
    size_t terms = 1;

    ieee1451_teds2_calibration_decode(image->bytes, &calibration);
    if (calibration.date != 0) {
        add_time(&date, calibration.date);
    }
    put(top, "date", date.size > 0 ? string_from(&date) : json_null());
    put(top, "interval", json_integer(calibration.interval));
    for (size_t k = 0; k < calibration.input_count; k++) {
        size_t segments = calibration.segments[k];
        json_t *input = json_object();
        put(input, "channel", json_integer(calibration.channels[k]));
        put(input, "side",
            json_string(calibration.keys[k] == IEEE1451_TEDS2_INPUT_NCAP_SIDE ? "ncap"
                                                                              : "transducer"));
        put(input, "degree", json_integer(calibration.degrees[k]));
        put(input, "boundaries", floats_json(calibration.boundaries, first + k, segments + 1));
        put(input, "offsets", floats_json(calibration.offsets, first, segments));
        json_array_append_new(inputs, input);
        first += segments;
        terms *= calibration.degrees[k] + 1U;
    }
    for (size_t at = 0; at < calibration.coefficients.count; at += terms) {
        json_array_append_new(cells, floats_json(calibration.coefficients, at, terms));
    }
    put(top, "inputs", inputs);
    put(top, "coefficients", cells);
}

static json_t *language_json(enum ieee1451_teds2_kind kind,
                             const struct ieee1451_teds2_identity *identity)
{
    json_t *object = json_object();
    struct identity_text text;

    put(object, "language", name_or_number(language_name(identity->language), identity->language));
    put(object, "character-set", json_integer(identity->character_set));
    put(object, "character-format", json_integer(identity->character_format));
    for (size_t i = 0; identity_text_at(kind, identity, i, &text); i++) {
        put(object, text.name, text_json(text.text));
    }
    if (kind == IEEE1451_TEDS2_META_ID) {
        json_t *names = json_array();
        for (size_t i = 0; ieee1451_teds2_group_name_at(identity, i, &text.text); i++) {
            json_array_append_new(names, text_json(text.text));
        }
        put(object, "group-names", names);
    }
    return object;
}

static void put_identity(json_t *top, const struct teds_image *image)
{
    struct ieee1451_teds2_identity identity;
    json_t *languages = json_array();

    for (size_t i = 0; language_at(image, i, &identity); i++) {
        json_array_append_new(languages, language_json(image->kind, &identity));
    }
    put(top, "languages", languages);
}

static void put_body(json_t *top, const struct teds_image *image)
{
    struct ieee1451_teds2_channel channel;
    struct ieee1451_teds2_extension extension;
    struct ieee1451_bytes body;

    switch (image->kind) {
    case IEEE1451_TEDS2_META:
        put_meta(top, image);
        break;
    case IEEE1451_TEDS2_CHANNEL:
        ieee1451_teds2_channel_decode(image->bytes, &channel);
        put_fields(top, image->kind, &channel, channel.spare);
        break;
    case IEEE1451_TEDS2_CALIBRATION:
        put_calibration(top, image);
        break;
    case IEEE1451_TEDS2_END_USER:
        ieee1451_teds_open(image->bytes, &body);
        put(top, "hex", hex_json(body));
        put(top, "text",
            memchr(body.data, '\0', body.size) == NULL ? text_json(body) : json_null());
        break;
    case IEEE1451_TEDS2_EXTENSION:
        ieee1451_teds2_extension_decode(image->bytes, &extension);
        put(top, "id", json_integer(extension.id));
        put(top, "version", json_integer(extension.version));
        put(top, "hex", hex_json(extension.data));
        break;
    default:
        put_identity(top, image);
        break;
    }
}

json_t *show_json(const struct teds_image *image, struct failure *failure)
{
    if (!is_showable(image, failure)) {
        return NULL;
    }
    struct teds_checksums checksums = teds_checksums(image->bytes);
    bool valid = ieee1451_teds2_check(image->kind, image->bytes) == IEEE1451_OK;
    json_t *top = json_object();

    put(top, "standard", json_string("1451.2"));
    put(top, "kind", json_string(ieee1451_teds2_kind_name(image->kind)));
    put(top, "channel", json_integer(image->channel));
    put(top, "address", json_integer(image->address | IEEE1451_READ));
    put(top, "size", json_integer((json_int_t)image->bytes.size));
    put(top, "checksum",
        json_pack("{si si sb}", "stored", checksums.stored, "computed", checksums.computed, "valid",
                  valid));
    put_body(top, image);
    return top;
}
