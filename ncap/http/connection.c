/*
 * libwebsockets 4.1 reports the end of a body again and again if any byte follows it, and spins
 * on bytes that it cannot yet use. So a request is acted on once, reading pauses while the answer
 * is pending, and a connection that carried a body is closed after its answer.
 */
#include "ncap/http/connection.h"

#include "ncap/http/headers.h"
#include "ncap/http/upgrade.h"
#include "support/number.h"

#include <stdlib.h>
#include <string.h>

#define BODY_LIMIT (IEEE1451_TEDS_MAX_SIZE + 1024)
#define USUAL_HEAD_SIZE 160
#define SEND_SECONDS 30
#define SLOWEST_BYTES_PER_SECOND 16384
#define CLOSE (-1)

struct front *front_of(const struct lws *wsi)
{
    return lws_context_user(lws_get_context(wsi));
}

static const char *reason_phrase(int status)
{
    static const struct {
        int status;
        const char *phrase;
    } phrases[] = {
        {200, "OK"},
        {400, "Bad Request"},
        {401, "Unauthorized"},
        {403, "Forbidden"},
        {404, "Not Found"},
        {405, "Method Not Allowed"},
        {409, "Conflict"},
        {411, "Length Required"},
        {413, "Content Too Large"},
        {426, "Upgrade Required"},
        {500, "Internal Server Error"},
        {502, "Bad Gateway"},
        {503, "Service Unavailable"},
        {504, "Gateway Timeout"},
    };

    for (size_t i = 0; i < COUNT_OF(phrases); i++) {
        if (phrases[i].status == status) {
            return phrases[i].phrase;
        }
    }
    return "";
}

static void add_head(struct buffer *out, const struct connection *connection)
{
    const struct request *request = connection->request;

    buffer_add_text(out, "HTTP/1.1 ");
    number_add_unsigned(out, (uint64_t)request->status);
    buffer_add_byte(out, ' ');
    buffer_add_text(out, reason_phrase(request->status));
    buffer_add_text(out, "\r\nContent-Type: ");
    buffer_add_text(out, request->type);
    buffer_add_text(out, "\r\nContent-Length: ");
    number_add_unsigned(out, request->reply.size);
    buffer_add_text(out, "\r\nCache-Control: no-store\r\nX-Content-Type-Options: nosniff\r\n");
    buffer_add_text(out, buffer_text(&request->headers));
    buffer_add_text(out, connection->keep_alive ? "\r\n" : "Connection: close\r\n\r\n");
}

/* Frees the buffer, whose content starts after LWS_PRE bytes. */
static bool send_whole(struct lws *wsi, struct buffer *message)
{
    size_t size = message->size - LWS_PRE;
    int sent = lws_write(wsi, (unsigned char *)message->data + LWS_PRE, size, LWS_WRITE_HTTP);

    buffer_free(message);
    return sent >= 0;
}

static int send_answer(struct connection *connection)
{
    struct lws *wsi = connection->wsi;
    struct buffer message = {0};

    /* One allocation, not three. */
    buffer_extend(&message, LWS_PRE + USUAL_HEAD_SIZE + connection->request->reply.size);
    buffer_truncate(&message, LWS_PRE);
    add_head(&message, connection);
    if (!connection->head_only) {
        buffer_add(&message, connection->request->reply.data, connection->request->reply.size);
    }
    request_free(connection->request);
    connection->request = NULL;
    front_of(wsi)->answers++;
    connection->state = connection->keep_alive ? CONNECTION_IDLE : CONNECTION_ENDING;
    int seconds = SEND_SECONDS + (int)(message.size / SLOWEST_BYTES_PER_SECOND);
    if (!send_whole(wsi, &message)) {
        return CLOSE;
    }
    /* After CLOSE the library gives what is left only 5 s. */
    if (lws_partial_buffered(wsi) && connection->is_plain_read) {
        lws_set_timeout(wsi, PENDING_TIMEOUT_HTTP_CONTENT, seconds);
    } else if (!connection->keep_alive) {
        return CLOSE;
    }
    return lws_http_transaction_completed(wsi) ? CLOSE : 0;
}

