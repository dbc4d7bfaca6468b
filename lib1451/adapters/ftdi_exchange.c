/* One round trip to an FTDI chip: its deadlines, what its replies say, and the way out of a stall.
 */
#include "mpsse.h"

#include <ftdi.h>
#include <stdio.h>
#include <string.h>

/* Every exchange ends with a look at the pins, which proves that the chip has run it all. */
static const uint8_t ending[] = {OP_GET_PINS, OP_SEND_NOW};

/* Samples reach their user, and a request to stop is heard, about this soon. */
#define LONGEST_EXCHANGE_NS (50 * MILLISECOND_NS)

/* Added to every deadline, for the reply's way to the host. */
#define TRANSIT_NS (10 * MILLISECOND_NS)

static uint64_t later(uint64_t first_ns, uint64_t second_ns)
{
    return first_ns > second_ns ? first_ns : second_ns;
}

static uint64_t sooner(uint64_t first_ns, uint64_t second_ns)
{
    return first_ns < second_ns ? first_ns : second_ns;
}

static uint64_t after(uint64_t at_ns, uint64_t length_ns)
{
    return at_ns + sooner(length_ns, UINT64_MAX - at_ns);
}

static enum ieee1451_error explain(struct adapter *adapter, enum ieee1451_error error,
                                   const char *detail)
{
    snprintf(adapter->detail, sizeof adapter->detail, "%s", detail);
    return error;
}

static enum ieee1451_error hang_up(struct adapter *adapter)
{
    lib1451_ftdi_disconnect(adapter);
    return explain(adapter, IEEE1451_ERROR_ABSENT,
                   "the FTDI adapter was unplugged, or has stopped answering");
}

static enum ieee1451_error see_pins(struct adapter *adapter, uint8_t pins)
{
    bool high = (pins & IEEE1451_NSDET) != 0;

    adapter->seen = pins;
    if (!high && adapter->nsdet == IEEE1451_FTDI_NSDET_AUTO) {
        adapter->nsdet = IEEE1451_FTDI_NSDET_WIRED;
    }
    return high && adapter->nsdet == IEEE1451_FTDI_NSDET_WIRED ? IEEE1451_ERROR_ABSENT
                                                               : IEEE1451_OK;
}

/* Reads the pins over the control endpoint, which a stalled engine does not block. */
static enum ieee1451_error peek(struct adapter *adapter)
{
    uint8_t pins = 0;

    return ftdi_read_pins(adapter->usb, &pins) < 0 ? hang_up(adapter) : see_pins(adapter, pins);
}

static bool cancelled(struct adapter *adapter)
{
    const struct ieee1451_link_host *host = &adapter->link.host;
    uint64_t at_ns = lib1451_monotonic_ns();

    if (host->cancelled == NULL || at_ns - adapter->batch.asked_ns < WATCH_NS) {
        return false;
    }
    adapter->batch.asked_ns = at_ns;
    return host->cancelled(host->context);
}

static enum ieee1451_error take_reply(struct adapter *adapter, const struct reply *reply,
                                      uint8_t value)
{
    struct batch *batch = &adapter->batch;
    const struct place *place = &reply->place;

    if (reply->kind == REPLY_BITS) {
        batch->shifted = value;
        return IEEE1451_OK;
    }
    if (see_pins(adapter, value) != IEEE1451_OK) {
        return IEEE1451_ERROR_ABSENT;
    }
    if (reply->kind == REPLY_BIT_NACK_0 || reply->kind == REPLY_BIT_NACK_1) {
        bool steady = ((value & IEEE1451_NACK) != 0) == (reply->kind == REPLY_BIT_NACK_1);
        batch->shifted = (uint8_t)(batch->shifted << 1 | ((value & IEEE1451_DOUT) != 0));
        return steady ? IEEE1451_OK : IEEE1451_ERROR_LINK;
    }
    if (reply->kind == REPLY_BYTE && place->byte > IEEE1451_FRAME_HEAD &&
        batch->steps[place->step].kind == IEEE1451_STEP_READ) {
        batch->steps[place->step].in[place->byte - 1 - IEEE1451_FRAME_HEAD] = batch->shifted;
    }
    if (reply->kind == REPLY_STEP_DONE) {
        batch->fault->done = place->step + 1;
    }
    return IEEE1451_OK;
}

