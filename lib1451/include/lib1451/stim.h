/*
 * A STIM, for firmware. Describe it in const tables, give it memory and a few callbacks, and feed
 * it the NCAP's lines:
 *
 *     ieee1451_stim_init(&stim, &config, &port, registers, data);
 *     for (;;) {
 *         write_pins(ieee1451_stim_pins(&stim, read_pins()));
 *     }
 *
 * No call blocks, keeps time, or uses the heap, libc, floating point or division. Any of them may
 * come from an interrupt, but calls on one STIM must not interrupt each other: give their
 * interrupts one priority, and mask them around a call from the main loop. A bit or a data byte
 * takes constant time. The channel byte searches the TEDS table; the end of a frame, a trigger and
 * a change of status each pass over the channels a few times at most.
 *
 * docs/figures.md has the instructions and the stack that each of these takes on a Cortex-M0.
 *
 * After any call, drive the outputs as ieee1451_stim_lines() says. The NCAP waits for NACK, so
 * firmware that needs time (to program a flash page, say) drives them later, within the hold-off
 * times of its Meta-TEDS. docs/tii.md gives the meaning of every register.
 */
#ifndef LIB1451_STIM_H
#define LIB1451_STIM_H

#include <lib1451/base.h>
#include <lib1451/tii.h>

IEEE1451_BEGIN_DECLS

/* What the STIM is */

/* Goes after the name of each array of TEDS bytes. On AVR they are read from program memory. */
#ifdef __AVR__
#define IEEE1451_ROM __attribute__((__progmem__))
#else
#define IEEE1451_ROM
#endif

/*
 * The data memory has three parts, each in channel order and without gaps: what a global read
 * sends, what a global write fills, and the samples that buffered sensors keep in hand.
 */
struct ieee1451_stim_channel {
    uint8_t type;       /* enum ieee1451_channel_type */
    size_t size;        /* the bytes that one trigger moves; 0 for an event sensor */
    size_t read_offset; /* all but actuators: in the first part */
    size_t held_offset; /* actuators, general transducers: in the second; buffered: in the third */
    IEEE1451_RESERVED(2)
};

struct ieee1451_stim_teds {
    uint8_t address; /* without IEEE1451_READ */
    uint8_t channel;
    const uint8_t *bytes; /* IEEE1451_ROM; served while the storage has no other */
    size_t size;          /* 0 if there are none */
    size_t capacity;      /* the largest TEDS that may be written here; 0 if read-only */
    IEEE1451_RESERVED(2)
};

struct ieee1451_stim_config {
    const struct ieee1451_stim_channel *channels; /* channel 1 comes first */
    const struct ieee1451_stim_teds *teds;
    size_t teds_count;
    size_t read_size;  /* of the first part of the data memory */
    size_t write_size; /* of the second */
    uint8_t channel_count;
    IEEE1451_RESERVED(4)
};

/*
 * What the firmware provides. Callbacks run inside the calls below and must return promptly. They
 * may set status, and call nothing else on the same STIM. Data is as it crosses the wire: top byte
 * first.
 */

/* Where written TEDS are kept. `teds` is an index into the config's table. */
struct ieee1451_stim_storage {
    /*
     * The size of what was last committed, or 0 to serve the table's bytes. Read-only TEDS are
     * asked for too, so firmware can supply a UUID or a serial number at run time.
     */
    size_t (*size)(void *context, size_t teds);
    uint8_t (*read)(void *context, size_t teds, size_t offset);
    /* Puts a byte aside, leaving the committed TEDS alone. Offsets rise from 0, below capacity. */
    bool (*stage)(void *context, size_t teds, size_t offset, uint8_t byte);
    /* The staged bytes have a good length and checksum: switch to them, wholly or not at all. */
    bool (*commit)(void *context, size_t teds, size_t size);
    IEEE1451_RESERVED(4)
};

/* The maker's own addresses. Any frame for which the core has no meaning is offered. */
struct ieee1451_stim_vendor {
    /* True to take the frame. `function` includes IEEE1451_READ, and the channel exists. */
    bool (*open)(void *context, uint8_t function, uint8_t channel);
    /* Asked one byte ahead, so the last byte given is never sent. */
    uint8_t (*read)(void *context, size_t offset);
    void (*write)(void *context, size_t offset, uint8_t byte);
    /*
     * `size` data bytes were moved; act on a write only now, and only if `whole`. False sets the
     * invalid-command bit.
     */
    bool (*close)(void *context, size_t size, bool whole);
    IEEE1451_RESERVED(2)
};

