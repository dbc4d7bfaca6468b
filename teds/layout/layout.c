#include "teds/layout/layout.h"

#include "support/buffer.h"
#include "support/memory.h"

#include <lib1451/correction.h>

#include <stdlib.h>

static bool decode_meta(const struct teds_set *set, struct ieee1451_teds2_meta *meta,
                        struct failure *failure)
{
    const struct teds_image *image = teds_set_find(set, IEEE1451_ADDRESS_TEDS, IEEE1451_GLOBAL);

    if (image == NULL) {
        return fail(failure, "there is no Meta-TEDS");
    }
    enum ieee1451_error error = ieee1451_teds2_meta_decode(image->bytes, meta);
    return error == IEEE1451_OK || fail(failure, "Meta-TEDS: %s", ieee1451_error_text(error));
}

static bool decode_channel(const struct teds_set *set, unsigned number,
                           struct ieee1451_teds2_channel *channel, struct failure *failure)
{
    const struct teds_image *image = teds_set_find(set, IEEE1451_ADDRESS_TEDS, (uint8_t)number);

    if (image == NULL) {
        return fail(failure, "channel %u has no Channel TEDS", number);
    }
    enum ieee1451_error error = ieee1451_teds2_channel_decode(image->bytes, channel);
    if (error != IEEE1451_OK) {
        return fail(failure, "Channel TEDS %u: %s", number, ieee1451_error_text(error));
    }
    if (channel->type > IEEE1451_BUFFERED_SEQUENCE_SENSOR) {
        return fail(failure, "channel %u has the unknown type %u", number, channel->type);
    }
    if (channel->type != IEEE1451_EVENT_SENSOR && !ieee1451_data_is_valid(&channel->data)) {
        return fail(failure, "channel %u: its data model, length and bits do not fit together",
                    number);
    }
    return true;
}

static size_t reserve(struct stim_layout *layout, size_t size)
{
    layout->data_size += size;
    return layout->data_size - size;
}

static void place_data(struct stim_layout *layout)
{
    size_t count = layout->meta.channel_count;
    struct ieee1451_stim_channel *table = allocate(count, sizeof *table);

    for (size_t i = 0; i < count; i++) {
        table[i].type = layout->channels[i].type;
        if (table[i].type != IEEE1451_EVENT_SENSOR) {
            table[i].size = ieee1451_data_size(&layout->channels[i].data);
        }
        if (table[i].type != IEEE1451_ACTUATOR) {
            table[i].read_offset = reserve(layout, table[i].size);
        }
    }
    layout->config.read_size = layout->data_size;
    for (size_t i = 0; i < count; i++) {
        if (table[i].type == IEEE1451_ACTUATOR || table[i].type == IEEE1451_GENERAL_TRANSDUCER) {
            table[i].held_offset = reserve(layout, table[i].size);
        }
    }
    layout->config.write_size = layout->data_size - layout->config.read_size;
    for (size_t i = 0; i < count; i++) {
        if (table[i].type == IEEE1451_BUFFERED_SENSOR ||
            table[i].type == IEEE1451_BUFFERED_SEQUENCE_SENSOR) {
            table[i].held_offset = reserve(layout, table[i].size);
        }
    }
    layout->config.channels = table;
    layout->config.channel_count = layout->meta.channel_count;
}

/* An extension key is the top address in use in its block. */
static bool in_use(unsigned address, unsigned block, unsigned key)
{
    return address >= block && address < block + IEEE1451_ADDRESS_BLOCK && address <= key;
}

static size_t capacity_at(const struct stim_layout *layout, unsigned address, unsigned number)
{
    const struct ieee1451_teds2_keys *keys = &layout->meta.keys;
    bool calibration = false;

    if (number != IEEE1451_GLOBAL) {
        keys = &layout->channels[number - 1].keys;
        calibration = calibration_may_change(layout->channels[number - 1].calibration_key);
    }
    bool writable =
        (address == IEEE1451_ADDRESS_CALIBRATION_TEDS && calibration) ||
        (address == IEEE1451_ADDRESS_CALIBRATION_ID_TEDS && calibration) ||
        (address == IEEE1451_ADDRESS_END_USER_TEDS && keys->end_user != 0) ||
        in_use(address, IEEE1451_ADDRESS_CALIBRATION_EXTENSION, keys->calibration_extension) ||
        in_use(address, IEEE1451_ADDRESS_NONVOLATILE_DATA, keys->nonvolatile_data);
    return writable ? keys->writable_length : 0;
}

static void list_teds(const struct teds_set *set, struct stim_layout *layout)
{
    struct buffer table = {0};

    for (unsigned number = 0; number <= layout->meta.channel_count; number++) {
        for (unsigned address = IEEE1451_ADDRESS_TEDS; address < IEEE1451_READ; address++) {
            const struct teds_image *image = teds_set_find(set, (uint8_t)address, (uint8_t)number);
            struct ieee1451_stim_teds teds = {
                .address = (uint8_t)address,
                .channel = (uint8_t)number,
                .bytes = image != NULL ? image->bytes.data : NULL,
                .size = image != NULL ? image->bytes.size : 0,
                .capacity = capacity_at(layout, address, number),
            };

            if (teds.size > 0 || teds.capacity > 0) {
                buffer_add(&table, &teds, sizeof teds);
                layout->config.teds_count++;
            }
        }
    }
    layout->config.teds = (const void *)table.data;
}

bool stim_layout_make(const struct teds_set *set, struct stim_layout *layout,
                      struct failure *failure)
{
    *layout = (struct stim_layout){0};
    if (!decode_meta(set, &layout->meta, failure)) {
        return false;
    }
    layout->channels = allocate(layout->meta.channel_count, sizeof *layout->channels);
    for (unsigned number = 1; number <= layout->meta.channel_count; number++) {
        if (!decode_channel(set, number, &layout->channels[number - 1], failure)) {
            stim_layout_free(layout);
            return false;
        }
    }
    place_data(layout);
    list_teds(set, layout);
    return true;
}

void stim_layout_free(struct stim_layout *layout)
{
    free((void *)layout->config.channels);
    free((void *)layout->config.teds);
    free(layout->channels);
    *layout = (struct stim_layout){0};
}
