/* The Modbus server's sockets. They live on the loop, and none of them ever blocks. */
#ifndef NCAP_MODBUS_LISTENER_H
#define NCAP_MODBUS_LISTENER_H

#include "ncap/host/host.h"
#include "ncap/modbus/exchange.h"
#include "support/address.h"

struct listener {
    struct listen_address address;
    struct map map;
    bool writes;
    bool anybody; /* it may listen beyond loopback */
    unsigned max_connections;

    /* Its own; zero at first. */
    modbus_t *context; /* lent each client's socket, to reply */
    struct watch watch;
    struct service service;
    struct ieee1451_subscriber presence;
    struct modbus_client *clients;
    unsigned client_count;
    uint64_t pause_end_ns; /* while it does not accept; else 0 */
    uint64_t requests;
    uint64_t exceptions;
    uint64_t dropped;
};

bool listener_start(struct listener *listener, struct host *host, struct failure *failure);

/* Serves a connected socket, which must not block, and closes it in the end. */
void listener_add_client(struct listener *listener, int descriptor, const char *from);

/* After host_close(), which ends every call. */
void listener_free(struct listener *listener);

#endif
