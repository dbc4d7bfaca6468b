#include "teds/formats/vhdl.h"

#include "support/memory.h"
#include "teds/formats/identifiers.h"
#include "teds/layout/layout.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* stim_core.vhd checks it. */
#define CONFIG_VERSION 1

/* The core checks a written TEDS's length in 16 bits. */
#define LARGEST_WRITABLE 65535U
#define LARGEST_MEMORY (1U << 20)

#define BYTES_PER_LINE 12

static const char *const lacking_types[] = {
    [IEEE1451_EVENT_SENSOR] = "an event sequence sensor",
    [IEEE1451_SEQUENCE_SENSOR] = "a data sequence sensor",
    [IEEE1451_GENERAL_TRANSDUCER] = "a general transducer",
    [IEEE1451_BUFFERED_SENSOR] = "a buffered sensor",
    [IEEE1451_BUFFERED_SEQUENCE_SENSOR] = "a buffered data sequence sensor",
};

static size_t larger(size_t a, size_t b)
{
    return a > b ? a : b;
}

static unsigned bits_for(size_t greatest)
{
    unsigned bits = 1;

    while (greatest >> bits != 0) {
        bits++;
    }
    return bits;
}

/* A writable TEDS has a second bank, which takes a write until it has proved good. */
static size_t room_for(const struct ieee1451_stim_teds *teds)
{
    return larger(teds->size, teds->capacity) + teds->capacity;
}

/* The channels' data comes first, then each TEDS. */
static size_t memory_size(const struct stim_layout *layout)
{
    size_t size = layout->data_size;

    for (size_t i = 0; i < layout->config.teds_count; i++) {
        size += room_for(&layout->config.teds[i]);
    }
    return size;
}

static bool core_suffices(const struct stim_layout *layout, struct failure *failure)
{
    const struct ieee1451_stim_config *config = &layout->config;

    if (config->channel_count == 0) {
        return fail(failure, "the VHDL core needs at least one channel");
    }
    for (unsigned i = 0; i < config->channel_count; i++) {
        const char *lacking = lacking_types[config->channels[i].type];

        if (lacking != NULL) {
            return fail(failure, "channel %u is %s; the VHDL core has only sensors and actuators",
                        i + 1, lacking);
        }
    }
    for (size_t i = 0; i < config->teds_count; i++) {
        if (config->teds[i].capacity > LARGEST_WRITABLE) {
            return fail(failure, "channel %u has a writable-length of %zu; the VHDL core takes %u",
                        config->teds[i].channel, config->teds[i].capacity, LARGEST_WRITABLE);
        }
    }
    return memory_size(layout) <= LARGEST_MEMORY ||
           fail(failure, "the TEDS and data need %zu bytes of memory; the VHDL core takes %u",
                memory_size(layout), LARGEST_MEMORY);
}

static void add_names(struct buffer *out, const struct teds_set *set, unsigned count)
{
    struct channel_identifier *names = channel_identifiers(set, count);

    for (unsigned i = 0; i < count; i++) {
        if (names[i].shared) {
            buffer_printf(out, "  -- Channel %u is not the only CH_%s.\n", i + 1, names[i].text);
        } else if (names[i].text[0] != '\0') {
            buffer_printf(out, "  constant CH_%s : positive := %u;\n", names[i].text, i + 1);
        }
    }
    free(names);
}

static void add_sizes(struct buffer *out, const struct stim_layout *layout)
{
    const struct ieee1451_stim_config *config = &layout->config;
    size_t data = 1;
    size_t frame = larger(config->read_size, config->write_size);

    for (size_t i = 0; i < config->channel_count; i++) {
        data = larger(data, config->channels[i].size);
    }
    for (size_t i = 0; i < config->teds_count; i++) {
        frame = larger(frame, larger(config->teds[i].size, config->teds[i].capacity));
    }
    buffer_printf(out,
                  "\n  constant LARGEST_DATA : positive := %zu; -- bytes of one channel\n"
                  "  constant OFFSET_BITS  : positive := %u;\n"
                  "  constant MEMORY_BITS  : positive := %u;\n",
                  data, bits_for(frame), bits_for(memory_size(layout) - 1));
}

static void add_time(struct buffer *out, const char *name, float seconds)
{
    double nanoseconds = fmin(fmax((double)seconds * 1e9, 0), INT32_MAX);

    buffer_printf(out, "  constant %-23s : natural := %.0f;\n", name, nanoseconds);
}

