/* A <peer> joined to another site of the plant: the WebSocket's messages, without a socket. */
#ifndef NCAP_PLANT_WIRE_H
#define NCAP_PLANT_WIRE_H

#include "ncap/client/uplink.h"
#include "ncap/ws/socket.h"

struct peer_wire {
    struct carrier carrier;
    const char *name; /* of the near site */
    size_t near;      /* the two sites' places in the plant */
    size_t far;
    struct hub hub;
    struct socket *socket; /* while both ends run */
    struct buffer sent;    /* messages for the far end, each with its terminator */
    struct peer_wire *next;
};

struct peer_wire *peer_wire_new(const char *name, size_t near, size_t far);

/* Connects if need be, and passes on what waits. Returns whether there was anything to do. */
bool peer_wire_turn(struct peer_wire *wire, struct host *near, struct host *far);

/* Before either end closes. */
void peer_wire_cut(struct peer_wire *wire);

void peer_wire_free(struct peer_wire *wire);

#endif
