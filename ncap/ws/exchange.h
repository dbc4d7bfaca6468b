/* One message from a WebSocket client, and its answer. */
#ifndef NCAP_WS_EXCHANGE_H
#define NCAP_WS_EXCHANGE_H

#include "ncap/ws/socket.h"

void exchange_begin(struct socket *socket, const struct buffer *text);

/* Requests that are under way still finish, and are logged, but nobody is answered. */
void exchanges_abandon(struct socket *socket);

#endif
