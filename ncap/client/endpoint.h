/* Where another NCAP is, and what it takes to get in. */
#ifndef NCAP_CLIENT_ENDPOINT_H
#define NCAP_CLIENT_ENDPOINT_H

#include "support/buffer.h"

struct endpoint {
    bool tls;
    char host[256]; /* without an IPv6 address's brackets */
    int port;
    struct buffer authority; /* HOST:PORT, as in a Host header */
    struct buffer path;      /* without the slashes at its ends, and still percent-encoded */
    struct buffer token;     /* may be empty */
    struct buffer ca_file;   /* empty for the system's authorities */
};

/* Either file may be NULL. After a failure there is nothing to free. */
bool endpoint_init(struct endpoint *endpoint, const char *url, const char *token_file,
                   const char *ca_file, struct failure *failure);

/* Space around the token is dropped. */
bool endpoint_set_token(struct endpoint *endpoint, const char *text, size_t size,
                        struct failure *failure);

void endpoint_free(struct endpoint *endpoint);

/* Adds a path with all but its slashes and plain characters percent-encoded. */
void endpoint_encode(struct buffer *out, const char *path);

#endif
