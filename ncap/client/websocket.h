/*
 * A WebSocket to another NCAP, on a thread of its own, since looking up a name blocks. It connects
 * again by itself. The functions and the callback all belong to the loop's thread.
 */
#ifndef NCAP_CLIENT_WEBSOCKET_H
#define NCAP_CLIENT_WEBSOCKET_H

#include "ncap/client/endpoint.h"
#include "ncap/host/loop.h"

enum websocket_event {
    WEBSOCKET_UP,
    WEBSOCKET_MESSAGE,
    WEBSOCKET_DOWN /* also after each attempt that fails; the text says why */
};

typedef void websocket_fn(void *context, enum websocket_event event, const struct buffer *text);

/* The endpoint must outlast it. NULL on failure. */
struct websocket *websocket_open(struct loop *loop, const struct endpoint *endpoint,
                                 websocket_fn *tell, void *context, struct failure *failure);

/* Goes out on the connection that was last reported up, or never. */
void websocket_send(struct websocket *websocket, const char *text);

/* Not from inside the callback. */
void websocket_close(struct websocket *websocket);

#endif
