/* Reads a request's head, while libwebsockets still holds it. */
#ifndef NCAP_HTTP_HEADERS_H
#define NCAP_HTTP_HEADERS_H

#include "ncap/api/api.h"

#include <libwebsockets.h>

void header_copy(struct lws *wsi, enum lws_token_indexes token, struct buffer *out);

/* Whatever the case. */
bool header_holds(struct lws *wsi, enum lws_token_indexes token, const char *word);

void header_copy_query(struct lws *wsi, struct request *request);

#endif
