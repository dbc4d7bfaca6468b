#include "codec.h"

#include <string.h>

_Static_assert(sizeof(float) == LIB1451_FLOAT_SIZE, "float must be IEEE 754 single");

struct ieee1451_bytes lib1451_read_bytes(struct lib1451_reader *reader, size_t size)
{
    struct ieee1451_bytes taken = {reader->rest.data, 0};

    if (size > reader->rest.size) {
        reader->overrun = true;
    } else if (size > 0) {
        taken.size = size;
        reader->rest.data += size;
        reader->rest.size -= size;
    }
    return taken;
}

uint32_t lib1451_read_number(struct lib1451_reader *reader, size_t width)
{
    struct ieee1451_bytes bytes = lib1451_read_bytes(reader, width);
    uint32_t value = 0;

    for (size_t i = 0; i < bytes.size; i++) {
        value = value << 8 | bytes.data[i];
    }
    return value;
}

struct ieee1451_bytes lib1451_read_counted(struct lib1451_reader *reader, size_t width)
{
    return lib1451_read_bytes(reader, (size_t)lib1451_read_number(reader, width));
}

bool lib1451_read_exactly(const struct lib1451_reader *reader)
{
    return !reader->overrun && reader->rest.size == 0;
}

void lib1451_write_bytes(struct lib1451_writer *writer, const uint8_t *bytes, size_t size)
{
    if (size > LIB1451_TEDS_LIMIT - writer->size) {
        writer->refused = true;
        return;
    }
    if (writer->out != NULL && size > 0) {
        memcpy(writer->out + writer->size, bytes, size);
    }
    writer->size += size;
}

static void store_number(uint8_t *bytes, uint32_t value, size_t width)
{
    for (; width > 0; width--, value >>= 8) {
        bytes[width - 1] = (uint8_t)value;
    }
}

void lib1451_write_number(struct lib1451_writer *writer, uint32_t value, size_t width)
{
    uint8_t bytes[sizeof value];

    if (width < sizeof value && value >> (8 * width) != 0) {
        writer->refused = true;
    }
    store_number(bytes, value, width);
    lib1451_write_bytes(writer, bytes, width);
}

void lib1451_write_counted(struct lib1451_writer *writer, struct ieee1451_bytes bytes, size_t width)
{
    lib1451_write_number(writer, (uint32_t)bytes.size, width);
    lib1451_write_bytes(writer, bytes.data, bytes.size);
}

void lib1451_write_checksum(struct lib1451_writer *writer, size_t start)
{
    uint16_t checksum = 0;

    if (writer->out != NULL) {
        checksum = ieee1451_teds_checksum(writer->out + start, writer->size - start);
    }
    lib1451_write_number(writer, checksum, IEEE1451_TEDS_CHECKSUM_SIZE);
}

size_t lib1451_teds_write(void (*write_body)(struct lib1451_writer *writer, const void *content),
                          const void *content, uint8_t *out, size_t capacity)
{
    struct lib1451_writer measure = {
        .size = IEEE1451_TEDS_LENGTH_SIZE + IEEE1451_TEDS_CHECKSUM_SIZE,
    };
    struct lib1451_writer writer = {.out = out};

    write_body(&measure, content);
    if (measure.refused) {
        return 0;
    }
    if (measure.size <= capacity) {
        lib1451_write_number(&writer, (uint32_t)(measure.size - IEEE1451_TEDS_LENGTH_SIZE),
                             IEEE1451_TEDS_LENGTH_SIZE);
        write_body(&writer, content);
        lib1451_write_checksum(&writer, 0);
    }
    return measure.size;
}

enum ieee1451_error ieee1451_teds_open(struct ieee1451_bytes teds, struct ieee1451_bytes *body)
{
    struct lib1451_reader reader = {teds, false};
    uint32_t length = lib1451_read_number(&reader, IEEE1451_TEDS_LENGTH_SIZE);

    if (length != reader.rest.size || length < IEEE1451_TEDS_CHECKSUM_SIZE ||
        length > IEEE1451_TEDS_MAX_SIZE - IEEE1451_TEDS_LENGTH_SIZE) {
        return IEEE1451_ERROR_LENGTH;
    }
    *body = lib1451_read_bytes(&reader, reader.rest.size - IEEE1451_TEDS_CHECKSUM_SIZE);
    uint32_t stored = lib1451_read_number(&reader, IEEE1451_TEDS_CHECKSUM_SIZE);
    uint16_t computed = ieee1451_teds_checksum(teds.data, teds.size - IEEE1451_TEDS_CHECKSUM_SIZE);
    return stored == computed ? IEEE1451_OK : IEEE1451_ERROR_CHECKSUM;
}

static void write_plain_body(struct lib1451_writer *writer, const void *content)
{
    const struct ieee1451_bytes *body = content;

    lib1451_write_bytes(writer, body->data, body->size);
}

size_t ieee1451_teds_encode(struct ieee1451_bytes body, uint8_t *out, size_t capacity)
{
    return lib1451_teds_write(write_plain_body, &body, out, capacity);
}

float ieee1451_float_get(const uint8_t *floats, size_t index)
{
    const uint8_t *bytes = floats + index * LIB1451_FLOAT_SIZE;
    uint32_t bits =
        (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
    float value;

    memcpy(&value, &bits, sizeof value);
    return value;
}

void ieee1451_float_put(uint8_t *floats, size_t index, float value)
{
    uint32_t bits;

    memcpy(&bits, &value, sizeof bits);
    store_number(floats + index * LIB1451_FLOAT_SIZE, bits, sizeof bits);
}
