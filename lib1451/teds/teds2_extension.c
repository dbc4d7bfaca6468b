#include "codec.h"

enum ieee1451_error ieee1451_teds2_extension_decode(struct ieee1451_bytes teds,
                                                    struct ieee1451_teds2_extension *extension)
{
    struct lib1451_reader reader = {0};
    enum ieee1451_error error = ieee1451_teds_open(teds, &reader.rest);

    if (!lib1451_is_readable(error)) {
        return error;
    }
    extension->id = (uint16_t)lib1451_read_number(&reader, 2);
    extension->version = (uint16_t)lib1451_read_number(&reader, 2);
    extension->data = reader.rest;
    return reader.overrun ? IEEE1451_ERROR_LENGTH : error;
}

static void write_extension(struct lib1451_writer *writer, const void *content)
{
    const struct ieee1451_teds2_extension *extension = content;

    lib1451_write_number(writer, extension->id, 2);
    lib1451_write_number(writer, extension->version, 2);
    lib1451_write_bytes(writer, extension->data.data, extension->data.size);
}

size_t ieee1451_teds2_extension_encode(const struct ieee1451_teds2_extension *extension,
                                       uint8_t *out, size_t capacity)
{
    return lib1451_teds_write(write_extension, extension, out, capacity);
}
