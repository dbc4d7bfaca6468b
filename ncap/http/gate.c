#include "ncap/http/gate.h"

#include "ncap/http/headers.h"
#include "support/address.h"

#include <arpa/inet.h>
#include <string.h>

#define BEARER "Bearer "

bool gate_has_room(struct gate *gate)
{
    if (gate->connections < gate->connection_limit) {
        return true;
    }
    gate->refused_connections++;
    return gate->surplus < GATE_SURPLUS;
}

/* A connection points to the count that it is in. */
void gate_enter(struct gate *gate, struct lws *wsi)
{
    bool fits = gate->connections < gate->connection_limit;
    unsigned *count = fits ? &gate->connections : &gate->surplus;

    (*count)++;
    lws_set_opaque_user_data(wsi, count);
}

void gate_leave(struct gate *gate, struct lws *wsi)
{
    unsigned *count = lws_get_opaque_user_data(wsi);

    if (count == &gate->connections || count == &gate->surplus) {
        (*count)--;
        lws_set_opaque_user_data(wsi, NULL);
    }
}

/* Cuts the port, and an IPv6 address's brackets, off a Host. */
static const char *cut_to_name(char *host)
{
    if (host[0] == '[') {
        host[strcspn(host, "]")] = '\0';
        return host + 1;
    }
    host[strcspn(host, ":")] = '\0';
    return host;
}

static bool is_own_name(const struct gate *gate, const char *name)
{
    if (gate->own_name != NULL && strcasecmp(name, gate->own_name) == 0) {
        return true;
    }
    return address_is_loopback(name);
}

/* A web site can point its own name at 127.0.0.1, but cannot hide that name from us. */
static bool host_is_foreign(const struct gate *gate, struct lws *wsi)
{
    char host[300];
    int size = lws_hdr_copy(wsi, host, sizeof host, WSI_TOKEN_HOST);

    return size < 0 || (size > 0 && !is_own_name(gate, cut_to_name(host)));
}

/* The scheme is not compared, because a proxy in front may have taken TLS off. */
static bool origin_is_foreign(struct lws *wsi)
{
    struct buffer origin = {0};
    struct buffer host = {0};

    header_copy(wsi, WSI_TOKEN_ORIGIN, &origin);
    header_copy(wsi, WSI_TOKEN_HOST, &host);
    const char *mark = strstr(buffer_text(&origin), "://");
    bool own = mark != NULL && strcasecmp(mark + strlen("://"), buffer_text(&host)) == 0;
    bool foreign = origin.size > 0 && !own;
    buffer_free(&origin);
    buffer_free(&host);
    return foreign;
}

const struct refusal *gate_check(const struct gate *gate, struct lws *wsi, bool acts)
{
    static const struct refusal full = {503, "too_many_connections",
                                        "the server has all the connections that it takes"};
    static const struct refusal host = {403, "foreign_host",
                                        "the Host is not this machine; see --host-name"};
    static const struct refusal origin = {403, "foreign_origin",
                                          "a page from elsewhere may not write or subscribe"};

    if (lws_get_opaque_user_data(wsi) == &gate->surplus) {
        return &full;
    }
    if (gate->loopback && host_is_foreign(gate, wsi)) {
        return &host;
    }
    return acts && origin_is_foreign(wsi) ? &origin : NULL;
}

static const struct token *find_token(const struct gate *gate, struct lws *wsi)
{
    char text[2 * TOKEN_MOST];

    if (lws_hdr_copy(wsi, text, sizeof text, WSI_TOKEN_HTTP_AUTHORIZATION) > 0 &&
        strncasecmp(text, BEARER, strlen(BEARER)) == 0) {
        return tokens_find(&gate->tokens, text + strlen(BEARER));
    }
    const char *secret = lws_get_urlarg_by_name(wsi, "token=", text, sizeof text);
    return secret != NULL ? tokens_find(&gate->tokens, secret) : NULL;
}

enum rights gate_identify(const struct gate *gate, struct lws *wsi, struct buffer *who)
{
    const struct token *token = gate->tokens.count > 0 ? find_token(gate, wsi) : NULL;

    if (who != NULL) {
        char address[INET6_ADDRSTRLEN] = "";
        lws_get_peer_simple(wsi, address, sizeof address);
        buffer_printf(who, "%s at %s", token != NULL ? token->name : "anonymous", address);
    }
    if (token != NULL) {
        return token->rights;
    }
    return gate->tokens.count > 0 ? RIGHTS_NONE : RIGHTS_WRITE;
}
