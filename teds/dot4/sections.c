/* Encodes <basic> and <template>, asking the XML for each field that the tables name. */
#include "teds/dot4/dot4.h"

#include "teds/dot4/value.h"

#include <string.h>

#define MOST_DEPTH 4

typedef const struct ieee1451_teds4_field *const *field_list;

struct level {
    const struct xml_element *element;
    const struct xml_element *child; /* the latest one entered */
    struct buffer used;              /* the names asked for */
};

struct encoder {
    struct level levels[MOST_DEPTH];
    size_t depth;
    const char *measurand;
    const char *serial;
};

static bool has_name(const struct buffer *names, const char *name)
{
    return is_among(name, buffer_text(names));
}

/* Adds the attributes and the elements that the fields may need, in any branch. */
static void list_names(field_list fields, struct buffer *attributes, struct buffer *children)
{
    for (; *fields != NULL; fields++) {
        const struct ieee1451_teds4_field *field = *fields;

        if (field->coding == IEEE1451_TEDS4_COUNT) {
            buffer_printf(children, "%s* ", field->words[0]);
            continue;
        }
        if (!has_name(attributes, field->name)) {
            buffer_printf(attributes, "%s ", field->name);
        }
        for (size_t i = 0; field->coding == IEEE1451_TEDS4_SELECTOR && field->words[i] != NULL;
             i++) {
            list_names(field->branches[i], attributes, children);
        }
    }
}

static void open_level(struct encoder *encoder, const struct xml_element *element, const char *own,
                       field_list fields)
{
    struct level *level = &encoder->levels[encoder->depth++];
    struct buffer attributes = {0};
    struct buffer children = {0};

    *level = (struct level){.element = element};
    buffer_add_text(&level->used, own);
    buffer_add_text(&attributes, own);
    list_names(fields, &attributes, &children);
    xml_allow(element, buffer_text(&attributes), buffer_text(&children));
    buffer_free(&attributes);
    buffer_free(&children);
}

static void close_level(struct encoder *encoder)
{
    struct level *level = &encoder->levels[--encoder->depth];

    for (size_t i = 0; i < level->element->attribute_count; i++) {
        const char *name = level->element->attributes[i].name;
        if (!has_name(&level->used, name)) {
            xml_refuse(level->element, name, "no such field in the case chosen, which has: %s",
                       buffer_text(&level->used));
        }
    }
    buffer_free(&level->used);
}

/* How well a branch suits the element: each attribute found outweighs all that are not. */
static long suitability(field_list branch, const struct xml_element *element)
{
    struct buffer names = {0};
    struct buffer children = {0};
    long score = 0;

    list_names(branch, &names, &children);
    for (size_t i = 0; i < names.size; i++) {
        score -= names.data[i] == ' ';
    }
    for (size_t i = 0; i < element->attribute_count; i++) {
        score += has_name(&names, element->attributes[i].name) ? 1000 : 0;
    }
    buffer_free(&names);
    buffer_free(&children);
    return score;
}

/* A selector may be left out where the attributes point to one branch, or to full precision. */
static bool infer_branch(const struct ieee1451_teds4_field *selector,
                         const struct xml_element *element, uint32_t *code)
{
    long best = suitability(selector->branches[0], element);
    bool alone = true;

    *code = 0;
    for (uint32_t i = 1; selector->words[i] != NULL; i++) {
        long score = suitability(selector->branches[i], element);
        bool loses_nothing = score > 0 && strcmp(selector->words[i], "full") == 0;

        if (score > best || (score == best && loses_nothing)) {
            best = score;
            *code = i;
            alone = true;
        } else if (score == best) {
            alone = false;
        }
    }
    return alone;
}

static void refuse_absent(const struct xml_element *element,
                          const struct ieee1451_teds4_field *field)
{
    struct buffer words = {0};

    for (size_t i = 0; field->words != NULL && field->words[i] != NULL; i++) {
        buffer_printf(&words, "%s%s", i == 0 ? "; allowed: " : ", ", field->words[i]);
    }
    xml_refuse(element, NULL, "<%s> lacks an attribute; it needs %s=\"...\" (%s)%s", element->name,
               field->name, field->description, buffer_text(&words));
    buffer_free(&words);
}

static uint32_t code_of_absent(const struct xml_element *element,
                               const struct ieee1451_teds4_field *field)
{
    uint32_t code = 0;

    if (field->coding == IEEE1451_TEDS4_SELECTOR) {
        if (!infer_branch(field, element, &code)) {
            refuse_absent(element, field);
        }
    } else if (field->flags & IEEE1451_TEDS4_OPTIONAL) {
        code = ieee1451_teds4_all_ones(field);
    } else if (field->coding != IEEE1451_TEDS4_LETTERS && field->bits > 0) {
        refuse_absent(element, field);
    }
    return code;
}

