#include "ncap/ws/socket.h"

#include "ncap/ws/exchange.h"
#include "ncap/ws/subscription.h"

#include <stdlib.h>
#include <string.h>

struct socket *socket_open(struct hub *hub, struct lws *wsi, struct buffer who, enum rights rights)
{
    struct socket *socket = allocate(1, sizeof *socket);

    *socket = (struct socket){
        .hub = hub,
        .outbox = {.wsi = wsi, .total = &hub->queued},
        .who = who,
        .rights = rights,
    };
    hub->sockets++;
    return socket;
}

void socket_close(struct socket *socket)
{
    socket->outbox.broken = true;
    exchanges_abandon(socket);
    while (socket->subscriptions != NULL) {
        subscription_close(socket->subscriptions);
    }
    outbox_free(&socket->outbox);
    buffer_free(&socket->incoming);
    buffer_free(&socket->who);
    socket->hub->sockets--;
    free(socket);
}

static bool hang_up(struct socket *socket, enum lws_close_status status, const char *reason)
{
    lws_close_reason(socket->outbox.wsi, status, (unsigned char *)reason, strlen(reason));
    socket->outbox.broken = true;
    return false;
}

bool socket_receive(struct socket *socket, const void *piece, size_t size)
{
    struct lws *wsi = socket->outbox.wsi;

    if (socket->outbox.broken) {
        return false;
    }
    if (lws_frame_is_binary(wsi)) {
        return hang_up(socket, LWS_CLOSE_STATUS_UNACCEPTABLE_OPCODE, "send JSON as text");
    }
    if (socket->incoming.size + size + lws_remaining_packet_payload(wsi) > SOCKET_MESSAGE_LIMIT) {
        return hang_up(socket, LWS_CLOSE_STATUS_MESSAGE_TOO_LARGE, "the message is too large");
    }
    /* Answers are never dropped, so this is what bounds them. */
    if (socket->outbox.size > 2 * SOCKET_QUEUE_LIMIT) {
        return hang_up(socket, LWS_CLOSE_STATUS_POLICY_VIOLATION, "too many unread answers");
    }
    buffer_add(&socket->incoming, piece, size);
    if (lws_is_final_fragment(wsi)) {
        exchange_begin(socket, &socket->incoming);
        buffer_free(&socket->incoming);
    }
    return true;
}

void socket_writable(struct socket *socket)
{
    if (outbox_drain(&socket->outbox)) {
        subscriptions_catch_up(socket);
    }
}
