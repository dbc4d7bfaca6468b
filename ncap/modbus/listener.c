#include "ncap/modbus/listener.h"

#include "support/clock.h"
#include "support/prometheus.h"

#include <errno.h>
#include <netdb.h>
#include <netinet/tcp.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <unistd.h>

#define EXCEPTION_FLAG 0x80
#define PAUSE_NS (100 * MILLISECOND_NS)

struct modbus_client {
    struct watch watch;
    struct listener *listener;
    struct modbus_client *next;
    struct buffer who;
    uint64_t asked_ns; /* when it last sent a whole request, or 0 */
    bool busy;         /* its request is under way, and its socket is not watched */
    struct exchange exchange;
};

static void free_client(struct modbus_client *client)
{
    struct modbus_client **place = &client->listener->clients;

    while (*place != client) {
        place = &(*place)->next;
    }
    *place = client->next;
    client->listener->client_count--;
    close(client->watch.descriptor);
    buffer_free(&client->who);
    free(client);
}

static void drop(struct modbus_client *client)
{
    client->listener->dropped++;
    free_client(client);
}

static void reply(struct exchange *exchange)
{
    struct modbus_client *client = CONTAINER_OF(exchange, struct modbus_client, exchange);
    struct listener *listener = client->listener;

    listener->exceptions += exchange->exception != 0;
    modbus_set_socket(listener->context, client->watch.descriptor);
    if (!exchange_reply(exchange, listener->context) ||
        !loop_watch(&listener->map.host->loop, &client->watch, EPOLLIN)) {
        drop(client);
        return;
    }
    exchange->size = 0;
    client->busy = false;
}

/* How long the frame is, as far as is known yet; 0 if this is not Modbus. */
static size_t frame_size(const struct exchange *exchange)
{
    const uint8_t *frame = exchange->frame;

    if (exchange->size <= FRAME_HEAD) {
        return FRAME_HEAD + 1;
    }
    size_t size = FRAME_HEAD - 1 + (size_t)(frame[4] << 8 | frame[5]);
    bool is_request = frame[2] == 0 && frame[3] == 0 && frame[FRAME_HEAD] < EXCEPTION_FLAG;
    return is_request && size > FRAME_HEAD && size <= sizeof exchange->frame ? size : 0;
}

/* Takes no byte of the next frame, which waits in the socket until this one is answered. */
static void receive(struct watch *watch, uint32_t events)
{
    struct modbus_client *client = CONTAINER_OF(watch, struct modbus_client, watch);
    struct exchange *exchange = &client->exchange;
    struct host *host = client->listener->map.host;
    size_t wanted = 0;

    (void)events;
    while ((wanted = frame_size(exchange)) > exchange->size) {
        ssize_t got =
            recv(watch->descriptor, exchange->frame + exchange->size, wanted - exchange->size, 0);
        if (got <= 0) {
            if (got == 0 || (errno != EAGAIN && errno != EINTR)) {
                free_client(client);
            }
            return;
        }
        exchange->size += (size_t)got;
    }
    if (wanted == 0) {
        drop(client);
        return;
    }
    loop_watch(&host->loop, watch, 0);
    client->busy = true;
    client->asked_ns = host->ncap.now_ns;
    client->listener->requests++;
    exchange_start(exchange);
}

/* Gives up the longest silence, so that dead connections lock nobody out. */
static bool make_room(struct listener *listener)
{
    struct modbus_client *idlest = NULL;

    if (listener->client_count < listener->max_connections) {
        return true;
    }
    for (struct modbus_client *at = listener->clients; at != NULL; at = at->next) {
        if (!at->busy && (idlest == NULL || at->asked_ns <= idlest->asked_ns)) {
            idlest = at;
        }
    }
    if (idlest != NULL) {
        drop(idlest);
    }
    return idlest != NULL;
}

void listener_add_client(struct listener *listener, int descriptor, const char *from)
{
    struct modbus_client *client = allocate(1, sizeof *client);
    int on = 1;

    setsockopt(descriptor, IPPROTO_TCP, TCP_NODELAY, &on, sizeof on);
    buffer_printf(&client->who, "Modbus at %s", from);
    client->watch = (struct watch){descriptor, receive};
    client->listener = listener;
    client->exchange.map = &listener->map;
    client->exchange.may_write = listener->writes;
    client->exchange.who = client->who.data;
    client->exchange.finished = reply;
    client->next = listener->clients;
    listener->clients = client;
    listener->client_count++;
    if (!loop_watch(&listener->map.host->loop, &client->watch, EPOLLIN)) {
        drop(client);
    }
}

static void accept_client(struct watch *watch, uint32_t events)
{
    struct listener *listener = CONTAINER_OF(watch, struct listener, watch);
    struct sockaddr_storage peer;
    socklen_t size = sizeof peer;
    char from[NI_MAXHOST] = "?";
    int descriptor =
        accept4(watch->descriptor, (struct sockaddr *)&peer, &size, SOCK_NONBLOCK | SOCK_CLOEXEC);

    (void)events;
    if (descriptor < 0) {
        /* Out of descriptors, the socket would stay ready and the loop would spin. */
        loop_watch(&listener->map.host->loop, watch, 0);
        listener->pause_end_ns = clock_steady_ns() + PAUSE_NS;
    } else if (make_room(listener)) {
        getnameinfo((struct sockaddr *)&peer, size, from, sizeof from, NULL, 0, NI_NUMERICHOST);
        listener_add_client(listener, descriptor, from);
    } else {
        listener->dropped++;
        close(descriptor);
    }
}

