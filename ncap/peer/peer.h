/* Another NCAP as a block of this one, whose objects are proxies. See docs/peers.md. */
#ifndef NCAP_PEER_PEER_H
#define NCAP_PEER_PEER_H

#include "ncap/client/uplink.h"
#include "ncap/host/host.h"
#include "ncap/peer/values.h"

struct peer {
    struct ieee1451_block block;
    struct ieee1451_parameter connected;
    struct service service;
    struct host *host;
    struct uplink uplink;
    struct ieee1451_fault fault; /* of the latest call, like the results */
    struct value results[IEEE1451_MAX_ARGUMENTS];
    size_t proxy_count;
    uint64_t connections;
    uint64_t missed; /* samples that the far end could not send in time */
    uint64_t unanswered;
};

/*
 * Set the uplink's endpoint and patience first; the endpoint is then freed with the host. It
 * returns without waiting for a connection. The peer and its name must outlast the host.
 */
bool peer_start(struct peer *peer, struct host *host, const char *name, struct failure *failure);

#endif
