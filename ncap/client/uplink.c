#include "ncap/client/uplink.h"

#include "support/clock.h"

#include <stdlib.h>
#include <string.h>

static void finish(struct uplink *uplink, uint64_t id, const struct answer *answer)
{
    struct question *before = NULL;
    struct question **place = &uplink->first;

    while (*place != NULL && (*place)->id != id) {
        before = *place;
        place = &before->next;
    }
    struct question *question = *place;
    if (question == NULL) {
        return;
    }
    *place = question->next;
    if (uplink->last == question) {
        uplink->last = before;
    }
    uplink->waiting--;
    question->answered(question, answer);
}

static void go_down(struct uplink *uplink, enum ieee1451_error loss, const char *cause)
{
    bool is_news = uplink->up || strcmp(cause, uplink->cause.message) != 0;

    uplink->up = false;
    failure_set(&uplink->cause, "%s", cause);
    while (uplink->first != NULL) {
        finish(uplink, uplink->first->id, &(struct answer){.loss = loss, .cause = cause});
    }
    if (is_news && uplink->changed != NULL) {
        uplink->changed(uplink);
    }
}

static void take_message(struct uplink *uplink, const struct buffer *text)
{
    json_t *message =
        json_loadb(buffer_text(text), text->size, JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, NULL);
    double id = json_number_value(json_object_get(message, "id"));
    double status = json_number_value(json_object_get(message, "status"));

    if (json_object_get(message, "subscription") != NULL) {
        uplink->heard(uplink, message, buffer_bytes(text));
    } else if (id >= 1 && id <= (double)uplink->last_id && status >= 100 && status < 600) {
        const struct answer answer = {
            .status = (int)status,
            .message = message,
            .body = json_object_get(message, "body"),
            .text = buffer_bytes(text),
        };
        finish(uplink, (uint64_t)id, &answer);
    }
    json_decref(message);
}

void uplink_take_event(void *context, enum websocket_event event, const struct buffer *text)
{
    struct uplink *uplink = context;

    if (event == WEBSOCKET_MESSAGE) {
        take_message(uplink, text);
    } else if (event == WEBSOCKET_DOWN) {
        go_down(uplink, IEEE1451_ERROR_LINK, buffer_text(text));
    } else {
        uplink->up = true;
        if (uplink->changed != NULL) {
            uplink->changed(uplink);
        }
    }
}

bool uplink_open(struct uplink *uplink, struct loop *loop, struct failure *failure)
{
    uplink->loop = loop;
    if (uplink->carrier != NULL) {
        uplink->carrier->uplink = uplink;
    } else {
        uplink->websocket =
            websocket_open(loop, &uplink->endpoint, uplink_take_event, uplink, failure);
    }
    uplink->is_open = uplink->carrier != NULL || uplink->websocket != NULL;
    return uplink->is_open;
}

void uplink_close(struct uplink *uplink)
{
    uplink->changed = NULL;
    go_down(uplink, IEEE1451_ERROR_CANCELLED, "interrupted");
    uplink->is_open = false;
    if (uplink->carrier != NULL) {
        uplink->carrier->uplink = NULL;
    }
    if (uplink->websocket != NULL) {
        websocket_close(uplink->websocket);
        uplink->websocket = NULL;
    }
    endpoint_free(&uplink->endpoint);
}

void uplink_ask(struct uplink *uplink, struct question *question, json_t *message)
{
    json_object_set_new(message, "id", json_integer((json_int_t)++uplink->last_id));
    char *text = json_dumps(message, JSON_COMPACT);

    if (text != NULL && uplink->carrier != NULL) {
        uplink->carrier->send(uplink->carrier, text);
    } else if (text != NULL) {
        websocket_send(uplink->websocket, text);
    }
    free(text);
    json_decref(message);
    if (question == NULL) {
        return;
    }
    question->id = uplink->last_id;
    question->deadline_ns = clock_steady_ns() + uplink->patience_ns;
    question->next = NULL;
    *(uplink->first == NULL ? &uplink->first : &uplink->last->next) = question;
    uplink->last = question;
    uplink->waiting++;
    loop_wake_at(uplink->loop, question->deadline_ns);
}

void uplink_turn(struct uplink *uplink)
{
    while (uplink->first != NULL && uplink->first->deadline_ns <= clock_steady_ns()) {
        struct failure cause;
        failure_set(&cause, "the server did not answer within %g s",
                    (double)uplink->patience_ns / SECOND_NS);
        finish(uplink, uplink->first->id,
               &(struct answer){.loss = IEEE1451_ERROR_TIMEOUT, .cause = cause.message});
    }
    if (uplink->first != NULL) {
        loop_wake_at(uplink->loop, uplink->first->deadline_ns);
    }
}
