/* The HTTP server, on libwebsockets. */
#ifndef NCAP_HTTP_SERVER_H
#define NCAP_HTTP_SERVER_H

#include "ncap/host/host.h"
#include "support/address.h"

#define SERVER_CONNECTIONS 2048
#define SERVER_MOST_CONNECTIONS 65536

/* A zero, or NULL, is the default. The texts must outlast the server. */
struct server_options {
    struct listen_address address;
    const char *tokens_file;
    bool no_tokens;              /* lets anybody write, even beyond loopback */
    const char *tls_certificate; /* PEM files: both or neither */
    const char *tls_key;
    const char *host_name;    /* another name that a Host may give on loopback, such as a proxy's */
    unsigned max_connections; /* SERVER_CONNECTIONS */
};

struct server;

struct server *server_open(struct host *host, const struct server_options *options,
                           struct failure *failure);

/* "http://127.0.0.1:1451" */
const char *server_url(const struct server *server);

/* Serves, and runs the host, until the host is interrupted. */
bool server_run(struct server *server, struct failure *failure);

void server_close(struct server *server);

#endif
