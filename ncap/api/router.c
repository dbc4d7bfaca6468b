#include "ncap/api/route.h"
#include "ncap/dot0/exchange.h"
#include "ncap/page/page.h"

#include <string.h>

#define STIM "/api/v1/stims/{stim}"
#define NET "/api/v1/nets/{name}"
#define CHANNEL STIM "/channels/{channel}"

/* Reached only by a request that did not become a WebSocket. */
static void get_socket(struct request *request)
{
    buffer_add_text(&request->headers, "Upgrade: websocket\r\n");
    api_refuse(request, 426, "upgrade_required", "this is a WebSocket, with no subprotocol");
}

static const struct route routes[] = {
    {"GET", CHANNEL "/value", get_value, {"max_age"}},
    {"PUT", CHANNEL "/value", put_value},
    {"GET", CHANNEL "/history", get_history, {"from", "to", "points", "format"}},
    {"GET", CHANNEL "/teds/{kind}", get_teds, {"format"}},
    {"PUT", CHANNEL "/teds/{kind}", put_teds},
    {"POST", STIM "/raw", post_raw},
    {"GET", STIM, get_stim},
    {"GET", "/api/v1/stims", get_stims},
    {"GET", "/api/v1/log", get_log, {"after", "before", "limit", "format"}},
    {"GET", "/api/v1/alarms", get_alarms},
    {"POST", "/api/v1/alarms/{id}/acknowledge", post_acknowledge},
    {"GET", "/api/v1/fleet", get_fleet},
    {"GET", "/api/v1/nets", get_nets},
    {"GET", NET, get_net},
    {"PUT", NET, put_net, {"priority", "start", "only"}},
    {"DELETE", NET, delete_net},
    {"POST", NET "/{command}", post_net_command},
    {"PUT", NET "/inputs/{signal}", put_net_input},
    {"GET", "/api/v1/objects", get_objects},
    {"GET", "/api/v1/objects/{tag}", get_object},
    {"POST", "/api/v1/objects/{tag}", post_operation},
    {"GET", "/api/v1/ws", get_socket},
    {"GET", "/api/v1/openapi.json", get_openapi},
    {"GET", "/metrics", get_metrics},
    {"GET", "/api/v1/site", get_site},
    {"GET", "/api/v1/access", get_access},
    {"GET", "/1451/{api}/{operation}", handle_dot0},
    {"POST", "/1451/{api}/{operation}", handle_dot0},
    {"GET", "/", get_page},
    {"GET", "/page/{file}", get_page_file},
};

const struct route *api_route(size_t index)
{
    return index < COUNT_OF(routes) ? &routes[index] : NULL;
}

/* A tag, or a channel's name, may hold slashes, which arrive decoded; every other part is one
 * segment. */
static bool matches(const char *pattern, const char *path, struct ieee1451_bytes *parts)
{
    while (*pattern != '{') {
        if (*pattern != *path) {
            return false;
        }
        if (*pattern == '\0') {
            return true;
        }
        pattern++;
        path++;
    }
    const char *rest = strchr(pattern, '}') + 1;
    bool may_span = strncmp(pattern, "{channel}", (size_t)(rest - pattern)) == 0 ||
                    strncmp(pattern, "{tag}", (size_t)(rest - pattern)) == 0;
    size_t length = strcspn(path, "/");
    while (length > 0 && !matches(rest, path + length, parts + 1)) {
        if (!may_span || path[length] == '\0') {
            return false;
        }
        length += 1 + strcspn(path + length + 1, "/");
    }
    *parts = (struct ieee1451_bytes){(const uint8_t *)path, length};
    return length > 0;
}

static bool is_named(const char *pair, const char *name)
{
    size_t length = strcspn(pair, "=");

    return name != NULL && strlen(name) == length && strncmp(pair, name, length) == 0;
}

/*
 * A name that starts with _ is the client's own, such as one that defeats a cache. libwebsockets
 * gives an empty parameter as "/".
 */
static bool takes_parameter(const struct route *route, const char *pair)
{
    bool takes =
        pair[0] == '\0' || strcmp(pair, "/") == 0 || pair[0] == '_' || is_named(pair, "token");

    for (size_t i = 0; i < COUNT_OF(route->query); i++) {
        takes = takes || is_named(pair, route->query[i]);
    }
    return takes;
}

/* A misspelt parameter would else do what was not asked, and no new one could ever be added. */
static void follow(const struct route *route, struct request *request)
{
    const struct buffer *query = &request->query;
    bool strict = strncmp(route->pattern, "/api/", strlen("/api/")) == 0;

    for (size_t at = 0; strict && at < query->size; at += strlen(query->data + at) + 1) {
        const char *pair = query->data + at;
        if (!takes_parameter(route, pair)) {
            api_refuse(request, 400, "bad_argument", "this route has no parameter '%.*s'",
                       (int)strcspn(pair, "="), pair);
            return;
        }
    }
    route->handle(request);
}

void api_handle(struct request *request)
{
    const char *path = buffer_text(&request->path);
    struct buffer allowed = {0};

    if (!request_permitted(request)) {
        return;
    }
    for (const struct route *route = routes; route < routes + COUNT_OF(routes); route++) {
        if (!matches(route->pattern, path, request->parts)) {
            continue;
        }
        if (strcmp(route->method, request->method) == 0) {
            buffer_free(&allowed);
            follow(route, request);
            return;
        }
        buffer_printf(&allowed, "%s%s", allowed.size > 0 ? ", " : "", route->method);
    }
    if (allowed.size == 0) {
        api_refuse(request, 404, "not_found", "there is no route %s", path);
        return;
    }
    buffer_printf(&request->headers, "Allow: %s\r\n", allowed.data);
    api_refuse(request, 405, "method_not_allowed", "this route takes %s", allowed.data);
    buffer_free(&allowed);
}
