/* What stands here for one object of a peer. There is one for each word of a tag. */
#ifndef NCAP_PEER_PROXY_H
#define NCAP_PEER_PROXY_H

#include "ncap/peer/peer.h"

struct proxy {
    /* Its class is a parameter's only once the peer has said that it is one. */
    struct ieee1451_parameter parameter;
    struct peer *peer;
    char *tag;     /* at the peer, as it was asked for */
    char *own_tag; /* as the peer writes it, while the subscription finds it there; else NULL */
    char *unit;    /* the symbol that the units were read from */
    uint64_t used_ns;
    unsigned calls; /* that wait for an answer */

    struct question subscribing;
    struct question describing;
    bool is_subscribing;
    bool is_describing;
    bool refused;
    double subscription; /* the peer's number for it, or 0 */
    uint64_t period_ns;  /* that it asked for */
};

/* NULL unless the object is one. */
struct proxy *proxy_of(struct ieee1451_object *object);

/* Finds or makes the proxy at a path below the peer or a proxy. NULL if there can be none. */
struct proxy *proxy_below(struct peer *peer, struct ieee1451_object *owner, const char *path);

/* It must own none, and wait for no answer. */
void proxy_free(struct proxy *proxy);

/* Makes it a parameter in the "unit" of that JSON. False if the unit cannot be read. */
bool proxy_take_unit(struct proxy *proxy, const json_t *described);

/* A request for its object's route, and `ending`. */
json_t *proxy_request(const struct proxy *proxy, const char *method, const char *ending);

/* calls.c: has the peer perform the operation. */
enum ieee1451_error proxy_forward(struct ieee1451_object *object, struct ieee1451_call *call);

/* feed.c: brings the subscription at the peer into line with the subscribers here. */
void feed_review(struct proxy *proxy);
void feed_hear(struct peer *peer, const json_t *message);
void feed_disconnect(struct proxy *proxy);

#endif
