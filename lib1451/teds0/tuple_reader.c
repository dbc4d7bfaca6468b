/* Opens a 1451.0 TEDS and steps through its tuples. */
#include "wire.h"

/* Where one implementation puts a text TEDS's text. */
#define WRAPPED_TEXT_TYPE 128

static struct ieee1451_bytes after(struct ieee1451_bytes bytes, size_t count)
{
    return (struct ieee1451_bytes){bytes.data + count, bytes.size - count};
}

bool ieee1451_teds0_tuple_next(struct ieee1451_teds0_tuples *rest,
                               struct ieee1451_teds0_tuple *tuple)
{
    size_t header = 1U + rest->tuple_length;
    size_t size = 0;

    if (rest->bytes.size < header) {
        return false;
    }
    for (size_t i = 1; i < header; i++) {
        if (size > SIZE_MAX >> 8) {
            return false;
        }
        size = size << 8 | rest->bytes.data[i];
    }
    if (size > rest->bytes.size - header) {
        return false;
    }
    tuple->type = rest->bytes.data[0];
    tuple->value =
        (struct ieee1451_teds0_tuples){{rest->bytes.data + header, size}, rest->tuple_length};
    rest->bytes = after(rest->bytes, header + size);
    return true;
}

bool ieee1451_teds0_tuples_whole(struct ieee1451_teds0_tuples tuples)
{
    struct ieee1451_teds0_tuple tuple;

    while (tuples.bytes.size > 0) {
        if (!ieee1451_teds0_tuple_next(&tuples, &tuple)) {
            return false;
        }
    }
    return true;
}

struct ieee1451_teds0_tuples ieee1451_teds0_tuple_find(struct ieee1451_teds0_tuples tuples,
                                                       uint8_t type)
{
    struct ieee1451_teds0_tuple tuple;

    while (ieee1451_teds0_tuple_next(&tuples, &tuple)) {
        if (tuple.type == type) {
            return tuple.value;
        }
    }
    return (struct ieee1451_teds0_tuples){{NULL, 0}, tuples.tuple_length};
}

/* Whether `rest`, which is not empty and follows a tuple of type `last`, is bare text. */
static bool is_tail(uint8_t access_code, uint8_t last, struct ieee1451_teds0_tuples rest)
{
    uint8_t first = rest.bytes.data[0];

    if (lib1451_teds0_is_text(access_code)) {
        return first == '<' || (last == IEEE1451_TEDS0_TEXT_SUM && first != WRAPPED_TEXT_TYPE);
    }
    if (access_code != IEEE1451_TEDS0_NAME || first < ' ' ||
        (last != IEEE1451_TEDS0_NAME_FORMAT && last != IEEE1451_TEDS0_NAME_OTHER_FORMAT)) {
        return false;
    }
    return first < IEEE1451_TEDS0_FIRST_MANUFACTURER_TYPE || !ieee1451_teds0_tuples_whole(rest);
}

static bool read_id(struct ieee1451_teds0_tuples *rest, struct ieee1451_teds0_id *id)
{
    struct ieee1451_teds0_tuple tuple;

    if (!ieee1451_teds0_tuple_next(rest, &tuple) || tuple.type != ID_TYPE ||
        (tuple.value.bytes.size != ID_SIZE_2007 && tuple.value.bytes.size != ID_SIZE_2024)) {
        return false;
    }
    const uint8_t *next = tuple.value.bytes.data;
    bool has_member = tuple.value.bytes.size == ID_SIZE_2024;
    id->edition = has_member ? IEEE1451_TEDS0_EDITION_2024 : IEEE1451_TEDS0_EDITION_2007;
    id->family = *next++;
    id->member = has_member ? *next++ : UINT8_MAX;
    id->access_code = *next++;
    id->version = *next++;
    id->tuple_length = *next;
    rest->tuple_length = id->tuple_length;
    return id->tuple_length > 0;
}

enum ieee1451_error ieee1451_teds0_open_block(struct ieee1451_bytes block,
                                              struct ieee1451_teds0 *teds)
{
    struct ieee1451_teds0_tuples rest = {block, 1};
    struct ieee1451_teds0_tuple tuple = {.type = ID_TYPE};

