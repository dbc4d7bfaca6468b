/* A channel's low eight pins: it passes them to the STIM, and judges what is done to them. */
#ifndef TESTS_EMULATED_FTDI_WIRE_H
#define TESTS_EMULATED_FTDI_WIRE_H

#include "tests/emulated/ftdi/board.h"
#include "tests/emulated/pins_client.h"

#pragma GCC visibility push(hidden)

enum {
    DCLK = 0x01,
    DIN = 0x02,
    DOUT = 0x04,
    NIOE = 0x08,
    NTRIG = 0x10,
    NACK = 0x20,
    NINT = 0x40,
    NSDET = 0x80,
    NCAP_LINES = DCLK | DIN | NIOE | NTRIG
};

/* A sample that is taken once the STIM has answered that tick. */
struct look {
    size_t tick;
    uint8_t *reply;
    uint8_t dout_bit; /* where DOUT goes in the reply; 0 for all of the STIM's lines, in place */
};

struct wire {
    int board;
    bool unplugged;
    uint64_t now_ns; /* the chip's own time, from the same origin as CLOCK_MONOTONIC */

    char path[PATH_MAX];
    struct pins_client stim;
    uint8_t unsent[256];
    size_t unsent_count;
    struct look looks[64];
    size_t look_count;
    uint8_t ours;
    uint8_t theirs;
    uint8_t unwired;

    unsigned long bit_rate;
    bool odd_bits;
    uint64_t edge_ns;
    uint64_t shortest_ns; /* this and the rest are of the frame under way */
    size_t rising_edges;
    uint8_t shifted;
    uint8_t head[2];
};

void wire_connect(struct wire *wire, int board, int channel);
void wire_disconnect(struct wire *wire);

/* Lines that are not outputs are pulled up. */
void wire_drive(struct wire *wire, uint8_t values, uint8_t outputs);
/* Lets every line go high, wherever a frame had got to. */
void wire_release(struct wire *wire);
/* Lets the STIM see what was driven, and `repeats` more ticks; returns all eight levels. */
uint8_t wire_sample(struct wire *wire, size_t repeats);
/* These save round trips on the socket: `*reply` is complete after the next wire_sample(). */
void wire_look_at_pins(struct wire *wire, uint8_t *reply);
void wire_look_at_dout(struct wire *wire, uint8_t *reply, uint8_t bit);

void wire_expect_whole_bytes(struct wire *wire);
void wire_violation(struct wire *wire, const char *text);

#pragma GCC visibility pop

#endif
