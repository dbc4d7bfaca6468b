/* The Meta-TEDS and the Channel TEDS, driven by their tables of fields. */
#include "codec.h"

#include <string.h>

#define EXPONENT_BIAS 128

static size_t integer_width(const struct ieee1451_teds2_field *field)
{
    if (field->type == IEEE1451_TEDS2_FIELD_U8) {
        return 1;
    }
    return field->type == IEEE1451_TEDS2_FIELD_U16 ? 2 : 4;
}

static void read_units(struct lib1451_reader *reader, struct ieee1451_units *units)
{
    units->kind = (uint8_t)lib1451_read_number(reader, 1);
    for (size_t i = 0; i < IEEE1451_BASE_UNITS; i++) {
        units->halves[i] = (int8_t)((int)lib1451_read_number(reader, 1) - EXPONENT_BIAS);
    }
}

static void write_units(struct lib1451_writer *writer, const struct ieee1451_units *units)
{
    lib1451_write_number(writer, units->kind, 1);
    for (size_t i = 0; i < IEEE1451_BASE_UNITS; i++) {
        lib1451_write_number(writer, (uint8_t)(units->halves[i] + EXPONENT_BIAS), 1);
    }
}

/* Floats move as bits, which keeps a NaN as it was. */
static void read_fields(struct lib1451_reader *reader, enum ieee1451_teds2_kind kind, void *record)
{
    const struct ieee1451_teds2_field *field;

    for (size_t i = 0; (field = ieee1451_teds2_field_at(kind, i)) != NULL; i++) {
        void *member = (uint8_t *)record + field->offset;
        if (field->type == IEEE1451_TEDS2_FIELD_UNITS) {
            read_units(reader, member);
        } else if (field->type == IEEE1451_TEDS2_FIELD_UUID) {
            struct ieee1451_bytes uuid = lib1451_read_bytes(reader, IEEE1451_UUID_SIZE);
            memcpy(member, uuid.data, uuid.size);
        } else if (field->type == IEEE1451_TEDS2_FIELD_FLOAT) {
            uint32_t bits = lib1451_read_number(reader, sizeof bits);
            memcpy(member, &bits, sizeof bits);
        } else {
            ieee1451_teds2_field_set(field, record,
                                     lib1451_read_number(reader, integer_width(field)));
        }
    }
}

static void write_fields(struct lib1451_writer *writer, enum ieee1451_teds2_kind kind,
                         const void *record)
{
    const struct ieee1451_teds2_field *field;

    for (size_t i = 0; (field = ieee1451_teds2_field_at(kind, i)) != NULL; i++) {
        const void *member = (const uint8_t *)record + field->offset;
        if (field->type == IEEE1451_TEDS2_FIELD_UNITS) {
            write_units(writer, member);
        } else if (field->type == IEEE1451_TEDS2_FIELD_UUID) {
            lib1451_write_bytes(writer, member, IEEE1451_UUID_SIZE);
        } else if (field->type == IEEE1451_TEDS2_FIELD_FLOAT) {
            uint32_t bits;
            memcpy(&bits, member, sizeof bits);
            lib1451_write_number(writer, bits, sizeof bits);
        } else {
            lib1451_write_number(writer, ieee1451_teds2_field_get(field, record),
                                 integer_width(field));
        }
    }
}

static struct ieee1451_teds2_group read_group(struct lib1451_reader *reader)
{
    struct ieee1451_teds2_group group;

    group.type = (uint8_t)lib1451_read_number(reader, 1);
    group.members = lib1451_read_counted(reader, 1);
    return group;
}

static bool groups_match_count(const struct ieee1451_teds2_meta *meta)
{
    struct lib1451_reader reader = {meta->groups, false};

    for (size_t i = 0; i < meta->group_count; i++) {
        read_group(&reader);
    }
    return lib1451_read_exactly(&reader);
}

bool ieee1451_teds2_group_at(const struct ieee1451_teds2_meta *meta, size_t index,
                             struct ieee1451_teds2_group *group)
{
    struct lib1451_reader reader = {meta->groups, false};

    if (index >= meta->group_count) {
        return false;
    }
    for (size_t i = 0; i <= index; i++) {
        *group = read_group(&reader);
    }
    return !reader.overrun;
}

enum ieee1451_error ieee1451_teds2_meta_decode(struct ieee1451_bytes teds,
                                               struct ieee1451_teds2_meta *meta)
{
    struct lib1451_reader reader = {0};
    enum ieee1451_error error = ieee1451_teds_open(teds, &reader.rest);

    if (!lib1451_is_readable(error)) {
        return error;
    }
    memset(meta, 0, sizeof *meta);
    read_fields(&reader, IEEE1451_TEDS2_META, meta);
    struct lib1451_reader grouping = {lib1451_read_counted(&reader, 2), false};
    if (grouping.rest.size > 0) {
        meta->group_count = (uint8_t)lib1451_read_number(&grouping, 1);
        meta->groups = grouping.rest;
        meta->empty_grouping = meta->group_count == 0;
    }
    meta->spare = reader.rest;
    if (reader.overrun) {
        return IEEE1451_ERROR_LENGTH;
    }
    return groups_match_count(meta) ? error : IEEE1451_ERROR_MALFORMED;
}

static void write_meta(struct lib1451_writer *writer, const void *content)
{
    const struct ieee1451_teds2_meta *meta = content;

    write_fields(writer, IEEE1451_TEDS2_META, meta);
    if (meta->group_count > 0 || meta->empty_grouping) {
        lib1451_write_number(writer, (uint32_t)meta->groups.size + 1, 2);
        lib1451_write_number(writer, meta->group_count, 1);
        lib1451_write_bytes(writer, meta->groups.data, meta->groups.size);
    } else {
        lib1451_write_number(writer, 0, 2);
    }
    lib1451_write_bytes(writer, meta->spare.data, meta->spare.size);
}

size_t ieee1451_teds2_meta_encode(const struct ieee1451_teds2_meta *meta, uint8_t *out,
                                  size_t capacity)
{
    return groups_match_count(meta) ? lib1451_teds_write(write_meta, meta, out, capacity) : 0;
}

enum ieee1451_error ieee1451_teds2_channel_decode(struct ieee1451_bytes teds,
                                                  struct ieee1451_teds2_channel *channel)
{
    struct lib1451_reader reader = {0};
    enum ieee1451_error error = ieee1451_teds_open(teds, &reader.rest);

    if (!lib1451_is_readable(error)) {
        return error;
    }
    memset(channel, 0, sizeof *channel);
    read_fields(&reader, IEEE1451_TEDS2_CHANNEL, channel);
    channel->spare = reader.rest;
    return reader.overrun ? IEEE1451_ERROR_LENGTH : error;
}

static void write_channel(struct lib1451_writer *writer, const void *content)
{
    const struct ieee1451_teds2_channel *channel = content;

    write_fields(writer, IEEE1451_TEDS2_CHANNEL, channel);
    lib1451_write_bytes(writer, channel->spare.data, channel->spare.size);
}

size_t ieee1451_teds2_channel_encode(const struct ieee1451_teds2_channel *channel, uint8_t *out,
                                     size_t capacity)
{
    return lib1451_teds_write(write_channel, channel, out, capacity);
}
