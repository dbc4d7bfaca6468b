/* From a description to a file: the sections, then the user's data, in a container. */
#include "teds/dot4/dot4.h"

#include "support/memory.h"
#include "teds/description/notation.h"

#include <inttypes.h>
#include <stdlib.h>

#define MOST_BITS (INT64_C(8) * DOT4_MOST_BYTES)

static struct ieee1451_teds4_image read_image(const struct xml_element *root, const char *container)
{
    size_t index = 0;
    int64_t size = 0;
    int64_t erased = 0;

    xml_choice(root, "container", DOT4_CONTAINERS, &index);
    xml_integer(root, "size", 1, DOT4_MOST_BYTES, &size);
    xml_integer(root, "erased-pages", 0, DOT4_MOST_BYTES, &erased);
    struct ieee1451_teds4_image own = {.container = IEEE1451_TEDS4_STREAM + (unsigned)index,
                                       .size = (size_t)size,
                                       .erased = (size_t)erased};
    enum ieee1451_teds4_container asked = dot4_container_named(container);

    return asked != IEEE1451_TEDS4_ANY ? (struct ieee1451_teds4_image){.container = asked} : own;
}

static void put(const struct xml_element *user, struct ieee1451_teds4_stream *stream, uint32_t code,
                unsigned width)
{
    if (!ieee1451_teds4_put(stream, code, width)) {
        xml_refuse(user, NULL, "the TEDS is larger than %d bytes", DOT4_MOST_BYTES);
    }
}

static void put_text(const struct xml_element *user, struct ieee1451_teds4_stream *stream)
{
    for (const char *text = xml_text(user, "text"); text != NULL && *text != '\0'; text++) {
        if ((unsigned char)*text >= 0x80) {
            xml_refuse(user, "text", "a 1451.4 TEDS holds only ASCII text, with no accents or °");
            return;
        }
        put(user, stream, (uint32_t)*text, DOT4_CHARACTER_BITS);
    }
}

/* Spaces that only pad stop at the end of the chip. */
static void put_spaces(const struct xml_element *user, struct ieee1451_teds4_stream *stream,
                       uint32_t capacity)
{
    bool padding = capacity > 0 && xml_text(user, "data") == NULL;
    int64_t spaces = 0;

    xml_integer(user, "spaces", 0, DOT4_MOST_BYTES, &spaces);
    for (; spaces > 0 && !(padding && stream->bits + DOT4_CHARACTER_BITS > capacity); spaces--) {
        put(user, stream, ' ', DOT4_CHARACTER_BITS);
    }
}

/* Trailing zeros are padding: a chip has its own, and `bits` sets the length elsewhere. */
static void put_data(const struct xml_element *user, struct ieee1451_teds4_stream *stream,
                     uint32_t capacity)
{
    const char *hex = xml_text(user, "data");
    uint32_t from = stream->bits;
    struct buffer data = {0};
    struct failure failure;

    if (hex != NULL && !hex_parse(hex, &data, &failure)) {
        xml_refuse(user, "data", "%s", failure.message);
    }
    struct ieee1451_teds4_stream given = {(uint8_t *)data.data, data.size, (uint32_t)data.size * 8};
    int64_t used = dot4_used_bits(&given, 0);
    int64_t bits = given.bits;

    xml_integer(user, "bits", used, MOST_BITS, &bits);
    for (uint32_t at = 0; at < (capacity > 0 ? used : bits) && stream->bits == from + at; at++) {
        put(user, stream, ieee1451_teds4_get(&given, at, 1), 1);
    }
    buffer_free(&data);
}

static void put_user(const struct xml_element *root, bool legacy,
                     struct ieee1451_teds4_stream *stream, uint32_t capacity)
{
    const struct xml_element *user = xml_child(root, "user");
    bool has_text = xml_text(user, "text") != NULL || xml_text(user, "spaces") != NULL;
    size_t ending = IEEE1451_TEDS4_END_TEXT;

