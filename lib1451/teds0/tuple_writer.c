/* Writes a 1451.0 TEDS, tuple by tuple. */
#include "wire.h"

/* About 39 hours. */
#define LONGEST_DURATION_2024 ((INT64_MAX >> DURATION_FRACTION_BITS) / NANOSECONDS)

static void refuse(struct ieee1451_teds0_writer *writer, enum ieee1451_error error)
{
    if (writer->error == IEEE1451_OK) {
        writer->error = error;
    }
}

static void add_byte(struct ieee1451_teds0_writer *writer, uint8_t byte)
{
    if (writer->size < writer->capacity) {
        writer->out[writer->size] = byte;
    }
    if (writer->size == SIZE_MAX) {
        refuse(writer, IEEE1451_ERROR_LENGTH);
    } else {
        writer->size++;
    }
}

/* Fills in the `size` bytes before `end`. False if the number needs more. */
static bool fill(struct ieee1451_teds0_writer *writer, size_t end, size_t size, uint32_t number)
{
    for (size_t i = 1; i <= size; i++) {
        if (end - i < writer->capacity) {
            writer->out[end - i] = (uint8_t)number;
        }
        number >>= 8;
    }
    return number == 0;
}

void ieee1451_teds0_add(struct ieee1451_teds0_writer *writer, struct ieee1451_bytes bytes)
{
    for (size_t i = 0; i < bytes.size; i++) {
        add_byte(writer, bytes.data[i]);
    }
}

void ieee1451_teds0_add_unsigned(struct ieee1451_teds0_writer *writer, uint32_t number,
                                 uint8_t size)
{
    for (size_t i = 0; i < size; i++) {
        add_byte(writer, 0);
    }
    if (!fill(writer, writer->size, size, number)) {
        refuse(writer, IEEE1451_ERROR_RANGE);
    }
}

struct ieee1451_teds0_id ieee1451_teds0_usual_id(enum ieee1451_teds0_edition edition,
                                                 uint8_t access_code)
{
    return (struct ieee1451_teds0_id){.edition = (uint8_t)edition,
                                      .member = UINT8_MAX,
                                      .access_code = access_code,
                                      .version = (uint8_t)edition,
                                      .tuple_length = 1};
}

void ieee1451_teds0_start(struct ieee1451_teds0_writer *writer, struct ieee1451_teds0_id id,
                          uint8_t *out, size_t capacity)
{
    bool has_member = id.edition == IEEE1451_TEDS0_EDITION_2024;

    *writer = (struct ieee1451_teds0_writer){.id = id, .capacity = capacity};
    writer->out = out;
    if (id.tuple_length == 0) {
        refuse(writer, IEEE1451_ERROR_ARGUMENT);
    }
    ieee1451_teds0_add_unsigned(writer, 0, IEEE1451_TEDS_LENGTH_SIZE);
    add_byte(writer, ID_TYPE);
    add_byte(writer, has_member ? ID_SIZE_2024 : ID_SIZE_2007);
    add_byte(writer, id.family);
    if (has_member) {
        add_byte(writer, id.member);
    }
    add_byte(writer, id.access_code);
    add_byte(writer, id.version);
    add_byte(writer, id.tuple_length);
}

size_t ieee1451_teds0_tuple_begin(struct ieee1451_teds0_writer *writer, uint8_t type)
{
    add_byte(writer, type);
    ieee1451_teds0_add_unsigned(writer, 0, writer->id.tuple_length);
    return writer->size;
}

void ieee1451_teds0_tuple_end(struct ieee1451_teds0_writer *writer, size_t begun)
{
    if (!fill(writer, begun, writer->id.tuple_length, (uint32_t)(writer->size - begun))) {
        refuse(writer, IEEE1451_ERROR_LENGTH);
    }
}

void ieee1451_teds0_tuple_put(struct ieee1451_teds0_writer *writer, uint8_t type,
                              struct ieee1451_bytes value)
{
    size_t begun = ieee1451_teds0_tuple_begin(writer, type);

    ieee1451_teds0_add(writer, value);
    ieee1451_teds0_tuple_end(writer, begun);
}