static void add_times(struct buffer *out, const struct stim_layout *layout)
{
    float update = 0;

    for (size_t i = 0; i < layout->config.channel_count; i++) {
        float own = layout->channels[i].update;

        if (own > 0 && (update <= 0 || own < update)) {
            update = own;
        }
    }
    buffer_add_text(out, "\n  -- What the TEDS promise; 0 where they are silent.\n");
    add_time(out, "TEDS_HOLD_OFF_NS", layout->meta.teds_hold_off);
    add_time(out, "OPERATIONAL_HOLD_OFF_NS", layout->meta.operational_hold_off);
    add_time(out, "HANDSHAKE_NS", layout->meta.handshake);
    add_time(out, "COMMAND_RESPONSE_NS", layout->meta.command_response);
    add_time(out, "SHORTEST_UPDATE_NS", update);
}

static void add_channels(struct buffer *out, const struct ieee1451_stim_config *config)
{
    buffer_printf(out,
                  "\n  constant CHANNELS : channel_table_t(0 to CHANNEL_COUNT) := (\n"
                  "    0 => (kind => whole_stim, first => 0, size => %zu)",
                  config->read_size);
    for (size_t i = 0; i < config->channel_count; i++) {
        const struct ieee1451_stim_channel *channel = &config->channels[i];
        bool sensor = channel->type == IEEE1451_SENSOR;

        buffer_printf(out, ",\n    %zu => (kind => %s, first => %zu, size => %zu)", i + 1,
                      sensor ? "sensor" : "actuator",
                      sensor ? channel->read_offset : channel->held_offset, channel->size);
    }
    buffer_printf(out,
                  ");\n  constant ACTUATOR_DATA : channel_info_t := "
                  "(kind => whole_stim, first => %zu, size => %zu);\n",
                  config->read_size, config->write_size);
}

static void add_teds(struct buffer *out, const struct stim_layout *layout)
{
    size_t size = memory_size(layout);
    uint8_t *image = allocate(size, 1);
    size_t first = layout->data_size;

    buffer_printf(out, "\n  constant TEDS_TABLE : teds_table_t(0 to %zu) := (",
                  layout->config.teds_count - 1);
    for (size_t i = 0; i < layout->config.teds_count; i++) {
        const struct ieee1451_stim_teds *teds = &layout->config.teds[i];

        buffer_printf(out,
                      "%s\n    (address => %u, channel => %u, first => %zu, size => %zu, "
                      "capacity => %zu)",
                      i > 0 ? "," : "", teds->address, teds->channel, first, teds->size,
                      teds->capacity);
        if (teds->size > 0) {
            memcpy(image + first, teds->bytes, teds->size);
        }
        first += room_for(teds);
    }
    buffer_printf(out, ");\n\n  constant MEMORY_IMAGE : bytes_t(0 to %zu) := (", size - 1);
    for (size_t i = 0; i < size; i++) {
        buffer_printf(out, "%s%sx\"%02X\"", i > 0 ? "," : "",
                      i % BYTES_PER_LINE == 0 ? "\n    " : " ", image[i]);
    }
    buffer_add_text(out, ");\n");
    free(image);
}

static void add_package(struct buffer *out, const struct teds_set *set,
                        const struct stim_layout *layout)
{
    buffer_printf(out,
                  "-- Made by teds build --format vhdl. Edit the description, not this file.\n"
                  "library ieee;\n"
                  "use ieee.std_logic_1164.all;\n"
                  "use work.stim_types.all;\n\n"
                  "package stim_config is\n"
                  "  constant CONFIG_VERSION : positive := %d;\n"
                  "  constant CHANNEL_COUNT  : positive := %u;\n\n",
                  CONFIG_VERSION, layout->config.channel_count);
    add_names(out, set, layout->config.channel_count);
    add_sizes(out, layout);
    add_times(out, layout);
    add_channels(out, &layout->config);
    add_teds(out, layout);
    buffer_add_text(out, "end package;\n");
}

bool vhdl_save(const struct teds_set *set, const char *folder, struct failure *failure)
{
    struct stim_layout layout;
    struct buffer text = {0};
    struct file_batch batch = {0};

    if (!stim_layout_make(set, &layout, failure)) {
        return false;
    }
    bool ok = core_suffices(&layout, failure);
    if (ok) {
        add_package(&text, set, &layout);
        file_batch_add(&batch, "stim_config.vhd", buffer_bytes(&text));
        ok = file_batch_write(&batch, folder, failure);
    }
    file_batch_free(&batch);
    buffer_free(&text);
    stim_layout_free(&layout);
    return ok;
}
