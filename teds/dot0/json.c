/* 1451.0 TEDS for programs, in SI and with the standard's names. */
#include "support/number.h"
#include "support/text.h"
#include "teds/dot0/dot0.h"
#include "teds/show/parts.h"

#include <math.h>
#include <string.h>

static json_t *bytes_json(struct ieee1451_bytes bytes, bool is_text)
{
    struct buffer text = {0};

    if (is_text) {
        text_as_utf8(&text, bytes.data, bytes.size);
    } else {
        number_add_hex(&text, bytes);
    }
    json_t *string = json_stringn(buffer_text(&text), text.size);
    buffer_free(&text);
    return string;
}

static json_t *number_json(const struct record *record, const struct entry *entry, size_t index)
{
    double number = entry_number(record, entry, index);

    if (!isfinite(number)) {
        return json_null();
    }
    if (entry->field->form <= IEEE1451_TEDS0_FORM_U16_ARRAY) {
        return json_integer((json_int_t)number);
    }
    bool is_float = entry->field->form <= IEEE1451_TEDS0_FORM_FLOAT_ARRAY;
    return json_real(is_float ? number_widen((float)number) : number);
}

static json_t *value_json(const struct record *record, const struct entry *entry)
{
    char symbol[IEEE1451_UNITS_SYMBOL_SIZE];
    struct ieee1451_units units;
    json_t *array;

    switch (entry->field->form) {
    case IEEE1451_TEDS0_FORM_BLOCK:
        return json_object();
    case IEEE1451_TEDS0_FORM_TEXT:
    case IEEE1451_TEDS0_FORM_BYTES:
        return bytes_json(entry->value.bytes, entry->field->form == IEEE1451_TEDS0_FORM_TEXT);
    case IEEE1451_TEDS0_FORM_UNITS:
        ieee1451_teds0_tuple_units(entry->value, &units);
        return ieee1451_units_symbol(&units, symbol) ? json_string(symbol) : json_null();
    case IEEE1451_TEDS0_FORM_U16_ARRAY:
    case IEEE1451_TEDS0_FORM_FLOAT_ARRAY:
        array = json_array();
        for (size_t i = 0; i < entry_count(entry); i++) {
            json_array_append_new(array, number_json(record, entry, i));
        }
        return array;
    default:
        return number_json(record, entry, 0);
    }
}

static void append(json_t *object, const char *key, json_t *value)
{
    if (json_object_get(object, key) == NULL) {
        json_object_set_new(object, key, json_array());
    }
    json_array_append_new(json_object_get(object, key), value);
}

/* What is unknown, stray, unreadable or said twice goes under "other". */
static json_t *fields_json(const struct record *record)
{
    json_t *objects[WALK_DEPTH] = {json_object()};
    struct walk walk = walk_start(record);
    struct entry entry;

    while (walk_next(&walk, &entry)) {
        json_t *object = objects[walk.depth];
        bool is_usable = entry.is_readable && entry.is_in_place;
        json_t *value = NULL;
        if (object == NULL) {
            /* Inside a block that went under "other" whole. */
        } else if (is_usable && (entry.field->flags & IEEE1451_TEDS0_TUPLE_REPEATS)) {
            value = value_json(record, &entry);
            append(object, entry.field->name, value);
        } else if (is_usable && json_object_get(object, entry.field->name) == NULL) {
            value = value_json(record, &entry);
            json_object_set_new(object, entry.field->name, value);
        } else {
            append(object, "other",
                   json_pack("{siso}", "type", entry.type, "hex",
                             bytes_json(entry.value.bytes, false)));
        }
        if (entry_is_block(&entry)) {
            objects[walk.depth + 1] = value;
        }
    }
    return objects[0];
}

static json_t *record_json(const struct record *record)
{
    const struct ieee1451_teds0 *teds = &record->teds;
    struct ieee1451_bytes path = {(const uint8_t *)record->file->path, strlen(record->file->path)};
    json_t *checksum =
        record->has_envelope ? json_pack("{sb}", "valid", record->is_intact) : json_null();
    struct ieee1451_teds0_text text;
    json_t *fields = fields_json(record);
    json_t *object = json_pack(
        "{so ss ss? si si si si so so}", "file", bytes_json(path, true), "standard",
        record_standard(record), "kind", ieee1451_teds0_kind_name(teds->id.access_code),
        "access_code", teds->id.access_code, "family", teds->id.family, "version", teds->id.version,
        "tuple_length", teds->id.tuple_length, "checksum", checksum, "fields", fields);

    if (record->channel != 0) {
        json_object_set_new(object, "channel", json_integer(record->channel));
    }
    for (size_t i = 0; ieee1451_teds0_text_decode(teds, i, &text) == IEEE1451_OK; i++) {
        append(object, "texts",
               json_pack("{soso}", "language", bytes_json(text.language, true),
                         text.compressed ? "hex" : "text",
                         bytes_json(text.text, !text.compressed)));
    }
    if (teds->tail.size > 0 && json_object_get(object, "texts") == NULL) {
        json_object_set_new(fields, teds->id.access_code == IEEE1451_TEDS0_NAME ? "TCName" : "Text",
                            bytes_json(teds->tail, true));
    }
    return object;
}

bool dot0_json(const struct teds_files *files, json_t *array, struct failure *failure)
{
    struct record record;

    for (size_t i = 0; i < files->count; i++) {
        if (!record_open_to_show(&files->items[i], &record, failure)) {
            return false;
        }
        json_array_append_new(array, record_json(&record));
    }
    return true;
}
