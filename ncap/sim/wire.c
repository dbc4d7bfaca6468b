#include "ncap/sim/wire.h"

#include "support/memory.h"

#define ADDRESS_BYTES 2
#define LAGGING_LINES (IEEE1451_NACK | IEEE1451_NINT)

static struct wire *wire_of(struct ieee1451_pins *pins)
{
    return CONTAINER_OF(pins, struct wire, pins);
}

static uint8_t lines(const struct wire *wire)
{
    return wire->absent ? IEEE1451_STIM_LINES : wire->shown | wire->dout;
}

/* Looking into the core is surer than following every write and reset from outside. */
static unsigned triggered_channel(const struct wire *wire)
{
    return wire->device.core.triggered_channel;
}

static void let_pass(struct wire *wire, uint64_t length_ns)
{
    wire->now_ns += length_ns;
    if (wire->now_ns >= wire->device.next_tick_ns) {
        device_tick(&wire->device, wire->now_ns);
    }
    if (wire->now_ns < wire->settled_ns) {
        return;
    }
    wire->shown = ieee1451_stim_lines(&wire->device.core) & LAGGING_LINES;
    if (wire->trigger_ns != NEVER && (wire->shown & IEEE1451_NACK) == 0) {
        wire->trigger_ns = NEVER;
        timing_start(wire->timing, RULE_READ_SETUP, triggered_channel(wire), wire->now_ns);
    }
}

static void put_to_rest(struct wire *wire)
{
    wire->levels = IEEE1451_NCAP_AT_REST;
    wire->dout = 0;
    wire->settled_ns = 0;
    wire->trigger_ns = NEVER;
    ieee1451_stim_end(&wire->device.core, false);
    ieee1451_stim_trigger(&wire->device.core, false);
    ieee1451_stim_pins(&wire->device.core, wire->levels);
}

/* Pins tell the master of a failure by NSDET. */
static void report_violation(struct wire *wire)
{
    wire->absent = true;
    wire->pins.error = IEEE1451_ERROR_LINK;
    wire->pins.detail = wire->timing->violation.message;
    put_to_rest(wire);
}

static bool data_frame_allowed(struct wire *wire)
{
    const struct seen_frame *frame = &wire->frame;

    if (frame->function == IEEE1451_ADDRESS_DATA) {
        return timing_allows(wire->timing, RULE_WARM_UP, frame->channel, frame->opened_ns,
                             "written");
    }
    return timing_allows(wire->timing, RULE_WARM_UP, frame->channel, frame->opened_ns, "read") &&
           timing_allows(wire->timing, RULE_READ_SETUP, frame->channel, frame->opened_ns, "read");
}

/* The eighth bit has just been latched. */
static void byte_done(struct wire *wire)
{
    struct seen_frame *frame = &wire->frame;

    frame->bits = 0;
    frame->bytes++;
    if (frame->bytes == 1) {
        frame->function = frame->in;
    }
    unsigned address = frame->function & ~(unsigned)IEEE1451_READ;
    if (frame->bytes == ADDRESS_BYTES) {
        frame->channel = frame->in;
    }
    if (wire->feed_bytes) {
        frame->out = ieee1451_stim_byte(&wire->device.core, frame->in);
    }
    wire->settled_ns =
        wire->now_ns + (address >= IEEE1451_ADDRESS_TEDS ? wire->timing->teds_hold_off_ns
                                                         : wire->timing->operational_hold_off_ns);
    if (frame->bytes == ADDRESS_BYTES && address == IEEE1451_ADDRESS_DATA &&
        !data_frame_allowed(wire)) {
        report_violation(wire);
    }
}

