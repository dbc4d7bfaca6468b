/* One HTTP connection: gathers a request, hands it to the API exactly once, sends the answer. */
#ifndef NCAP_HTTP_CONNECTION_H
#define NCAP_HTTP_CONNECTION_H

#include "ncap/http/gate.h"
#include "ncap/ws/socket.h"

/* What all connections share: the user pointer of libwebsockets' context. */
struct front {
    struct host *host;
    struct gate gate;
    struct hub hub;
    uint64_t answers;
};

struct front *front_of(const struct lws *wsi);

enum connection_state {
    CONNECTION_IDLE,
    CONNECTION_GATHERING, /* the body */
    CONNECTION_HANDLING,  /* inside api_handle() */
    CONNECTION_WAITING,   /* for the wire */
    CONNECTION_ANSWERED,
    CONNECTION_ENDING
};

/* libwebsockets allocates it, zeroed. */
struct connection {
    struct lws *wsi;
    struct request *request;
    enum connection_state state;
    size_t body_size;
    bool is_plain_read; /* a GET or HEAD with no body */
    bool keep_alive;
    bool head_only;
    struct socket *socket; /* once it has become a WebSocket */
};

int connection_callback(struct lws *wsi, enum lws_callback_reasons reason, void *user, void *in,
                        size_t size);

#endif
