/* What a run of samples belongs to: one channel, of one STIM, on one link. */
#ifndef NCAP_HISTORY_SERIES_H
#define NCAP_HISTORY_SERIES_H

#include "ncap/host/host.h"

struct series {
    struct buffer link;
    struct buffer stim; /* its UUID, manufacturer, model and serial */
    struct buffer name; /* UTF-8 */
    struct buffer unit; /* empty for digital data */
    unsigned channel;
    int digits; /* that mean something in a value */

    atomic_size_t users;
    int64_t row;         /* the writing thread's: its place in the database, */
    uint64_t generation; /* good while this is the store's generation */
};

/* For a link alone, when no STIM is on it. */
struct series *series_of_link(const struct station *station);
struct series *series_of_channel(const struct ieee1451_parameter *parameter);

struct series *series_retain(struct series *series);
/* Takes NULL. */
void series_release(struct series *series);

#endif