static void answered(struct request *request)
{
    struct connection *connection = request->owner;

    if (connection == NULL) {
        request_free(request);
        return;
    }
    if (connection->state == CONNECTION_WAITING) {
        /* A paused connection is never told that it may write. */
        lws_rx_flow_control(connection->wsi, 1);
        lws_callback_on_writable(connection->wsi);
    }
    connection->state = CONNECTION_ANSWERED;
}

static int handle(struct connection *connection)
{
    connection->state = CONNECTION_HANDLING;
    api_handle(connection->request);
    if (connection->state == CONNECTION_ANSWERED) {
        return send_answer(connection);
    }
    connection->state = CONNECTION_WAITING;
    lws_rx_flow_control(connection->wsi, 0);
    /* The wire has deadlines of its own, which may be longer than the library's 5 s. */
    lws_set_timeout(connection->wsi, NO_PENDING_TIMEOUT, 0);
    return 0;
}

static const char *method_name(int method)
{
    switch (method) {
    case LWSHUMETH_GET:
    case LWSHUMETH_HEAD:
        return "GET";
    case LWSHUMETH_POST:
        return "POST";
    case LWSHUMETH_PUT:
        return "PUT";
    case LWSHUMETH_DELETE:
        return "DELETE";
    default:
        return "OTHER";
    }
}

/* False after answering that the body cannot be taken. */
static bool expect_body(struct connection *connection, int method)
{
    struct buffer length = {0};
    char *end = NULL;

    header_copy(connection->wsi, WSI_TOKEN_HTTP_CONTENT_LENGTH, &length);
    unsigned long long size = strtoull(buffer_text(&length), &end, 10);
    bool stated = length.size > 0;
    bool sound = *end == '\0' &&
                 lws_hdr_total_length(connection->wsi, WSI_TOKEN_HTTP_TRANSFER_ENCODING) == 0;
    buffer_free(&length);

    connection->is_plain_read =
        sound && size == 0 && (method == LWSHUMETH_GET || method == LWSHUMETH_HEAD);
    connection->keep_alive = connection->keep_alive && connection->is_plain_read;
    /* Every PUT has a body, but many a POST needs none. */
    if (!sound || (method == LWSHUMETH_PUT && !stated)) {
        api_refuse(connection->request, 411, "length_required",
                   "give the body's size in Content-Length, and send it in one piece");
        return false;
    }
    if (size > BODY_LIMIT) {
        api_refuse(connection->request, 413, "too_large", "a body may have at most %lu bytes",
                   BODY_LIMIT);
        return false;
    }
    connection->body_size = (size_t)size;
    return true;
}

/* Without this curl waits a second before it sends a large body. */
static bool invite_body(struct lws *wsi)
{
    struct buffer message = {0};

    if (!header_holds(wsi, WSI_TOKEN_HTTP_EXPECT, "100-continue")) {
        return true;
    }
    buffer_extend(&message, LWS_PRE);
    buffer_add_text(&message, "HTTP/1.1 100 Continue\r\n\r\n");
    return send_whole(wsi, &message);
}

/* False after answering that the request may not come in. */
static bool admit(struct connection *connection)
{
    struct lws *wsi = connection->wsi;
    struct request *request = connection->request;
    const struct gate *gate = &front_of(wsi)->gate;
    bool writes = request_is_write(request);
    bool acts = writes || strcmp(buffer_text(&request->path), SOCKET_PATH) == 0;
    const struct refusal *refusal = gate_check(gate, wsi, acts);

    request->rights = gate_identify(gate, wsi, writes ? &request->who : NULL);
    if (refusal != NULL) {
        connection->keep_alive = false;
        api_refuse(request, refusal->status, refusal->code, "%s", refusal->message);
    }
    return refusal == NULL;
}