    if (!read_id(&rest, &teds->id)) {
        return IEEE1451_ERROR_UNSUPPORTED;
    }
    teds->tuples = rest;
    teds->tail = (struct ieee1451_bytes){NULL, 0};
    while (rest.bytes.size > 0) {
        if (is_tail(teds->id.access_code, tuple.type, rest)) {
            teds->tail = rest.bytes;
            teds->tuples.bytes.size -= rest.bytes.size;
            break;
        }
        if (!ieee1451_teds0_tuple_next(&rest, &tuple)) {
            return IEEE1451_ERROR_MALFORMED;
        }
    }
    return IEEE1451_OK;
}

enum ieee1451_error ieee1451_teds0_open(struct ieee1451_bytes bytes, struct ieee1451_teds0 *teds)
{
    struct ieee1451_bytes block;
    enum ieee1451_error envelope = ieee1451_teds_open(bytes, &block);

    if (envelope != IEEE1451_OK && envelope != IEEE1451_ERROR_CHECKSUM) {
        return envelope;
    }
    enum ieee1451_error content = ieee1451_teds0_open_block(block, teds);
    return content == IEEE1451_ERROR_UNSUPPORTED || envelope == IEEE1451_OK ? content : envelope;
}

struct ieee1451_bytes ieee1451_teds0_name(const struct ieee1451_teds0 *teds)
{
    return teds->tail.size > 0
               ? teds->tail
               : ieee1451_teds0_tuple_find(teds->tuples, IEEE1451_TEDS0_NAME_TEXT).bytes;
}

/* The value of the tuple that has `index` others of its type before it. */
static bool find_nth(struct ieee1451_teds0_tuples rest, uint8_t type, size_t index,
                     struct ieee1451_teds0_tuples *value)
{
    struct ieee1451_teds0_tuple tuple;

    while (ieee1451_teds0_tuple_next(&rest, &tuple)) {
        if (tuple.type == type && index-- == 0) {
            *value = tuple.value;
            return true;
        }
    }
    return false;
}

/* The texts follow one another, so the offsets, whose origin is UNVERIFIED, are not needed. */
static bool find_bare_text(const struct ieee1451_teds0 *teds, size_t index,
                           struct ieee1451_bytes *text)
{
    struct ieee1451_bytes rest = teds->tail;
    struct ieee1451_teds0_tuples entry;
    uint32_t length;

    for (size_t i = 0; i <= index; i++) {
        if (!find_nth(teds->tuples, IEEE1451_TEDS0_TEXT_DIRECTORY, i, &entry) ||
            !ieee1451_teds0_tuple_unsigned(
                ieee1451_teds0_tuple_find(entry, IEEE1451_TEDS0_TEXT_LENGTH), &length) ||
            length < IEEE1451_TEDS_CHECKSUM_SIZE || length > rest.size) {
            return false;
        }
        *text = (struct ieee1451_bytes){rest.data, (size_t)length - IEEE1451_TEDS_CHECKSUM_SIZE};
        rest = after(rest, (size_t)length);
    }
    return true;
}

enum ieee1451_error ieee1451_teds0_text_decode(const struct ieee1451_teds0 *teds, size_t index,
                                               struct ieee1451_teds0_text *text)
{
    struct ieee1451_teds0_tuples entry;
    struct ieee1451_teds0_tuples wrapped;
    uint32_t compression = 0;

    if (!lib1451_teds0_is_text(teds->id.access_code) || index >= UINT8_MAX ||
        !find_nth(teds->tuples, IEEE1451_TEDS0_TEXT_DIRECTORY, index, &entry)) {
        return IEEE1451_ERROR_NOT_FOUND;
    }
    ieee1451_teds0_tuple_unsigned(ieee1451_teds0_tuple_find(entry, IEEE1451_TEDS0_TEXT_COMPRESSION),
                                  &compression);
    text->compressed = compression != 0;
    text->language = ieee1451_teds0_tuple_find(entry, IEEE1451_TEDS0_TEXT_LANGUAGE).bytes;
    if (teds->tail.size == 0 && find_nth(teds->tuples, WRAPPED_TEXT_TYPE, index, &wrapped)) {
        text->text = wrapped.bytes;
        return IEEE1451_OK;
    }
    return find_bare_text(teds, index, &text->text) ? IEEE1451_OK : IEEE1451_ERROR_LENGTH;
}
