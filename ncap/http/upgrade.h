/* Connections that ask to become something other than HTTP/1.1. */
#ifndef NCAP_HTTP_UPGRADE_H
#define NCAP_HTTP_UPGRADE_H

#include "ncap/http/connection.h"

/* Lets a WebSocket through; any other request goes on as plain HTTP, and is answered there. */
void upgrade_decide(struct lws *wsi, char *wanted);

/* For the callbacks that a WebSocket gets. */
int upgrade_callback(struct lws *wsi, enum lws_callback_reasons reason,
                     struct connection *connection, const void *in, size_t size);

#endif