static void clock_changed(struct wire *wire)
{
    struct seen_frame *frame = &wire->frame;

    if ((wire->levels & IEEE1451_DCLK) == 0) {
        if (wire->feed_bytes) {
            wire->dout = (frame->out << frame->bits & 0x80) != 0 ? IEEE1451_DOUT : 0;
        }
        return;
    }
    if (frame->rose_ns != NEVER &&
        !timing_allows_period(wire->timing, wire->now_ns - frame->rose_ns)) {
        report_violation(wire);
        return;
    }
    frame->rose_ns = wire->now_ns;
    frame->in = (uint8_t)(frame->in << 1 | ((wire->levels & IEEE1451_DIN) != 0));
    if (++frame->bits == 8) {
        byte_done(wire);
    }
}

static void frame_opened(struct wire *wire)
{
    wire->frame = (struct seen_frame){.opened_ns = wire->now_ns, .rose_ns = NEVER};
    if (wire->feed_bytes) {
        ieee1451_stim_begin(&wire->device.core);
    }
}

static void frame_closed(struct wire *wire)
{
    const struct seen_frame *frame = &wire->frame;
    /* The layout's table is in order, so the Meta-TEDS comes first. */
    size_t meta_size = wire->device.layout.config.teds[0].size;

    if (wire->feed_bytes) {
        ieee1451_stim_end(&wire->device.core, frame->bits == 0);
        wire->dout = 0;
    }
    wire->settled_ns = wire->now_ns + wire->timing->handshake_ns;
    if (frame->bytes > ADDRESS_BYTES && frame->function == IEEE1451_ADDRESS_DATA) {
        timing_start(wire->timing, RULE_WRITE_SETUP, frame->channel, wire->now_ns);
    }
    if (frame->bytes >= ADDRESS_BYTES + meta_size && frame->channel == IEEE1451_GLOBAL &&
        frame->function == (IEEE1451_READ | IEEE1451_ADDRESS_TEDS)) {
        timing_meta_read(wire->timing);
    }
    /* With NACK high already, there is no handshake to wait for. */
    if ((wire->shown & IEEE1451_NACK) != 0) {
        wire->settled_ns = 0;
    }
}

static void trigger_changed(struct wire *wire)
{
    struct timing *timing = wire->timing;
    unsigned channel = triggered_channel(wire);
    bool asserted = (wire->levels & IEEE1451_NTRIG) == 0;

    if (!asserted) {
        wire->trigger_ns = NEVER;
        wire->settled_ns = wire->now_ns + timing->handshake_ns;
    } else if (timing_allows(timing, RULE_WARM_UP, channel, wire->now_ns, "triggered") &&
               timing_allows(timing, RULE_WRITE_SETUP, channel, wire->now_ns, "triggered") &&
               timing_allows(timing, RULE_SAMPLING_PERIOD, channel, wire->now_ns, "triggered")) {
        timing_start(timing, RULE_SAMPLING_PERIOD, channel, wire->now_ns);
        wire->trigger_ns = wire->now_ns;
        wire->settled_ns = wire->now_ns + timing->channels[channel].update_ns;
    } else {
        report_violation(wire);
        return;
    }
    if (wire->feed_bytes) {
        ieee1451_stim_trigger(&wire->device.core, asserted);
    }
}

static void change_levels(struct wire *wire, uint8_t levels)
{
    uint8_t changed = levels ^ wire->levels;
    bool selected = (levels & IEEE1451_NIOE) == 0;

    wire->levels = levels;
    if ((changed & IEEE1451_NIOE) != 0 && selected) {
        frame_opened(wire);
    } else if ((changed & IEEE1451_NIOE) != 0) {
        frame_closed(wire);
    } else if ((changed & IEEE1451_DCLK) != 0 && selected) {
        clock_changed(wire);
    } else if ((changed & IEEE1451_NTRIG) != 0 && !selected) {
        trigger_changed(wire);
    }
    if (!wire->feed_bytes) {
        wire->dout = ieee1451_stim_pins(&wire->device.core, wire->levels) & IEEE1451_DOUT;
    }
}

