#include "ncap/ws/exchange.h"

#include "ncap/api/json.h"
#include "ncap/api/route.h"
#include "ncap/ws/subscription.h"
#include "support/clock.h"
#include "support/number.h"
#include "support/text.h"

#include <stdlib.h>
#include <string.h>

struct exchange {
    struct socket *socket; /* NULL once it has closed */
    struct exchange *next;
    struct buffer answer; /* begun, with the id */
};

static void add_body(struct buffer *out, const struct request *request)
{
    const struct buffer *reply = &request->reply;

    if (strcmp(request->type, JSON_TYPE) == 0) {
        buffer_add(out, reply->data, reply->size);
    } else if (strncmp(request->type, "text/", strlen("text/")) == 0) {
        text_for_json(out, reply->data, reply->size);
    } else {
        json_t *digits = json_hex(buffer_bytes(reply));
        json_write(out, digits);
        json_decref(digits);
    }
}

static void answered(struct request *request)
{
    struct exchange *exchange = request->owner;
    struct socket *socket = exchange->socket;
    struct buffer *answer = &exchange->answer;

    if (socket != NULL) {
        buffer_add_text(answer, ", \"status\": ");
        number_add_unsigned(answer, (uint64_t)request->status);
        buffer_add_text(answer, ", \"body\": ");
        add_body(answer, request);
        buffer_add_byte(answer, '}');
        outbox_send(&socket->outbox, answer, false);

        struct exchange **place = &socket->exchanges;
        while (*place != exchange) {
            place = &(*place)->next;
        }
        *place = exchange->next;
        socket->exchange_count--;
    }
    buffer_free(answer);
    free(exchange);
    request_free(request);
}

static struct request *new_request(struct socket *socket, const json_t *id)
{
    struct request *request = request_new(socket->hub->host, "GET", "");
    struct exchange *exchange = allocate(1, sizeof *exchange);

    *exchange = (struct exchange){.socket = socket, .next = socket->exchanges};
    socket->exchanges = exchange;
    socket->exchange_count++;
    message_begin(&exchange->answer);
    buffer_add_text(&exchange->answer, "{\"id\": ");
    json_write(&exchange->answer, id != NULL ? id : json_null());
    request->answered = answered;
    request->owner = exchange;
    request->rights = socket->rights;
    return request;
}

/* Adds the text with its percent signs decoded. False for a bad escape, or a zero byte. */
static bool add_decoded(struct buffer *out, const char *text, size_t size)
{
    char *copy = copy_bytes(text, size);
    bool sound = true;

    for (size_t i = 0; sound && i < size; i++) {
        if (copy[i] != '%') {
            buffer_add_byte(out, copy[i]);
            continue;
        }
        sound =
            strspn(copy + i + 1, "0123456789abcdefABCDEF") >= 2 && strncmp(copy + i, "%00", 3) != 0;
        if (sound) {
            const char pair[] = {copy[i + 1], copy[i + 2], '\0'};
            buffer_add_byte(out, (int)strtol(pair, NULL, 16));
            i += 2;
        }
    }
    free(copy);
    return sound;
}

static bool set_target(struct request *request, const char *target)
{
    size_t length = strcspn(target, "?");
    bool sound = add_decoded(&request->path, target, length);

    while (sound && target[length] != '\0') {
        target += length + 1;
        length = strcspn(target, "&");
        sound = add_decoded(&request->query, target, length);
        buffer_add_byte(&request->query, '\0');
    }
    return sound;
}

static const char *lasting_method(const char *method)
{
    static const char *const methods[] = {"GET", "PUT", "POST", "DELETE"};

    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        if (strcmp(method, methods[i]) == 0) {
            return methods[i];
        }
    }
    return "OTHER";
}

/* False after answering that the message is not of that form. */
static bool unpack(struct request *request, json_t *message, const char *form, ...)
{
    json_error_t error;
    va_list arguments;

    va_start(arguments, form);
    bool fits = json_vunpack_ex(message, &error, JSON_STRICT, form, arguments) == 0;
    va_end(arguments);
    if (!fits) {
        api_refuse(request, 400, "bad_argument", "the message is not understood: %s", error.text);
    }
    return fits;
}

