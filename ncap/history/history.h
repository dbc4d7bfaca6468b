/*
 * Keeps a host's samples in SQLite. The loop never touches the disk: one thread writes and another
 * answers queries. History records what is published; the site asks for the sampling.
 */
#ifndef NCAP_HISTORY_HISTORY_H
#define NCAP_HISTORY_HISTORY_H

#include "ncap/host/host.h"

struct history_options {
    const char *folder; /* made if need be */
    bool wanted;        /* it is a mistake to have no folder */
    uint64_t period_ns; /* for sensors that have no rate of their own */
    uint64_t keep_ns;
    int64_t max_bytes;
};

struct history_options history_defaults(void);

/* Sets host->history, which ends with the host. */
bool history_open(struct host *host, const struct history_options *options,
                  struct failure *failure);

/* Keeps about one sample in each `period_ns` of that channel; all of them for 0, as at first. */
void history_set_period(struct history *history, const struct ieee1451_parameter *channel,
                        uint64_t period_ns);

#endif
