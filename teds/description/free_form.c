/* <end-user>, <extension> and <checksum>, in both directions. */
#include "teds/description/author.h"
#include "teds/description/loader.h"

#include <stdlib.h>
#include <string.h>

#define FIRST_EXTENSION (IEEE1451_ADDRESS_EXTENSION_TEDS | IEEE1451_READ)
#define LAST_EXTENSION (FIRST_EXTENSION + IEEE1451_ADDRESS_BLOCK - 1)
#define BYTES_IN_A_LINE 16

static void read_content(const struct xml_element *element, struct buffer *bytes)
{
    const char *text = xml_text(element, "text");

    if (read_hex(element, "#text", bytes) && text != NULL) {
        xml_refuse(element, "text", "there is hex inside the element as well; give only one");
    }
    buffer_add_text(bytes, text != NULL ? text : "");
}

/* Returns the address that it took. */
static int64_t load_extension(struct loader *loader, const struct xml_element *element,
                              uint8_t channel, int64_t address)
{
    struct buffer data = {0};
    int64_t id = 0;
    int64_t version = 0;

    xml_allow(element, "id! version address text", "#text");
    xml_integer(element, "id", 0, UINT16_MAX, &id);
    xml_integer(element, "version", 0, UINT16_MAX, &version);
    xml_integer(element, "address", FIRST_EXTENSION, LAST_EXTENSION, &address);
    uint8_t function = (uint8_t)(address - IEEE1451_READ);
    if (address > LAST_EXTENSION ||
        teds_set_find(&loader->description->teds, function, channel) != NULL) {
        xml_refuse(element, NULL,
                   "address %d is not free; each <extension> needs its own, from "
                   "%d to %d",
                   (int)address, FIRST_EXTENSION, LAST_EXTENSION);
    }
    read_content(element, &data);

    struct ieee1451_teds2_extension extension = {(uint16_t)id, (uint16_t)version,
                                                 buffer_bytes(&data)};
    store_encoded(
        loader, element, function, channel,
        ieee1451_teds2_extension_encode(&extension, loader->encoded, IEEE1451_TEDS_MAX_SIZE));
    buffer_free(&data);
    return address;
}

void load_free_form(struct loader *loader, uint8_t channel)
{
    const struct xml_element *owner = loader->owners[channel];
    const struct xml_element *end_user = xml_child(owner, "end-user");
    int64_t address = FIRST_EXTENSION;

    if (xml_allow(end_user, "text", "#text")) {
        struct buffer body = {0};
        read_content(end_user, &body);
        store_encoded(
            loader, end_user, IEEE1451_ADDRESS_END_USER_TEDS, channel,
            ieee1451_teds_encode(buffer_bytes(&body), loader->encoded, IEEE1451_TEDS_MAX_SIZE));
        buffer_free(&body);
    }
    for (const struct xml_element *element = xml_child(owner, "extension");
         element != NULL && xml_ok(owner); element = xml_next(element)) {
        address = load_extension(loader, element, channel, address) + 1;
    }
}

void load_checksums(struct loader *loader, uint8_t channel)
{
    for (const struct xml_element *element = xml_child(loader->owners[channel], "checksum");
         xml_allow(element, "teds! value!", ""); element = xml_next(element)) {
        const struct teds_image *image = NULL;
        uint8_t address;
        int64_t value = 0;

        if (teds_address_named(xml_text(element, "teds"), channel, &address)) {
            image = teds_set_find(&loader->description->teds, address, channel);
        }
        if (image == NULL) {
            xml_refuse(element, "teds", "there is no such TEDS here; name one, such as \"%s\"",
                       channel == IEEE1451_GLOBAL ? "meta" : "channel");
            return;
        }
        size_t size = image->bytes.size;
        xml_integer(element, "value", 0, UINT16_MAX, &value);
        memcpy(loader->encoded, image->bytes.data, size);
        loader->encoded[size - 2] = (uint8_t)(value >> 8);
        loader->encoded[size - 1] = (uint8_t)value;
        store_encoded(loader, element, address, channel, size);
    }
}

static void write_content(struct xml_writer *xml, struct ieee1451_bytes content)
{
    if (content.size > 0 && is_plain_text(content)) {
        put_text(xml, "text", content, false);
        return;
    }
    for (size_t at = 0; at < content.size; at += BYTES_IN_A_LINE) {
        size_t size = content.size - at < BYTES_IN_A_LINE ? content.size - at : BYTES_IN_A_LINE;
        struct buffer line = {0};

        hex_format(&line, (struct ieee1451_bytes){content.data + at, size}, " ");
        xml_put_line(xml, line.data);
        buffer_free(&line);
    }
}

static void write_one(struct xml_writer *xml, const struct teds_image *image)
{
    struct ieee1451_teds2_extension extension = {0};
    struct ieee1451_bytes body = {0};
    enum ieee1451_error error = ieee1451_teds_open(image->bytes, &body);

    if (image->kind == IEEE1451_TEDS2_END_USER) {
        xml_begin(xml, "end-user");
        write_content(xml, body);
        xml_end(xml);
    } else if (image->kind == IEEE1451_TEDS2_EXTENSION) {
        ieee1451_teds2_extension_decode(image->bytes, &extension);
        xml_begin(xml, "extension");
        xml_put(xml, "address", "%d", image->address | IEEE1451_READ);
        xml_put(xml, "id", "%u", extension.id);
        put_unless_zero(xml, "version", extension.version);
        write_content(xml, extension.data);
        xml_end(xml);
    }
    if (error == IEEE1451_ERROR_CHECKSUM) {
        const uint8_t *stored = image->bytes.data + image->bytes.size - IEEE1451_TEDS_CHECKSUM_SIZE;
        char name[TEDS_NAME_SIZE];

        teds_name(image->address, image->channel, name);
        xml_begin(xml, "checksum");
        xml_put(xml, "teds", "%s", name);
        xml_put(xml, "value", "0x%02x%02x", stored[0], stored[1]);
        xml_end(xml);
    }
}

void write_free_form(struct xml_writer *xml, const struct teds_set *set, uint8_t channel)
{
    for (size_t i = 0; i < set->count; i++) {
        if (set->images[i].channel == channel) {
            write_one(xml, &set->images[i]);
        }
    }
}