static uint64_t end_pause(struct service *service, uint64_t now_ns)
{
    struct listener *listener = CONTAINER_OF(service, struct listener, service);

    if (listener->pause_end_ns != 0 && now_ns >= listener->pause_end_ns) {
        bool watched = loop_watch(&listener->map.host->loop, &listener->watch, EPOLLIN);
        listener->pause_end_ns = watched ? 0 : now_ns + PAUSE_NS;
    }
    return listener->pause_end_ns != 0 ? listener->pause_end_ns : IEEE1451_NEVER;
}

static void add_metrics(struct service *service, struct buffer *out)
{
    const struct listener *listener = CONTAINER_OF(service, struct listener, service);

    metric(out, "ncap_modbus_connections", "Modbus clients connected.", listener->client_count);
    metric(out, "ncap_modbus_requests_total", "Modbus requests.", (double)listener->requests);
    metric(out, "ncap_modbus_exceptions_total", "Modbus requests answered with an exception.",
           (double)listener->exceptions);
    metric(out, "ncap_modbus_dropped_connections_total",
           "Modbus clients cut off: malformed, not reading, or one too many.",
           (double)listener->dropped);
}

static void note_presence(struct ieee1451_subscriber *subscriber,
                          const struct ieee1451_publication *publication)
{
    const struct station *station = station_of(publication->source);

    if (station != NULL && station->block.attached) {
        pins_meet(&CONTAINER_OF(subscriber, struct listener, presence)->map.pins, station);
    }
}

static bool listen_at(struct listener *listener, struct addrinfo *found, struct failure *failure)
{
    char numeric[NI_MAXHOST] = "";
    char port[NI_MAXSERV] = "";
    int on = 1;

    getnameinfo(found->ai_addr, found->ai_addrlen, numeric, sizeof numeric, NULL, 0,
                NI_NUMERICHOST);
    if (!address_is_loopback(numeric) && !listener->anybody) {
        return fail(failure, "Modbus has no tokens, so other machines could use it freely; give "
                             "--modbus-anybody, or anybody=\"true\", to allow that");
    }
    int descriptor = socket(found->ai_family, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, 0);
    listener->watch = (struct watch){descriptor, accept_client};
    if (descriptor < 0 || setsockopt(descriptor, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on) != 0 ||
        bind(descriptor, found->ai_addr, found->ai_addrlen) != 0 ||
        listen(descriptor, SOMAXCONN) != 0 ||
        getsockname(descriptor, found->ai_addr, &found->ai_addrlen) != 0 ||
        !loop_watch(&listener->map.host->loop, &listener->watch, EPOLLIN)) {
        return fail(failure, "%s", strerror(errno));
    }
    getnameinfo(found->ai_addr, found->ai_addrlen, NULL, 0, port, sizeof port, NI_NUMERICSERV);
    report_routine("Modbus on %s port %s, %s", numeric, port,
                   listener->writes ? "writable" : "read-only");
    return true;
}

static bool open_socket(struct listener *listener, struct failure *failure)
{
    const struct addrinfo hints = {.ai_socktype = SOCK_STREAM};
    struct addrinfo *found = NULL;
    char port[NI_MAXSERV];

    snprintf(port, sizeof port, "%d", listener->address.port);
    int error = getaddrinfo(listener->address.host, port, &hints, &found);
    if (error != 0) {
        return fail(failure, "%s", gai_strerror(error));
    }
    bool listening = listen_at(listener, found, failure);
    freeaddrinfo(found);
    return listening;
}

bool listener_start(struct listener *listener, struct host *host, struct failure *failure)
{
    listener->map.host = host;
    listener->context = modbus_new_tcp(NULL, 0);
    if (listener->context == NULL) {
        return fail(failure, "cannot set up Modbus: %s", modbus_strerror(errno));
    }
    if (!open_socket(listener, failure)) {
        failure_prefix(failure, "cannot serve Modbus on %s:%d", listener->address.host,
                       listener->address.port);
        return false;
    }
    listener->presence = (struct ieee1451_subscriber){IEEE1451_KEY_PRESENCE, note_presence};
    ieee1451_subscribe(&host->ncap, &listener->presence);
    listener->service = (struct service){.turn = end_pause, .metrics = add_metrics};
    host_add_service(host, &listener->service);
    return true;
}

void listener_free(struct listener *listener)
{
    for (struct modbus_client *at = listener->clients, *next = NULL; at != NULL; at = next) {
        next = at->next;
        free_client(at);
    }
    if (listener->watch.ready != NULL && listener->watch.descriptor >= 0) {
        close(listener->watch.descriptor);
    }
    modbus_free(listener->context);
}
