/* The Meta-TEDS, with its groups. */
#include "teds/description/derive.h"
#include "teds/description/loader.h"
#include "teds/show/show.h"

#include <string.h>

static void read_group(const struct loader *loader, const struct xml_element *group,
                       struct buffer *packed)
{
    const char *list = xml_text(group, "channels");
    struct buffer members = {0};
    uint8_t type = IEEE1451_TEDS2_GROUP_ARBITRARY;

    if (!xml_allow(group, "channels! type name", "")) {
        return;
    }
    read_named(group, "type", group_type_name, &type);
    for (struct buffer item = {0}; next_item(&list, &item);) {
        buffer_add_byte(&members, channel_meant(loader, group, "channels", item.data));
    }
    if (members.size > UINT8_MAX) {
        xml_refuse(group, "channels", "%zu members; a group has at most 255", members.size);
    }
    buffer_add_byte(packed, type);
    buffer_add_byte(packed, (uint8_t)members.size);
    buffer_add(packed, buffer_text(&members), members.size);
    buffer_free(&members);
}

static uint8_t read_groups(const struct loader *loader, struct buffer *packed)
{
    size_t count = 0;

    for (const struct xml_element *group = xml_child(loader->owners[IEEE1451_GLOBAL], "group");
         group != NULL; group = xml_next(group)) {
        if (++count > UINT8_MAX) {
            xml_refuse(group, NULL, "one <group> too many; a STIM has at most 255");
        }
        read_group(loader, group, packed);
    }
    return (uint8_t)count;
}

static void override_uuid(const struct loader *loader, uint8_t uuid[IEEE1451_UUID_SIZE])
{
    struct failure failure;

    if (loader->overrides.uuid != NULL &&
        !description_uuid_parse(loader->overrides.uuid, uuid, &failure)) {
        xml_refuse(loader->owners[IEEE1451_GLOBAL], NULL, "%s", failure.message);
    }
}

bool description_uuid_parse(const char *text, uint8_t uuid[IEEE1451_UUID_SIZE],
                            struct failure *failure)
{
    struct buffer bytes = {0};
    bool ok = hex_parse(text, &bytes, failure) && bytes.size == IEEE1451_UUID_SIZE;

    if (ok) {
        memcpy(uuid, bytes.data, bytes.size);
    }
    buffer_free(&bytes);
    return ok || fail(failure, "\"%.60s\" is not a UUID; write 20 hex digits", text);
}

void load_meta(struct loader *loader)
{
    const struct xml_element *root = loader->owners[IEEE1451_GLOBAL];
    struct ieee1451_teds2_meta meta = derive_meta(&loader->description->teds);
    struct buffer groups = {0};
    struct buffer spare = {0};

    read_fields(root, IEEE1451_TEDS2_META, &meta);
    override_uuid(loader, meta.uuid);
    meta.group_count = read_groups(loader, &groups);
    meta.groups = buffer_bytes(&groups);
    xml_flag(root, "empty-grouping", &meta.empty_grouping);
    read_hex(root, "spare", &spare);
    meta.spare = buffer_bytes(&spare);
    store_encoded(loader, root, IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL,
                  ieee1451_teds2_meta_encode(&meta, loader->encoded, IEEE1451_TEDS_MAX_SIZE));
    buffer_free(&groups);
    buffer_free(&spare);
}
