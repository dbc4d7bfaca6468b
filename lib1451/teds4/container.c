/* The files and 1-Wire memories that hold a stream. */
#include "private.h"

#include <string.h>

enum {
    PAGE = 32,
    PAGE_DATA = PAGE - 1,
    REGISTER = 8,
    WITH_REGISTER = PAGE + REGISTER,
    MAGIC_BITS = 40,
    ERASED = 0xFF
};

/* A .ted file has a byte for each bit of this and then of the stream. */
static const uint8_t magic[] = {'[', 'v', '0', '3', ']'};

/* UNVERIFIED: that the DS2433 and DS28EC20 have the DS2431's page checksums. */
static const struct {
    const char *name;
    uint16_t size;
} containers[] = {
    [IEEE1451_TEDS4_ANY] = {"any", 0},
    [IEEE1451_TEDS4_STREAM] = {"stream", 0},
    [IEEE1451_TEDS4_TED] = {"ted", 0},
    [IEEE1451_TEDS4_DS2430A] = {"ds2430a", PAGE},
    [IEEE1451_TEDS4_DS2430A_REGISTER_FIRST] = {"ds2430a-register-first", WITH_REGISTER},
    [IEEE1451_TEDS4_DS2430A_REGISTER_LAST] = {"ds2430a-register-last", WITH_REGISTER},
    [IEEE1451_TEDS4_DS2431] = {"ds2431", 4 * PAGE},
    [IEEE1451_TEDS4_DS2433] = {"ds2433", 16 * PAGE},
    [IEEE1451_TEDS4_DS28EC20] = {"ds28ec20", 80 * PAGE},
};

const char *ieee1451_teds4_container_name(enum ieee1451_teds4_container container)
{
    return (size_t)container < sizeof containers / sizeof *containers ? containers[container].name
                                                                      : NULL;
}

/* The bytes that one checksum covers, itself among them. */
static size_t page_size(enum ieee1451_teds4_container chip)
{
    return containers[chip].size == WITH_REGISTER ? WITH_REGISTER : PAGE;
}

static size_t checksum_place(enum ieee1451_teds4_container chip)
{
    return chip == IEEE1451_TEDS4_DS2430A_REGISTER_FIRST ? REGISTER : 0;
}

/* Where a byte of the stream lies in a chip's image. */
static size_t data_place(enum ieee1451_teds4_container chip, size_t index)
{
    if (chip == IEEE1451_TEDS4_DS2430A_REGISTER_FIRST) {
        return index < REGISTER ? index : index + 1;
    }
    if (chip == IEEE1451_TEDS4_DS2430A_REGISTER_LAST) {
        return index < REGISTER ? PAGE + index : index - REGISTER + 1;
    }
    return index + index / PAGE_DATA + 1;
}

static uint32_t data_bits(enum ieee1451_teds4_container chip, size_t pages)
{
    return (uint32_t)(pages * (page_size(chip) - 1) * 8);
}

uint32_t ieee1451_teds4_capacity(enum ieee1451_teds4_container container)
{
    if (ieee1451_teds4_container_name(container) == NULL) {
        return 0;
    }
    return data_bits(container, containers[container].size / page_size(container));
}

static bool suits(enum ieee1451_teds4_container chip, size_t size)
{
    return size > 0 && size <= containers[chip].size && size % page_size(chip) == 0;
}

static uint8_t sum(const uint8_t *bytes, size_t size)
{
    uint8_t total = 0;
    for (size_t i = 0; i < size; i++) {
        total = (uint8_t)(total + bytes[i]);
    }
    return total;
}

static bool all_are(const uint8_t *bytes, size_t size, uint8_t value)
{
    return size > 0 && bytes[0] == value && memcmp(bytes, bytes + 1, size - 1) == 0;
}

static uint8_t magic_bit(size_t index)
{
    return (uint8_t)(magic[index / 8] >> index % 8 & 1);
}

static bool has_magic(const uint8_t *bytes, size_t size)
{
    size_t matched = 0;
    while (matched < MAGIC_BITS && matched < size && bytes[matched] == magic_bit(matched)) {
        matched++;
    }
    return matched == MAGIC_BITS;
}

static enum ieee1451_teds4_status unpack_ted(const uint8_t *bytes, size_t size,
                                             struct ieee1451_teds4_stream *stream)
{
    if (!has_magic(bytes, size)) {
        return IEEE1451_TEDS4_BAD_CONTAINER;
    }
    for (size_t i = MAGIC_BITS; i < size; i++) {
        if (bytes[i] > 1) {
            return IEEE1451_TEDS4_BAD_CONTAINER;
        }
        if (!ieee1451_teds4_put(stream, bytes[i], 1)) {
            return IEEE1451_TEDS4_DOES_NOT_FIT;
        }
    }
    return IEEE1451_TEDS4_OK;
}

