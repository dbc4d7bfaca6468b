/* A running NCAP: its objects, its links, and the loop that drives them. */
#ifndef NCAP_HOST_HOST_H
#define NCAP_HOST_HOST_H

#include "ncap/host/view.h"
#include "ncap/host/worker.h"
#include "support/memory.h"

#include <stdatomic.h>

/* One link, and whatever STIM is on it. */
struct station {
    struct ieee1451_transducer block;
    struct host *host;
    char *address;
    struct pool memory;
    struct worker worker;
    struct channel_view *views; /* while a STIM is attached; channel 1 first */
    size_t view_count;
};

struct station_options {
    const char *address;
    const char *trace;
    uint64_t timeout_ns;
};

struct host {
    struct ieee1451_ncap ncap;
    struct loop loop;
    struct station **stations;
    size_t station_count;
    struct ieee1451_subscriber presence;
    struct watch signals;
    bool interrupted; /* SIGINT or SIGTERM came */
    atomic_bool closing;
};

/* From here on SIGINT and SIGTERM only set `interrupted`. */
bool host_open(struct host *host, struct failure *failure);

/* Every call that still waits is finished first, with an error. */
void host_close(struct host *host);

struct station *host_add_station(struct host *host, const struct station_options *options,
                                 struct failure *failure);

/* Does what is ready or due, without waiting. */
void host_turn(struct host *host);

/* Waits for something to do, and does it. */
void host_step(struct host *host);

/* Runs until every link has been looked at once, or `patience_ns` has passed. */
void host_settle(struct host *host, uint64_t patience_ns);

/* The station that a transducer block, or an object of one, belongs to; else NULL. */
struct station *station_of(const struct ieee1451_object *object);

/* The view of a channel's parameter. */
const struct channel_view *view_of(const struct ieee1451_object *parameter);

#endif
