/* Ties each link's addresses to the first STIM that was seen on it. */
#ifndef NCAP_MODBUS_PINS_H
#define NCAP_MODBUS_PINS_H

#include "ncap/host/host.h"

#define PINS_FILE "modbus-stims"

/* Start from {0}. */
struct pins {
    const char *folder; /* where they outlast a restart, or NULL */
    struct pin *items;
    size_t count;
};

/* `folder` is not copied, and may be NULL. */
bool pins_load(struct pins *pins, const char *folder, struct failure *failure);
void pins_free(struct pins *pins);

/* Pins the station's STIM, unless its link has one. Reports a stranger, or a failure to save. */
void pins_meet(struct pins *pins, const struct station *station);

/* Whether a STIM is there, and no other is pinned to its link. */
bool pins_admit(const struct pins *pins, const struct station *station);

#endif