static enum ieee1451_teds4_status check_pages(const uint8_t *bytes,
                                              struct ieee1451_teds4_image *image,
                                              const struct ieee1451_teds4_stream *stream)
{
    struct ieee1451_teds4_outline outline;
    (void)ieee1451_teds4_decode(stream, NULL, &outline);
    size_t size = page_size(image->container);
    for (size_t page = 0; data_bits(image->container, page) < outline.reach;
         page++, bytes += size) {
        if (outline.ending == IEEE1451_TEDS4_END_TEXT &&
            data_bits(image->container, page) >= outline.rest && all_are(bytes, size, ERASED)) {
            break;
        }
        if (sum(bytes, size) != 0) {
            image->bad_page = page;
            image->stored = bytes[checksum_place(image->container)];
            image->computed = (uint8_t)(image->stored - sum(bytes, size));
            return IEEE1451_TEDS4_BAD_CHECKSUM;
        }
    }
    return IEEE1451_TEDS4_OK;
}

static enum ieee1451_teds4_status unpack_chip(const uint8_t *bytes,
                                              struct ieee1451_teds4_image *image,
                                              struct ieee1451_teds4_stream *stream)
{
    enum ieee1451_teds4_container chip = image->container;
    if (!suits(chip, image->size)) {
        return IEEE1451_TEDS4_BAD_CONTAINER;
    }
    size_t pages = image->size / page_size(chip);
    for (; pages > 1 && all_are(bytes + (pages - 1) * PAGE, PAGE, ERASED); pages--) {
        image->erased++;
    }
    for (size_t i = 0; i < data_bits(chip, pages) / 8; i++) {
        if (!ieee1451_teds4_put(stream, bytes[data_place(chip, i)], 8)) {
            return IEEE1451_TEDS4_DOES_NOT_FIT;
        }
    }
    return check_pages(bytes, image, stream);
}

static enum ieee1451_teds4_status unpack_as(enum ieee1451_teds4_container container,
                                            const uint8_t *bytes, size_t size,
                                            struct ieee1451_teds4_image *image,
                                            struct ieee1451_teds4_stream *stream)
{
    *image = (struct ieee1451_teds4_image){.container = container, .size = size};
    stream->bits = 0;
    if (container == IEEE1451_TEDS4_TED) {
        return unpack_ted(bytes, size, stream);
    }
    if (container != IEEE1451_TEDS4_STREAM) {
        return unpack_chip(bytes, image, stream);
    }
    for (size_t i = 0; i < size; i++) {
        if (stream->bits > INT32_MAX || !ieee1451_teds4_put(stream, bytes[i], 8)) {
            return IEEE1451_TEDS4_DOES_NOT_FIT;
        }
    }
    return IEEE1451_TEDS4_OK;
}

/* Evidence for a container. Good checksums outweigh all but a stream that decodes to its end. */
enum {
    SENSELESS,
    POSSIBLE,
    PLAUSIBLE,
    SUMMED,
    WHOLE
};

static int sense_of(const struct ieee1451_teds4_stream *stream)
{
    struct ieee1451_teds4_outline outline;
    enum ieee1451_teds4_status status = ieee1451_teds4_decode(stream, NULL, &outline);
    bool clean = status == IEEE1451_TEDS4_OK && lib1451_teds4_zeros_from(stream, outline.reach);
    if (outline.legacy) {
        /* A misplaced zero byte reads as legacy template 0, so that alone proves nothing. */
        return clean ? PLAUSIBLE : SENSELESS;
    }
    if (outline.templates > 0) {
        return clean && outline.ending != IEEE1451_TEDS4_END_OPEN ? WHOLE : POSSIBLE;
    }
    bool named = status == IEEE1451_TEDS4_UNKNOWN_TEMPLATE &&
                 ieee1451_teds4_template((unsigned)outline.failed_id) != NULL;
    return named ? POSSIBLE : SENSELESS;
}

/* Whether either of the first two pages has data and a good checksum. */
static bool is_summed(const uint8_t *bytes, size_t size, size_t page)
{
    for (size_t at = 0; at < size && at <= page; at += page) {
        if (sum(bytes + at, page) == 0 && !all_are(bytes + at, page, 0)) {
            return true;
        }
    }
    return false;
}

/* A chip wins a tie with a bare stream, so that damage is reported rather than read. */
static enum ieee1451_teds4_container recognise(const uint8_t *bytes, size_t size,
                                               struct ieee1451_teds4_stream *scratch)
{
    if (has_magic(bytes, size)) {
        return IEEE1451_TEDS4_TED;
    }
    struct ieee1451_teds4_image image;
    enum ieee1451_teds4_container best = IEEE1451_TEDS4_STREAM;
    (void)unpack_as(best, bytes, size, &image, scratch);
    int best_score = sense_of(scratch);
    for (int i = IEEE1451_TEDS4_DS2430A; i <= IEEE1451_TEDS4_DS28EC20; i++) {
        enum ieee1451_teds4_container chip = (enum ieee1451_teds4_container)i;
        if (!suits(chip, size)) {
            continue;
        }
        (void)unpack_as(chip, bytes, size, &image, scratch);
        int score = sense_of(scratch) + (is_summed(bytes, size, page_size(chip)) ? SUMMED : 0);
        if (score > best_score || (score == best_score && best == IEEE1451_TEDS4_STREAM)) {
            best = chip;
            best_score = score;
        }
    }
    return best;
}

