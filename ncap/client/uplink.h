/* Questions to another NCAP, each with a deadline, and what its subscriptions bring. */
#ifndef NCAP_CLIENT_UPLINK_H
#define NCAP_CLIENT_UPLINK_H

#include "ncap/client/websocket.h"

#include <jansson.h>

/* All of it is good only during the callback. */
struct answer {
    /* OK if the server answered, whatever it said; else LINK, TIMEOUT or CANCELLED. */
    enum ieee1451_error loss;
    const char *cause; /* of the loss */
    int status;
    json_t *message;
    json_t *body;
    struct ieee1451_bytes text; /* the whole message */
};

/* It must last until it is answered. */
struct question {
    /* Called exactly once, and never from inside uplink_ask(). */
    void (*answered)(struct question *question, const struct answer *answer);
    uint64_t id;
    uint64_t deadline_ns;
    struct question *next;
};

/* Stands in for the WebSocket where the other NCAP is in this process. */
struct carrier {
    void (*send)(struct carrier *carrier, const char *text);
    struct uplink *uplink; /* while that is open; for uplink_take_event() */
};

struct uplink {
    /* Set these before uplink_open(). Every number in a message is a real. */
    struct endpoint endpoint;
    struct carrier *carrier; /* or NULL */
    uint64_t patience_ns;
    void (*changed)(struct uplink *uplink); /* it came up, or `cause` is new; may be NULL */
    void (*heard)(struct uplink *uplink, const json_t *message, struct ieee1451_bytes text);

    bool is_open;
    bool up;
    struct failure cause; /* why it is down; "" during the first attempt */
    size_t waiting;

    struct loop *loop;
    struct websocket *websocket;
    struct question *first; /* the oldest */
    struct question *last;
    uint64_t last_id;
};

bool uplink_open(struct uplink *uplink, struct loop *loop, struct failure *failure);

/* Cancels what waits, and frees the endpoint. Call it even if opening failed. */
void uplink_close(struct uplink *uplink);

/* Only while it is up. Takes the message, and sends it at most once. `question` may be NULL. */
void uplink_ask(struct uplink *uplink, struct question *question, json_t *message);

/* A websocket_fn, whose context is the uplink. */
void uplink_take_event(void *context, enum websocket_event event, const struct buffer *text);

/* Ends the questions that are overdue. Call it on every turn of the loop. */
void uplink_turn(struct uplink *uplink);

#endif
