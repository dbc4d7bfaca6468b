/*
 * The FTDI link's parts: ftdi_link.c turns steps into MPSSE commands, ftdi_exchange.c takes those
 * across USB and judges the replies, and ftdi_usb.c finds, opens and resets the chip.
 * Section numbers are those of FTDI's application note AN108.
 */
#ifndef LIB1451_ADAPTERS_MPSSE_H
#define LIB1451_ADAPTERS_MPSSE_H

#include "clock.h"

#include <lib1451/adapters.h>

enum opcode {
    OP_SHIFT_BITS = 0x33, /* 3.3.10: out on the falling edge, in on the rising; clock resting low */
    OP_SET_PINS = 0x80,
    OP_GET_PINS = 0x81,
    OP_NO_LOOPBACK = 0x85,
    OP_DIVISOR = 0x86,
    OP_SEND_NOW = 0x87,
    OP_AWAIT_HIGH = 0x88, /* 5.2: on GPIOL1, which is NACK. It has no timeout. */
    OP_AWAIT_LOW = 0x89,
    OP_BAD = 0xAA,
    OP_BAD_REPLY = 0xFA,

    /* Only the high-speed chips know these. */
    OP_60_MHZ = 0x8A,
    OP_TWO_PHASE = 0x8D,
    OP_CLOCK_BITS = 0x8E,
    OP_CLOCK_BYTES = 0x8F,
    OP_NOT_ADAPTIVE = 0x97
};

#define OUTPUTS (IEEE1451_DCLK | IEEE1451_DIN | IEEE1451_NIOE | IEEE1451_NTRIG)
#define LARGEST_FIFO 4096
#define MILLISECOND_NS UINT64_C(1000000)

/* The chip holds replies back for this long at most, so a stalled batch shows how far it got. */
#define LATENCY_MS 2

/* How often a long wait asks the host whether to stop, and looks at NSDET. */
#define WATCH_NS (20 * MILLISECOND_NS)

struct chip {
    const char *name;
    uint16_t release; /* bcdDevice */
    uint16_t fifo;    /* bytes of commands; there is at least as much room for replies */
    uint8_t channels; /* those with an MPSSE */
    bool high_speed;
};

enum reply_kind {
    REPLY_PINS,
    REPLY_TRIGGERED,  /* the pins, once a trigger is acknowledged */
    REPLY_BITS,       /* seven bits of DOUT */
    REPLY_BIT_NACK_0, /* the pins ahead of a rising edge, when NACK must be low */
    REPLY_BIT_NACK_1, /* or high */
    REPLY_BYTE,       /* the pins, once a byte is acknowledged */
    REPLY_STEP_DONE   /* the pins, at a step's end */
};

/* Where in a batch the chip is. */
struct place {
    size_t step;
    size_t byte;
    enum ieee1451_phase phase;
};

/* What one byte from the chip will mean. */
struct reply {
    enum reply_kind kind;
    struct place place;
    bool follows_wait;
    uint64_t limit_ns; /* of that wait for NACK */
    uint64_t due_ns;   /* the least time that the exchange takes to get here */
    uint64_t came_ns;
};

/* What crosses USB in one round trip. */
struct exchange {
    size_t size;
    size_t reply_count;
    uint64_t length_ns; /* the least time that the commands take */
    uint8_t commands[LARGEST_FIFO];
    struct reply replies[LARGEST_FIFO / 4];
};

/* A call of run() or sense(). Once `error` is set, nothing more is queued or sent. */
struct batch {
    struct ieee1451_step *steps;
    struct ieee1451_link_fault *fault;
    enum ieee1451_error error;
    struct place place; /* of the commands being queued */
    size_t queued;      /* steps with a command in this or an earlier exchange */
    uint64_t asked_ns;  /* when the host was last asked whether to stop */
    uint8_t shifted;    /* the latest bits of DOUT */
};

struct adapter {
    struct ieee1451_link link;
    char serial[IEEE1451_FTDI_TEXT_SIZE];
    unsigned channel; /* 0 for A */
    enum ieee1451_ftdi_nsdet nsdet;

    struct ftdi_context *usb; /* NULL while there is no connection */
    const struct chip *chip;  /* that of the latest connection */
    uint32_t divisor;         /* as the chip has it, plus 1; 0 if not yet set */
    uint8_t levels;           /* the NCAP's lines, after the commands queued */
    uint8_t seen;             /* the latest look at the pins */
    bool lost;
    uint64_t quiet_until_ns;
    char detail[256];

    struct batch batch;
    struct exchange exchange;
};

/* Leaves the engine running and the lines at rest. On failure, adapter->detail says why. */
enum ieee1451_error lib1451_ftdi_connect(struct adapter *adapter);
/* Discards all that the chip has queued, and restarts its engine with the lines at rest. */
bool lib1451_ftdi_reset(struct adapter *adapter);
void lib1451_ftdi_disconnect(struct adapter *adapter);

/* Adds a command that takes at least `length_ns`, after an exchange if there is no room for it. */
void lib1451_ftdi_queue(struct adapter *adapter, const uint8_t *command, size_t size,
                        uint64_t length_ns);
/* Says what the reply to the command just queued will mean. Its place and times are filled in. */
void lib1451_ftdi_expect(struct adapter *adapter, struct reply reply);
/* Runs what is queued and then looks at the pins. After a failure the chip has nothing left. */
void lib1451_ftdi_exchange(struct adapter *adapter);
/* Runs what is queued, and then lets time pass on the host. */
void lib1451_ftdi_pause(struct adapter *adapter, uint64_t length_ns);

#endif