    xml_allow(user, "ending text spaces data bits", "");
    if (!has_text && xml_text(user, "data") != NULL) {
        ending = IEEE1451_TEDS4_END_BITS;
    } else if (!has_text && legacy) {
        ending = IEEE1451_TEDS4_END_OPEN;
    }
    xml_choice(user, "ending", DOT4_ENDINGS, &ending);
    if (has_text && ending != IEEE1451_TEDS4_END_TEXT) {
        xml_refuse(user, "ending", "text needs ending=\"text\"");
    }
    if (ieee1451_teds4_encode_end(stream, (enum ieee1451_teds4_ending)ending) !=
        IEEE1451_TEDS4_OK) {
        xml_refuse(root, NULL, "the TEDS is larger than %d bytes", DOT4_MOST_BYTES);
    }
    put_text(user, stream);
    put_spaces(user, stream, capacity);
    put_data(user, stream, capacity);
}

static void pack(const struct xml_element *root, const struct ieee1451_teds4_stream *stream,
                 struct ieee1451_teds4_image *image, struct buffer *bytes)
{
    uint32_t capacity = ieee1451_teds4_capacity(image->container);
    enum ieee1451_teds4_status status = ieee1451_teds4_pack(stream, image, NULL, 0);

    if (status == IEEE1451_TEDS4_OK) {
        status = ieee1451_teds4_pack(stream, image, buffer_extend(bytes, image->size), image->size);
    }
    if (capacity > 0 && stream->bits > capacity) {
        xml_refuse(root, NULL,
                   "the data does not fit the chip: it takes %" PRIu32
                   " bits, and a %s holds %" PRIu32,
                   stream->bits, ieee1451_teds4_container_name(image->container), capacity);
    } else if (status != IEEE1451_TEDS4_OK) {
        xml_refuse(root, NULL, "%s; mend or leave out size and erased-pages",
                   ieee1451_teds4_status_text(status));
    }
}

/* Nonsense is built, as it may be a copy of a real sensor's, but not in silence. */
static void warn_of_sense(const struct teds_file *file)
{
    struct dot4_record record;
    struct tally uncounted = {0};
    struct failure failure;

    if (dot4_record_read(file, &record, &failure)) {
        dot4_check_reading(&record, SEVERITY_WARNING, &uncounted);
        dot4_check_sense(&record, SEVERITY_WARNING, &uncounted);
    } else {
        tally_note(&uncounted, SEVERITY_WARNING, file->path, "%s", failure.message);
    }
    dot4_record_free(&record);
}

bool dot4_build(struct xml_element *root, const struct build_request *request,
                struct teds_files *files, struct failure *failure)
{
    struct ieee1451_teds4_stream stream = {allocate(DOT4_MOST_BYTES, 1), DOT4_MOST_BYTES, 0};
    struct ieee1451_teds4_image image = {0};
    struct buffer bytes = {0};

    if (request->uuid != NULL || request->name != NULL) {
        xml_refuse(root, NULL, "a 1451.4 TEDS takes neither --uuid nor --name");
    }
    xml_version(root, "description", DOT4_VERSION);
    if (xml_allow(root, "version container size erased-pages", "basic! template* user")) {
        image = read_image(root, request->container);
        bool legacy = dot4_encode_sections(root, request->serial, &stream);
        put_user(root, legacy, &stream, ieee1451_teds4_capacity(image.container));
        pack(root, &stream, &image, &bytes);
    }
    bool ok = xml_close(root, failure);
    if (ok) {
        teds_files_add(files, image.container == IEEE1451_TEDS4_TED ? DOT4_TED_NAME : DOT4_BIN_NAME,
                       buffer_bytes(&bytes));
        warn_of_sense(&files->items[files->count - 1]);
    }
    buffer_free(&bytes);
    free(stream.bytes);
    return ok;
}
