/* From the XML that spells out 1451.0 TEDS, tuple by tuple, to their bytes. */
#include "support/memory.h"
#include "teds/description/notation.h"
#include "teds/dot0/dot0.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define SPACES " \t\n"

static bool whole_parse(double number, uint32_t most, uint32_t *whole, struct failure *failure)
{
    if (number < 0 || number > most || number != floor(number)) {
        return fail(failure, "%g is not a whole number from 0 to %u", number, most);
    }
    *whole = (uint32_t)number;
    return true;
}

static bool add_number(struct ieee1451_teds0_writer *out, const struct ieee1451_teds0_field *field,
                       const char *text, struct failure *failure)
{
    uint8_t size =
        field->form == IEEE1451_TEDS0_FORM_U16_ARRAY ? IEEE1451_TEDS0_FORM_U16 : field->form;
    struct float_style style = {.unit = no_unit};
    uint8_t bytes[sizeof(float)];
    uint32_t whole;
    double number;
    float real;

    if (size <= IEEE1451_TEDS0_FORM_U32) {
        if (!number_parse(text, &number, failure) ||
            !whole_parse(number, UINT32_MAX >> 8 * (sizeof whole - size), &whole, failure)) {
            return false;
        }
        ieee1451_teds0_add_unsigned(out, whole, size);
        return true;
    }
    style.unit.si.halves[IEEE1451_SECOND] = field->meaning == IEEE1451_MEANS_SECONDS ? 2 : 0;
    if (!float_parse(text, &style, &real, failure)) {
        return false;
    }
    ieee1451_float_put(bytes, 0, real);
    ieee1451_teds0_add(out, (struct ieee1451_bytes){bytes, sizeof bytes});
    return true;
}

static bool add_plain_value(struct ieee1451_teds0_writer *out,
                            const struct ieee1451_teds0_field *field, const char *text,
                            struct failure *failure)
{
    struct buffer bytes = {0};
    bool good = true;

    if (field->form == IEEE1451_TEDS0_FORM_TEXT || field->form == IEEE1451_TEDS0_FORM_BYTES) {
        good = (field->form == IEEE1451_TEDS0_FORM_TEXT ? escaped_parse : hex_parse)(text, &bytes,
                                                                                     failure);
        ieee1451_teds0_add(out, buffer_bytes(&bytes));
    } else if (field->form == IEEE1451_TEDS0_FORM_U16_ARRAY ||
               field->form == IEEE1451_TEDS0_FORM_FLOAT_ARRAY) {
        while (good && *text != '\0') {
            buffer_truncate(&bytes, 0);
            buffer_add(&bytes, text, strcspn(text, SPACES));
            good = add_number(out, field, buffer_text(&bytes), failure);
            text += bytes.size + strspn(text + bytes.size, SPACES);
        }
    } else {
        good = add_number(out, field, text, failure);
    }
    buffer_free(&bytes);
    return good;
}

static bool put_time(struct ieee1451_teds0_writer *out, const struct ieee1451_teds0_field *field,
                     const char *text, struct failure *failure)
{
    uint32_t whole;
    int64_t date;
    double seconds;

    if (field->form == IEEE1451_TEDS0_FORM_INSTANT) {
        if (!date_parse(text, &date, failure) ||
            !whole_parse((double)date, UINT32_MAX, &whole, failure)) {
            return false;
        }
        ieee1451_teds0_tuple_put_instant(out, field->type, whole);
        return true;
    }
    if (!duration_parse(text, &seconds, failure) ||
        !whole_parse(seconds, UINT32_MAX, &whole, failure)) {
        return false;
    }
    ieee1451_teds0_tuple_put_duration(out, field->type, whole);
    return out->error != IEEE1451_ERROR_RANGE ||
           fail(failure, "a duration of 2024 holds no more than 39 hours");
}

bool dot0_put_value(struct ieee1451_teds0_writer *out, const struct ieee1451_teds0_field *field,
                    const char *text, enum ieee1451_teds0_units_layout layout,
                    struct failure *failure)
{
    struct unit unit;

    if (field->form == IEEE1451_TEDS0_FORM_INSTANT || field->form == IEEE1451_TEDS0_FORM_DURATION) {
        return put_time(out, field, text, failure);
    }
    if (field->form != IEEE1451_TEDS0_FORM_UNITS) {
        size_t begun = ieee1451_teds0_tuple_begin(out, field->type);
        bool good = add_plain_value(out, field, text, failure);
        ieee1451_teds0_tuple_end(out, begun);
        return good;
    }
    if (!units_parse(text, &unit, failure)) {
        return false;
    }
    if (unit.scale != 1 || unit.offset != 0) {
        return fail(failure, "\"%s\" is not an SI unit without a prefix, as a TEDS holds", text);
    }
    ieee1451_teds0_tuple_put_units(out, field->type, &unit.si, layout);
    return true;
}

