/* The simulated wire: carries edges to the device, keeps time, and holds the NCAP to the rules. */
#ifndef NCAP_SIM_WIRE_H
#define NCAP_SIM_WIRE_H

#include "ncap/sim/device.h"
#include "ncap/sim/timing.h"

#include <lib1451/pins.h>

/* An open frame, as an onlooker sees it. */
struct seen_frame {
    uint64_t opened_ns;
    uint64_t rose_ns; /* DCLK's last rise, or NEVER */
    size_t bytes;
    unsigned bits;
    uint8_t in;
    uint8_t out; /* when feeding bytes: what is left to send */
    uint8_t function;
    uint8_t channel;
};

struct wire {
    struct ieee1451_pins pins;
    struct timing *timing;
    bool feed_bytes;
    bool absent;    /* NSDET is high, until wire_resume() */
    bool stuck;     /* edges do not reach the device */
    uint8_t levels; /* the NCAP's lines */
    uint8_t shown;  /* NACK and NINT, which lag the core's */
    uint8_t dout;
    uint64_t now_ns;
    uint64_t settled_ns; /* when they catch up */
    uint64_t trigger_ns; /* of a trigger that awaits its acknowledge, or NEVER */
    struct seen_frame frame;
    struct device device;
};

void wire_power_up(struct wire *wire);

/* Before a batch: `passed_ns` went by with the lines at rest. */
void wire_resume(struct wire *wire, uint64_t passed_ns, bool present);

/* For struct ieee1451_pins_ops. */
uint8_t wire_drive(struct ieee1451_pins *pins, uint8_t levels, uint32_t hold_ns);
uint8_t wire_wait(struct ieee1451_pins *pins, uint8_t levels, uint8_t seen, uint32_t most_ns);
/* Only where the core is fed bytes. */
uint8_t wire_shift(struct ieee1451_pins *pins, uint8_t *byte, uint32_t half_period_ns);
void wire_burst(struct ieee1451_pins *pins, uint8_t edges[IEEE1451_EDGES_PER_BYTE],
                uint32_t hold_ns);
uint64_t wire_now_ns(struct ieee1451_pins *pins);

#endif