void ieee1451_teds0_tuple_put_unsigned(struct ieee1451_teds0_writer *writer, uint8_t type,
                                       uint32_t number)
{
    const struct ieee1451_teds0_field *field = ieee1451_teds0_field_find(&writer->id, type);

    if (field == NULL || field->form > IEEE1451_TEDS0_FORM_U32) {
        refuse(writer, IEEE1451_ERROR_ARGUMENT);
        return;
    }
    size_t begun = ieee1451_teds0_tuple_begin(writer, type);
    ieee1451_teds0_add_unsigned(writer, number, field->form);
    ieee1451_teds0_tuple_end(writer, begun);
}

void ieee1451_teds0_tuple_put_float(struct ieee1451_teds0_writer *writer, uint8_t type,
                                    float number)
{
    uint8_t bytes[sizeof number];

    ieee1451_float_put(bytes, 0, number);
    ieee1451_teds0_tuple_put(writer, type, (struct ieee1451_bytes){bytes, sizeof bytes});
}

void ieee1451_teds0_tuple_put_units(struct ieee1451_teds0_writer *writer, uint8_t type,
                                    const struct ieee1451_units *units,
                                    enum ieee1451_teds0_units_layout layout)
{
    size_t begun = ieee1451_teds0_tuple_begin(writer, type);

    for (size_t i = 0; i < UNITS_SHORT_SIZE; i++) {
        uint8_t byte = i == 0 ? units->kind : (uint8_t)(units->halves[i - 1] + EXPONENT_BIAS);
        if (layout != IEEE1451_TEDS0_UNITS_NESTED) {
            add_byte(writer, byte);
        } else if (i == 0 || byte != EXPONENT_BIAS) {
            ieee1451_teds0_tuple_put(writer, (uint8_t)(UNITS_KIND_TYPE + i),
                                     (struct ieee1451_bytes){&byte, 1});
        }
    }
    if (layout == IEEE1451_TEDS0_UNITS_FLAT) {
        add_byte(writer, 0);
    }
    ieee1451_teds0_tuple_end(writer, begun);
}

void ieee1451_teds0_tuple_put_instant(struct ieee1451_teds0_writer *writer, uint8_t type,
                                      uint32_t seconds)
{
    size_t begun = ieee1451_teds0_tuple_begin(writer, type);

    if (writer->id.edition == IEEE1451_TEDS0_EDITION_2024) {
        ieee1451_teds0_add_unsigned(writer, 0, sizeof(uint16_t));
    }
    ieee1451_teds0_add_unsigned(writer, seconds, sizeof seconds);
    ieee1451_teds0_add_unsigned(writer, 0, sizeof(uint32_t));
    ieee1451_teds0_tuple_end(writer, begun);
}

void ieee1451_teds0_tuple_put_duration(struct ieee1451_teds0_writer *writer, uint8_t type,
                                       uint32_t seconds)
{
    if (writer->id.edition != IEEE1451_TEDS0_EDITION_2024) {
        ieee1451_teds0_tuple_put_instant(writer, type, seconds);
        return;
    }
    if (seconds > LONGEST_DURATION_2024) {
        refuse(writer, IEEE1451_ERROR_RANGE);
    }
    uint64_t scaled = (uint64_t)seconds * NANOSECONDS << DURATION_FRACTION_BITS;
    size_t begun = ieee1451_teds0_tuple_begin(writer, type);
    ieee1451_teds0_add_unsigned(writer, (uint32_t)(scaled >> 32), sizeof(uint32_t));
    ieee1451_teds0_add_unsigned(writer, (uint32_t)scaled, sizeof(uint32_t));
    ieee1451_teds0_tuple_end(writer, begun);
}

enum ieee1451_error ieee1451_teds0_finish(struct ieee1451_teds0_writer *writer)
{
    size_t summed = writer->size;

    ieee1451_teds0_add_unsigned(writer, 0, IEEE1451_TEDS_CHECKSUM_SIZE);
    if (writer->size > writer->capacity) {
        refuse(writer, IEEE1451_ERROR_NO_SPACE);
    }
    if (writer->error == IEEE1451_OK) {
        fill(writer, IEEE1451_TEDS_LENGTH_SIZE, IEEE1451_TEDS_LENGTH_SIZE,
             (uint32_t)(writer->size - IEEE1451_TEDS_LENGTH_SIZE));
        fill(writer, writer->size, IEEE1451_TEDS_CHECKSUM_SIZE,
             ieee1451_teds_checksum(writer->out, summed));
    }
    return writer->error;
}