static uint8_t byte_in(const struct xml_element *element, const char *name, int least,
                       uint8_t if_absent)
{
    int64_t value = if_absent;

    xml_integer(element, name, least, UINT8_MAX, &value);
    return (uint8_t)value;
}

static void read_bytes(const struct xml_element *element, const char *name,
                       struct ieee1451_teds0_writer *out)
{
    bool is_hex = strcmp(name, "hex") == 0;
    struct buffer bytes = {0};
    struct failure failure;

    if (!(is_hex ? hex_parse : escaped_parse)(xml_text(element, name), &bytes, &failure)) {
        xml_refuse(element, name, "%s", failure.message);
    }
    ieee1451_teds0_add(out, buffer_bytes(&bytes));
    buffer_free(&bytes);
}

/* Refuses children that have no place in the block, which is NULL for a whole TEDS. */
static bool allow(const struct xml_element *element, const struct ieee1451_teds0_id *id,
                  const struct ieee1451_teds0_field *block)
{
    struct buffer names = {0};

    buffer_add_text(&names, block == NULL ? "tuple* bare" : "tuple*");
    for (uint8_t type = 0; type < IEEE1451_TEDS0_FIRST_MANUFACTURER_TYPE; type++) {
        const struct ieee1451_teds0_field *field = ieee1451_teds0_field_find(id, type);
        if (field != NULL && ieee1451_teds0_belongs(field, block)) {
            buffer_printf(&names, " %s*", field->name);
        }
    }
    bool good = xml_allow(element,
                          block != NULL ? ""
                                        : "standard! kind! channel family member version "
                                          "tuple-length envelope checksum",
                          names.data);
    buffer_free(&names);
    return good;
}

static const struct ieee1451_teds0_field *field_named(const struct ieee1451_teds0_id *id,
                                                      const char *name)
{
    for (uint8_t type = 0; type < IEEE1451_TEDS0_FIRST_MANUFACTURER_TYPE; type++) {
        const struct ieee1451_teds0_field *field = ieee1451_teds0_field_find(id, type);
        if (field != NULL && strcmp(field->name, name) == 0) {
            return field;
        }
    }
    return NULL;
}

static void read_leaf(const struct xml_element *element, const struct ieee1451_teds0_field *field,
                      struct ieee1451_teds0_writer *out)
{
    size_t layout = out->id.edition == IEEE1451_TEDS0_EDITION_2024 ? IEEE1451_TEDS0_UNITS_FLAT
                                                                   : IEEE1451_TEDS0_UNITS_NESTED;
    struct failure failure;

    if (field != NULL) {
        if (xml_allow(element,
                      field->form == IEEE1451_TEDS0_FORM_UNITS ? "value! layout" : "value!", "")) {
            xml_choice(element, "layout", DOT0_LAYOUTS, &layout);
            if (!dot0_put_value(out, field, xml_text(element, "value"),
                                (enum ieee1451_teds0_units_layout)layout, &failure)) {
                xml_refuse(element, "value", "%s: %s", field->name, failure.message);
            }
        }
    } else if (strcmp(element->name, "bare") == 0) {
        if (xml_allow(element, "value!", "")) {
            read_bytes(element, "value", out);
        }
    } else if (xml_allow(element, "type! hex!", "")) {
        size_t begun = ieee1451_teds0_tuple_begin(out, byte_in(element, "type", 0, 0));
        read_bytes(element, "hex", out);
        ieee1451_teds0_tuple_end(out, begun);
    }
}

/* allow() keeps every block in its place, and so bounds the depth. */
static void read_tuples(const struct xml_element *teds, struct ieee1451_teds0_writer *out)
{
    const struct xml_element *element = teds->children;
    size_t begun[WALK_DEPTH];
    size_t depth = 0;

    while (element != NULL && xml_ok(teds)) {
        const struct ieee1451_teds0_field *field = field_named(&out->id, element->name);
        if (field == NULL || field->form != IEEE1451_TEDS0_FORM_BLOCK) {
            read_leaf(element, field, out);
        } else if (allow(element, &out->id, field) && element->children != NULL) {
            begun[depth++] = ieee1451_teds0_tuple_begin(out, field->type);
            element = element->children;
            continue;
        } else {
            ieee1451_teds0_tuple_put(out, field->type, (struct ieee1451_bytes){NULL, 0});
        }
        for (; element->next == NULL && depth > 0; element = element->parent) {
            ieee1451_teds0_tuple_end(out, begun[--depth]);
        }
        if (out->error == IEEE1451_ERROR_LENGTH) {
            xml_refuse(element, NULL, "<%s> is too long for a tuple-length of %d", element->name,
                       out->id.tuple_length);
        }
        element = element->next;
    }
}

static struct ieee1451_teds0_id read_id(const struct xml_element *element)
{
    struct buffer kinds = {0};
    size_t edition = 0;
    size_t kind = 0;

