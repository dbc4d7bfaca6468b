#include "tests/emulated/ftdi/wire.h"

#include <inttypes.h>

void wire_connect(struct wire *wire, int board, int channel)
{
    char name[] = "pins-A";

    *wire = (struct wire){
        .board = board,
        .stim = {.path = wire->path, .socket = -1},
        .ours = NCAP_LINES,
        .theirs = 0xFF,
        .unwired = board_has(board, "nsdet_unwired") ? NSDET : 0,
        .bit_rate = board_number(board, "bit_rate", 0),
        .odd_bits = board_has(board, "odd_bits"),
    };
    name[sizeof name - 2] = (char)('A' + channel);
    board_path(board, name, wire->path);
}

void wire_disconnect(struct wire *wire)
{
    wire_release(wire);
    /* The STIM's clock runs on, so it sees the lines at rest. */
    wire_sample(wire, 8);
    pins_disconnect(&wire->stim);
}

static void take_look(const struct look *look, uint8_t theirs)
{
    if (look->dout_bit == 0) {
        *look->reply |= (uint8_t)(theirs & ~NCAP_LINES);
    } else if (theirs & DOUT) {
        *look->reply |= look->dout_bit;
    }
}

static void send_unsent(struct wire *wire)
{
    if (wire->unsent_count > 0) {
        pins_exchange(&wire->stim, wire->unsent, wire->unsent_count);
        wire->theirs = wire->unsent[wire->unsent_count - 1];
        for (size_t i = 0; i < wire->look_count; i++) {
            take_look(&wire->looks[i], wire->unsent[wire->looks[i].tick]);
        }
        wire->unsent_count = wire->look_count = 0;
    }
}

static void tick(struct wire *wire)
{
    if (wire->unsent_count == sizeof wire->unsent) {
        send_unsent(wire);
    }
    wire->unsent[wire->unsent_count++] = wire->ours;
}

uint8_t wire_sample(struct wire *wire, size_t repeats)
{
    for (size_t i = 0; i < repeats; i++) {
        tick(wire);
    }
    send_unsent(wire);
    return (uint8_t)(wire->ours | (wire->theirs & ~NCAP_LINES) | wire->unwired);
}

void wire_look_at_dout(struct wire *wire, uint8_t *reply, uint8_t bit)
{
    struct look look = {wire->unsent_count - 1, reply, bit};

    if (wire->unsent_count == 0 || wire->look_count == sizeof wire->looks / sizeof look) {
        take_look(&look, wire_sample(wire, 0));
    } else {
        wire->looks[wire->look_count++] = look;
    }
}

void wire_look_at_pins(struct wire *wire, uint8_t *reply)
{
    *reply = wire->ours | wire->unwired;
    tick(wire);
    wire_look_at_dout(wire, reply, 0);
}

void wire_violation(struct wire *wire, const char *text)
{
    board_log(wire->board, "violation %s", text);
}

void wire_expect_whole_bytes(struct wire *wire)
{
    if (!(wire->ours & NIOE) && wire->rising_edges % 8 != 0 && !wire->odd_bits) {
        board_log(wire->board, "violation a byte had %zu rising edges", wire->rising_edges % 8);
    }
}

static void judge_phase(struct wire *wire)
{
    uint64_t phase_ns = wire->now_ns - wire->edge_ns;

    wire->edge_ns = wire->now_ns;
    if (phase_ns >= wire->shortest_ns) {
        return;
    }
    wire->shortest_ns = phase_ns;
    if (wire->bit_rate > 0 && phase_ns < 500000000U / wire->bit_rate) {
        board_log(wire->board, "violation a clock phase of %" PRIu64 " ns is too short", phase_ns);
    }
}

static void take_bit(struct wire *wire, bool bit)
{
    size_t index = wire->rising_edges++ / 8;

    wire->shifted = (uint8_t)(wire->shifted << 1 | bit);
    if (wire->rising_edges % 8 == 0) {
        if (index < sizeof wire->head) {
            wire->head[index] = wire->shifted;
        }
        wire->unplugged |= board_log(wire->board, "byte %zu %d", index, wire->shifted);
    }
}

static void judge_clock_edge(struct wire *wire, uint8_t levels)
{
    uint8_t moved = wire->ours ^ levels;

    judge_phase(wire);
    if ((wire->ours | levels) & NIOE) {
        if (!wire->odd_bits) {
            wire_violation(wire, "a clock glitch: DCLK moved outside a frame");
        }
    } else if (levels & DCLK) {
        if (moved & DIN) {
            wire_violation(wire, "DIN moved on a rising edge of DCLK");
        }
        take_bit(wire, levels & DIN);
    }
}

static void judge_select(struct wire *wire, uint8_t levels)
{
    if (!(levels & DCLK)) {
        wire_violation(wire, "NIOE moved while DCLK was low");
    }
    if (levels & NIOE) {
        wire_expect_whole_bytes(wire);
        wire->unplugged |= board_log(wire->board, "frame %d %d %" PRIu64, wire->head[0],
                                     wire->head[1], wire->shortest_ns);
    }
    wire->rising_edges = 0;
    wire->head[0] = wire->head[1] = 0;
    wire->shortest_ns = UINT64_MAX;
}

void wire_drive(struct wire *wire, uint8_t values, uint8_t outputs)
{
    uint8_t levels = (values | ~outputs) & NCAP_LINES;
    uint8_t moved = wire->ours ^ levels;

    if (wire->unplugged) {
        return;
    }
    if (outputs & ~NCAP_LINES & ~wire->unwired) {
        wire_violation(wire, "pins are fighting: one of the STIM's lines is an output");
    }
    if (moved & DCLK) {
        judge_clock_edge(wire, levels);
    }
    if (moved & NIOE) {
        judge_select(wire, levels);
    }
    if (moved & ~levels & NTRIG) {
        wire->unplugged |= board_log(wire->board, "trigger %" PRIu64, host_ns(CLOCK_REALTIME));
    }
    if (moved) {
        wire->ours = levels;
        tick(wire);
    }
}

void wire_release(struct wire *wire)
{
    if (wire->ours != NCAP_LINES) {
        wire->ours = NCAP_LINES;
        tick(wire);
    }
}
