#include "teds/dot4/dot4.h"

#include "support/text.h"
#include "teds/dot4/value.h"

#include <math.h>
#include <string.h>

static json_t *take_string(struct buffer *text)
{
    json_t *string = json_stringn(buffer_text(text), text->size);

    buffer_free(text);
    return string;
}

static json_t *quantity_json(const struct dot4_entry *entry)
{
    char symbol[IEEE1451_UNITS_SYMBOL_SIZE];
    double value = dot4_number(entry);
    const char *unit_text = entry->unit;
    struct unit unit;

    if (dot4_si_unit(entry, &unit) && ieee1451_units_symbol(&unit.si, symbol)) {
        value = value * unit.scale + unit.offset;
        unit_text = symbol;
    }
    if (*unit_text == '\0' && entry->field->coding == IEEE1451_TEDS4_INTEGER && isfinite(value)) {
        return json_pack("{sI}", "value", (json_int_t)value);
    }
    return json_pack("{so ss*}", "value", isfinite(value) ? json_real(value) : json_null(), "unit",
                     *unit_text != '\0' ? unit_text : NULL);
}

static json_t *field_json(const struct dot4_entry *entry)
{
    const struct ieee1451_teds4_field *field = entry->field;
    struct buffer text = {0};
    json_t *object;

    if (dot4_is_quantity(field)) {
        object = quantity_json(entry);
    } else if (dot4_is_unspecified(entry)) {
        object = json_pack("{sn}", "value");
    } else if (field->words != NULL) {
        object = json_pack("{ss?}", "value", ieee1451_teds4_word(field, entry->code));
    } else {
        dot4_describe(&text, entry);
        object = json_pack("{so}", "value", take_string(&text));
    }
    if (field->bits > 0) {
        json_object_set_new(object, "code", json_integer(entry->code));
    }
    if (field->flags & IEEE1451_TEDS4_DISPUTED) {
        json_object_set_new(object, "disputed", json_true());
    }
    return object;
}

/* The fields from `*at` to the end of their section or element. */
static json_t *fields_json(const struct dot4_record *record, size_t *at)
{
    json_t *fields = json_object();

    while (*at < record->count && record->entries[*at].kind != DOT4_SECTION) {
        const struct dot4_entry *entry = &record->entries[(*at)++];
        const char *name = entry->field->name;

        if (entry->kind == DOT4_LEAVE) {
            break;
        }
        if (entry->kind == DOT4_ENTER) {
            json_array_append_new(json_object_get(fields, name), fields_json(record, at));
        } else {
            bool repeats = entry->field->coding == IEEE1451_TEDS4_COUNT;
            json_object_set_new(fields, name, repeats ? json_array() : field_json(entry));
        }
    }
    return fields;
}

static json_t *due_json(const struct dot4_record *record)
{
    char date[DATE_SIZE];
    int64_t due;

    if (!dot4_due(record, &due)) {
        return json_null();
    }
    date_format(due, date);
    return json_pack("{ss sb}", "date", date, "overdue", dot4_is_overdue(due));
}

json_t *dot4_json(const struct dot4_record *record)
{
    struct buffer text = {0};
    size_t at = 1;
    json_t *templates = json_array();
    json_t *object = json_pack(
        "{ss ss sb s{sb} ss? so so so}", "standard", "1451.4", "container",
        ieee1451_teds4_container_name(record->image.container), "legacy", record->outline.legacy,
        "checksum", "valid", record->unpacked == IEEE1451_TEDS4_OK, "maker",
        ieee1451_teds4_maker(dot4_find(record, "Manufacturer")->code), "calibration_due",
        due_json(record), "basic", fields_json(record, &at), "templates", templates);

    while (at < record->count) {
        const struct ieee1451_teds4_section *section = record->entries[at++].section;
        json_array_append_new(templates,
                              json_pack("{si ss so}", "id", section->id, "title", section->title,
                                        "fields", fields_json(record, &at)));
    }
    dot4_user_text(record, &text);
    json_object_set_new(object, "user_text", take_string(&text));
    if (record->decoded != IEEE1451_TEDS4_OK) {
        dot4_stop_reason(record, &text);
        json_object_set_new(object, "not_read", take_string(&text));
    }
    text_as_utf8(&text, record->path, strlen(record->path));
    json_object_set_new(object, "file", take_string(&text));
    return object;
}
