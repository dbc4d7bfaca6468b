/* <identity> and <calibration-id>, one for each language, in both directions. */
#include "support/memory.h"
#include "teds/description/author.h"
#include "teds/description/loader.h"
#include "teds/show/parts.h"

#include <stdlib.h>
#include <string.h>

#define ENGLISH 25 /* UNVERIFIED */
#define COMMON_ATTRIBUTES "description language character-set character-format escapes"

#define TEXT(attribute, member, longest)                                                           \
    {                                                                                              \
        attribute, offsetof(struct ieee1451_teds2_identity, member), longest                       \
    }

static const struct text_field {
    const char *attribute;
    size_t offset;
    size_t longest;
} texts[] = {
    TEXT("manufacturer", manufacturer, UINT8_MAX), TEXT("model", model, UINT8_MAX),
    TEXT("version", version, UINT8_MAX),           TEXT("serial", serial, UINT8_MAX),
    TEXT("date-code", date_code, UINT8_MAX),       TEXT("description", description, UINT16_MAX),
};

static const struct form {
    const char *element;
    const char *attributes;
    const char *children;
} forms[] = {
    [IEEE1451_TEDS2_META_ID] = {"identity",
                                "manufacturer model version serial date-code " COMMON_ATTRIBUTES,
                                "group-name*"},
    [IEEE1451_TEDS2_CHANNEL_ID] = {"identity",
                                   "manufacturer model version serial " COMMON_ATTRIBUTES, ""},
    [IEEE1451_TEDS2_CALIBRATION_ID] = {"calibration-id", COMMON_ATTRIBUTES, ""},
};

static struct ieee1451_bytes *text_in(struct ieee1451_teds2_identity *identity, size_t index)
{
    return (void *)((uint8_t *)identity + texts[index].offset);
}

/* Reading */

struct language {
    struct buffer texts[COUNT_OF(texts)];
    struct buffer group_names;
};

static void read_text(const struct xml_element *element, const char *name, bool escapes,
                      size_t longest, struct buffer *bytes)
{
    const char *text = xml_text(element, name);
    struct failure failure;

    if (text == NULL) {
        return;
    }
    if (!escapes) {
        buffer_add_text(bytes, text);
    } else if (!escaped_parse(text, bytes, &failure)) {
        xml_refuse(element, name, "%s", failure.message);
    }
    if (bytes->size > longest) {
        xml_refuse(element, name, "this is %zu bytes long; a TEDS holds %zu", bytes->size, longest);
    }
}

/* One name from `element` and from each of its like. */
static void read_group_names(const struct xml_element *element, const char *attribute, bool escapes,
                             struct language *storage, struct ieee1451_teds2_identity *identity)
{
    for (; element != NULL; element = xml_next(element)) {
        struct buffer name = {0};

        if (identity->group_count++ == UINT8_MAX) {
            xml_refuse(element, NULL, "one <%s> too many; at most 255 fit", element->name);
        }
        read_text(element, attribute, escapes, UINT8_MAX, &name);
        buffer_add_byte(&storage->group_names, (uint8_t)name.size);
        buffer_add(&storage->group_names, buffer_text(&name), name.size);
        buffer_free(&name);
    }
    identity->group_names = buffer_bytes(&storage->group_names);
}

static void read_language(const struct xml_element *element, const struct form *form,
                          struct language *storage, struct ieee1451_teds2_identity *identity)
{
    const struct xml_element *names = xml_child(element, "group-name");
    bool escapes = false;

    identity->language = ENGLISH;
    if (!xml_allow(element, form->attributes, form->children)) {
        return;
    }
    read_named(element, "language", language_name, &identity->language);
    read_byte(element, "character-set", &identity->character_set);
    read_byte(element, "character-format", &identity->character_format);
    xml_flag(element, "escapes", &escapes);
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        read_text(element, texts[i].attribute, escapes, texts[i].longest, &storage->texts[i]);
        *text_in(identity, i) = buffer_bytes(&storage->texts[i]);
    }
    for (const struct xml_element *name = names; name != NULL; name = xml_next(name)) {
        xml_allow(name, "text!", "");
    }
    read_group_names(names, "text", escapes, storage, identity);
}

static struct ieee1451_bytes bytes_of(const char *text)
{
    return (struct ieee1451_bytes){(const uint8_t *)text, strlen(text)};
}

/* Whether the owner's name, or those of its groups, belong in the first language. */
static bool has_names(const struct xml_element *owner, enum ieee1451_teds2_kind kind)
{
    const struct xml_element *group = xml_child(owner, "group");

    while (group != NULL && xml_text(group, "name") == NULL) {
        group = xml_next(group);
    }
    return group != NULL || (kind == IEEE1451_TEDS2_CHANNEL_ID && xml_text(owner, "name") != NULL);
}

static void add_names(const struct xml_element *owner, enum ieee1451_teds2_kind kind,
                      struct language *storage, struct ieee1451_teds2_identity *first)
{
    const struct xml_element *element = xml_child(owner, "identity");

