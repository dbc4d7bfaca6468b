/* The three identification TEDS: a list of languages, then a checksummed block for each. */
#include "codec.h"

#define BLOCK_LENGTH_SIZE 2

#define META_ID (1U << IEEE1451_TEDS2_META_ID)
#define CHANNEL_ID (1U << IEEE1451_TEDS2_CHANNEL_ID)
#define ANY_ID (META_ID | CHANNEL_ID | 1U << IEEE1451_TEDS2_CALIBRATION_ID)

/* The texts of a block, in order. A Meta-ID's group names follow them. UNVERIFIED. */
static const struct text_field {
    uint8_t offset;
    uint8_t count_width;
    uint8_t kinds;
} texts[] = {
    {offsetof(struct ieee1451_teds2_identity, manufacturer), 1, META_ID | CHANNEL_ID},
    {offsetof(struct ieee1451_teds2_identity, model), 1, META_ID | CHANNEL_ID},
    {offsetof(struct ieee1451_teds2_identity, version), 1, META_ID | CHANNEL_ID},
    {offsetof(struct ieee1451_teds2_identity, serial), 1, META_ID | CHANNEL_ID},
    {offsetof(struct ieee1451_teds2_identity, date_code), 1, META_ID},
    {offsetof(struct ieee1451_teds2_identity, description), 2, ANY_ID},
};

#define TEXT_COUNT (sizeof texts / sizeof texts[0])

static bool is_among(enum ieee1451_teds2_kind kind, unsigned kinds)
{
    return (unsigned)kind <= IEEE1451_TEDS2_EXTENSION && (kinds >> kind & 1U) != 0;
}

static bool names_match_count(const struct ieee1451_teds2_identity *identity)
{
    struct lib1451_reader reader = {identity->group_names, false};

    for (size_t i = 0; i < identity->group_count; i++) {
        lib1451_read_counted(&reader, 1);
    }
    return lib1451_read_exactly(&reader);
}

bool ieee1451_teds2_group_name_at(const struct ieee1451_teds2_identity *identity, size_t index,
                                  struct ieee1451_bytes *name)
{
    struct lib1451_reader reader = {identity->group_names, false};

    if (index >= identity->group_count) {
        return false;
    }
    for (size_t i = 0; i <= index; i++) {
        *name = lib1451_read_counted(&reader, 1);
    }
    return !reader.overrun;
}

static bool read_group_names(struct lib1451_reader *block, struct ieee1451_teds2_identity *identity)
{
    struct lib1451_reader names = {lib1451_read_counted(block, 2), false};

    identity->group_count = (uint8_t)lib1451_read_number(&names, 1);
    identity->group_names = names.rest;
    return !names.overrun && names_match_count(identity);
}

static enum ieee1451_error read_block(struct lib1451_reader *reader, enum ieee1451_teds2_kind kind,
                                      struct ieee1451_teds2_identity *identity)
{
    const uint8_t *start = reader->rest.data;
    struct lib1451_reader block = {lib1451_read_counted(reader, BLOCK_LENGTH_SIZE), false};

    *identity = (struct ieee1451_teds2_identity){0};
    identity->character_set = (uint8_t)lib1451_read_number(&block, 1);
    identity->character_format = (uint8_t)lib1451_read_number(&block, 1);
    identity->language = (uint8_t)lib1451_read_number(&block, 1);
    for (size_t i = 0; i < TEXT_COUNT; i++) {
        if (is_among(kind, texts[i].kinds)) {
            struct ieee1451_bytes *text = (void *)((uint8_t *)identity + texts[i].offset);
            *text = lib1451_read_counted(&block, texts[i].count_width);
        }
    }
    if (kind == IEEE1451_TEDS2_META_ID && !read_group_names(&block, identity)) {
        return IEEE1451_ERROR_LENGTH;
    }
    size_t summed = (size_t)(block.rest.data - start);
    uint32_t stored = lib1451_read_number(&block, IEEE1451_TEDS_CHECKSUM_SIZE);
    if (!lib1451_read_exactly(&block)) {
        return IEEE1451_ERROR_LENGTH;
    }
    return stored == ieee1451_teds_checksum(start, summed) ? IEEE1451_OK : IEEE1451_ERROR_CHECKSUM;
}

