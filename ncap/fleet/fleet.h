/* Follows every NCAP on a broker, through the binary messages of 1451.1.6. It never writes. */
#ifndef NCAP_FLEET_FLEET_H
#define NCAP_FLEET_FLEET_H

#include "ncap/fleet/roster.h"
#include "ncap/host/host.h"
#include "ncap/mqtt/broker.h"
#include "support/clock.h"

#define FLEET_DEFAULT_PERIOD_NS SECOND_NS
#define FLEET_DEFAULT_SILENCE_NS (5 * SECOND_NS)

/* Samples are counted that took over 1 ms, 10 ms, 100 ms and 1 s. */
#define FLEET_DELAY_BOUNDS 4

struct fleet_options {
    struct broker_address address;
    uint64_t period_ns;  /* between a channel's samples; 0 to ask for the lists alone, quietly */
    uint64_t silence_ns; /* after which an NCAP counts as silent */
};

struct fleet {
    struct service service;
    struct fleet_options options;
    struct broker *broker;
    struct failure problem; /* why the broker is away; empty if it is not, or not yet known */
    struct message_id app;
    struct roster roster;
    uint64_t connected_ns; /* 0 while the broker is away */
    uint64_t learned_ns;   /* when a list last came */
    uint64_t discovery_due_ns;
    uint64_t round_due_ns;
    uint64_t malformed;
    int64_t newest_alarms_version; /* of those that were too new to read */
    uint64_t samples;
    double delay_seconds;
    uint64_t late[FLEET_DELAY_BOUNDS];
};

enum fleet_state {
    FLEET_LIVE,
    FLEET_SILENT,
    FLEET_DEPARTED,
    FLEET_UNKNOWN, /* the broker is away, or only just back */
    FLEET_STATES
};

/* fleet.c */

/* As broker_address_init(), and with the defaults. */
bool fleet_options_init(struct fleet_options *options, const char *url, const char *password_file,
                        const char *ca_file, struct failure *failure);

/* The host closes it. */
struct fleet *fleet_start(struct host *host, const struct fleet_options *options,
                          struct failure *failure);

/* NULL if it follows none. */
struct fleet *fleet_of(const struct host *host);

enum fleet_state fleet_state(const struct fleet *fleet, const struct fleet_ncap *ncap,
                             uint64_t now_ns);

/* ask.c */

/* An NCAP drops a subscription that is not renewed within this time. */
#define FLEET_LEASE_NS (60 * SECOND_NS)
#define FLEET_RENEWAL_NS (FLEET_LEASE_NS / 3)

/* Asks every NCAP to name itself. */
void fleet_ask_all(struct fleet *fleet);

/* Asks the next thing that is due, unless an answer is still awaited. */
void fleet_ask(struct fleet *fleet, struct fleet_ncap *ncap, uint64_t now_ns);

/* alarms.c */
void fleet_hear_alarms(struct fleet *fleet, const struct broker_message *received);

/* hear.c */
void fleet_hear(struct fleet *fleet, const struct broker_message *received);

/* report.c */
void fleet_metrics(struct service *service, struct buffer *out);

struct request;
void get_fleet(struct request *request);

#endif