    if (kind == IEEE1451_TEDS2_META_ID) {
        if (first->group_count > 0) {
            xml_refuse(element, NULL,
                       "the first language takes its names from <group name>; "
                       "remove those, or the <group-name> elements here");
        }
        read_group_names(xml_child(owner, "group"), "name", false, storage, first);
        return;
    }
    if (xml_text(element, "description") != NULL) {
        xml_refuse(element, "description",
                   "a channel's name is its description in the first language; give only one");
    }
    first->description = bytes_of(xml_text(owner, "name"));
}

static void refuse_repeats(const struct xml_element *element,
                           const struct ieee1451_teds2_identity *languages, size_t index)
{
    for (size_t i = 0; i < index; i++) {
        if (languages[i].language == languages[index].language) {
            xml_refuse(element, NULL, "a second <%s> in one language; give each its own language",
                       element->name);
        }
    }
}

static void load_identity(struct loader *loader, enum ieee1451_teds2_kind kind, uint8_t channel)
{
    const struct xml_element *owner = loader->owners[channel];
    const struct xml_element *element = xml_child(owner, forms[kind].element);
    const struct xml_element *source = element != NULL ? element : owner;
    const char *serial = kind == IEEE1451_TEDS2_META_ID ? loader->overrides.serial : NULL;
    bool named = has_names(owner, kind);
    size_t count = element != NULL ? xml_count(owner, element->name) : named || serial != NULL;

    if (count > UINT8_MAX) {
        xml_refuse(source, NULL, "%zu languages; a TEDS holds 255", count);
    }
    if (count == 0 || !xml_ok(owner)) {
        return;
    }
    struct language *storage = allocate(count, sizeof *storage);
    struct ieee1451_teds2_identity *languages = allocate(count, sizeof *languages);
    for (size_t i = 0; i < count; i++, element = xml_next(element)) {
        read_language(element, &forms[kind], &storage[i], &languages[i]);
        if (loader->strict && element != NULL) {
            refuse_repeats(element, languages, i);
        }
        if (serial != NULL) {
            languages[i].serial = bytes_of(serial);
        }
    }
    if (named) {
        add_names(owner, kind, storage, languages);
    }
    store_encoded(loader, source, ieee1451_teds2_address(kind), channel,
                  ieee1451_teds2_identity_encode(kind, languages, count, loader->encoded,
                                                 IEEE1451_TEDS_MAX_SIZE));
    for (size_t i = 0; i < count; i++) {
        for (size_t text = 0; text < COUNT_OF(texts); text++) {
            buffer_free(&storage[i].texts[text]);
        }
        buffer_free(&storage[i].group_names);
    }
    free(storage);
    free(languages);
}

void load_identities(struct loader *loader, uint8_t channel)
{
    if (channel == IEEE1451_GLOBAL) {
        load_identity(loader, IEEE1451_TEDS2_META_ID, channel);
    } else {
        load_identity(loader, IEEE1451_TEDS2_CHANNEL_ID, channel);
        load_identity(loader, IEEE1451_TEDS2_CALIBRATION_ID, channel);
    }
}

/* Writing */

static bool needs_escapes(struct ieee1451_teds2_identity *identity)
{
    struct ieee1451_bytes name;
    bool plain = true;

    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        plain = plain && is_plain_text(*text_in(identity, i));
    }
    for (size_t i = 0; ieee1451_teds2_group_name_at(identity, i, &name); i++) {
        plain = plain && is_plain_text(name);
    }
    return !plain;
}

static void write_language(struct xml_writer *xml, struct ieee1451_teds2_identity *identity,
                           bool one_of_several)
{
    bool escapes = needs_escapes(identity);
    struct ieee1451_bytes name;

    if (one_of_several || identity->language != ENGLISH) {
        put_named(xml, "language", language_name(identity->language), identity->language);
    }
    put_unless_zero(xml, "character-set", identity->character_set);
    put_unless_zero(xml, "character-format", identity->character_format);
    if (escapes) {
        xml_put(xml, "escapes", "true");
    }
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        if (text_in(identity, i)->size > 0) {
            put_text(xml, texts[i].attribute, *text_in(identity, i), escapes);
        }
    }
    for (size_t i = 0; ieee1451_teds2_group_name_at(identity, i, &name); i++) {
        xml_begin(xml, "group-name");
        put_text(xml, "text", name, escapes);
        xml_end(xml);
    }
}

void write_identities(struct xml_writer *xml, const struct teds_image *image, bool named_elsewhere)
{
    struct ieee1451_teds2_identity identity;
    bool several = language_at(image, 1, &identity);

    for (size_t i = 0; language_at(image, i, &identity); i++) {
        bool without_names = named_elsewhere && i == 0;

        if (without_names && image->kind == IEEE1451_TEDS2_META_ID) {
            identity.group_count = 0;
        } else if (without_names) {
            identity.description.size = 0;
        }
        xml_begin(xml, forms[image->kind].element);
        write_language(xml, &identity, several);
        (without_names ? xml_end_or_drop : xml_end)(xml);
    }
}