enum ieee1451_error ieee1451_teds2_identity_decode(enum ieee1451_teds2_kind kind,
                                                   struct ieee1451_bytes teds, size_t index,
                                                   struct ieee1451_teds2_identity *identity)
{
    struct lib1451_reader reader = {0};
    enum ieee1451_error error = ieee1451_teds_open(teds, &reader.rest);

    if (!is_among(kind, ANY_ID)) {
        return IEEE1451_ERROR_ARGUMENT;
    }
    if (!lib1451_is_readable(error)) {
        return error;
    }
    struct ieee1451_bytes languages = lib1451_read_counted(&reader, 1);
    for (size_t i = 0; i < languages.size; i++) {
        struct ieee1451_teds2_identity block;
        enum ieee1451_error block_error = read_block(&reader, kind, &block);
        if (!lib1451_is_readable(block_error)) {
            return block_error;
        }
        if (block.language != languages.data[i]) {
            return IEEE1451_ERROR_MALFORMED;
        }
        if (block_error != IEEE1451_OK) {
            error = block_error;
        }
        if (i == index) {
            *identity = block;
        }
    }
    if (!lib1451_read_exactly(&reader)) {
        return IEEE1451_ERROR_LENGTH;
    }
    if (languages.size == 0) {
        return IEEE1451_ERROR_MALFORMED;
    }
    return index < languages.size ? error : IEEE1451_ERROR_NOT_FOUND;
}

static void write_block_body(struct lib1451_writer *writer, enum ieee1451_teds2_kind kind,
                             const struct ieee1451_teds2_identity *identity)
{
    lib1451_write_number(writer, identity->character_set, 1);
    lib1451_write_number(writer, identity->character_format, 1);
    lib1451_write_number(writer, identity->language, 1);
    for (size_t i = 0; i < TEXT_COUNT; i++) {
        if (is_among(kind, texts[i].kinds)) {
            const struct ieee1451_bytes *text =
                (const void *)((const uint8_t *)identity + texts[i].offset);
            lib1451_write_counted(writer, *text, texts[i].count_width);
        }
    }
    if (kind == IEEE1451_TEDS2_META_ID) {
        writer->refused |= !names_match_count(identity);
        lib1451_write_number(writer, (uint32_t)identity->group_names.size + 1, 2);
        lib1451_write_number(writer, identity->group_count, 1);
        lib1451_write_bytes(writer, identity->group_names.data, identity->group_names.size);
    }
}

struct identity_content {
    enum ieee1451_teds2_kind kind;
    const struct ieee1451_teds2_identity *languages;
    size_t count;
};

static void write_identity(struct lib1451_writer *writer, const void *content)
{
    const struct identity_content *identity = content;

    lib1451_write_number(writer, (uint32_t)identity->count, 1);
    for (size_t i = 0; i < identity->count; i++) {
        lib1451_write_number(writer, identity->languages[i].language, 1);
    }
    for (size_t i = 0; i < identity->count; i++) {
        struct lib1451_writer measure = {.size = IEEE1451_TEDS_CHECKSUM_SIZE};
        size_t start = writer->size;
        write_block_body(&measure, identity->kind, &identity->languages[i]);
        lib1451_write_number(writer, (uint32_t)measure.size, BLOCK_LENGTH_SIZE);
        write_block_body(writer, identity->kind, &identity->languages[i]);
        lib1451_write_checksum(writer, start);
    }
}

size_t ieee1451_teds2_identity_encode(enum ieee1451_teds2_kind kind,
                                      const struct ieee1451_teds2_identity *languages, size_t count,
                                      uint8_t *out, size_t capacity)
{
    struct identity_content content = {kind, languages, count};

    if (!is_among(kind, ANY_ID) || count == 0) {
        return 0;
    }
    return lib1451_teds_write(write_identity, &content, out, capacity);
}