static void route(struct socket *socket, struct request *request, json_t *message)
{
    const char *method = "GET";
    const char *target = NULL;
    json_t *body = NULL;

    if (!unpack(request, message, "{s?s ss s?o}", "method", &method, "path", &target, "body",
                &body)) {
        return;
    }
    request->method = lasting_method(method);
    if (request_is_write(request)) {
        buffer_add(&request->who, socket->who.data, socket->who.size);
    }
    if (body != NULL && !json_is_string(body)) {
        json_write(&request->body, body);
    }
    if (!set_target(request, target)) {
        api_refuse(request, 400, "bad_argument", "the path has a bad percent escape");
    } else if (json_is_string(body) && !json_read_hex(body, &request->body)) {
        api_refuse(request, 400, "bad_argument", "a body is JSON, or its bytes in hex");
    } else if (socket->exchange_count > SOCKET_REQUEST_LIMIT) {
        api_refuse(request, 503, "busy", "at most %d requests may wait on one connection",
                   SOCKET_REQUEST_LIMIT);
    } else {
        api_handle(request);
    }
}

static bool read_period(const json_t *rate, uint64_t *period_ns)
{
    if (json_is_string(rate) && strcmp(json_string_value(rate), "max") == 0) {
        *period_ns = IEEE1451_FREE_RUNNING;
    } else if (json_number_value(rate) > 0 && json_number_value(rate) <= 1e8) {
        *period_ns = seconds_to_ns(1 / json_number_value(rate));
    }
    return rate == NULL || *period_ns > 0;
}

static void answer_subscription(struct request *request, uint32_t number)
{
    api_answer_json(request, json_pack("{sI}", "subscription", (json_int_t)number));
}

static void subscribe(struct socket *socket, struct request *request, json_t *message)
{
    const char *tag = NULL;
    const char *format = "json";
    json_t *rate = NULL;
    uint64_t period_ns = 0;

    if (!unpack(request, message, "{ss s?o s?s}", "subscribe", &tag, "rate", &rate, "format",
                &format)) {
        return;
    }
    bool binary = strcmp(format, "binary") == 0;
    if (!read_period(rate, &period_ns)) {
        api_refuse(request, 400, "bad_argument", "a rate is above 0 and up to 1e8, or \"max\"");
    } else if (!binary && strcmp(format, "json") != 0) {
        api_refuse(request, 400, "bad_argument", "a format is \"json\" or \"binary\"");
    } else if (strlen(tag) >= IEEE1451_TAG_SIZE) {
        api_refuse(request, 400, "bad_argument", "a tag has at most %d bytes",
                   IEEE1451_TAG_SIZE - 1);
    } else if (socket->subscription_count >= SOCKET_SUBSCRIPTION_LIMIT ||
               socket->hub->subscriptions >= HUB_SUBSCRIPTION_LIMIT) {
        api_refuse(request, 429, "too_many_subscriptions",
                   "a connection may have %d subscriptions, and the server %d",
                   SOCKET_SUBSCRIPTION_LIMIT, HUB_SUBSCRIPTION_LIMIT);
    } else {
        /* The answer goes first, so that the client knows the number when it first meets it. */
        answer_subscription(request, ++socket->last_subscription);
        subscription_open(socket, socket->last_subscription, tag, period_ns, binary);
    }
}

static void unsubscribe(struct socket *socket, struct request *request, json_t *message)
{
    json_int_t number = 0;

    if (!unpack(request, message, "{sI}", "unsubscribe", &number)) {
        return;
    }
    struct subscription *subscription = subscription_find(socket, number);
    if (subscription == NULL) {
        api_refuse(request, 404, "not_found", "there is no subscription %lld", (long long)number);
        return;
    }
    subscription_close(subscription);
    answer_subscription(request, (uint32_t)number);
}

void exchange_begin(struct socket *socket, const struct buffer *text)
{
    json_error_t error;
    json_t *message = json_loadb(buffer_text(text), text->size, JSON_REJECT_DUPLICATES, &error);
    struct request *request = new_request(socket, json_object_get(message, "id"));

    json_object_del(message, "id");
    if (!json_is_object(message)) {
        api_refuse(request, 400, "bad_json", "a message must be a JSON object%s%s",
                   message ? "" : ": ", message ? "" : error.text);
    } else if (json_object_get(message, "subscribe") != NULL) {
        subscribe(socket, request, message);
    } else if (json_object_get(message, "unsubscribe") != NULL) {
        unsubscribe(socket, request, message);
    } else {
        route(socket, request, message);
    }
    json_decref(message);
}

void exchanges_abandon(struct socket *socket)
{
    for (struct exchange *exchange = socket->exchanges; exchange; exchange = exchange->next) {
        exchange->socket = NULL;
    }
}
