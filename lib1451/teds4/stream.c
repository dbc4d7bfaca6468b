/* Bit streams, and the one walk over a template that both decodes and encodes it. */
#include "private.h"

enum {
    SELECTOR_BITS = 2,
    ID_BITS = 8,
    MAKER_BITS = 14,
    BASIC_BITS = 64,
    CHARACTER_BITS = 7,
    ERASED_CHARACTER = 0x7F
};

/* UNVERIFIED: the meanings of 1 and 2. */
enum {
    SELECT_IEEE,
    SELECT_OWN_MAKER,
    SELECT_OTHER_MAKER,
    SELECT_END
};

struct walk {
    const struct ieee1451_teds4_stream *source; /* when decoding */
    struct ieee1451_teds4_stream *target;       /* when encoding */
    const struct ieee1451_teds4_visitor *visitor;
    uint32_t at;
    const struct ieee1451_teds4_field *field; /* the last one reached */
};

static const struct ieee1451_teds4_visitor nobody = {0};

uint32_t ieee1451_teds4_get(const struct ieee1451_teds4_stream *stream, uint32_t at, unsigned width)
{
    uint32_t code = 0;
    for (unsigned i = 0; i < width && i < 32 && at < stream->bits; i++, at++) {
        code |= ((uint32_t)stream->bytes[at / 8] >> at % 8 & 1) << i;
    }
    return code;
}

bool ieee1451_teds4_put(struct ieee1451_teds4_stream *stream, uint32_t code, unsigned width)
{
    if (width > 32 || (stream->bits + width + 7) / 8 > stream->capacity) {
        return false;
    }
    for (unsigned i = 0; i < width; i++, stream->bits++) {
        uint8_t *byte = &stream->bytes[stream->bits / 8];
        unsigned place = (unsigned)(stream->bits % 8);
        uint32_t kept = place == 0 ? 0 : *byte & ((1U << place) - 1);
        *byte = (uint8_t)(kept | (code >> i & 1) << place);
    }
    return true;
}

bool lib1451_teds4_zeros_from(const struct ieee1451_teds4_stream *stream, uint32_t at)
{
    for (; at < stream->bits; at += 32) {
        if (ieee1451_teds4_get(stream, at, 32) != 0) {
            return false;
        }
    }
    return true;
}

static enum ieee1451_teds4_status read_field(struct walk *walk, uint32_t *code)
{
    const struct ieee1451_teds4_visitor *visitor = walk->visitor;
    *code = ieee1451_teds4_get(walk->source, walk->at, walk->field->bits);
    walk->at += walk->field->bits;
    if (walk->at > walk->source->bits) {
        return IEEE1451_TEDS4_TRUNCATED;
    }
    uint32_t copy = *code;
    if (visitor->field != NULL && !visitor->field(visitor->context, walk->field, &copy)) {
        return IEEE1451_TEDS4_STOPPED;
    }
    return IEEE1451_TEDS4_OK;
}

static enum ieee1451_teds4_status write_field(struct walk *walk, uint32_t *code)
{
    if (!walk->visitor->field(walk->visitor->context, walk->field, code)) {
        return IEEE1451_TEDS4_STOPPED;
    }
    if (walk->field->bits > 0 && *code > ieee1451_teds4_all_ones(walk->field)) {
        return IEEE1451_TEDS4_OUT_OF_RANGE;
    }
    return ieee1451_teds4_put(walk->target, *code, walk->field->bits) ? IEEE1451_TEDS4_OK
                                                                      : IEEE1451_TEDS4_DOES_NOT_FIT;
}

/* The tables bound the recursion: no field lies more than two branches deep. */
static enum ieee1451_teds4_status walk_list(struct walk *walk,
                                            const struct ieee1451_teds4_field *const *fields);

static enum ieee1451_teds4_status
walk_elements(struct walk *walk, const struct ieee1451_teds4_field *field, uint32_t count)
{
    const struct ieee1451_teds4_visitor *visitor = walk->visitor;
    enum ieee1451_teds4_status status = IEEE1451_TEDS4_OK;
    for (uint32_t i = 0; i < count && status == IEEE1451_TEDS4_OK; i++) {
        if (visitor->enter != NULL) {
            visitor->enter(visitor->context, field, i);
        }
        status = walk_list(walk, field->branches[0]);
        if (visitor->leave != NULL) {
            visitor->leave(visitor->context, field, i);
        }
    }
    return status;
}

