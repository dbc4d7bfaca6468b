/* One STIM, as the commands see it: through the routes of an NCAP, here or elsewhere. */
#ifndef NCAP_CLIENT_CLIENT_H
#define NCAP_CLIENT_CLIENT_H

#include "support/buffer.h"

#include <jansson.h>

struct route;

struct client_options {
    const char *trace; /* only for a local client */
    uint64_t timeout_ns;
    const char *token_file;
    const char *ca_file;
};

struct client_request {
    const char *method;
    const char *route; /* what follows /api/v1/stims/{stim} */
    struct ieee1451_bytes body;
};

struct client_watch {
    const unsigned *channels;
    size_t channel_count;
    double rate; /* in hertz; 0 for as fast as the link goes */
    /* Gets each sample as JSON. False ends the watch. */
    bool (*receive)(struct client_watch *watch, const struct buffer *sample);
    /* No sample is at hand for now. False ends the watch. */
    bool (*idle)(struct client_watch *watch);
    uint64_t missed; /* set: samples that were due and not taken */
};

struct client {
    /* False unless the answer is a success, with the error's message as the failure. */
    bool (*request)(struct client *client, const struct client_request *request,
                    struct buffer *reply, struct failure *failure);
    /* Runs until the watch ends itself, or the program is interrupted. */
    bool (*watch)(struct client *client, struct client_watch *watch, struct failure *failure);
    void (*close)(struct client *client);
};

struct client *client_open_local(const char *link, const struct route *routes,
                                 const struct client_options *options, struct failure *failure);
struct client *client_open_remote(const char *url, const struct client_options *options,
                                  struct failure *failure);

/* The server as a whole: routes then follow /api/v1, and there is nothing to watch. */
struct client *client_open_server(const char *url, const struct client_options *options,
                                  struct failure *failure);

/* A request whose answer is JSON. NULL on failure. */
json_t *client_request_json(struct client *client, const struct client_request *request,
                            struct failure *failure);

/* Every number comes out as a real, since a raw one may be too wide for an integer. */
json_t *client_parse(const struct buffer *reply, struct failure *failure);

/* Sets the failure from an error's JSON, and returns false. */
bool client_fail(const struct buffer *reply, int status, struct failure *failure);

/* Members of the routes' JSON. A missing one is NaN, "" or false. */
double member_number(const json_t *object, const char *name);
const char *member_text(const json_t *object, const char *name);
bool member_flag(const json_t *object, const char *name);

#endif
