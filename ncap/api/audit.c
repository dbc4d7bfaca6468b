/* The permission check and the log of writes, which every binding goes through. */
#include "ncap/api/route.h"

#include <ctype.h>
#include <string.h>

#define LOGGED_BYTES 200

bool request_is_write(const struct request *request)
{
    return strcmp(request->method, "GET") != 0;
}

bool path_is_public(const char *path)
{
    return strcmp(path, "/") == 0 || strncmp(path, "/page/", strlen("/page/")) == 0;
}

bool request_permitted(struct request *request)
{
    bool open = !request_is_write(request) && path_is_public(buffer_text(&request->path));

    if (request->rights == RIGHTS_NONE && !open) {
        buffer_add_text(&request->headers, "WWW-Authenticate: Bearer\r\n");
        api_refuse(request, 401, "unauthorized", "this server needs one of its tokens");
        return false;
    }
    if (request->rights != RIGHTS_WRITE && request_is_write(request)) {
        api_refuse(request, 403, "forbidden", "this token is read-only");
        return false;
    }
    return true;
}

void get_access(struct request *request)
{
    api_answer_json(request, json_pack("{sb}", "write", request->rights == RIGHTS_WRITE));
}

static void add_excerpt(struct buffer *line, const struct buffer *content)
{
    size_t size = content->size;

    if (size == 0) {
        return;
    }
    if ((content->data[0] != '{' && !isalnum((unsigned char)content->data[0])) ||
        strlen(content->data) != size) {
        buffer_printf(line, " (%zu bytes)", size);
        return;
    }
    size -= content->data[size - 1] == '\n';
    buffer_printf(line, " %.*s%s", size > LOGGED_BYTES ? LOGGED_BYTES : (int)size, content->data,
                  size > LOGGED_BYTES ? "..." : "");
}

static void add_query(struct buffer *line, const struct request *request)
{
    const struct buffer *query = &request->query;
    char separator = '?';

    for (size_t at = 0; at < query->size && at < LOGGED_BYTES; at += strlen(query->data + at) + 1) {
        const char *pair = query->data + at;
        if (strncmp(pair, "token=", strlen("token=")) != 0) {
            buffer_printf(line, "%c%.*s", separator, LOGGED_BYTES, pair);
            separator = '&';
        }
    }
}

const struct ieee1451_class heartbeat_class = {
    .name = "HeartbeatParameter",
    .id = "1.1.2.1",
    .parent = &ieee1451_parameter_class,
};

void request_log(const struct request *request)
{
    struct buffer line = {0};

    if (request->who.size == 0 || !request_is_write(request) ||
        (request->is_heartbeat && request->status == 200)) {
        return;
    }
    buffer_printf(&line, "write by %s: %s %.*s", request->who.data, request->method, LOGGED_BYTES,
                  buffer_text(&request->path));
    add_query(&line, request);
    add_excerpt(&line, &request->body);
    buffer_printf(&line, " -> %d", request->status);
    add_excerpt(&line, &request->reply);
    report_routine("%s", line.data);
    buffer_free(&line);
}