static enum ieee1451_teds4_status walk_field(struct walk *walk,
                                             const struct ieee1451_teds4_field *field)
{
    uint32_t code = 0;
    walk->field = field;
    enum ieee1451_teds4_status status =
        walk->source != NULL ? read_field(walk, &code) : write_field(walk, &code);
    if (status != IEEE1451_TEDS4_OK || field->branches == NULL) {
        return status;
    }
    if (field->coding == IEEE1451_TEDS4_COUNT) {
        return walk_elements(walk, field, code);
    }
    if (ieee1451_teds4_word(field, code) == NULL) {
        return IEEE1451_TEDS4_UNKNOWN_CASE;
    }
    return walk_list(walk, field->branches[code]);
}

static enum ieee1451_teds4_status walk_list(struct walk *walk,
                                            const struct ieee1451_teds4_field *const *fields)
{
    enum ieee1451_teds4_status status = IEEE1451_TEDS4_OK;
    for (; *fields != NULL && status == IEEE1451_TEDS4_OK; fields++) {
        status = walk_field(walk, *fields);
    }
    return status;
}

static enum ieee1451_teds4_status walk_section(struct walk *walk,
                                               const struct ieee1451_teds4_section *section)
{
    if (walk->visitor->section != NULL) {
        walk->visitor->section(walk->visitor->context, section);
    }
    return walk_list(walk, section->fields);
}

/* A first, silent walk proves the section whole before the visitor hears of it. */
static enum ieee1451_teds4_status decode_section(const struct ieee1451_teds4_stream *stream,
                                                 uint32_t at,
                                                 const struct ieee1451_teds4_section *section,
                                                 const struct ieee1451_teds4_visitor *visitor,
                                                 struct ieee1451_teds4_outline *outline)
{
    struct walk walk = {.source = stream, .visitor = &nobody, .at = at};
    enum ieee1451_teds4_status status = walk_section(&walk, section);
    if (status == IEEE1451_TEDS4_OK && visitor != NULL) {
        walk = (struct walk){.source = stream, .visitor = visitor, .at = at};
        status = walk_section(&walk, section);
    }
    outline->reach = walk.at;
    if (status == IEEE1451_TEDS4_OK) {
        outline->rest = walk.at;
    } else {
        outline->failed_id = section->id;
        outline->failed_field = walk.field;
    }
    return status;
}

static enum ieee1451_teds4_status decode_template(const struct ieee1451_teds4_stream *stream,
                                                  const struct ieee1451_teds4_visitor *visitor,
                                                  struct ieee1451_teds4_outline *outline)
{
    uint32_t at = outline->rest + SELECTOR_BITS;
    outline->reach = at + ID_BITS;
    if (outline->reach > stream->bits) {
        return IEEE1451_TEDS4_TRUNCATED;
    }
    unsigned id = (unsigned)ieee1451_teds4_get(stream, at, ID_BITS);
    const struct ieee1451_teds4_section *section = ieee1451_teds4_template(id);
    bool misplaced = id <= IEEE1451_TEDS4_LAST_LEGACY && outline->rest != BASIC_BITS;
    if (section == NULL || section->fields == NULL || misplaced) {
        outline->failed_id = (int)id;
        return IEEE1451_TEDS4_UNKNOWN_TEMPLATE;
    }
    return decode_section(stream, at + ID_BITS, section, visitor, outline);
}

static enum ieee1451_teds4_status name_maker(const struct ieee1451_teds4_stream *stream,
                                             uint32_t selector,
                                             struct ieee1451_teds4_outline *outline)
{
    if (selector == SELECT_OWN_MAKER) {
        outline->maker =
            ieee1451_teds4_get(stream, 0, ieee1451_teds4_basic(outline->legacy)->fields[0]->bits);
    } else {
        outline->maker = ieee1451_teds4_get(stream, outline->reach, MAKER_BITS);
        outline->reach += MAKER_BITS;
    }
    return outline->reach > stream->bits ? IEEE1451_TEDS4_TRUNCATED
                                         : IEEE1451_TEDS4_MAKERS_TEMPLATE;
}

static void decode_ending(const struct ieee1451_teds4_stream *stream,
                          struct ieee1451_teds4_outline *outline)
{
    outline->rest += SELECTOR_BITS;
    if (outline->rest == stream->bits) {
        outline->ending = IEEE1451_TEDS4_END_BARE;
        return;
    }
    bool text = ieee1451_teds4_get(stream, outline->rest, 1) != 0;
    outline->ending = text ? IEEE1451_TEDS4_END_TEXT : IEEE1451_TEDS4_END_BITS;
    outline->reach = ++outline->rest;
    while (text && outline->reach + CHARACTER_BITS <= stream->bits) {
        uint32_t character = ieee1451_teds4_get(stream, outline->reach, CHARACTER_BITS);
        outline->reach += CHARACTER_BITS;
        if (character == 0 || character == ERASED_CHARACTER) {
            break;
        }
        outline->text_length++;
    }
}

