/* What a trigger does to each type of channel, and when it is acknowledged. */
#include "core.h"

static void copy(uint8_t *to, const uint8_t *from, size_t size)
{
    for (size_t i = 0; from != NULL && i < size; i++) {
        to[i] = from[i];
    }
}

static bool sample(const struct ieee1451_stim *stim, unsigned number, size_t offset)
{
    return stim->port->sample(stim->port->context, (uint8_t)number, stim->data + offset);
}

static void refill(struct ieee1451_stim *stim, unsigned number)
{
    const struct ieee1451_stim_channel *channel = stim_channel(stim, number);
    struct ieee1451_stim_registers *registers = &stim->registers[number];

    if (channel->type != IEEE1451_BUFFERED_SENSOR ||
        (registers->status & IEEE1451_STATUS_READY) != 0 ||
        (registers->flags & CHANNEL_CONVERTING) != 0) {
        return;
    }
    if (sample(stim, number, channel->held_offset)) {
        registers->status |= IEEE1451_STATUS_READY;
    } else {
        registers->flags |= CHANNEL_CONVERTING;
    }
}

/* The channel has done its part. A buffered one now offers the sample that it had in hand. */
static void finish(struct ieee1451_stim *stim, unsigned number)
{
    const struct ieee1451_stim_channel *channel = stim_channel(stim, number);

    if (type_is_buffered(channel->type)) {
        copy(stim->data + channel->read_offset, stim->data + channel->held_offset, channel->size);
        stim->registers[number].status &= (uint16_t)~IEEE1451_STATUS_READY;
        refill(stim, number);
    }
    lib1451_stim_latch(stim, number, IEEE1451_STATUS_TRIGGERED);
}

/* True if the channel needs no waiting for. */
static bool start(struct ieee1451_stim *stim, unsigned number)
{
    const struct ieee1451_stim_channel *channel = stim_channel(stim, number);
    const struct ieee1451_stim_port *port = stim->port;
    bool done = true;

    if (type_is_buffered(channel->type)) {
        refill(stim, number);
        return (stim->registers[number].status & IEEE1451_STATUS_READY) != 0;
    }
    if (channel->type == IEEE1451_EVENT_SENSOR || channel->type == IEEE1451_SEQUENCE_SENSOR) {
        return false;
    }
    if ((stim->registers[number].flags & CHANNEL_HELD) != 0) {
        done = port->apply(port->context, (uint8_t)number, stim->data + channel->held_offset);
    }
    if (channel->type != IEEE1451_ACTUATOR && !sample(stim, number, channel->read_offset)) {
        done = false;
    }
    return done;
}

static void acknowledge_if_done(struct ieee1451_stim *stim)
{
    if (stim->state == STIM_TRIGGERED && stim->waiting == 0) {
        stim->outputs &= (uint8_t)~IEEE1451_NACK;
    }
    lib1451_stim_drive_nint(stim);
}

static void fire(struct ieee1451_stim *stim)
{
    unsigned target = stim->triggered_channel;

    stim->state = STIM_TRIGGERED;
    stim->waiting = 0;
    for (unsigned n = stim_first(target); n <= stim_last(stim, target); n++) {
        if (target == IEEE1451_GLOBAL && (stim->registers[n].flags & CHANNEL_DISABLED) != 0) {
            continue;
        }
        if (start(stim, n)) {
            finish(stim, n);
        } else {
            stim->registers[n].flags |= CHANNEL_AWAITED;
            stim->waiting++;
        }
    }
    acknowledge_if_done(stim);
}

static void release(struct ieee1451_stim *stim)
{
    unsigned target = stim->triggered_channel;

    for (unsigned n = stim_first(target); n <= stim_last(stim, target); n++) {
        stim->registers[n].flags &= (uint8_t)~CHANNEL_AWAITED;
    }
    stim->state = STIM_IDLE;
    stim->outputs |= IEEE1451_NACK;
}

void ieee1451_stim_trigger(struct ieee1451_stim *stim, bool asserted)
{
    if (asserted && stim->state == STIM_IDLE) {
        fire(stim);
    } else if (!asserted && stim->state == STIM_TRIGGERED) {
        release(stim);
    }
}

/* Keeps the news if anyone wants it, and notes what is lost. True if a trigger awaited it. */
static bool accept_news(struct ieee1451_stim *stim, unsigned number, const uint8_t *data)
{
    const struct ieee1451_stim_channel *channel = stim_channel(stim, number);
    struct ieee1451_stim_registers *registers = &stim->registers[number];

    if (channel->type == IEEE1451_BUFFERED_SEQUENCE_SENSOR ||
        (registers->flags & CHANNEL_CONVERTING) != 0) {
        if ((registers->status & IEEE1451_STATUS_READY) != 0) {
            lib1451_stim_latch(stim, number, IEEE1451_STATUS_MISSED);
        }
        copy(stim->data + channel->held_offset, data, channel->size);
        registers->flags &= (uint8_t)~CHANNEL_CONVERTING;
        registers->status |= IEEE1451_STATUS_READY;
        return (registers->flags & CHANNEL_AWAITED) != 0;
    }
    if ((registers->flags & CHANNEL_AWAITED) == 0) {
        if (channel->type == IEEE1451_EVENT_SENSOR || channel->type == IEEE1451_SEQUENCE_SENSOR) {
            lib1451_stim_latch(stim, number, IEEE1451_STATUS_MISSED);
        }
        return false;
    }
    if (channel->type != IEEE1451_ACTUATOR) {
        copy(stim->data + channel->read_offset, data, channel->size);
    }
    return true;
}

void ieee1451_stim_complete(struct ieee1451_stim *stim, uint8_t channel, const uint8_t *data)
{
    if (channel == IEEE1451_GLOBAL || channel > stim->config->channel_count ||
        (stim->registers[channel].flags & CHANNEL_DISABLED) != 0) {
        return;
    }
    if (accept_news(stim, channel, data)) {
        stim->registers[channel].flags &= (uint8_t)~CHANNEL_AWAITED;
        stim->waiting--;
        finish(stim, channel);
    }
    acknowledge_if_done(stim);
}