static enum ieee1451_error overdue(struct adapter *adapter, const struct reply *reply)
{
    if (!reply->follows_wait) {
        return hang_up(adapter);
    }
    enum ieee1451_error error = peek(adapter);
    if (error != IEEE1451_OK) {
        return error;
    }
    adapter->batch.fault->waited_ns = reply->limit_ns;
    if (reply->place.phase == IEEE1451_PHASE_FRAME && adapter->nsdet != IEEE1451_FTDI_NSDET_WIRED) {
        return explain(adapter, IEEE1451_ERROR_ABSENT,
                       adapter->nsdet == IEEE1451_FTDI_NSDET_AUTO
                           ? "NSDET is high, and NACK did not fall after NIOE fell"
                           : "NACK did not fall after NIOE fell");
    }
    return IEEE1451_ERROR_TIMEOUT;
}

/*
 * Waits for some of the `*count` replies from `reply` on, and sets `*count` to those that came. The
 * last read comes after the deadline, so that a host that was held up blames no STIM.
 */
static enum ieee1451_error receive(struct adapter *adapter, const struct reply *reply,
                                   uint8_t *values, size_t *count)
{
    uint64_t peeked_ns = lib1451_monotonic_ns();
    uint64_t deadline_ns =
        after(peeked_ns + reply->due_ns + TRANSIT_NS,
              reply->follows_wait ? reply->limit_ns : adapter->link.handshake_ns);
    enum ieee1451_error error = IEEE1451_OK;

    while (error == IEEE1451_OK) {
        uint64_t at_ns = lib1451_monotonic_ns();
        int got = ftdi_read_data(adapter->usb, values, (int)*count);

        if (got > 0) {
            *count = (size_t)got;
            return IEEE1451_OK;
        }
        if (got < 0) {
            error = hang_up(adapter);
        } else if (at_ns >= deadline_ns) {
            error = overdue(adapter, reply);
        } else if (cancelled(adapter)) {
            error = IEEE1451_ERROR_CANCELLED;
        } else if (at_ns - peeked_ns >= WATCH_NS + reply->due_ns) {
            peeked_ns = at_ns;
            error = peek(adapter);
        }
    }
    return error;
}

/* Reading no further than the next trigger's reply tells when that one came. */
static size_t replies_to_read(const struct exchange *exchange, size_t first)
{
    size_t last = first;

    while (last + 1 < exchange->reply_count && exchange->replies[last].kind != REPLY_TRIGGERED) {
        last++;
    }
    return last + 1 - first;
}

/* `*taken` counts the replies that came and were as they should be. */
static enum ieee1451_error collect(struct adapter *adapter, size_t *taken)
{
    struct exchange *exchange = &adapter->exchange;
    uint8_t values[sizeof exchange->replies / sizeof *exchange->replies];
    enum ieee1451_error error = IEEE1451_OK;

    while (error == IEEE1451_OK && *taken < exchange->reply_count) {
        size_t count = replies_to_read(exchange, *taken);

        error = receive(adapter, &exchange->replies[*taken], values, &count);
        uint64_t at_ns = lib1451_monotonic_ns();
        for (size_t i = 0; i < count && error == IEEE1451_OK; i++) {
            exchange->replies[*taken].came_ns = at_ns;
            error = take_reply(adapter, &exchange->replies[*taken], values[i]);
            *taken += error == IEEE1451_OK;
        }
    }
    return error;
}

/*
 * The chip has no clock to read. Each trigger gets an equal share of the time that the commands do
 * not account for, and is then kept within what the replies' arrivals allow.
 */
static void stamp_triggers(struct adapter *adapter, uint64_t sent_ns, size_t taken)
{
    const struct ieee1451_link_host *host = &adapter->link.host;
    struct reply *replies = adapter->exchange.replies;
    uint64_t triggers = 0;

    for (size_t i = 0; i < taken; i++) {
        triggers += replies[i].kind == REPLY_TRIGGERED;
    }
    if (triggers == 0) {
        return;
    }
    /* An origin is when the exchange would have begun, had nothing held it up on the way. */
    uint64_t last_origin_ns = replies[taken - 1].came_ns - replies[taken - 1].due_ns;
    uint64_t share_ns = (later(last_origin_ns, sent_ns) - sent_ns) / triggers;
    uint64_t origin_ns = UINT64_MAX;
    int64_t host_ns = host->time_ns != NULL ? host->time_ns(host->context) : 0;
    uint64_t now_ns = lib1451_monotonic_ns();

    for (size_t i = taken; i-- > 0;) {
        if (replies[i].kind != REPLY_TRIGGERED) {
            continue;
        }
        uint64_t latest_ns = replies[i].came_ns - replies[i].due_ns;
        uint64_t likely_ns =
            later(sent_ns + share_ns * triggers--, latest_ns - LATENCY_MS * MILLISECOND_NS);
        origin_ns = sooner(sooner(origin_ns, last_origin_ns), sooner(latest_ns, likely_ns));
        int64_t age_ns = (int64_t)(now_ns - origin_ns - replies[i].due_ns);
        adapter->batch.steps[replies[i].place.step].time_ns =
            host->time_ns != NULL ? host_ns - age_ns : 0;
    }
}

