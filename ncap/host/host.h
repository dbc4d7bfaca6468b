/* A running NCAP: its objects, its links, and the loop that drives them. */
#ifndef NCAP_HOST_HOST_H
#define NCAP_HOST_HOST_H

#include "ncap/host/view.h"
#include "ncap/host/worker.h"
#include "support/memory.h"

#include <lib1451/function.h>

#include <stdatomic.h>

/* One link, and whatever STIM is on it. */
struct station {
    struct ieee1451_transducer block;
    struct host *host;
    char *address;
    char *name;
    struct pool memory;
    struct worker worker;
    struct channel_view *views; /* while a STIM is attached; channel 1 first */
    size_t view_count;
};

struct station_options {
    const char *address;
    const char *trace;
    uint64_t timeout_ns;
    const char *name;   /* may be NULL; it is copied */
    bool heed_requests; /* see struct ieee1451_transducer_options */
};

/* Something that lives beside the objects. Any hook may be NULL. */
struct service {
    /* After every turn of the loop. Returns the steady time at which it wants the next. */
    uint64_t (*turn)(struct service *service, uint64_t now_ns);
    /* The host is closing, and its links still work: it may run host_step() for a while. */
    void (*stop)(struct service *service);
    /* The links are closed. The last service added goes first. */
    void (*close)(struct service *service);
    /* Adds its lines to /metrics. */
    void (*metrics)(struct service *service, struct buffer *out);
    /* See host_held_state(). */
    enum ieee1451_function_state *(*held_state)(struct service *service,
                                                const struct ieee1451_object *block);
    struct service *next;
};

struct host {
    struct ieee1451_ncap ncap;
    struct loop loop;
    const struct route *routes;
    struct station **stations;
    size_t station_count;
    struct ieee1451_subscriber presence;
    struct service *services;
    struct history *history; /* NULL if none is kept */
    struct journal *journal; /* see ncap/journal/journal.h */
    struct nets *nets;       /* NULL unless it runs a site */
    struct ieee1451_parameter time;
    struct watch signals;
    void (*wait)(struct host *host); /* replaces host_step(), where hosts share a thread; or NULL */
    bool crashes;     /* a test is killing it, so its services leave no trace of a clean stop */
    bool interrupted; /* SIGINT or SIGTERM came */
    atomic_bool closing;
};

/* `routes` is NULL if it takes no requests. From now SIGINT and SIGTERM only set `interrupted`. */
bool host_open(struct host *host, const struct route *routes, struct failure *failure);

/* Every call that still waits is finished first, with an error. */
void host_close(struct host *host);

struct station *host_add_station(struct host *host, const struct station_options *options,
                                 struct failure *failure);

void host_add_service(struct host *host, struct service *service);

/*
 * For a function block that a service keeps inactive, the state that it is to get back; else NULL.
 * To stop such a block is to set this to idle.
 */
enum ieee1451_function_state *host_held_state(const struct host *host,
                                              const struct ieee1451_object *block);

/* Whether the block is kept inactive, and will start again by itself. */
bool host_will_start(const struct host *host, const struct ieee1451_object *block);

/* Before a use of the objects from outside a turn: the last turn may be long ago. */
void host_read_clocks(struct host *host);

/* Does what is ready or due, without waiting. */
void host_turn(struct host *host);

/* Follows up on a use of the objects from outside a turn: a new subscriber, a block started. */
void host_process(struct host *host);

/* Waits for something to do, and does it. */
void host_step(struct host *host);

/* Runs until every link has been looked at once, or `patience_ns` has passed. */
void host_settle(struct host *host, uint64_t patience_ns);

/* The station that a transducer block, or an object of one, belongs to; else NULL. */
struct station *station_of(const struct ieee1451_object *object);

#endif
