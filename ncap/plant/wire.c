#include "ncap/plant/wire.h"

#include "ncap/ws/exchange.h"

#include <stdlib.h>
#include <string.h>

static void send_text(struct carrier *carrier, const char *text)
{
    buffer_add(&CONTAINER_OF(carrier, struct peer_wire, carrier)->sent, text, strlen(text) + 1);
}

struct peer_wire *peer_wire_new(const char *name, size_t near, size_t far)
{
    struct peer_wire *wire = allocate(1, sizeof *wire);

    *wire = (struct peer_wire){.carrier.send = send_text, .name = name, .near = near, .far = far};
    return wire;
}

static void connect_ends(struct peer_wire *wire, struct host *far)
{
    struct buffer who = {0};

    buffer_printf(&who, "the site %s", wire->name);
    wire->hub = (struct hub){.host = far};
    wire->socket = socket_open(&wire->hub, NULL, who, RIGHTS_WRITE);
    uplink_take_event(wire->carrier.uplink, WEBSOCKET_UP, NULL);
}

static bool deliver_far(struct peer_wire *wire)
{
    struct buffer sent = wire->sent;
    bool any = sent.size > 0;

    wire->sent = (struct buffer){0};
    for (size_t at = 0; at < sent.size;) {
        const struct buffer text = {sent.data + at, strlen(sent.data + at)};
        exchange_begin(wire->socket, &text);
        at += text.size + 1;
    }
    buffer_free(&sent);
    return any;
}

static bool deliver_near(struct peer_wire *wire)
{
    struct buffer text = {0};
    bool any = false;

    socket_writable(wire->socket);
    while (outbox_take(&wire->socket->outbox, &text)) {
        uplink_take_event(wire->carrier.uplink, WEBSOCKET_MESSAGE, &text);
        any = true;
    }
    buffer_free(&text);
    return any;
}

bool peer_wire_turn(struct peer_wire *wire, struct host *near, struct host *far)
{
    bool is_new = wire->socket == NULL;

    if (near == NULL || far == NULL || wire->carrier.uplink == NULL) {
        return false;
    }
    if (is_new) {
        connect_ends(wire, far);
    }
    bool asked = deliver_far(wire);
    if (asked) {
        host_process(far);
    }
    bool answered = deliver_near(wire);
    if (is_new || answered) {
        host_process(near);
    }
    return is_new || asked || answered;
}

void peer_wire_cut(struct peer_wire *wire)
{
    struct buffer cause = {0};

    if (wire->socket == NULL) {
        return;
    }
    socket_close(wire->socket);
    wire->socket = NULL;
    buffer_free(&wire->hub.sample_text);
    buffer_free(&wire->sent);
    if (wire->carrier.uplink != NULL) {
        buffer_add_text(&cause, "the connection was closed");
        uplink_take_event(wire->carrier.uplink, WEBSOCKET_DOWN, &cause);
        loop_wake_at(wire->carrier.uplink->loop, 0);
        buffer_free(&cause);
    }
}

void peer_wire_free(struct peer_wire *wire)
{
    peer_wire_cut(wire);
    free(wire);
}
