/*
 * The TII master for any link that only has pins: a microcontroller's GPIO, a simulator, a socket.
 * Give it drive() and now_ns(), and it is a struct ieee1451_link.
 *
 * Levels are bytes of enum ieee1451_line. Those given to the pins hold only the NCAP's lines; of
 * those that come back, only the STIM's lines count.
 */
#ifndef LIB1451_PINS_H
#define LIB1451_PINS_H

#include <lib1451/link.h>

IEEE1451_BEGIN_DECLS

/* The NCAP's lines between steps. The pins start this way. */
#define IEEE1451_NCAP_AT_REST (IEEE1451_DCLK | IEEE1451_NIOE | IEEE1451_NTRIG)

/* DCLK falls and rises for each bit of a byte. */
#define IEEE1451_EDGES_PER_BYTE 16

struct ieee1451_pins;

struct ieee1451_pins_ops {
    /* Sets the NCAP's lines, holds them for at least `hold_ns`, and then reads the STIM's. */
    uint8_t (*drive)(struct ieee1451_pins *pins, uint8_t levels, uint32_t hold_ns);
    /* Time on the wire. It never goes back. */
    uint64_t (*now_ns)(struct ieee1451_pins *pins);

    /* The rest may be NULL. */

    /*
     * Lets time pass, with the NCAP's lines still at `levels`, and then reads the STIM's. It should
     * return once they differ from `seen` or `most_ns` have passed, and may return sooner. Here a
     * simulated wire skips ahead and a real one sleeps. Without it, the master spins on drive().
     */
    uint8_t (*wait)(struct ieee1451_pins *pins, uint8_t levels, uint8_t seen, uint32_t most_ns);
    /* Does what drive() would for each of a byte's edges, and replaces each with its result. */
    void (*burst)(struct ieee1451_pins *pins, uint8_t edges[IEEE1451_EDGES_PER_BYTE],
                  uint32_t hold_ns);
    /* Called ahead of each batch and each sense(): the time to reconnect. */
    void (*begin)(struct ieee1451_pins *pins);
    /* Called when the link is closed. It may free the master along with the pins. */
    void (*close)(struct ieee1451_pins *pins);
    /*
     * Takes the place of burst() where a peripheral moves whole bytes, in SPI mode 3. It sends
     * `*byte`, replaces it with the one received, and then reads the STIM's lines.
     */
    uint8_t (*shift)(struct ieee1451_pins *pins, uint8_t *byte, uint32_t half_period_ns);
    IEEE1451_RESERVED(4)
};

/*
 * An adapter embeds this. Pins that cannot do their job read as NSDET high, and may say why here;
 * the master clears both members before begin().
 */
struct ieee1451_pins {
    const struct ieee1451_pins_ops *ops;
    enum ieee1451_error error; /* reported in place of IEEE1451_ERROR_ABSENT */
    const char *detail;        /* for struct ieee1451_link_fault */
    IEEE1451_RESERVED(2)
};

struct ieee1451_master {
    struct ieee1451_link link;
    /* The pins may be replaced between batches, by a wrapper for instance. */
    struct ieee1451_pins *pins;

    /* The library's. */
    uint8_t levels;
    uint8_t seen;
    bool lost;
    uint32_t bit_rate;
    uint32_t half_period_ns;
    uint64_t quiet_until_ns;
    IEEE1451_RESERVED(8)
};

/*
 * Makes `master->link` ready for use. It does not touch the pins.
 *
 * After a step that was given up, its acknowledge may still come. So the next batch does not start
 * until link.handshake_ns has passed since the failure.
 */
void ieee1451_master_init(struct ieee1451_master *master, struct ieee1451_pins *pins);

IEEE1451_END_DECLS

#endif
