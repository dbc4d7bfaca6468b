#include "ncap/http/upgrade.h"

#include "ncap/http/headers.h"

#include <string.h>

static bool may_be_socket(struct lws *wsi)
{
    const struct gate *gate = &front_of(wsi)->gate;
    char path[sizeof SOCKET_PATH + 1];

    return lws_hdr_copy(wsi, path, sizeof path, WSI_TOKEN_GET_URI) > 0 &&
           strcmp(path, SOCKET_PATH) == 0 && lws_hdr_total_length(wsi, WSI_TOKEN_PROTOCOL) == 0 &&
           gate_check(gate, wsi, true) == NULL && gate_identify(gate, wsi, NULL) != RIGHTS_NONE;
}

/*
 * libwebsockets has no way to decline an upgrade and carry on, which is what h2c clients expect.
 * But `wanted` is its own copy of the header, and it carries on if it then knows no such word.
 */
void upgrade_decide(struct lws *wsi, char *wanted)
{
    if (strcasecmp(wanted, "websocket") != 0 || !may_be_socket(wsi)) {
        wanted[0] = '-';
    }
}

static struct socket *open_socket(struct lws *wsi)
{
    struct front *front = front_of(wsi);
    struct buffer who = {0};
    enum rights rights = gate_identify(&front->gate, wsi, &who);

    return socket_open(&front->hub, wsi, who, rights);
}

int upgrade_callback(struct lws *wsi, enum lws_callback_reasons reason,
                     struct connection *connection, const void *in, size_t size)
{
    if (reason == LWS_CALLBACK_ESTABLISHED) {
        connection->socket = open_socket(wsi);
    }
    if (connection->socket == NULL) {
        return 0;
    }
    if (reason == LWS_CALLBACK_RECEIVE) {
        return socket_receive(connection->socket, in, size) ? 0 : -1;
    }
    if (reason == LWS_CALLBACK_SERVER_WRITEABLE) {
        socket_writable(connection->socket);
    } else if (reason == LWS_CALLBACK_CLOSED) {
        socket_close(connection->socket);
        connection->socket = NULL;
    }
    return 0;
}
