/* Reads a STIM's TEDS, and replaces its writable ones. */
#include "private.h"

#include "../teds/codec.h"
#include "../teds/length_limit.h"

#include <string.h>

/* A TEDS longer than this has its start read first, to see whether its length can be true. */
#define HEAD_SIZE 128

struct discovery {
    struct ieee1451_driver *driver;
    struct ieee1451_memory *memory;
    const struct ieee1451_driver_teds **end; /* of the driver's list */
    uint8_t ignored[IEEE1451_READ / 8];      /* a bit for each address that got no answer */
};

static uint32_t big_endian(const uint8_t *bytes, size_t size)
{
    struct lib1451_reader reader = {{bytes, size}, false};

    return lib1451_read_number(&reader, size);
}

static enum ieee1451_teds2_kind kind_of(const struct ieee1451_driver_teds *teds)
{
    enum ieee1451_teds2_kind kind = IEEE1451_TEDS2_EXTENSION;

    ieee1451_teds2_kind_at(teds->address, teds->channel, &kind);
    return kind;
}

static void judge(struct ieee1451_driver_teds *teds)
{
    struct ieee1451_bytes bytes = teds->bytes;

    teds->error = ieee1451_teds2_check(kind_of(teds), bytes);
    if (bytes.size >= IEEE1451_TEDS_LENGTH_SIZE + IEEE1451_TEDS_CHECKSUM_SIZE) {
        size_t summed = bytes.size - IEEE1451_TEDS_CHECKSUM_SIZE;
        uint32_t stored = big_endian(bytes.data + summed, IEEE1451_TEDS_CHECKSUM_SIZE);
        uint32_t computed = ieee1451_teds_checksum(bytes.data, summed);
        if (stored != computed) {
            teds->error = IEEE1451_ERROR_CHECKSUM;
            teds->found = stored;
            teds->expected = computed;
        }
    }
}

/* Sets teds->found to the length, and teds->expected to the most that it can be. */
static enum ieee1451_error read_length(struct ieee1451_driver *driver,
                                       struct ieee1451_driver_teds *teds, uint32_t room)
{
    uint8_t head[HEAD_SIZE];
    enum ieee1451_error error =
        ieee1451_driver_get(driver, teds->address, teds->channel, head, IEEE1451_TEDS_LENGTH_SIZE);

    if (error != IEEE1451_OK) {
        return error;
    }
    teds->found = big_endian(head, IEEE1451_TEDS_LENGTH_SIZE);
    teds->expected = IEEE1451_TEDS_MAX_SIZE - IEEE1451_TEDS_LENGTH_SIZE;
    if (teds->found <= HEAD_SIZE || teds->found > teds->expected) {
        return IEEE1451_OK;
    }
    error = ieee1451_driver_get(driver, teds->address, teds->channel, head, sizeof head);
    if (error == IEEE1451_OK) {
        teds->expected =
            lib1451_teds2_length_limit(kind_of(teds), (struct ieee1451_bytes){head, sizeof head});
        if (room > 0 && room < teds->expected) {
            teds->expected = room;
        }
    }
    return error;
}

/* Fails only if the link or the memory does. What is wrong with the TEDS is in teds->error. */
static enum ieee1451_error read_teds(struct discovery *discovery, struct ieee1451_driver_teds *teds,
                                     uint32_t room)
{
    enum ieee1451_error error = read_length(discovery->driver, teds, room);

    if (error != IEEE1451_OK) {
        return error;
    }
    if (teds->found == 0 || teds->found > teds->expected) {
        teds->error = teds->found == 0 ? IEEE1451_ERROR_NOT_FOUND : IEEE1451_ERROR_LENGTH;
        return IEEE1451_OK;
    }
    uint32_t size = teds->found + IEEE1451_TEDS_LENGTH_SIZE;
    uint8_t *bytes = NULL;
    if ((size_t)size == size) {
        bytes = discovery->memory->take(discovery->memory, (size_t)size);
    }
    if (bytes == NULL) {
        return lib1451_refuse(discovery->driver, IEEE1451_ERROR_NO_SPACE, "for the STIM's TEDS");
    }
    teds->bytes = (struct ieee1451_bytes){bytes, (size_t)size};
    error = ieee1451_driver_get(discovery->driver, teds->address, teds->channel, bytes,
                                teds->bytes.size);
    judge(teds);
    return error;
}

