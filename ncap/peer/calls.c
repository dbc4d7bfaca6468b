/* Operations on a proxy, performed by its peer. */
#include "ncap/client/client.h"
#include "ncap/peer/proxy.h"
#include "ncap/peer/values.h"
#include "ncap/ws/socket.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The peer has its own limit. Clients leave room in that for a block's safe value. */
#define ROOM_FOR_BLOCKS 16
#define WAITING_LIMIT (SOCKET_REQUEST_LIMIT - ROOM_FOR_BLOCKS)

struct forwarded {
    struct question question;
    struct proxy *proxy;
    struct ieee1451_call *call;
    bool changes;
};

static enum ieee1451_error blame(struct peer *peer, struct ieee1451_call *call,
                                 enum ieee1451_error error, const char *cause, bool uncertain)
{
    peer->fault = (struct ieee1451_fault){.error = error, .uncertain = uncertain};
    snprintf(peer->fault.detail, sizeof peer->fault.detail, "peer %.40s: %.200s",
             (const char *)peer->block.object.name.data, cause);
    call->fault = &peer->fault;
    return error;
}

/* A code that only a server has, such as that for a token without the right, is the link's. */
static enum ieee1451_error take_refusal(struct peer *peer, struct ieee1451_call *call,
                                        const json_t *refusal)
{
    const char *code = member_text(refusal, "code");
    enum ieee1451_error error = IEEE1451_ERROR_LINK;

    for (enum ieee1451_error at = IEEE1451_ERROR_ARGUMENT; at <= IEEE1451_ERROR_STALE; at++) {
        error = strcmp(code, ieee1451_error_name(at)) == 0 ? at : error;
    }
    return blame(peer, call, error, member_text(refusal, "message"),
                 strcmp(code, "uncertain") == 0);
}

static enum ieee1451_error take_results(const struct forwarded *forwarded, const json_t *body)
{
    struct peer *peer = forwarded->proxy->peer;
    const json_t *results = json_object_get(body, "results");
    const char *types = member_text(body, "types");
    size_t count = json_array_size(results);
    bool sound =
        json_is_array(results) && count <= IEEE1451_MAX_ARGUMENTS && count == strlen(types);

    for (size_t i = 0; sound && i < count; i++) {
        const json_t *result = json_array_get(results, i);
        struct value *value = &peer->results[i];
        value_free(value);
        sound = value_read(value, (enum ieee1451_type)types[i], result);
        ieee1451_call_return(forwarded->call, value->argument);
        /* These give the object's own sample; a block's IORead gives a channel's. */
        if (sound && types[i] == IEEE1451_TYPE_SAMPLE &&
            forwarded->call->operation >= IEEE1451_OP_READ &&
            forwarded->call->operation <= IEEE1451_OP_WRITE) {
            sound = proxy_take_unit(forwarded->proxy, result);
        }
    }
    if (sound) {
        return IEEE1451_OK;
    }
    forwarded->call->out.count = 0;
    return blame(peer, forwarded->call, IEEE1451_ERROR_MALFORMED, "its answer cannot be read",
                 forwarded->changes);
}

static void answered(struct question *question, const struct answer *answer)
{
    struct forwarded *forwarded = CONTAINER_OF(question, struct forwarded, question);
    struct peer *peer = forwarded->proxy->peer;
    struct ieee1451_call *call = forwarded->call;
    enum ieee1451_error error = answer->loss;

    if (error != IEEE1451_OK) {
        peer->unanswered++;
        blame(peer, call, error, answer->cause, forwarded->changes);
    } else if (answer->status != 200) {
        error = take_refusal(peer, call, json_object_get(answer->body, "error"));
    } else {
        error = take_results(forwarded, answer->body);
    }
    ieee1451_call_finish(call, error);
    forwarded->proxy->calls--;
    free(forwarded);
}

static json_t *arguments_json(const struct ieee1451_arguments *arguments)
{
    json_t *list = json_array();

    for (size_t i = 0; i < arguments->count; i++) {
        if (json_array_append_new(list, value_json(&arguments->items[i])) != 0) {
            json_decref(list);
            return NULL;
        }
    }
    return list;
}

enum ieee1451_error proxy_forward(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct proxy *proxy = (struct proxy *)object;
    struct peer *peer = proxy->peer;
    const struct ieee1451_object *owner = proxy->parameter.owned_by;
    uint16_t operation = call->operation;
    bool reads = operation == IEEE1451_OP_READ || operation == IEEE1451_OP_UPDATE_AND_READ;
    bool writes = operation == IEEE1451_OP_WRITE || operation == IEEE1451_OP_WRITE_AND_UPDATE;
    char ending[32];

    if (writes && owner != NULL && owner != call->caller) {
        return IEEE1451_ERROR_OWNED;
    }
    if (!peer->uplink.up) {
        const char *cause = peer->uplink.cause.message;
        return blame(peer, call, IEEE1451_ERROR_ABSENT, cause[0] ? cause : "still connecting",
                     false);
    }
    if (peer->uplink.waiting >= WAITING_LIMIT && call->caller == NULL) {
        return blame(peer, call, IEEE1451_ERROR_BUSY, "too many calls wait for it", false);
    }
    json_t *body = json_pack("{so}", "arguments", arguments_json(&call->in));
    if (body == NULL) {
        return IEEE1451_ERROR_ARGUMENT;
    }
    /* A read goes by GET, so that a read-only token will do. */
    if (reads) {
        snprintf(ending, sizeof ending, "/%s", ieee1451_object_method(object, operation)->name);
    } else {
        snprintf(ending, sizeof ending, "/%u", operation);
    }
    json_t *message = proxy_request(proxy, reads ? "GET" : "POST", ending);
    if (!reads) {
        json_object_set(message, "body", body);
    }
    json_decref(body);

    struct forwarded *forwarded = allocate(1, sizeof *forwarded);
    *forwarded = (struct forwarded){{answered}, proxy, call, !reads};
    proxy->calls++;
    uplink_ask(&peer->uplink, &forwarded->question, message);
    return IEEE1451_PENDING;
}