/*
 * Ends the batch. If the chip is not `idle` it is reset, which empties its queue and puts the lines
 * to rest; the STIM gets time to see that.
 */
static void give_up(struct adapter *adapter, enum ieee1451_error error, struct place place,
                    bool idle)
{
    const struct ieee1451_link *link = &adapter->link;
    struct batch *batch = &adapter->batch;

    batch->error = error;
    if (place.step == batch->fault->done) {
        batch->fault->phase = place.phase;
        batch->fault->byte = place.byte;
    }
    if (idle && (adapter->levels & IEEE1451_NCAP_AT_REST) == IEEE1451_NCAP_AT_REST) {
        return;
    }
    if (adapter->usb != NULL && !lib1451_ftdi_reset(adapter)) {
        batch->error = hang_up(adapter);
    }
    adapter->quiet_until_ns =
        after(lib1451_monotonic_ns(),
              error == IEEE1451_ERROR_ABSENT ? link->end_of_frame_ns : link->handshake_ns);
}

static void append(struct exchange *exchange, const uint8_t *command, size_t size)
{
    memcpy(exchange->commands + exchange->size, command, size);
    exchange->size += size;
}

void lib1451_ftdi_expect(struct adapter *adapter, struct reply reply)
{
    struct exchange *exchange = &adapter->exchange;

    if (adapter->batch.error == IEEE1451_OK) {
        reply.place = adapter->batch.place;
        reply.due_ns = exchange->length_ns;
        exchange->replies[exchange->reply_count++] = reply;
    }
}

void lib1451_ftdi_exchange(struct adapter *adapter)
{
    struct exchange *exchange = &adapter->exchange;
    struct batch *batch = &adapter->batch;
    size_t taken = 0;

    if (batch->error != IEEE1451_OK) {
        return;
    }
    append(exchange, ending, sizeof ending);
    lib1451_ftdi_expect(adapter, (struct reply){.kind = REPLY_PINS});
    /* The queue cannot branch, so whatever is sent may run. */
    batch->fault->started = batch->queued;

    uint64_t sent_ns = lib1451_monotonic_ns();
    int sent = ftdi_write_data(adapter->usb, exchange->commands, (int)exchange->size);
    enum ieee1451_error error =
        sent == (int)exchange->size ? collect(adapter, &taken) : hang_up(adapter);

    stamp_triggers(adapter, sent_ns, taken);
    if (error != IEEE1451_OK) {
        bool only_looked = exchange->size == sizeof ending && error == IEEE1451_ERROR_ABSENT;
        give_up(adapter, error, exchange->replies[taken].place, only_looked);
    }
    exchange->size = 0;
    exchange->reply_count = 0;
    exchange->length_ns = 0;
}

/*
 * A stalled engine takes no commands, so they must all fit in its FIFO or the write would block.
 * No command has more replies than bytes, so those fit too.
 */
static bool has_room(const struct adapter *adapter, size_t size)
{
    const struct exchange *exchange = &adapter->exchange;

    return exchange->size + size + sizeof ending <= adapter->chip->fifo &&
           exchange->reply_count + 2 <= sizeof exchange->replies / sizeof *exchange->replies &&
           exchange->length_ns < LONGEST_EXCHANGE_NS;
}

void lib1451_ftdi_queue(struct adapter *adapter, const uint8_t *command, size_t size,
                        uint64_t length_ns)
{
    if (!has_room(adapter, size)) {
        lib1451_ftdi_pause(adapter, 0);
    }
    if (adapter->batch.error == IEEE1451_OK) {
        append(&adapter->exchange, command, size);
        adapter->exchange.length_ns += length_ns;
    }
}

void lib1451_ftdi_pause(struct adapter *adapter, uint64_t length_ns)
{
    lib1451_ftdi_exchange(adapter);
    uint64_t end_ns = after(lib1451_monotonic_ns(), length_ns);

    while (adapter->batch.error == IEEE1451_OK) {
        uint64_t at_ns = lib1451_monotonic_ns();

        if (cancelled(adapter)) {
            give_up(adapter, IEEE1451_ERROR_CANCELLED, adapter->batch.place, true);
        } else if (at_ns >= end_ns) {
            return;
        } else if (end_ns - at_ns <= WATCH_NS) {
            lib1451_pause_until(end_ns);
        } else {
            lib1451_pause_until(at_ns + WATCH_NS);
            lib1451_ftdi_exchange(adapter);
        }
    }
}