enum ieee1451_teds4_status ieee1451_teds4_unpack(const uint8_t *bytes, size_t size,
                                                 struct ieee1451_teds4_image *image,
                                                 struct ieee1451_teds4_stream *stream)
{
    enum ieee1451_teds4_container container = image->container;
    if (ieee1451_teds4_container_name(container) == NULL) {
        return IEEE1451_TEDS4_BAD_CONTAINER;
    }
    if (container == IEEE1451_TEDS4_ANY) {
        container = recognise(bytes, size, stream);
    }
    enum ieee1451_teds4_status status = unpack_as(container, bytes, size, image, stream);
    if (all_are(bytes, size, 0) || all_are(bytes, size, ERASED)) {
        return IEEE1451_TEDS4_BLANK;
    }
    if (status == IEEE1451_TEDS4_BAD_CHECKSUM && container == IEEE1451_TEDS4_DS2430A &&
        sense_of(stream) != WHOLE && lib1451_teds4_headless(stream)) {
        return IEEE1451_TEDS4_NO_REGISTER;
    }
    return status;
}

static void pack_chip(const struct ieee1451_teds4_stream *stream,
                      const struct ieee1451_teds4_image *image, uint8_t *bytes)
{
    enum ieee1451_teds4_container chip = image->container;
    size_t size = page_size(chip);
    size_t pages = image->size / size;
    for (size_t i = 0; i < data_bits(chip, pages) / 8; i++) {
        bytes[data_place(chip, i)] = (uint8_t)ieee1451_teds4_get(stream, (uint32_t)i * 8, 8);
    }
    for (size_t page = 0; page < pages; page++, bytes += size) {
        if (pages - page <= image->erased && data_bits(chip, page) >= stream->bits) {
            memset(bytes, ERASED, size);
        } else {
            bytes[checksum_place(chip)] = 0;
            bytes[checksum_place(chip)] = (uint8_t)-sum(bytes, size);
        }
    }
}

static enum ieee1451_teds4_status measure(const struct ieee1451_teds4_stream *stream,
                                          struct ieee1451_teds4_image *image)
{
    enum ieee1451_teds4_container container = image->container;
    if (container == IEEE1451_TEDS4_TED || container == IEEE1451_TEDS4_STREAM) {
        uint32_t size =
            container == IEEE1451_TEDS4_TED ? MAGIC_BITS + stream->bits : (stream->bits + 7) / 8;
        image->size = (size_t)size;
        return image->size == size ? IEEE1451_TEDS4_OK : IEEE1451_TEDS4_DOES_NOT_FIT;
    }
    if (ieee1451_teds4_capacity(container) == 0) {
        return IEEE1451_TEDS4_BAD_CONTAINER;
    }
    if (image->size == 0) {
        image->size = containers[container].size;
    }
    if (!suits(container, image->size)) {
        return IEEE1451_TEDS4_BAD_CONTAINER;
    }
    return stream->bits <= data_bits(container, image->size / page_size(container))
               ? IEEE1451_TEDS4_OK
               : IEEE1451_TEDS4_DOES_NOT_FIT;
}

enum ieee1451_teds4_status ieee1451_teds4_pack(const struct ieee1451_teds4_stream *stream,
                                               struct ieee1451_teds4_image *image, uint8_t *bytes,
                                               size_t capacity)
{
    enum ieee1451_teds4_status status = measure(stream, image);
    if (status != IEEE1451_TEDS4_OK || bytes == NULL) {
        return status;
    }
    if (image->size > capacity) {
        return IEEE1451_TEDS4_DOES_NOT_FIT;
    }
    if (image->container == IEEE1451_TEDS4_TED) {
        for (size_t i = 0; i < image->size; i++) {
            bytes[i] = i < MAGIC_BITS
                           ? magic_bit(i)
                           : (uint8_t)ieee1451_teds4_get(stream, (uint32_t)(i - MAGIC_BITS), 1);
        }
    } else if (image->container == IEEE1451_TEDS4_STREAM) {
        for (size_t i = 0; i < image->size; i++) {
            bytes[i] = (uint8_t)ieee1451_teds4_get(stream, (uint32_t)i * 8, 8);
        }
    } else {
        pack_chip(stream, image, bytes);
    }
    return IEEE1451_TEDS4_OK;
}
