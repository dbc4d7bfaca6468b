/* A frame, byte by byte: function, channel, data. */
#include "core.h"

static void mark_held(struct ieee1451_stim *stim, bool held)
{
    for (unsigned n = stim_first(stim->channel); n <= stim_last(stim, stim->channel); n++) {
        if (type_is_written(stim_channel(stim, n)->type)) {
            stim->registers[n].flags = held ? CHANNEL_HELD : 0;
        }
    }
}

static enum stim_state open_data_read(struct ieee1451_stim *stim)
{
    if (stim->channel == IEEE1451_GLOBAL) {
        stim->start = 0;
        stim->size = stim->config->read_size;
        return STIM_DATA;
    }
    const struct ieee1451_stim_channel *channel = stim_channel(stim, stim->channel);

    stim->size = channel->size;
    if (channel->type != IEEE1451_ACTUATOR) {
        stim->start = channel->read_offset;
        return STIM_DATA;
    }
    stim->start = channel->held_offset;
    return (stim->registers[stim->channel].flags & CHANNEL_HELD) != 0 ? STIM_DATA : STIM_ZEROS;
}

/* The bytes go straight to their place, where no trigger uses them until the frame ends well. */
static enum stim_state open_data_write(struct ieee1451_stim *stim)
{
    mark_held(stim, false);
    if (stim->channel == IEEE1451_GLOBAL) {
        stim->start = stim->config->read_size;
        stim->size = stim->config->write_size;
        return STIM_DATA;
    }
    const struct ieee1451_stim_channel *channel = stim_channel(stim, stim->channel);

    stim->start = channel->held_offset;
    stim->size = channel->size;
    return type_is_written(channel->type) ? STIM_DATA : STIM_INVALID;
}

static enum stim_state open_address(struct ieee1451_stim *stim)
{
    const struct ieee1451_stim_port *port = stim->port;
    uint8_t address = stim_address(stim);
    enum stim_state state;

    if (stim->channel > stim->config->channel_count) {
        return STIM_INVALID;
    }
    if (address == IEEE1451_ADDRESS_DATA) {
        return stim_reading(stim) ? open_data_read(stim) : open_data_write(stim);
    }
    if (address <= IEEE1451_ADDRESS_AUXILIARY_MASK) {
        return lib1451_stim_register_open(stim);
    }
    state = lib1451_stim_teds_open(stim);
    if (state != STIM_INVALID) {
        return state;
    }
    if (port->vendor != NULL && port->vendor->open(port->context, stim->function, stim->channel)) {
        return STIM_VENDOR;
    }
    return stim_reading(stim) && lib1451_stim_teds_address(address) ? STIM_ZEROS : STIM_INVALID;
}

static uint8_t byte_to_send(const struct ieee1451_stim *stim)
{
    if (stim->state == STIM_VENDOR) {
        return stim->port->vendor->read(stim->port->context, stim->offset);
    }
    if (stim->state < STIM_DATA || stim->offset >= stim->size) {
        return 0;
    }
    if (stim->state == STIM_DATA) {
        return stim->data[stim->start + stim->offset];
    }
    if (stim->state == STIM_REGISTER) {
        return (uint8_t)(stim->offset + 1 < stim->size ? stim->word >> 8 : stim->word);
    }
    return lib1451_stim_teds_read(stim);
}

/* False if the byte spoils the frame. */
static bool take_byte(struct ieee1451_stim *stim, uint8_t byte)
{
    if (stim->state == STIM_VENDOR) {
        stim->port->vendor->write(stim->port->context, stim->offset, byte);
        return true;
    }
    if (stim->state < STIM_DATA || stim->offset >= stim->size) {
        return false;
    }
    if (stim->state == STIM_DATA) {
        stim->data[stim->start + stim->offset] = byte;
        return true;
    }
    stim->word = stim->word << 8 | byte;
    return stim->state == STIM_REGISTER || lib1451_stim_teds_write(stim, byte);
}

/* False for an invalid command. */
static bool close_address(struct ieee1451_stim *stim, bool whole)
{
    if (stim->state == STIM_VENDOR) {
        return stim->port->vendor->close(stim->port->context, stim->offset, whole);
    }
    if (stim->state < STIM_DATA) {
        return stim->state != STIM_INVALID;
    }
    if (!whole && !stim_reading(stim)) {
        return false;
    }
    if (stim->state == STIM_REGISTER) {
        return lib1451_stim_register_close(stim);
    }
    if (stim_reading(stim)) {
        return true;
    }
    if (stim->state == STIM_STORED_TEDS) {
        return lib1451_stim_teds_close(stim);
    }
    if (stim->offset != stim->size) {
        return false;
    }
    mark_held(stim, true);
    return true;
}

void ieee1451_stim_begin(struct ieee1451_stim *stim)
{
    ieee1451_stim_trigger(stim, false);
    /* A frame whose end was missed is dropped. */
    ieee1451_stim_end(stim, false);
    stim->state = STIM_FUNCTION;
    stim->offset = 0;
    stim->outputs &= (uint8_t)~IEEE1451_NACK;
}

uint8_t ieee1451_stim_byte(struct ieee1451_stim *stim, uint8_t received)
{
    if (stim->state < STIM_FUNCTION) {
        return 0;
    }
    stim->outputs ^= IEEE1451_NACK;
    if (stim->state == STIM_FUNCTION) {
        stim->function = received;
        stim->state = STIM_CHANNEL;
        return 0;
    }
    if (stim->state == STIM_CHANNEL) {
        stim->channel = received;
        stim->state = (uint8_t)open_address(stim);
    } else {
        if (!stim_reading(stim) && !take_byte(stim, received)) {
            stim->state = STIM_INVALID;
        }
        if (stim->offset < SIZE_MAX) {
            stim->offset++;
        }
    }
    return stim_reading(stim) ? byte_to_send(stim) : 0;
}

void ieee1451_stim_end(struct ieee1451_stim *stim, bool whole)
{
    if (stim->state < STIM_FUNCTION) {
        return;
    }
    if (!close_address(stim, whole)) {
        lib1451_stim_latch(stim, IEEE1451_GLOBAL, IEEE1451_STATUS_INVALID_COMMAND);
        lib1451_stim_drive_nint(stim);
    } else if (stim->state == STIM_REGISTER) {
        lib1451_stim_drive_nint(stim);
    }
    stim->state = STIM_IDLE;
    stim->outputs |= IEEE1451_NACK;
}