    for (uint8_t code = 1; ieee1451_teds0_kind_name(code) != NULL; code++) {
        buffer_printf(&kinds, "%s%s", code > 1 ? " " : "", ieee1451_teds0_kind_name(code));
    }
    const char *text = xml_text(element, "kind");
    if (text != NULL && *text >= '0' && *text <= '9') {
        kind = byte_in(element, "kind", 0, 0);
    } else if (xml_choice(element, "kind", kinds.data, &kind)) {
        kind++;
    } else if (text == NULL) {
        xml_refuse(element, NULL, "<teds> needs a kind; allowed: %s, or a number", kinds.data);
    }
    buffer_free(&kinds);
    xml_choice(element, "standard", DOT0_STANDARDS, &edition);

    struct ieee1451_teds0_id id = ieee1451_teds0_usual_id(
        edition == 0 ? IEEE1451_TEDS0_EDITION_2007 : IEEE1451_TEDS0_EDITION_2024, (uint8_t)kind);
    if (edition == 0 && xml_text(element, "member") != NULL) {
        xml_refuse(element, "member", "only 1451.0-2024 has a member");
    }
    id.family = byte_in(element, "family", 0, id.family);
    id.member = byte_in(element, "member", 0, id.member);
    id.version = byte_in(element, "version", 0, id.version);
    id.tuple_length = byte_in(element, "tuple-length", 1, id.tuple_length);
    return id;
}

/* Nothing marks where bare bytes end, and only their place tells a reader that they start. */
static void check_bare(const struct xml_element *element, const struct ieee1451_teds0_writer *out)
{
    const struct xml_element *bare = xml_child(element, "bare");
    struct ieee1451_teds0 teds = {0};

    if (bare == NULL || !xml_ok(element)) {
        return;
    }
    ieee1451_teds0_open((struct ieee1451_bytes){out->out, out->size}, &teds);
    if (bare->next != NULL || (teds.tail.size == 0 && *xml_text(bare, "value") != '\0')) {
        xml_refuse(bare, NULL,
                   "<bare> would be misread here; it ends a text TEDS after <SubSum>, or a name "
                   "TEDS after <Format>");
    }
}

static void add_file(const struct xml_element *element, const struct ieee1451_teds0_writer *out,
                     json_t *stems, struct teds_files *files)
{
    struct ieee1451_bytes bytes = {out->out, out->size};
    char stem[TEDS_NAME_SIZE];
    struct buffer name = {0};
    bool has_envelope = true;
    int64_t channel = 0;
    int64_t checksum;

    if (xml_integer(element, "checksum", 0, UINT16_MAX, &checksum)) {
        out->out[out->size - 2] = (uint8_t)(checksum >> 8);
        out->out[out->size - 1] = (uint8_t)checksum;
    }
    if (xml_flag(element, "envelope", &has_envelope) && !has_envelope) {
        if (xml_text(element, "checksum") != NULL) {
            xml_refuse(element, "checksum", "without an envelope there is no checksum");
        }
        bytes.data += IEEE1451_TEDS_LENGTH_SIZE;
        bytes.size -= IEEE1451_TEDS_LENGTH_SIZE + IEEE1451_TEDS_CHECKSUM_SIZE;
    }
    xml_integer(element, "channel", 0, UINT16_MAX, &channel);
    bool of_tim = dot0_is_of_whole_tim(out->id.access_code);
    if (of_tim && channel != 0) {
        xml_refuse(element, "channel", "this kind of TEDS is the whole TIM's; leave it out");
    }
    dot0_file_stem(out->id.access_code, (unsigned)channel, stem);
    buffer_printf(&name, "%s.bin", stem);
    if (json_object_get(stems, stem) != NULL) {
        xml_refuse(element, NULL, "a second %s TEDS; %s", stem,
                   of_tim ? "a TIM has only one" : "give each its own channel");
    }
    json_object_set_new(stems, stem, json_true());
    teds_files_add(files, name.data, bytes);
    buffer_free(&name);
}

void dot0_read_xml(const struct xml_element *root, struct teds_files *files)
{
    uint8_t *room = allocate(IEEE1451_TEDS_MAX_SIZE, 1);
    json_t *stems = json_object(); /* of the files so far */
    struct ieee1451_teds0_writer out;

    xml_version(root, "description", DOT0_XML_VERSION);
    xml_allow(root, "version", "teds*");
    if (root->children == NULL) {
        xml_refuse(root, NULL, "there is no <teds> to build");
    }
    for (const struct xml_element *element = root->children; element != NULL && xml_ok(root);
         element = element->next) {
        ieee1451_teds0_start(&out, read_id(element), room, IEEE1451_TEDS_MAX_SIZE);
        allow(element, &out.id, NULL);
        read_tuples(element, &out);
        if (ieee1451_teds0_finish(&out) == IEEE1451_OK) {
            check_bare(element, &out);
            add_file(element, &out, stems, files);
        } else {
            xml_refuse(element, NULL, "the TEDS is over %lu bytes", IEEE1451_TEDS_MAX_SIZE);
        }
    }
    json_decref(stems);
    free(room);
}
