#include "teds/description/fields.h"
#include "teds/description/loader.h"
#include "teds/show/show.h"

#include <string.h>

static void list_fields(struct buffer *list, enum ieee1451_teds2_kind kind, const char *element)
{
    const struct ieee1451_teds2_field *field;

    for (size_t at = 0; (field = next_field(kind, element, &at)) != NULL;) {
        bool required = field->meaning == IEEE1451_MEANS_CHANNEL_TYPE;
        buffer_printf(list, "%s%s ", field->attribute, required ? "!" : "");
    }
}

bool allow_fields(const struct xml_element *owner, enum ieee1451_teds2_kind kind,
                  const char *attributes, const char *children)
{
    struct buffer names = {0};
    struct buffer elements = {0};

    for (const char *const *element = field_elements; *element != NULL; element++) {
        if (next_field(kind, *element, &(size_t){0}) != NULL) {
            buffer_printf(&elements, "%s ", *element);
        }
    }
    buffer_add_text(&elements, children);
    list_fields(&names, kind, owner->name);
    buffer_add_text(&names, attributes);
    xml_allow(owner, names.data, elements.data);

    for (const char *const *element = field_elements; *element != NULL; element++) {
        buffer_truncate(&names, 0);
        list_fields(&names, kind, *element);
        xml_allow(xml_child(owner, *element), names.data, "");
    }
    buffer_free(&names);
    buffer_free(&elements);
    return xml_ok(owner);
}

static const struct xml_element *holder_of(const struct xml_element *owner,
                                           const struct ieee1451_teds2_field *field)
{
    return strcmp(field->element, owner->name) == 0 ? owner : xml_child(owner, field->element);
}

static void read_uuid(const struct xml_element *element, const char *name, uint8_t *uuid)
{
    struct failure failure;

    if (!description_uuid_parse(xml_text(element, name), uuid, &failure)) {
        xml_refuse(element, name, "%s", failure.message);
    }
}

static void read_integer(const struct xml_element *element,
                         const struct ieee1451_teds2_field *field, void *record)
{
    uint8_t *member = (uint8_t *)record + field->offset;
    int64_t most = ((int64_t)1 << (8 * field_size(field))) - 1;
    int64_t number;

    switch (field->meaning) {
    case IEEE1451_MEANS_CHANNEL_TYPE:
        read_named(element, field->attribute, channel_type_name, member);
        break;
    case IEEE1451_MEANS_DATA_MODEL:
        read_named(element, field->attribute, data_model_name, member);
        break;
    case IEEE1451_MEANS_CALIBRATION_KEY:
        read_named(element, field->attribute, calibration_key_name, member);
        break;
    case IEEE1451_MEANS_BIT_RATE:
        read_rounded(element, field->attribute, bit_rate_parse, (void *)member);
        break;
    default:
        if (xml_integer(element, field->attribute, 0, most, &number)) {
            ieee1451_teds2_field_set(field, record, (uint32_t)number);
        }
    }
}

static void read_field(const struct xml_element *element, const struct ieee1451_teds2_field *field,
                       void *record)
{
    void *member = (uint8_t *)record + field->offset;
    struct unit unit = no_unit;

    read_units(element, "unit", &unit);
    if (field->type == IEEE1451_TEDS2_FIELD_UNITS) {
        *(struct ieee1451_units *)member = unit.si;
    } else if (field->type == IEEE1451_TEDS2_FIELD_FLOAT) {
        struct float_style style = field_style(field, &unit);
        read_float(element, field->attribute, &style, member);
    } else if (field->type == IEEE1451_TEDS2_FIELD_UUID) {
        read_uuid(element, field->attribute, member);
    } else {
        read_integer(element, field, record);
    }
}

void read_fields(const struct xml_element *owner, enum ieee1451_teds2_kind kind, void *record)
{
    const struct ieee1451_teds2_field *field;

    for (size_t i = 0; (field = ieee1451_teds2_field_at(kind, i)) != NULL && xml_ok(owner); i++) {
        if (xml_text(holder_of(owner, field), field->attribute) != NULL) {
            read_field(holder_of(owner, field), field, record);
        }
    }
}

void fill_fields(const struct xml_element *owner, enum ieee1451_teds2_kind kind, void *record,
                 const void *derived)
{
    const struct ieee1451_teds2_field *field;

    for (size_t i = 0; (field = ieee1451_teds2_field_at(kind, i)) != NULL; i++) {
        if (xml_text(holder_of(owner, field), field->attribute) == NULL) {
            memcpy((uint8_t *)record + field->offset, (const uint8_t *)derived + field->offset,
                   field_size(field));
        }
    }
}
