/* The messages that wait for one WebSocket client. */
#ifndef NCAP_WS_OUTBOX_H
#define NCAP_WS_OUTBOX_H

#include "support/buffer.h"

#include <libwebsockets.h>

struct outbox {
    struct lws *wsi; /* NULL for a client in this process, which calls outbox_take() */
    struct letter *first;
    struct letter *last;
    size_t size;   /* of all that waits */
    size_t *total; /* the same, for all clients */
    bool broken;
};

/* Makes room for the frame's head. Every message starts with this. */
void message_begin(struct buffer *message);

/* Sends at once if it can. Takes the message, and leaves the buffer empty. */
void outbox_send(struct outbox *outbox, struct buffer *message, bool binary);

/* Has socket_writable() called soon. */
void outbox_ask_turn(struct outbox *outbox);

/* Puts the oldest in place of the buffer's content. False if there is none. */
bool outbox_take(struct outbox *outbox, struct buffer *message);

/* Sends what the socket takes. True if nothing is left. */
bool outbox_drain(struct outbox *outbox);

void outbox_free(struct outbox *outbox);

#endif