/* Any member that the STIM has no use for may be NULL. */
struct ieee1451_stim_port {
    /*
     * Samples a sensor, a buffered sensor or a general transducer. Either fill `data` and return
     * true, or start a conversion, return false and call ieee1451_stim_complete() later; NACK
     * waits. If the NCAP gives up and triggers again, this is called again.
     */
    bool (*sample)(void *context, uint8_t channel, uint8_t *data);
    /*
     * Applies a whole value to an actuator or a general transducer, and returns as sample() does.
     * `data` is good only during the call.
     */
    bool (*apply)(void *context, uint8_t channel, const uint8_t *data);
    /*
     * A control command; channel 0 means all. For self-test, calibrate, zero and industry commands,
     * false sets the invalid-command bit. The rest the core has already carried out.
     */
    bool (*command)(void *context, uint8_t channel, uint16_t command);
    const struct ieee1451_stim_storage *storage;
    const struct ieee1451_stim_vendor *vendor;
    void *context;
    IEEE1451_RESERVED(4)
};

/* State. All the members of both structures are the library's. */

struct ieee1451_stim_registers {
    uint16_t status;
    uint16_t mask;
    uint16_t auxiliary;
    uint16_t auxiliary_mask;
    uint8_t flags;
    IEEE1451_RESERVED(1)
};

struct ieee1451_stim {
    uint8_t inputs;
    uint8_t outputs;
    uint8_t shift;
    uint8_t bits;
    uint8_t state;
    uint8_t function;
    uint8_t channel;
    uint8_t triggered_channel;
    uint8_t waiting;
    uint16_t sum;
    uint32_t word;
    size_t start;
    size_t size;
    size_t offset;
    const struct ieee1451_stim_config *config;
    const struct ieee1451_stim_port *port;
    struct ieee1451_stim_registers *registers;
    uint8_t *data;
    IEEE1451_RESERVED(4)
};

/*
 * Powers up. `registers` has channel_count + 1 elements, and `data` holds the three parts above.
 * Neither needs clearing. All four arguments must outlive the STIM.
 */
void ieee1451_stim_init(struct ieee1451_stim *stim, const struct ieee1451_stim_config *config,
                        const struct ieee1451_stim_port *port,
                        struct ieee1451_stim_registers *registers, uint8_t *data);

/* The levels of DOUT, NACK, NINT and NSDET, as bits of enum ieee1451_line. */
static inline uint8_t ieee1451_stim_lines(const struct ieee1451_stim *stim)
{
    return stim->outputs;
}

/*
 * Feeding it pins: give the levels of DCLK, DIN, NIOE and NTRIG often enough to show every edge.
 * Returns ieee1451_stim_lines(). After power-up NIOE and NTRIG count only once they have been seen
 * high, so a STIM that is plugged in during a frame stays out of it.
 */
uint8_t ieee1451_stim_pins(struct ieee1451_stim *stim, uint8_t levels);

/* Or feeding it bytes, from an SPI peripheral in mode 3 with NIOE as its select */

/* NIOE fell. */
void ieee1451_stim_begin(struct ieee1451_stim *stim);

/* A byte came in. Returns the next to send: load it before driving NACK. */
uint8_t ieee1451_stim_byte(struct ieee1451_stim *stim, uint8_t received);

/* NIOE rose. `whole` is false if that was inside a byte, or the peripheral overran. */
void ieee1451_stim_end(struct ieee1451_stim *stim, bool whole);

/* NTRIG fell (`asserted`) or rose. */
void ieee1451_stim_trigger(struct ieee1451_stim *stim, bool asserted);

/* News from the transducers. A channel that does not exist is ignored. */

/*
 * A slow sample() or apply() has finished, an event has happened, or a sequence sensor has a new
 * set. `data` is copied. It is NULL where there is none, or where the bytes were put straight into
 * the buffer that sample() was given.
 */
void ieee1451_stim_complete(struct ieee1451_stim *stim, uint8_t channel, const uint8_t *data);

/*
 * Sets or clears bits of a channel's standard status: hardware error, operational, missed data and
 * the industry bits. The core works out the service request and the auxiliary bit itself.
 */
void ieee1451_stim_set_status(struct ieee1451_stim *stim, uint8_t channel, uint16_t bits,
                              bool present);

/* The same for the auxiliary status, all of whose bits are the firmware's. */
void ieee1451_stim_set_auxiliary(struct ieee1451_stim *stim, uint8_t channel, uint16_t bits,
                                 bool present);

/* One image for every unit of a product */

/* Where a UUID or a serial number lies. `teds build --format c` makes these. */
struct ieee1451_stim_field {
    size_t teds; /* an index into the config's table */
    size_t offset;
    uint8_t size;
    bool in_block; /* of a language, whose own checksum comes just before the TEDS's */
    IEEE1451_RESERVED(1)
};

/*
 * For the storage's read(): a byte of the field's TEDS, with `value` (field->size bytes, in RAM) in
 * the field's place and the checksums to match. Have size() give the table's size for that TEDS.
 * A checksum's byte passes over the field once.
 */
uint8_t ieee1451_stim_field_read(const struct ieee1451_stim_config *config,
                                 const struct ieee1451_stim_field *field, const uint8_t *value,
                                 size_t offset);

IEEE1451_END_DECLS

#endif
