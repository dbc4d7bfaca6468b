/*
 * One channel's FIFOs and its MPSSE. It has no thread: each USB transfer first lets it catch up
 * with the host's clock. Its own time counts only what the opcodes take, so a slow host or STIM
 * cannot hide a short clock phase.
 */
#ifndef TESTS_EMULATED_FTDI_ENGINE_H
#define TESTS_EMULATED_FTDI_ENGINE_H

#include "tests/emulated/ftdi/wire.h"

#pragma GCC visibility push(hidden)

struct fifo {
    uint8_t bytes[MAX_FIFO];
    size_t size;
    size_t first;
    size_t count;
};

/* Returns where the byte is kept. */
uint8_t *fifo_put(struct fifo *fifo, uint8_t byte);
uint8_t fifo_take(struct fifo *fifo);

/* What a change of bit mode resets. */
struct mpsse {
    bool enabled;
    uint8_t values;
    uint8_t outputs;
    uint8_t high_values;
    uint8_t high_outputs;
    uint16_t divisor;
    bool fast_base;
    bool three_phase;
    bool loopback;
    uint8_t opcode; /* the one under way, while bits_left > 0 */
    size_t bits_left;
};

struct engine {
    const struct model *model;
    bool has_mpsse;
    uint64_t pin_ns;
    struct wire wire;
    struct fifo commands;
    struct fifo replies;
    bool send_now;
    bool stalled; /* or idle: time passes at the host's pace */
    struct mpsse mpsse;
};

void engine_power_up(struct engine *engine, const struct model *model, int board, int channel);
/* Keeps both FIFOs. Without the MPSSE the channel is a UART. */
void engine_set_mode(struct engine *engine, bool mpsse);
void engine_run(struct engine *engine);

#pragma GCC visibility pop

#endif