enum presence {
    OPTIONAL,
    EXPECTED, /* its absence is a flaw worth keeping */
    ESSENTIAL /* nothing works without it */
};

struct wish {
    uint8_t address;
    uint8_t channel;
    enum presence presence;
    uint32_t room; /* for a writable TEDS; else 0 */
};

/*
 * What a STIM does at an address that it lacks is not known. Besides a length of 0, these count as
 * absence: DOUT resting high, and no acknowledge of the address, which is then not tried again.
 */
static enum ieee1451_error read_optional(struct discovery *discovery,
                                         struct ieee1451_driver_teds *teds, uint32_t room)
{
    const struct ieee1451_link_fault *fault = &discovery->driver->fault.link;
    uint8_t *ignored = &discovery->ignored[teds->address / 8];
    uint8_t bit = (uint8_t)(1U << teds->address % 8);
    enum ieee1451_error error = (*ignored & bit) ? IEEE1451_OK : read_teds(discovery, teds, room);

    if (error == IEEE1451_ERROR_TIMEOUT && fault->phase == IEEE1451_PHASE_BYTE &&
        fault->byte <= IEEE1451_FRAME_HEAD && teds->found == 0) {
        *ignored |= bit;
        error = IEEE1451_OK;
    }
    if ((*ignored & bit) || teds->found == UINT32_MAX) {
        teds->error = IEEE1451_ERROR_NOT_FOUND;
    }
    return error;
}

/* Reads a TEDS and lists it. *listed, if asked for, is NULL for one that is rightly absent. */
static enum ieee1451_error fetch(struct discovery *discovery, struct wish wish,
                                 struct ieee1451_driver_teds **listed)
{
    struct ieee1451_driver_teds teds = {
        .address = wish.address,
        .channel = wish.channel,
        .writable = wish.room > 0,
    };
    enum ieee1451_error error = wish.presence == OPTIONAL
                                    ? read_optional(discovery, &teds, wish.room)
                                    : read_teds(discovery, &teds, wish.room);

    if (error != IEEE1451_OK) {
        return error;
    }
    if (wish.presence == ESSENTIAL && teds.error != IEEE1451_OK) {
        return lib1451_blame_teds(discovery->driver, &teds);
    }
    if (wish.presence == OPTIONAL && teds.error == IEEE1451_ERROR_NOT_FOUND) {
        if (!teds.writable) {
            return IEEE1451_OK;
        }
        teds.error = IEEE1451_OK;
    }
    struct ieee1451_driver_teds *kept = discovery->memory->take(discovery->memory, sizeof *kept);
    if (kept == NULL) {
        return lib1451_refuse(discovery->driver, IEEE1451_ERROR_NO_SPACE, "for the STIM's TEDS");
    }
    *kept = teds;
    *discovery->end = kept;
    discovery->end = &kept->next;
    if (listed != NULL) {
        *listed = kept;
    }
    return IEEE1451_OK;
}

static bool calibration_is_writable(uint8_t key)
{
    return key == IEEE1451_TEDS2_CALIBRATION_MODIFIABLE || key == IEEE1451_TEDS2_CALIBRATION_SELF ||
           key == IEEE1451_TEDS2_CALIBRATION_STIM_MODIFIABLE ||
           key == IEEE1451_TEDS2_CALIBRATION_STIM_SELF;
}

/* The room for a TEDS that may be written, or 0. */
static uint32_t writable_room(const struct ieee1451_driver *driver, uint8_t address, uint8_t number)
{
    const struct ieee1451_channel *channel = ieee1451_driver_channel(driver, number);
    const struct ieee1451_teds2_keys *keys = channel ? &channel->teds.keys : &driver->meta.keys;

    if (number != IEEE1451_GLOBAL && channel == NULL) {
        return 0;
    }
    if (address == IEEE1451_ADDRESS_END_USER_TEDS) {
        return keys->end_user != 0 ? keys->writable_length : 0;
    }
    bool calibration = address == IEEE1451_ADDRESS_CALIBRATION_TEDS ||
                       address == IEEE1451_ADDRESS_CALIBRATION_ID_TEDS;
    if (calibration && channel != NULL && calibration_is_writable(channel->teds.calibration_key)) {
        return keys->writable_length;
    }
    return 0;
}

