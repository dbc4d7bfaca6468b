#include "ncap/api/route.h"

#include <string.h>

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

    host_read_clocks(request->host);
    if (!request_permitted(request)) {
        return;
    }
    for (const struct route *route = request->host->routes; route->method != NULL; route++) {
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
