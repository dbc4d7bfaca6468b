#include "ncap/http/server.h"

#include "ncap/http/connection.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define LOOP_PROTOCOL "loop"

struct server {
    struct lws_context *context;
    struct host *host;
    struct buffer url;
};

bool listen_address_parse(const char *text, struct listen_address *address, struct failure *failure)
{
    const char *colon = strrchr(text, ':');
    char *end = NULL;
    long port = colon != NULL ? strtol(colon + 1, &end, 10) : -1;

    if (port < 0 || port > UINT16_MAX || end == colon + 1 || *end != '\0') {
        return fail(failure, "'%s' is not HOST:PORT, with a port from 0 to 65535", text);
    }
    size_t length = (size_t)(colon - text);
    if (length >= 2 && text[0] == '[' && text[length - 1] == ']') {
        text++;
        length -= 2;
    }
    if (length == 0 || length >= sizeof address->host) {
        return fail(failure, "'%s' names no host; 127.0.0.1 is this machine alone", text);
    }
    *address = (struct listen_address){.port = (int)port};
    memcpy(address->host, text, length);
    return true;
}

/* libwebsockets does not say why it cannot listen, and waits for an address that is not there. */
static bool try_address(const struct addrinfo *found, struct failure *failure)
{
    int probe = socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC, 0);
    int on = 1;
    bool usable = probe >= 0 && setsockopt(probe, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) == 0 &&
                  bind(probe, found->ai_addr, found->ai_addrlen) == 0;

    if (!usable) {
        failure_set(failure, "%s", strerror(errno));
    }
    if (probe >= 0) {
        close(probe);
    }
    return usable;
}

/* Gives the address in digits, which is all that libwebsockets takes. IPv4 is preferred. */
static bool resolve(const struct listen_address *address, char numeric[INET6_ADDRSTRLEN],
                    struct failure *failure)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM};
    struct addrinfo *list = NULL;
    char port[8];

    snprintf(port, sizeof port, "%d", address->port);
    int error = getaddrinfo(address->host, port, &hints, &list);
    if (error != 0) {
        return fail(failure, "%s", gai_strerror(error));
    }
    const struct addrinfo *chosen = list;
    while (chosen->ai_family != AF_INET && chosen->ai_next != NULL) {
        chosen = chosen->ai_next;
    }
    getnameinfo(chosen->ai_addr, chosen->ai_addrlen, numeric, INET6_ADDRSTRLEN, NULL, 0,
                NI_NUMERICHOST);
    bool usable = try_address(chosen, failure);
    freeaddrinfo(list);
    return usable;
}

static int loop_callback(struct lws *wsi, enum lws_callback_reasons reason, void *user, void *in,
                         size_t size)
{
    (void)user;
    (void)in;
    (void)size;
    if (reason == LWS_CALLBACK_RAW_RX_FILE) {
        host_turn(lws_context_user(lws_get_context(wsi)));
    }
    return 0;
}

static const struct lws_protocols protocols[] = {
    {.name = "http",
     .callback = connection_callback,
     .per_session_data_size = sizeof(struct connection)},
    {.name = LOOP_PROTOCOL, .callback = loop_callback},
    {0},
};

static bool start(struct server *server, const char *numeric, int port)
{
    bool is_ipv6 = strchr(numeric, ':') != NULL;
    const struct lws_context_creation_info settings = {
        .iface = numeric,
        .port = port,
        .protocols = protocols,
        .gid = -1,
        .uid = -1,
        .user = server->host,
        .options = LWS_SERVER_OPTION_EXPLICIT_VHOSTS | LWS_SERVER_OPTION_FAIL_UPON_UNABLE_TO_BIND |
                   (is_ipv6 ? 0 : LWS_SERVER_OPTION_DISABLE_IPV6),
    };

    lws_set_log_level(0, NULL);
    server->context = lws_create_context(&settings);
    struct lws_vhost *vhost = server->context ? lws_create_vhost(server->context, &settings) : NULL;
    if (vhost == NULL) {
        return false;
    }
    buffer_printf(&server->url, is_ipv6 ? "http://[%s]:%d" : "http://%s:%d", numeric,
                  lws_get_vhost_listen_port(vhost));

    /* A copy, because libwebsockets closes what it adopts. */
    lws_sock_file_fd_type loop = {.filefd =
                                      fcntl(server->host->loop.descriptor, F_DUPFD_CLOEXEC, 0)};
    return lws_adopt_descriptor_vhost(vhost, LWS_ADOPT_RAW_FILE_DESC, loop, LOOP_PROTOCOL, NULL);
}

struct server *server_open(struct host *host, const struct listen_address *address,
                           struct failure *failure)
{
    struct server *server = allocate(1, sizeof *server);
    char numeric[INET6_ADDRSTRLEN] = "";

    server->host = host;
    if (resolve(address, numeric, failure) &&
        (start(server, numeric, address->port) || fail(failure, "%s", strerror(errno)))) {
        return server;
    }
    failure_prefix(failure, "cannot listen on %s:%d", address->host, address->port);
    server_close(server);
    return NULL;
}

const char *server_url(const struct server *server)
{
    return server->url.data;
}

bool server_run(struct server *server, struct failure *failure)
{
    while (!server->host->interrupted) {
        if (lws_service(server->context, 0) < 0) {
            return fail(failure, "the HTTP server failed: %s", strerror(errno));
        }
        if (server->host->ncap.woken || server->host->ncap.tree_grew) {
            host_process(server->host);
        }
    }
    return true;
}

void server_close(struct server *server)
{
    if (server->context != NULL) {
        lws_context_destroy(server->context);
    }
    buffer_free(&server->url);
    free(server);
}
