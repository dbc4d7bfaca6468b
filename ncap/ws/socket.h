/* One WebSocket client, and what all of them share. See docs/websocket.md. */
#ifndef NCAP_WS_SOCKET_H
#define NCAP_WS_SOCKET_H

#include "ncap/api/api.h"
#include "ncap/ws/outbox.h"

#define KIB ((size_t)1024)

#define SOCKET_PATH "/api/v1/ws"
#define SOCKET_MESSAGE_LIMIT (1024 * KIB)
#define SOCKET_REQUEST_LIMIT 64       /* that wait for their answers */
#define SOCKET_SUBSCRIPTION_LIMIT 512 /* enough for each channel of two full STIMs */
#define HUB_SUBSCRIPTION_LIMIT 16384

/* What may wait for one client; and the same once all clients together have used the budget. */
#define SOCKET_QUEUE_LIMIT (4096 * KIB)
#define SOCKET_QUEUE_RATION (64 * KIB)
#define HUB_QUEUE_BUDGET (65536 * KIB)

struct hub {
    struct host *host;
    unsigned sockets;
    unsigned subscriptions;
    size_t queued;
    uint64_t missed_samples;
    uint64_t missed_events;

    /* The latest sample as JSON, written once however many want it. */
    struct buffer sample_text;
    uint32_t sample_source;
    uint64_t sample_sequence;
    int64_t sample_time_ns;
};

struct socket {
    struct hub *hub;
    struct outbox outbox;
    size_t batched; /* bytes in batches that are still open */
    struct buffer who;
    enum rights rights;
    struct buffer incoming;
    struct exchange *exchanges;
    unsigned exchange_count;
    struct subscription *subscriptions;
    unsigned subscription_count;
    uint32_t last_subscription;
};

/* Takes `who`. */
struct socket *socket_open(struct hub *hub, struct lws *wsi, struct buffer who, enum rights rights);
void socket_close(struct socket *socket);

/* False if the connection must be closed; the client is then told why. */
bool socket_receive(struct socket *socket, const void *piece, size_t size);

void socket_writable(struct socket *socket);

#endif
