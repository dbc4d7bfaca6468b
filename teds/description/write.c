/* The description of a set of TEDS. */
#include "support/memory.h"
#include "teds/description/author.h"
#include "teds/description/derive.h"
#include "teds/description/loader.h"
#include "teds/show/parts.h"

#include <stdlib.h>
#include <string.h>

static void put_spare(struct xml_writer *xml, struct ieee1451_bytes spare)
{
    struct buffer hex = {0};

    if (spare.size > 0) {
        hex_format(&hex, spare, " ");
        put_buffer(xml, "spare", &hex);
    }
}

static void write_channel(struct xml_writer *xml, const struct teds_set *set, uint8_t number,
                          bool follows)
{
    const struct teds_image *image = teds_set_find(set, IEEE1451_ADDRESS_TEDS, number);
    const struct teds_image *id = teds_set_find(set, IEEE1451_ADDRESS_ID_TEDS, number);
    struct ieee1451_teds2_channel channel = {.units = no_unit.si};
    struct ieee1451_teds2_identity first;
    bool named = language_at(id, 0, &first) && first.description.size > 0 &&
                 is_plain_text(first.description);

    xml_begin(xml, "channel");
    if (!follows) {
        xml_put(xml, "number", "%u", number);
    }
    if (named) {
        put_text(xml, "name", first.description, false);
    }
    if (image == NULL) {
        xml_put(xml, "omit", "true");
    } else {
        ieee1451_teds2_channel_decode(image->bytes, &channel);
        struct ieee1451_teds2_channel derived = derive_channel(set, number, &channel);
        struct record record = {IEEE1451_TEDS2_CHANNEL, &channel, &derived};
        write_own_fields(xml, &record, "channel");
        put_spare(xml, channel.spare);
        write_field_elements(xml, &record);
    }
    struct unit unit = range_unit(&channel);
    write_identities(xml, id, named);
    write_calibration(xml, teds_set_find(set, IEEE1451_ADDRESS_CALIBRATION_TEDS, number),
                      channel.type == IEEE1451_ACTUATOR, &unit);
    write_identities(xml, teds_set_find(set, IEEE1451_ADDRESS_CALIBRATION_ID_TEDS, number), false);
    write_free_form(xml, set, number);
    xml_end(xml);
}

/* Whether <group name> can say what the language does. */
static bool names_the_groups(const struct ieee1451_teds2_identity *language, size_t group_count)
{
    struct ieee1451_bytes name;

    for (size_t i = 0; ieee1451_teds2_group_name_at(language, i, &name); i++) {
        if (!is_plain_text(name)) {
            return false;
        }
    }
    return group_count > 0 && language->group_count == group_count;
}

static void write_groups(struct xml_writer *xml, const struct ieee1451_teds2_meta *meta,
                         const struct ieee1451_teds2_identity *names)
{
    struct ieee1451_teds2_group group;
    struct ieee1451_bytes name;

    for (size_t i = 0; ieee1451_teds2_group_at(meta, i, &group); i++) {
        struct buffer members = {0};

        xml_begin(xml, "group");
        if (names != NULL && ieee1451_teds2_group_name_at(names, i, &name)) {
            put_text(xml, "name", name, false);
        }
        put_named(xml, "type", group_type_name(group.type), group.type);
        for (size_t member = 0; member < group.members.size; member++) {
            buffer_printf(&members, "%s%u", member > 0 ? " " : "", group.members.data[member]);
        }
        put_buffer(xml, "channels", &members);
        xml_end(xml);
    }
}

static void write_global(struct xml_writer *xml, const struct teds_set *set)
{
    const struct teds_image *image = teds_set_find(set, IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL);
    const struct teds_image *id = teds_set_find(set, IEEE1451_ADDRESS_ID_TEDS, IEEE1451_GLOBAL);
    struct ieee1451_teds2_meta meta = {0};
    struct ieee1451_teds2_meta derived = derive_meta(set);
    struct record record = {IEEE1451_TEDS2_META, &meta, &derived};
    struct ieee1451_teds2_identity first;

    if (image == NULL) {
        xml_put(xml, "omit", "true");
        write_identities(xml, id, false);
        return;
    }
    ieee1451_teds2_meta_decode(image->bytes, &meta);
    write_own_fields(xml, &record, "stim");
    put_spare(xml, meta.spare);
    if (meta.empty_grouping) {
        xml_put(xml, "empty-grouping", "true");
    }
    bool named = language_at(id, 0, &first) && names_the_groups(&first, meta.group_count);
    write_identities(xml, id, named);
    write_field_elements(xml, &record);
    write_groups(xml, &meta, named ? &first : NULL);
}

static void write_stim(struct buffer *out, const struct teds_set *set, bool strict)
{
    struct xml_writer xml = {.out = out};
    uint8_t previous = IEEE1451_GLOBAL;

    xml_begin(&xml, "stim");
    if (!strict) {
        xml_put(&xml, "strict", "false");
    }
    write_global(&xml, set);
    write_free_form(&xml, set, IEEE1451_GLOBAL);
    for (size_t i = 0; i < set->count; i++) {
        uint8_t number = set->images[i].channel;
        if (number != previous) {
            write_channel(&xml, set, number, number == previous + 1);
            previous = number;
        }
    }
    xml_end(&xml);
}

static bool refuse_image(const struct teds_image *image, const char *reason,
                         struct failure *failure)
{
    char name[TEDS_NAME_SIZE];

    teds_file_stem(image->address, image->channel, name);
    return fail(failure, "%s cannot be written as XML: %s", name, reason);
}

static bool same_sets(const struct teds_set *wanted, const struct teds_set *built,
                      struct failure *failure)
{
    for (size_t i = 0; i < wanted->count; i++) {
        const struct teds_image *image = &wanted->images[i];
        const struct teds_image *twin = teds_set_find(built, image->address, image->channel);

        if (twin == NULL || twin->bytes.size != image->bytes.size ||
            memcmp(twin->bytes.data, image->bytes.data, image->bytes.size) != 0) {
            bool sound = ieee1451_teds2_check(image->kind, image->bytes) == IEEE1451_OK;
            return refuse_image(
                image, sound ? "it would build to other bytes" : "a checksum inside it is wrong",
                failure);
        }
    }
    return built->count == wanted->count || fail(failure, "the XML would build more TEDS");
}

static bool builds_back(const struct buffer *xml, const struct teds_set *set,
                        struct failure *failure)
{
    struct xml_element *root =
        xml_open_bytes("the XML written", buffer_bytes(xml), "stim", failure);
    struct description *built = allocate(1, sizeof *built);
    bool ok = root != NULL &&
              load_document(root, NULL, LOAD_PARTIAL | LOAD_QUIETLY, built, failure) &&
              same_sets(set, &built->teds, failure);

    description_free(built);
    free(built);
    return ok;
}

bool description_write(const struct teds_set *set, struct buffer *xml, struct failure *failure)
{
    struct buffer draft = {0};

    for (size_t i = 0; i < set->count; i++) {
        enum ieee1451_error error = ieee1451_teds2_check(set->images[i].kind, set->images[i].bytes);
        if (!is_decoded(error)) {
            return refuse_image(&set->images[i], ieee1451_error_text(error), failure);
        }
    }
    write_stim(&draft, set, true);
    bool ok = builds_back(&draft, set, failure);
    if (!ok) {
        buffer_truncate(&draft, 0);
        write_stim(&draft, set, false);
        ok = builds_back(&draft, set, failure);
    }
    if (ok) {
        buffer_add(xml, draft.data, draft.size);
    }
    buffer_free(&draft);
    return ok;
}
