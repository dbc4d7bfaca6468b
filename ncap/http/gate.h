/* Decides which connections and requests come in, and with what rights. */
#ifndef NCAP_HTTP_GATE_H
#define NCAP_HTTP_GATE_H

#include "ncap/api/api.h"

#include <libwebsockets.h>

/* Connections past the limit that are kept for long enough to be told so. */
#define GATE_SURPLUS 64

struct gate {
    struct tokens tokens; /* with none, everybody may write */
    bool loopback;
    const char *own_name; /* that a Host may give besides loopback's; may be NULL */
    unsigned connection_limit;
    unsigned connections;
    unsigned surplus;
    uint64_t refused_connections;
};

struct refusal {
    int status;
    const char *code;
    const char *message;
};

/* False if a new connection must be closed without a word. */
bool gate_has_room(struct gate *gate);
void gate_enter(struct gate *gate, struct lws *wsi);
void gate_leave(struct gate *gate, struct lws *wsi);

/* NULL if the request may go on. `acts` is true for a write or a WebSocket. */
const struct refusal *gate_check(const struct gate *gate, struct lws *wsi, bool acts);

/* Adds the client's name and address to `who`, unless that is NULL. */
enum rights gate_identify(const struct gate *gate, struct lws *wsi, struct buffer *who);

#endif