static int begin(struct connection *connection, struct lws *wsi, const char *path)
{
    char *uri = NULL;
    int uri_size = 0;
    int method = lws_http_get_uri_and_method(wsi, &uri, &uri_size);

    if (connection->state != CONNECTION_IDLE) {
        return CLOSE;
    }
    struct request *request = request_new(front_of(wsi)->host, method_name(method), path);
    request->answered = answered;
    request->owner = connection;
    header_copy_query(wsi, request);
    header_copy(wsi, WSI_TOKEN_HTTP_ACCEPT, &request->accept);
    *connection = (struct connection){
        .wsi = wsi,
        .request = request,
        .state = CONNECTION_GATHERING,
        .keep_alive = !header_holds(wsi, WSI_TOKEN_CONNECTION, "close"),
        .head_only = method == LWSHUMETH_HEAD,
    };
    if (!admit(connection) || !expect_body(connection, method)) {
        return send_answer(connection);
    }
    if (connection->body_size == 0) {
        return handle(connection);
    }
    return invite_body(wsi) ? 0 : CLOSE;
}

static int gather(struct connection *connection, const void *piece, size_t size)
{
    if (connection->state != CONNECTION_GATHERING) {
        return 0;
    }
    struct buffer *body = &connection->request->body;
    size_t missing = connection->body_size - body->size;
    buffer_add(body, piece, size < missing ? size : missing);
    return 0;
}

/* For a request that came pipelined, the library hands over its head in place of its body. */
static int complete(struct connection *connection)
{
    struct request *request = connection->request;
    size_t length = strlen(request->method);
    const char *body = buffer_text(&request->body);

    if (strncmp(body, request->method, length) != 0 || strncmp(body + length, " /", 2) != 0) {
        return handle(connection);
    }
    api_refuse(request, 400, "pipelined",
               "nothing was done: a request with a body must wait for the answer before it");
    return send_answer(connection);
}

static void forget(struct connection *connection)
{
    if (connection->request == NULL) {
        return;
    }
    if (connection->state == CONNECTION_WAITING) {
        connection->request->owner = NULL;
    } else {
        request_free(connection->request);
    }
    connection->request = NULL;
    connection->state = CONNECTION_ENDING;
}

static int on_request(struct lws *wsi, enum lws_callback_reasons reason,
                      struct connection *connection, void *in, size_t size)
{
    switch (reason) {
    case LWS_CALLBACK_HTTP:
        return begin(connection, wsi, in);
    case LWS_CALLBACK_HTTP_BODY:
        return gather(connection, in, size);
    case LWS_CALLBACK_HTTP_BODY_COMPLETION:
        return connection->state == CONNECTION_GATHERING ? complete(connection) : 0;
    case LWS_CALLBACK_HTTP_WRITEABLE:
        return connection->state == CONNECTION_ANSWERED ? send_answer(connection) : 0;
    case LWS_CALLBACK_CLOSED_HTTP:
    case LWS_CALLBACK_HTTP_DROP_PROTOCOL:
        forget(connection);
        return 0;
    default:
        return upgrade_callback(wsi, reason, connection, in, size);
    }
}

int connection_callback(struct lws *wsi, enum lws_callback_reasons reason, void *user, void *in,
                        size_t size)
{
    switch (reason) {
    case LWS_CALLBACK_FILTER_NETWORK_CONNECTION:
        return gate_has_room(&front_of(wsi)->gate) ? 0 : CLOSE;
    case LWS_CALLBACK_SERVER_NEW_CLIENT_INSTANTIATED:
        gate_enter(&front_of(wsi)->gate, wsi);
        return 0;
    case LWS_CALLBACK_WSI_DESTROY:
        gate_leave(&front_of(wsi)->gate, wsi);
        return 0;
    case LWS_CALLBACK_HTTP_CONFIRM_UPGRADE:
        upgrade_decide(wsi, in);
        return 0;
    default:
        return user != NULL ? on_request(wsi, reason, user, in, size) : 0;
    }
}
