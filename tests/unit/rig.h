/* A simulated STIM behind a link that notes every step, and can be made to fail at one. */
#ifndef TESTS_UNIT_RIG_H
#define TESTS_UNIT_RIG_H

#include "ncap/sim/sim.h"
#include "support/buffer.h"
#include "support/memory.h"

struct rig {
    struct ieee1451_link link;
    struct ieee1451_link *inner;
    struct sim *sim;
    struct pool memory;
    struct buffer log; /* "W3/0 T R128/1 " for a select, a trigger and a read */
    size_t batches;
    int64_t host_ns;
    bool sabotage; /* once: the next step of the kind below times out */
    enum ieee1451_step_kind sabotaged_kind;
    struct {
        uint8_t address;
        uint8_t channel;
        struct ieee1451_bytes bytes; /* unless empty, what a read there gives, whatever was sent */
    } forged;
};

/* `path` counts from the top of the source tree. */
void rig_open(struct rig *rig, const char *path);
void rig_open_xml(struct rig *rig, const char *xml);
void rig_close(struct rig *rig);

void rig_fail_next(struct rig *rig, enum ieee1451_step_kind kind);

/* Forgets the steps and batches so far. */
void rig_clear(struct rig *rig);

#endif
