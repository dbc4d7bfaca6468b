/* A STIM on pins that keeps to the handshake but says whatever the input does, and may glitch. */
#ifndef TESTS_FUZZ_PUPPET_H
#define TESTS_FUZZ_PUPPET_H

#include "teds/set/set.h"

#include <lib1451/pins.h>

/* Zero it, fill in the first two members, and call puppet_start(). */
struct puppet {
    struct teds_set teds;
    struct ieee1451_bytes answers; /* every other byte that is read, round and round */

    /* After so many looks at them, these lines are the wrong way round for so many more. */
    uint32_t glitch_after;
    uint32_t glitch_length;
    uint8_t glitch_lines;

    struct ieee1451_pins pins;
    uint64_t now_ns;
    size_t looks;
    size_t answered;
    uint8_t levels;
    uint8_t lines;
    uint8_t shift;
    unsigned bits;
    struct buffer frame; /* what has come in */
};

/* `by_bytes` offers the master a peripheral that shifts whole bytes. */
void puppet_start(struct puppet *puppet, bool by_bytes);
void puppet_free(struct puppet *puppet);

#endif
