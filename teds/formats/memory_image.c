#include "teds/formats/memory_image.h"

#include "support/memory.h"

#include <strings.h>

#define RECORD_SIZE 16
#define PAGE_BYTES 0x10000

enum record_type {
    RECORD_DATA = 0,
    RECORD_END = 1,
    RECORD_PAGE = 4
};

static void encode_hex(struct ieee1451_bytes teds, struct buffer *out)
{
    for (size_t i = 0; i < teds.size; i++) {
        buffer_printf(out, "%02x\n", teds.data[i]);
    }
}

static void add_record(struct buffer *out, enum record_type type, size_t offset,
                       const uint8_t *data, size_t size)
{
    size_t sum = size + (offset >> 8) + offset + type;

    buffer_printf(out, ":%02zX%04zX%02X", size, offset, (unsigned)type);
    for (size_t i = 0; i < size; i++) {
        buffer_printf(out, "%02X", data[i]);
        sum += data[i];
    }
    buffer_printf(out, "%02zX\n", -sum & 0xFF);
}

static void encode_ihex(struct ieee1451_bytes teds, struct buffer *out)
{
    for (size_t at = 0; at < teds.size; at += RECORD_SIZE) {
        size_t left = teds.size - at;

        if (at > 0 && at % PAGE_BYTES == 0) {
            const uint8_t page[] = {(uint8_t)(at >> 24), (uint8_t)(at >> 16)};
            add_record(out, RECORD_PAGE, 0, page, sizeof page);
        }
        add_record(out, RECORD_DATA, at % PAGE_BYTES, teds.data + at,
                   left < RECORD_SIZE ? left : RECORD_SIZE);
    }
    add_record(out, RECORD_END, 0, NULL, 0);
}

static void encode_mif(struct ieee1451_bytes teds, struct buffer *out)
{
    buffer_printf(out, "WIDTH = 8;\nDEPTH = %zu;\n", teds.size);
    buffer_add_text(out, "ADDRESS_RADIX = HEX;\nDATA_RADIX = HEX;\nCONTENT BEGIN\n");
    for (size_t i = 0; i < teds.size; i++) {
        buffer_printf(out, "    %04zX : %02X;\n", i, teds.data[i]);
    }
    buffer_add_text(out, "END;\n");
}

const struct teds_encoding *memory_image_encoding(const char *format)
{
    static const struct teds_encoding encodings[] = {
        {".hex", encode_hex}, {".ihex", encode_ihex}, {".mif", encode_mif}};

    for (size_t i = 0; i < COUNT_OF(encodings); i++) {
        if (strcasecmp(format, encodings[i].suffix + 1) == 0) {
            return &encodings[i];
        }
    }
    return NULL;
}