uint8_t wire_drive(struct ieee1451_pins *pins, uint8_t levels, uint32_t hold_ns)
{
    struct wire *wire = wire_of(pins);

    if (levels != wire->levels && !wire->absent && !wire->stuck) {
        change_levels(wire, levels);
    }
    let_pass(wire, hold_ns);
    return lines(wire);
}

uint8_t wire_wait(struct ieee1451_pins *pins, uint8_t levels, uint8_t seen, uint32_t most_ns)
{
    struct wire *wire = wire_of(pins);
    uint64_t change_ns = NEVER;

    (void)levels;
    (void)seen;
    if (wire->settled_ns > wire->now_ns) {
        change_ns = wire->settled_ns;
    } else if (wire->trigger_ns != NEVER) {
        change_ns = device_awaited_tick(&wire->device, triggered_channel(wire), wire->trigger_ns);
    }
    let_pass(wire, change_ns - wire->now_ns < most_ns ? change_ns - wire->now_ns : most_ns);
    return lines(wire);
}

/* All of a byte but its last edge, during which nothing can change but DOUT. */
static void shift_quickly(struct wire *wire, uint8_t *edges, uint32_t hold_ns)
{
    struct seen_frame *frame = &wire->frame;
    uint8_t shown = wire->shown;
    unsigned in = 0;

    for (unsigned i = 1; i < IEEE1451_EDGES_PER_BYTE - 1; i += 2) {
        in = in << 1 | ((edges[i] & IEEE1451_DIN) != 0);
    }
    wire->levels = edges[IEEE1451_EDGES_PER_BYTE - 2];
    for (unsigned i = 0; i < IEEE1451_EDGES_PER_BYTE - 1; i++) {
        edges[i] = (ieee1451_stim_pins(&wire->device.core, edges[i]) & IEEE1451_DOUT) | shown;
    }
    wire->dout = edges[IEEE1451_EDGES_PER_BYTE - 2] & IEEE1451_DOUT;
    frame->in = (uint8_t)in;
    frame->bits = 7;
    wire->now_ns += (IEEE1451_EDGES_PER_BYTE - 1) * (uint64_t)hold_ns;
    frame->rose_ns = wire->now_ns - 2 * (uint64_t)hold_ns;
}

void wire_burst(struct ieee1451_pins *pins, uint8_t edges[IEEE1451_EDGES_PER_BYTE],
                uint32_t hold_ns)
{
    struct wire *wire = wire_of(pins);
    unsigned next = 0;

    if (!wire->feed_bytes && !wire->absent && !wire->stuck &&
        2 * (uint64_t)hold_ns >= wire->timing->least_period_ns) {
        shift_quickly(wire, edges, hold_ns);
        next = IEEE1451_EDGES_PER_BYTE - 1;
    }
    for (; next < IEEE1451_EDGES_PER_BYTE; next++) {
        edges[next] = wire_drive(pins, edges[next], hold_ns);
    }
}

uint64_t wire_now_ns(struct ieee1451_pins *pins)
{
    return wire_of(pins)->now_ns;
}

uint8_t wire_shift(struct ieee1451_pins *pins, uint8_t *byte, uint32_t half_period_ns)
{
    struct wire *wire = wire_of(pins);
    struct seen_frame *frame = &wire->frame;

    frame->in = *byte;
    *byte = frame->out;
    wire->now_ns += (IEEE1451_EDGES_PER_BYTE - 1) * (uint64_t)half_period_ns;
    if (!wire->absent && !wire->stuck) {
        if (timing_allows_period(wire->timing, 2 * (uint64_t)half_period_ns)) {
            byte_done(wire);
        } else {
            report_violation(wire);
        }
    }
    let_pass(wire, half_period_ns);
    return lines(wire);
}

void wire_power_up(struct wire *wire)
{
    device_power_up(&wire->device, wire->now_ns);
    timing_power_up(wire->timing, wire->now_ns);
    put_to_rest(wire);
}

void wire_resume(struct wire *wire, uint64_t passed_ns, bool present)
{
    wire->absent = !present;
    let_pass(wire, passed_ns);
}
