#include "ncap/http/server.h"

#include "ncap/http/connection.h"
#include "ncap/http/meter.h"

#include <arpa/inet.h>
#include <errno.h>
#include <fcntl.h>
#include <netdb.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

#define LOOP_PROTOCOL "loop"

/* For links, the history and the like. */
#define OTHER_DESCRIPTORS 256

/* The first is kept for each WebSocket. Without the second, no send() would be any larger. */
#define RECEIVE_PIECE 1024
#define SEND_PIECE (1024 * KIB)

struct server {
    struct lws_context *context;
    struct front front;
    struct buffer url;
};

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
        host_turn(front_of(wsi)->host);
    }
    return 0;
}

static const struct lws_protocols protocols[] = {
    {.name = "http",
     .callback = connection_callback,
     .per_session_data_size = sizeof(struct connection),
     .rx_buffer_size = RECEIVE_PIECE,
     .tx_packet_size = SEND_PIECE},
    {.name = LOOP_PROTOCOL, .callback = loop_callback},
    {0},
};

/* Makes room for the connections, or takes fewer. */
static void reserve_descriptors(struct gate *gate)
{
    const rlim_t others = GATE_SURPLUS + OTHER_DESCRIPTORS;
    rlim_t wanted = gate->connection_limit + others;
    struct rlimit limit = {0};

    getrlimit(RLIMIT_NOFILE, &limit);
    if (limit.rlim_cur < wanted) {
        limit.rlim_cur = wanted < limit.rlim_max ? wanted : limit.rlim_max;
        setrlimit(RLIMIT_NOFILE, &limit);
    }
    if (limit.rlim_cur < wanted) {
        gate->connection_limit = limit.rlim_cur > others ? (unsigned)(limit.rlim_cur - others) : 1;
        report("warning: the limit on open files leaves room for %u connections",
               gate->connection_limit);
    }
}

static bool is_readable(const char *path, struct failure *failure)
{
    return path == NULL || access(path, R_OK) == 0 ||
           fail(failure, "%s: %s", path, strerror(errno));
}

static bool check_tls(const struct server_options *options, struct failure *failure)
{
    if ((options->tls_certificate == NULL) != (options->tls_key == NULL)) {
        return fail(failure, "TLS needs both a certificate and its key");
    }
    return is_readable(options->tls_certificate, failure) && is_readable(options->tls_key, failure);
}

static bool set_up_gate(struct gate *gate, const struct server_options *options,
                        const char *numeric, struct failure *failure)
{
    *gate = (struct gate){
        .loopback = address_is_loopback(numeric),
        .own_name = options->host_name,
        .connection_limit =
            options->max_connections ? options->max_connections : SERVER_CONNECTIONS,
    };
    reserve_descriptors(gate);
    if (options->tokens_file == NULL) {
        return gate->loopback || options->no_tokens ||
               fail(failure, "other machines could set the actuators; give --tokens FILE, or "
                             "--no-tokens to allow that");
    }
    if (options->no_tokens) {
        return fail(failure, "--tokens and --no-tokens contradict each other");
    }
    if (!gate->loopback && options->tls_key == NULL) {
        report("warning: without TLS, tokens cross the network as plain text");
    }
    return tokens_read(&gate->tokens, options->tokens_file, failure);
}

static bool start(struct server *server, const struct server_options *options, const char *numeric)
{
    bool tls = options->tls_key != NULL;
    bool is_ipv6 = strchr(numeric, ':') != NULL;
    const struct lws_context_creation_info settings = {
        .iface = numeric,
        .port = options->address.port,
        .protocols = protocols,
        .gid = -1,
        .uid = -1,
        .user = &server->front,
        .ssl_cert_filepath = options->tls_certificate,
        .ssl_private_key_filepath = options->tls_key,
        .alpn = "http/1.1",
        .options = LWS_SERVER_OPTION_EXPLICIT_VHOSTS | LWS_SERVER_OPTION_FAIL_UPON_UNABLE_TO_BIND |
                   LWS_SERVER_OPTION_VALIDATE_UTF8 |
                   (tls ? LWS_SERVER_OPTION_DO_SSL_GLOBAL_INIT : 0) |
                   (is_ipv6 ? 0 : LWS_SERVER_OPTION_DISABLE_IPV6),
    };

    lws_set_log_level(0, NULL);
    server->context = lws_create_context(&settings);
    struct lws_vhost *vhost = server->context ? lws_create_vhost(server->context, &settings) : NULL;
    if (vhost == NULL) {
        return false;
    }
    buffer_printf(&server->url, is_ipv6 ? "%s://[%s]:%d" : "%s://%s:%d", tls ? "https" : "http",
                  numeric, lws_get_vhost_listen_port(vhost));

    /* A copy, because libwebsockets closes what it adopts. */
    lws_sock_file_fd_type loop = {
        .filefd = fcntl(server->front.host->loop.descriptor, F_DUPFD_CLOEXEC, 0)};
    return lws_adopt_descriptor_vhost(vhost, LWS_ADOPT_RAW_FILE_DESC, loop, LOOP_PROTOCOL, NULL);
}

static bool explain_start(const struct server_options *options, struct failure *failure)
{
    if (options->tls_key != NULL) {
        return fail(failure, "%s and %s are not a certificate and its key, in PEM",
                    options->tls_certificate, options->tls_key);
    }
    return fail(failure, "%s", strerror(errno));
}

struct server *server_open(struct host *host, const struct server_options *options,
                           struct failure *failure)
{
    const struct listen_address *address = &options->address;
    struct server *server = allocate(1, sizeof *server);
    char numeric[INET6_ADDRSTRLEN] = "";

    server->front = (struct front){.host = host, .hub = {.host = host}};
    if (resolve(address, numeric, failure) && check_tls(options, failure) &&
        set_up_gate(&server->front.gate, options, numeric, failure) &&
        (start(server, options, numeric) || explain_start(options, failure))) {
        meter_add(&server->front);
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
    while (!server->front.host->interrupted) {
        if (lws_service(server->context, 0) < 0) {
            return fail(failure, "the HTTP server failed: %s", strerror(errno));
        }
        if (ieee1451_ncap_has_work(&server->front.host->ncap)) {
            host_process(server->front.host);
        }
    }
    return true;
}

void server_close(struct server *server)
{
    if (server->context != NULL) {
        lws_context_destroy(server->context);
    }
    tokens_free(&server->front.gate.tokens);
    buffer_free(&server->front.hub.sample_text);
    buffer_free(&server->url);
    free(server);
}
