/* A STIM's XML description, read into TEDS and written back from them. */
#ifndef TEDS_DESCRIPTION_DESCRIPTION_H
#define TEDS_DESCRIPTION_DESCRIPTION_H

#include "teds/set/set.h"

enum wave {
    WAVE_NONE, /* the channel has no <simulate> */
    WAVE_CONSTANT,
    WAVE_SINE,
    WAVE_SQUARE,
    WAVE_TRIANGLE,
    WAVE_RAMP
};

/* What <simulate> says. It is in no TEDS. */
struct simulated_signal {
    enum wave wave;
    bool raw;     /* the levels are raw numbers, not SI values */
    double least; /* a constant has both the same */
    double greatest;
    double period; /* seconds; for an event sensor, the time between events */
};

struct description {
    struct teds_set teds;
    struct simulated_signal signals[IEEE1451_MAX_CHANNELS + 1]; /* by channel number */
};

/* What differs between units of one product. NULL keeps what the file says. */
struct description_overrides {
    const char *uuid;
    const char *serial;
};

/* Twenty hex digits, which spaces, colons or hyphens may separate. */
bool description_uuid_parse(const char *text, uint8_t uuid[IEEE1451_UUID_SIZE],
                            struct failure *failure);

/* Warnings go to stderr. `overrides` may be NULL. After a failure there is nothing to free. */
bool description_load(const char *path, const struct description_overrides *overrides,
                      struct description *description, struct failure *failure);

void description_free(struct description *description);

/* Adds XML that builds back to the same bytes, having tried that it does. Any TEDS may be absent.
 */
bool description_write(const struct teds_set *set, struct buffer *xml, struct failure *failure);

#endif