static uint32_t code_of_count(const struct xml_element *element,
                              const struct ieee1451_teds4_field *field)
{
    size_t count = xml_count(element, field->words[0]);

    if (count > ieee1451_teds4_all_ones(field)) {
        xml_refuse(element, NULL, "%zu <%s> elements, where the template holds %lu", count,
                   field->words[0], (unsigned long)ieee1451_teds4_all_ones(field));
    }
    return (uint32_t)count;
}

static uint32_t code_of_serial(const struct xml_element *element,
                               const struct ieee1451_teds4_field *field, const char *serial)
{
    struct failure unused;
    uint32_t code = 0;
    double number;

    if (!number_parse(serial, &number, &unused) || !ieee1451_teds4_code(field, number, &code) ||
        code != number) {
        xml_refuse(element, NULL, "--serial must be a whole number from 0 to %lu",
                   (unsigned long)ieee1451_teds4_all_ones(field));
    }
    return code;
}

static bool on_field(void *context, const struct ieee1451_teds4_field *field, uint32_t *code)
{
    struct encoder *encoder = context;
    struct level *level = &encoder->levels[encoder->depth - 1];
    const struct xml_element *element = level->element;
    struct dot4_entry entry = {.field = field, .unit = dot4_unit_of(field, encoder->measurand)};

    if (!xml_ok(element)) {
        return false;
    }
    buffer_printf(&level->used, "%s ", field->name);
    if (field->coding == IEEE1451_TEDS4_COUNT) {
        entry.code = code_of_count(element, field);
    } else if (encoder->serial != NULL && strcmp(field->name, "Serial") == 0) {
        entry.code = code_of_serial(element, field, encoder->serial);
    } else if (xml_text(element, field->name) == NULL) {
        entry.code = code_of_absent(element, field);
    } else {
        dot4_parse(element, &entry);
    }
    *code = entry.code;
    dot4_note_measurand(field, entry.code, &encoder->measurand);
    return xml_ok(element);
}

static void on_enter(void *context, const struct ieee1451_teds4_field *count, uint32_t index)
{
    struct encoder *encoder = context;
    struct level *level = &encoder->levels[encoder->depth - 1];

    level->child = index == 0 ? xml_child(level->element, count->words[0]) : xml_next(level->child);
    open_level(encoder, level->child, "", count->branches[0]);
}

static void on_leave(void *context, const struct ieee1451_teds4_field *count, uint32_t index)
{
    (void)count;
    (void)index;
    close_level(context);
}

static void encode(const struct xml_element *element, const struct ieee1451_teds4_section *section,
                   const char *serial, struct ieee1451_teds4_stream *stream)
{
    struct encoder encoder = {.serial = serial};
    struct ieee1451_teds4_visitor visitor = {&encoder, NULL, on_field, on_enter, on_leave};

    open_level(&encoder, element, section->id == IEEE1451_TEDS4_BASIC ? "legacy " : "id ",
               section->fields);
    enum ieee1451_teds4_status status = ieee1451_teds4_encode(stream, section, &visitor);
    if (status != IEEE1451_TEDS4_OK) {
        xml_refuse(element, NULL, "%s", ieee1451_teds4_status_text(status));
    }
    while (encoder.depth > 0) {
        close_level(&encoder);
    }
}

static const struct ieee1451_teds4_section *template_of(const struct xml_element *element)
{
    int64_t id;

    if (!xml_integer(element, "id", 0, UINT8_MAX, &id)) {
        xml_refuse(element, NULL, "<template> lacks an attribute; it needs id=\"...\"");
        return NULL;
    }
    const struct ieee1451_teds4_section *section = ieee1451_teds4_template((unsigned)id);
    if (section == NULL || section->fields == NULL) {
        xml_refuse(
            element, "id",
            "the layout of template %d is not known; allowed: 0, 1, 12, 24, 25, 27, 30 to 42",
            (int)id);
        return NULL;
    }
    return section;
}

bool dot4_encode_sections(const struct xml_element *root, const char *serial,
                          struct ieee1451_teds4_stream *stream)
{
    const struct xml_element *basic = xml_child(root, "basic");
    const struct xml_element *first = xml_child(root, "template");
    const struct ieee1451_teds4_section *section = first != NULL ? template_of(first) : NULL;
    bool legacy = section != NULL && section->id <= IEEE1451_TEDS4_LAST_LEGACY;

    if (xml_flag(basic, "legacy", &legacy) && first != NULL) {
        xml_refuse(basic, "legacy", "the first template settles the layout; leave this out");
    }
    encode(basic, ieee1451_teds4_basic(legacy), serial, stream);
    for (const struct xml_element *element = first; element != NULL && xml_ok(root);
         element = xml_next(element)) {
        section = template_of(element);
        if (section != NULL && element != first && section->id <= IEEE1451_TEDS4_LAST_LEGACY) {
            xml_refuse(element, "id", "only the first template may be one of v0.9");
        } else if (section != NULL) {
            encode(element, section, NULL, stream);
        }
    }
    return legacy;
}