static struct wish optional(const struct discovery *discovery, uint8_t address, uint8_t channel)
{
    return (struct wish){address, channel, OPTIONAL,
                         writable_room(discovery->driver, address, channel)};
}

/* The key gives the top address in use. */
static enum ieee1451_error fetch_extensions(struct discovery *discovery, uint8_t key,
                                            uint8_t channel)
{
    const uint8_t first = IEEE1451_ADDRESS_EXTENSION_TEDS;
    uint8_t last = key & (IEEE1451_READ - 1);
    enum ieee1451_error error = IEEE1451_OK;

    if (last >= first + IEEE1451_ADDRESS_BLOCK) {
        return IEEE1451_OK;
    }
    for (uint8_t address = first; address <= last && error == IEEE1451_OK; address++) {
        error = fetch(discovery, optional(discovery, address, channel), NULL);
    }
    return error;
}

/* The TEDS that both the STIM and a channel may have. */
static enum ieee1451_error fetch_extras(struct discovery *discovery, uint8_t channel,
                                        const struct ieee1451_teds2_keys *keys,
                                        struct ieee1451_teds2_identity *identity)
{
    struct ieee1451_driver_teds *teds = NULL;
    enum ieee1451_error error =
        fetch(discovery, optional(discovery, IEEE1451_ADDRESS_ID_TEDS, channel), &teds);

    if (teds != NULL && teds->error == IEEE1451_OK) {
        ieee1451_teds2_identity_decode(kind_of(teds), teds->bytes, 0, identity);
    }
    if (error == IEEE1451_OK) {
        error = fetch_extensions(discovery, keys->teds_extension, channel);
    }
    if (error == IEEE1451_OK && keys->end_user != 0) {
        error =
            fetch(discovery, optional(discovery, IEEE1451_ADDRESS_END_USER_TEDS, channel), NULL);
    }
    return error;
}

static enum ieee1451_error fetch_calibration(struct discovery *discovery,
                                             struct ieee1451_channel *channel)
{
    uint8_t key = channel->teds.calibration_key;
    struct wish wish = optional(discovery, IEEE1451_ADDRESS_CALIBRATION_TEDS, channel->number);
    struct ieee1451_driver_teds *teds = NULL;

    if (key == IEEE1451_TEDS2_CALIBRATION_NONE || key == IEEE1451_TEDS2_CALIBRATION_CUSTOM) {
        return IEEE1451_OK;
    }
    channel->corrected = key < IEEE1451_TEDS2_CALIBRATION_CUSTOM && channel->value_count > 0;
    wish.presence = channel->corrected ? EXPECTED : OPTIONAL;
    enum ieee1451_error error = fetch(discovery, wish, &teds);
    if (error != IEEE1451_OK) {
        return error;
    }
    if (teds != NULL && teds->error == IEEE1451_OK && teds->bytes.size > 0) {
        ieee1451_teds2_calibration_decode(teds->bytes, &channel->calibration);
    } else if (channel->corrected) {
        channel->flaw = teds;
    }
    wish = optional(discovery, IEEE1451_ADDRESS_CALIBRATION_ID_TEDS, channel->number);
    return fetch(discovery, wish, NULL);
}

/*
 * Sound bytes can still describe a channel whose data this driver would misread or, where size_t
 * has 16 bits, could not count.
 */
static bool is_usable(const struct ieee1451_teds2_channel *teds)
{
    return teds->type <= IEEE1451_BUFFERED_SEQUENCE_SENSOR &&
           teds->calibration_key <= IEEE1451_TEDS2_CALIBRATION_STIM_SELF &&
           teds->calibration_key != IEEE1451_TEDS2_CALIBRATION_CUSTOM &&
           (teds->type == IEEE1451_EVENT_SENSOR ||
            (ieee1451_data_is_valid(&teds->data) && ieee1451_data_size(&teds->data) < SIZE_MAX));
}

