#include "ncap/peer/proxy.h"
#include "support/clock.h"
#include "support/prometheus.h"

#include <lib1451/function.h>
#include <string.h>

#define CONNECTED_NAME "peer:connected"
#define IDLE_NS (10 * SECOND_NS)
#define FAREWELL_NS (2 * SECOND_NS)

static const struct ieee1451_class peer_class = {
    .name = "PeerBlock",
    .id = "1.1.1",
    .parent = &ieee1451_block_class,
};

static const char *name_of(const struct peer *peer)
{
    return (const char *)peer->block.object.name.data;
}

static struct ieee1451_object *look_up(struct ieee1451_block *block, const char *rest)
{
    struct peer *peer = CONTAINER_OF(block, struct peer, block);

    if (strcmp(rest, CONNECTED_NAME) == 0) {
        return &peer->connected.object;
    }
    struct proxy *proxy = peer->uplink.is_open ? proxy_below(peer, &block->object, rest) : NULL;
    return proxy != NULL ? &proxy->parameter.object : NULL;
}

static void connection_changed(struct uplink *uplink)
{
    struct peer *peer = CONTAINER_OF(uplink, struct peer, uplink);
    struct ieee1451_object *root = &peer->block.object;

    report_routine("peer %s: %s", name_of(peer), uplink->up ? "connected" : uplink->cause.message);
    if (uplink->up == (peer->connected.values[0] != 0)) {
        return;
    }
    peer->connections += uplink->up;
    for (struct ieee1451_object *at = root; at != NULL; at = ieee1451_object_walk(root, at)) {
        if (proxy_of(at) != NULL) {
            feed_disconnect(proxy_of(at));
        }
    }
    ieee1451_parameter_set(&peer->connected, uplink->up);
    ieee1451_publish(&(struct ieee1451_publication){
        .key = IEEE1451_KEY_PRESENCE,
        .source = root,
        .content = ieee1451_argument_boolean(uplink->up),
    });
}

static void hear(struct uplink *uplink, const json_t *message, struct ieee1451_bytes text)
{
    (void)text;
    feed_hear(CONTAINER_OF(uplink, struct peer, uplink), message);
}

static bool is_idle(const struct proxy *proxy, uint64_t now_ns)
{
    const struct ieee1451_object *object = &proxy->parameter.object;

    return object->first_owned == NULL && object->subscribers == NULL && proxy->calls == 0 &&
           !proxy->is_subscribing && !proxy->is_describing && !proxy->parameter.has_value &&
           now_ns > proxy->used_ns + IDLE_NS;
}

static uint64_t turn(struct service *service, uint64_t now_ns)
{
    struct peer *peer = CONTAINER_OF(service, struct peer, service);
    struct ieee1451_object *root = &peer->block.object;

    uplink_turn(&peer->uplink);
    for (struct ieee1451_object *at = root; at != NULL;) {
        struct proxy *proxy = proxy_of(at);
        if (proxy != NULL) {
            feed_review(proxy);
        }
        at = ieee1451_object_walk(root, at);
        if (proxy != NULL && is_idle(proxy, now_ns)) {
            proxy_free(proxy);
        }
    }
    return peer->proxy_count > 0 ? now_ns + IDLE_NS : IEEE1451_NEVER;
}

/* Function blocks are stopped here, while their safe values can still reach the peer. */
static void stop(struct service *service)
{
    struct peer *peer = CONTAINER_OF(service, struct peer, service);
    uint64_t end_ns = clock_steady_ns() + FAREWELL_NS;

    for (struct ieee1451_object *at = peer->host->ncap.block.object.first_owned; at != NULL;
         at = at->next) {
        if (ieee1451_object_is(at, &ieee1451_function_block_class)) {
            ieee1451_perform(at, &(struct ieee1451_call){.operation = IEEE1451_OP_GO_INACTIVE});
        }
    }
    while (peer->uplink.waiting > 0 && clock_steady_ns() < end_ns) {
        loop_wake_at(&peer->host->loop, end_ns);
        host_step(peer->host);
    }
    uplink_close(&peer->uplink);
}

static void close_peer(struct service *service)
{
    struct peer *peer = CONTAINER_OF(service, struct peer, service);

    ieee1451_object_deregister(&peer->connected.object);
    while (peer->block.object.first_owned != NULL) {
        struct ieee1451_object *leaf = &peer->block.object;
        while (leaf->first_owned != NULL) {
            leaf = leaf->first_owned;
        }
        proxy_free(proxy_of(leaf));
    }
    ieee1451_object_deregister(&peer->block.object);
    for (size_t i = 0; i < COUNT_OF(peer->results); i++) {
        value_free(&peer->results[i]);
    }
}

static struct peer *peer_from(struct service *service)
{
    while (service != NULL && service->turn != turn) {
        service = service->next;
    }
    return service != NULL ? CONTAINER_OF(service, struct peer, service) : NULL;
}

/* A metric's lines must stand together, so the first peer writes those of all. */
static void add_metrics(struct service *service, struct buffer *out)
{
    static const struct {
        const char *name;
        const char *help;
    } metrics[] = {
        {"ncap_peer_connected", "Whether the peer is connected."},
        {"ncap_peer_connections_total", "Connections made to the peer."},
        {"ncap_peer_missed_samples_total", "Samples that the peer could not send."},
        {"ncap_peer_unanswered_calls_total", "Calls whose answer never came."},
    };
    struct peer *first = CONTAINER_OF(service, struct peer, service);

    if (first != peer_from(first->host->services)) {
        return;
    }
    for (size_t i = 0; i < COUNT_OF(metrics); i++) {
        metric_head(out, metrics[i].name, metrics[i].help);
        for (struct peer *at = first; at != NULL; at = peer_from(at->service.next)) {
            const uint64_t values[] = {at->uplink.up, at->connections, at->missed, at->unanswered};
            struct buffer labels = {0};
            metric_label(&labels, "peer", at->block.object.name);
            metric_line(out, metrics[i].name, labels.data, (double)values[i]);
            buffer_free(&labels);
        }
    }
}

bool peer_start(struct peer *peer, struct host *host, const char *name, struct failure *failure)
{
    peer->host = host;
    peer->uplink.changed = connection_changed;
    peer->uplink.heard = hear;
    if (!uplink_open(&peer->uplink, &host->loop, failure)) {
        return false;
    }
    peer->block = (struct ieee1451_block){.state = IEEE1451_BLOCK_ACTIVE, .lookup = look_up};
    ieee1451_object_init(&peer->block.object, &peer_class, name);
    ieee1451_object_register(&host->ncap.block.object, &peer->block.object);
    ieee1451_parameter_init(&peer->connected, &peer->block.object, CONNECTED_NAME, NULL);
    ieee1451_parameter_set(&peer->connected, 0);
    peer->service = (struct service){turn, stop, close_peer, add_metrics};
    host_add_service(host, &peer->service);
    return true;
}
