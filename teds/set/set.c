#include "teds/set/set.h"

#include "support/memory.h"

#include <assert.h>
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define SUFFIX ".bin"

struct teds_checksums teds_checksums(struct ieee1451_bytes teds)
{
    size_t summed = teds.size - IEEE1451_TEDS_CHECKSUM_SIZE;

    return (struct teds_checksums){
        .stored = (uint16_t)(teds.data[summed] << 8 | teds.data[summed + 1]),
        .computed = ieee1451_teds_checksum(teds.data, summed),
    };
}

/* Where that TEDS is, or would go. */
static size_t position_of(const struct teds_set *set, uint8_t address, uint8_t channel)
{
    size_t low = 0;

    for (size_t high = set->count; low < high;) {
        size_t middle = (low + high) / 2;
        const struct teds_image *image = &set->images[middle];
        if (image->channel < channel || (image->channel == channel && image->address < address)) {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    return low;
}

const struct teds_image *teds_set_find(const struct teds_set *set, uint8_t address, uint8_t channel)
{
    size_t at = position_of(set, address, channel);

    if (at < set->count && set->images[at].address == address &&
        set->images[at].channel == channel) {
        return &set->images[at];
    }
    return NULL;
}

bool teds_set_channel(const struct teds_set *set, uint8_t number,
                      struct ieee1451_teds2_channel *channel)
{
    const struct teds_image *image = teds_set_find(set, IEEE1451_ADDRESS_TEDS, number);

    return number != IEEE1451_GLOBAL && image != NULL &&
           ieee1451_teds2_channel_decode(image->bytes, channel) == IEEE1451_OK;
}

bool calibration_may_change(uint8_t key)
{
    return key == IEEE1451_TEDS2_CALIBRATION_MODIFIABLE || key == IEEE1451_TEDS2_CALIBRATION_SELF ||
           key == IEEE1451_TEDS2_CALIBRATION_STIM_MODIFIABLE ||
           key == IEEE1451_TEDS2_CALIBRATION_STIM_SELF;
}

static enum ieee1451_teds2_kind kind_at(uint8_t address, uint8_t channel)
{
    enum ieee1451_teds2_kind kind = IEEE1451_TEDS2_END_USER;
    bool is_teds = ieee1451_teds2_kind_at(address, channel, &kind);

    assert(is_teds);
    (void)is_teds;
    return kind;
}

void teds_set_put(struct teds_set *set, uint8_t address, uint8_t channel,
                  struct ieee1451_bytes bytes)
{
    struct teds_image image = {
        .kind = kind_at(address, channel),
        .address = address,
        .channel = channel,
        .bytes = {copy_bytes(bytes.data, bytes.size), bytes.size},
    };
    size_t at = position_of(set, address, channel);

    if (teds_set_find(set, address, channel) != NULL) {
        free((void *)set->images[at].bytes.data);
    } else {
        set->images = reallocate(set->images, set->count + 1, sizeof image);
        memmove(&set->images[at + 1], &set->images[at], (set->count - at) * sizeof image);
        set->count++;
    }
    set->images[at] = image;
}

void teds_set_free(struct teds_set *set)
{
    for (size_t i = 0; i < set->count; i++) {
        free((void *)set->images[i].bytes.data);
    }
    free(set->images);
    *set = (struct teds_set){0};
}

void teds_name(uint8_t address, uint8_t channel, char name[TEDS_NAME_SIZE])
{
    enum ieee1451_teds2_kind kind = kind_at(address, channel);

    if (kind == IEEE1451_TEDS2_EXTENSION) {
        snprintf(name, TEDS_NAME_SIZE, "%s-%d", ieee1451_teds2_kind_name(kind),
                 address | IEEE1451_READ);
    } else {
        snprintf(name, TEDS_NAME_SIZE, "%s", ieee1451_teds2_kind_name(kind));
    }
}

bool teds_address_named(const char *name, uint8_t channel, uint8_t *address)
{
    for (unsigned candidate = 0; candidate < IEEE1451_READ; candidate++) {
        enum ieee1451_teds2_kind kind;
        char known[TEDS_NAME_SIZE];
        if (!ieee1451_teds2_kind_at((uint8_t)candidate, channel, &kind)) {
            continue;
        }
        teds_name((uint8_t)candidate, channel, known);
        if (strcmp(name, known) == 0) {
            *address = (uint8_t)candidate;
            return true;
        }
    }
    return false;
}

void teds_file_stem(uint8_t address, uint8_t channel, char stem[TEDS_NAME_SIZE])
{
    teds_name(address, channel, stem);
    if (channel != IEEE1451_GLOBAL) {
        size_t length = strlen(stem);
        snprintf(stem + length, TEDS_NAME_SIZE - length, "-%d", channel);
    }
}

/* Whether the whole of `stem`, which this cuts up, names a TEDS. */
static bool parse_whole_stem(char *stem, uint8_t *address, uint8_t *channel)
{
    char *dash = strrchr(stem, '-');
    char *end = NULL;

    if (teds_address_named(stem, IEEE1451_GLOBAL, address)) {
        *channel = IEEE1451_GLOBAL;
        return true;
    }
    if (dash == NULL || dash[1] < '1' || dash[1] > '9') {
        return false;
    }
    unsigned long number = strtoul(dash + 1, &end, 10);
    *dash = '\0';
    if (*end != '\0' || number > IEEE1451_MAX_CHANNELS ||
        !teds_address_named(stem, (uint8_t)number, address)) {
        return false;
    }
    *channel = (uint8_t)number;
    return true;
}

const char *teds_file_stem_parse(const char *name, uint8_t *address, uint8_t *channel)
{
    /* The longest first, as "meta-id" starts with "meta". */
    for (size_t length = strnlen(name, TEDS_NAME_SIZE - 1); length > 0; length--) {
        char stem[TEDS_NAME_SIZE] = "";
        memcpy(stem, name, length);
        if (!isalnum((unsigned char)name[length]) && parse_whole_stem(stem, address, channel)) {
            return name + length;
        }
    }
    return NULL;
}

static bool is_stale(const char *name, const void *set)
{
    uint8_t address;
    uint8_t channel;
    const char *suffix = teds_file_stem_parse(name, &address, &channel);

    return suffix != NULL && strcmp(suffix, SUFFIX) == 0 &&
           teds_set_find(set, address, channel) == NULL;
}

bool teds_set_save(const struct teds_set *set, const char *folder, struct failure *failure)
{
    struct file_batch batch = {0};

    for (size_t i = 0; i < set->count; i++) {
        char stem[TEDS_NAME_SIZE];
        struct buffer name = {0};
        teds_file_stem(set->images[i].address, set->images[i].channel, stem);
        buffer_printf(&name, "%s" SUFFIX, stem);
        file_batch_add(&batch, name.data, set->images[i].bytes);
        buffer_free(&name);
    }
    bool written = file_batch_write(&batch, folder, failure);
    file_batch_free(&batch);
    return written && folder_prune(folder, is_stale, set, failure);
}