static enum ieee1451_error discover_channel(struct discovery *discovery,
                                            struct ieee1451_channel *channel)
{
    struct wish wish = {IEEE1451_ADDRESS_TEDS, channel->number, ESSENTIAL, 0};
    struct ieee1451_driver_teds *teds = NULL;
    enum ieee1451_error error = fetch(discovery, wish, &teds);

    if (error != IEEE1451_OK || teds == NULL) {
        return error;
    }
    ieee1451_teds2_channel_decode(teds->bytes, &channel->teds);
    if (!is_usable(&channel->teds)) {
        teds->error = IEEE1451_ERROR_UNSUPPORTED;
        channel->flaw = teds;
    } else if (channel->teds.type != IEEE1451_EVENT_SENSOR) {
        channel->value_count = (size_t)channel->teds.data.repetitions + 1;
    }
    error = fetch_calibration(discovery, channel);
    if (error != IEEE1451_OK) {
        return error;
    }
    return fetch_extras(discovery, channel->number, &channel->teds.keys, &channel->identity);
}

static void adopt_timing(const struct ieee1451_driver *driver)
{
    struct ieee1451_link *link = driver->link;

    if (driver->meta.max_data_rate > IEEE1451_SLOW_BIT_RATE) {
        link->bit_rate = driver->meta.max_data_rate;
    }
    link->handshake_ns = lib1451_deadline(driver, driver->meta.handshake);
    link->end_of_frame_ns = lib1451_nanoseconds(driver->meta.end_of_frame);
}

enum ieee1451_error lib1451_discover(struct ieee1451_driver *driver, struct ieee1451_memory *memory)
{
    struct discovery discovery = {.driver = driver, .memory = memory, .end = &driver->teds};
    struct wish wish = {IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL, ESSENTIAL, 0};
    struct ieee1451_driver_teds *teds = NULL;
    enum ieee1451_error error = fetch(&discovery, wish, &teds);

    if (error != IEEE1451_OK || teds == NULL) {
        return error;
    }
    ieee1451_teds2_meta_decode(teds->bytes, &driver->meta);
    if (driver->meta.channel_count == 0) {
        return lib1451_refuse(driver, IEEE1451_ERROR_MALFORMED, "the Meta-TEDS has no channels");
    }
    adopt_timing(driver);

    size_t count = driver->meta.channel_count;
    driver->channels = memory->take(memory, count * sizeof *driver->channels);
    if (driver->channels == NULL) {
        return lib1451_refuse(driver, IEEE1451_ERROR_NO_SPACE, "for the STIM's channels");
    }
    error = fetch_extras(&discovery, IEEE1451_GLOBAL, &driver->meta.keys, &driver->identity);
    for (size_t i = 0; i < count && error == IEEE1451_OK; i++) {
        driver->channels[i].number = (uint8_t)(i + 1);
        error = discover_channel(&discovery, &driver->channels[i]);
    }
    return error;
}

enum ieee1451_error ieee1451_driver_write_teds(struct ieee1451_driver *driver, uint8_t address,
                                               uint8_t channel, struct ieee1451_bytes teds,
                                               uint8_t *scratch)
{
    struct ieee1451_driver_teds offered = {.bytes = teds, .address = address, .channel = channel};
    uint32_t room = writable_room(driver, address, channel);

    judge(&offered);
    if (room == 0) {
        offered.error = IEEE1451_ERROR_READ_ONLY;
    } else if (offered.error == IEEE1451_OK && teds.size > room) {
        offered.error = IEEE1451_ERROR_NO_SPACE;
        offered.found = (uint32_t)teds.size;
        offered.expected = room;
    }
    if (offered.error != IEEE1451_OK) {
        return lib1451_blame_teds(driver, &offered);
    }

    enum ieee1451_error error = ieee1451_driver_put(driver, address, channel, teds.data, teds.size);
    if (error != IEEE1451_OK) {
        return error;
    }
    error = ieee1451_driver_get(driver, address, channel, scratch, teds.size);
    if (error == IEEE1451_OK && memcmp(scratch, teds.data, teds.size) != 0) {
        offered.error = IEEE1451_ERROR_VERIFY;
        error = lib1451_blame_teds(driver, &offered);
    }
    driver->fault.uncertain = error != IEEE1451_OK;
    return error;
}
