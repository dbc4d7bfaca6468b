/* The identification TEDS of 1451.2 as text TEDS and names. */
#include "support/text.h"
#include "teds/dot0/converter.h"
#include "teds/show/parts.h"
#include "teds/xml/writer.h"

#include <string.h>

#define LANGUAGE_SIZE 2

/* The next language, from *index on, that has a code of two letters. */
static const char *next_language(const struct teds_image *image, size_t *index,
                                 struct ieee1451_teds2_identity *identity)
{
    while (language_at(image, (*index)++, identity)) {
        const char *code = language_name(identity->language);
        if (code != NULL && strlen(code) == LANGUAGE_SIZE) {
            return code;
        }
    }
    return NULL;
}

/* The standard's schema is not known here, so this is the <identity> of a description. */
static bool add_xml(struct buffer *xml, enum ieee1451_teds2_kind kind,
                    const struct ieee1451_teds2_identity *identity)
{
    struct identity_text part;
    bool is_exact = true;

    buffer_add_text(xml, "<identity");
    for (size_t i = 0; identity_text_at(kind, identity, i, &part); i++) {
        struct buffer text = {0};
        text_as_utf8(&text, part.text.data, part.text.size);
        if (text.size > 0) {
            is_exact = is_exact && xml_can_hold(text.data, text.size);
            buffer_printf(xml, " %s=\"", part.name);
            xml_escape(xml, text.data);
            buffer_add_byte(xml, '"');
        }
        buffer_free(&text);
    }
    buffer_add_text(xml, "/>");
    return is_exact;
}

static void add_checksum(struct buffer *text, size_t start)
{
    uint16_t sum = ieee1451_teds_checksum((uint8_t *)text->data + start, text->size - start);

    buffer_add_byte(text, sum >> 8);
    buffer_add_byte(text, sum & UINT8_MAX);
}

static void put_entry(struct ieee1451_teds0_writer *out, const char *code, size_t offset,
                      size_t length)
{
    size_t block = ieee1451_teds0_tuple_begin(out, IEEE1451_TEDS0_TEXT_DIRECTORY);

    ieee1451_teds0_tuple_put(out, IEEE1451_TEDS0_TEXT_LANGUAGE,
                             (struct ieee1451_bytes){(const uint8_t *)code, LANGUAGE_SIZE});
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_TEXT_OFFSET, (uint32_t)offset);
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_TEXT_LENGTH, (uint32_t)length);
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_TEXT_COMPRESSION, 0);
    ieee1451_teds0_tuple_end(out, block);
}

/* Where the first text will start, counted from the start of the TEDS: UNVERIFIED. */
static size_t first_offset(struct ieee1451_teds0_id id, uint32_t languages)
{
    struct ieee1451_teds0_writer trial;

    ieee1451_teds0_start(&trial, id, NULL, 0);
    ieee1451_teds0_tuple_put_unsigned(&trial, IEEE1451_TEDS0_TEXT_LANGUAGES, languages);
    for (uint32_t i = 0; i < languages; i++) {
        put_entry(&trial, "en", 0, 0);
    }
    ieee1451_teds0_tuple_put_unsigned(&trial, IEEE1451_TEDS0_TEXT_SUM, 0);
    return trial.size;
}

/* The checksum of the tuples so far: UNVERIFIED. */
static uint16_t directory_sum(const struct ieee1451_teds0_writer *out)
{
    return out->size > out->capacity
               ? 0
               : ieee1451_teds_checksum(out->out + IEEE1451_TEDS_LENGTH_SIZE,
                                        out->size - IEEE1451_TEDS_LENGTH_SIZE);
}

bool convert_identity(struct conversion *conversion)
{
    const struct teds_image *image = conversion->image;
    struct ieee1451_teds0_writer *out = &conversion->out;
    struct ieee1451_teds2_identity identity;
    struct buffer texts = {0};
    const char *code;
    uint32_t count = 0;
    size_t index = 0;
    bool is_exact = true;

    while (next_language(image, &index, &identity) != NULL) {
        count++;
    }
    conversion_lose(conversion, count + 1 != index, "languages that have no two-letter code");
    size_t offset = first_offset(out->id, count);
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_TEXT_LANGUAGES, count);
    for (index = 0; (code = next_language(image, &index, &identity)) != NULL;) {
        size_t start = texts.size;
        is_exact = add_xml(&texts, image->kind, &identity) && is_exact;
        add_checksum(&texts, start);
        put_entry(out, code, offset + start, texts.size - start);
    }
    ieee1451_teds0_tuple_put_unsigned(out, IEEE1451_TEDS0_TEXT_SUM, directory_sum(out));
    ieee1451_teds0_add(out, buffer_bytes(&texts));
    buffer_free(&texts);
    conversion_lose(conversion, !is_exact, "control characters");
    return count > 0;
}

/* A TIM is named after its model. It must have this TEDS, even if that leaves it empty. */
bool convert_name(struct conversion *conversion)
{
    uint8_t channel = conversion->image->channel;
    const struct teds_image *image =
        teds_set_find(conversion->from, IEEE1451_ADDRESS_ID_TEDS, channel);
    struct ieee1451_teds2_identity identity = {0};

    if (image != NULL) {
        language_at(image, 0, &identity);
    }
    ieee1451_teds0_tuple_put_unsigned(&conversion->out, IEEE1451_TEDS0_NAME_FORMAT, 0);
    ieee1451_teds0_tuple_put(&conversion->out, IEEE1451_TEDS0_NAME_TEXT,
                             channel == IEEE1451_GLOBAL ? identity.model : identity.description);
    return true;
}