static enum ieee1451_teds4_status decode_templates(const struct ieee1451_teds4_stream *stream,
                                                   const struct ieee1451_teds4_visitor *visitor,
                                                   struct ieee1451_teds4_outline *outline)
{
    while (!lib1451_teds4_zeros_from(stream, outline->rest)) {
        uint32_t selector = ieee1451_teds4_get(stream, outline->rest, SELECTOR_BITS);
        outline->reach = outline->rest + SELECTOR_BITS;
        if (selector == SELECT_END) {
            decode_ending(stream, outline);
            break;
        }
        enum ieee1451_teds4_status status = selector == SELECT_IEEE
                                                ? decode_template(stream, visitor, outline)
                                                : name_maker(stream, selector, outline);
        if (status != IEEE1451_TEDS4_OK) {
            return status;
        }
        outline->templates++;
    }
    return IEEE1451_TEDS4_OK;
}

/* No bit marks the legacy layout: the first template's ID tells. */
static bool is_legacy(const struct ieee1451_teds4_stream *stream)
{
    return stream->bits >= BASIC_BITS + SELECTOR_BITS + ID_BITS &&
           !lib1451_teds4_zeros_from(stream, BASIC_BITS) &&
           ieee1451_teds4_get(stream, BASIC_BITS, SELECTOR_BITS) == SELECT_IEEE &&
           ieee1451_teds4_get(stream, BASIC_BITS + SELECTOR_BITS, ID_BITS) <=
               IEEE1451_TEDS4_LAST_LEGACY;
}

enum ieee1451_teds4_status ieee1451_teds4_decode(const struct ieee1451_teds4_stream *stream,
                                                 const struct ieee1451_teds4_visitor *visitor,
                                                 struct ieee1451_teds4_outline *outline)
{
    *outline = (struct ieee1451_teds4_outline){.legacy = is_legacy(stream), .failed_id = -1};
    enum ieee1451_teds4_status status =
        decode_section(stream, 0, ieee1451_teds4_basic(outline->legacy), visitor, outline);
    if (status == IEEE1451_TEDS4_OK) {
        status = decode_templates(stream, visitor, outline);
    }
    if (outline->reach > stream->bits) {
        outline->reach = stream->bits;
    }
    return status;
}

bool lib1451_teds4_headless(const struct ieee1451_teds4_stream *stream)
{
    struct ieee1451_teds4_outline outline = {0};
    return decode_templates(stream, NULL, &outline) == IEEE1451_TEDS4_OK && outline.templates > 0 &&
           outline.ending != IEEE1451_TEDS4_END_OPEN;
}

enum ieee1451_teds4_status ieee1451_teds4_encode(struct ieee1451_teds4_stream *stream,
                                                 const struct ieee1451_teds4_section *section,
                                                 const struct ieee1451_teds4_visitor *visitor)
{
    if (section == NULL || section->fields == NULL) {
        return IEEE1451_TEDS4_UNKNOWN_TEMPLATE;
    }
    uint32_t start = stream->bits;
    if (section->id != IEEE1451_TEDS4_BASIC &&
        !ieee1451_teds4_put(stream, (uint32_t)section->id << SELECTOR_BITS | SELECT_IEEE,
                            SELECTOR_BITS + ID_BITS)) {
        return IEEE1451_TEDS4_DOES_NOT_FIT;
    }
    struct walk walk = {.target = stream, .visitor = visitor};
    enum ieee1451_teds4_status status = walk_section(&walk, section);
    if (status != IEEE1451_TEDS4_OK) {
        stream->bits = start;
    }
    return status;
}

enum ieee1451_teds4_status ieee1451_teds4_encode_end(struct ieee1451_teds4_stream *stream,
                                                     enum ieee1451_teds4_ending ending)
{
    if (ending == IEEE1451_TEDS4_END_OPEN) {
        return IEEE1451_TEDS4_OK;
    }
    uint32_t extended = ending == IEEE1451_TEDS4_END_TEXT ? 1 : 0;
    unsigned width = ending == IEEE1451_TEDS4_END_BARE ? SELECTOR_BITS : SELECTOR_BITS + 1;
    return ieee1451_teds4_put(stream, SELECT_END | extended << SELECTOR_BITS, width)
               ? IEEE1451_TEDS4_OK
               : IEEE1451_TEDS4_DOES_NOT_FIT;
}
