/* The objects routes: what there is, and its operations. */
#include "ncap/api/json.h"
#include "ncap/api/operation.h"
#include "ncap/explain/priority.h"

#include <lib1451/function.h>

#include <stdlib.h>
#include <string.h>

static json_t *sample_json(const struct ieee1451_parameter *parameter)
{
    struct buffer text = {0};

    if (!parameter->has_value) {
        return json_null();
    }
    parameter_json(&text, &parameter->object, &parameter->held);
    json_t *sample = json_loadb(text.data, text.size, JSON_ALLOW_NUL, NULL);
    if (sample == NULL) {
        /* A raw number too wide for Jansson's integers. */
        sample = json_loadb(text.data, text.size, JSON_ALLOW_NUL | JSON_DECODE_INT_AS_REAL, NULL);
    }
    buffer_free(&text);
    return sample;
}

/* With no range to go by, the value itself tells a temperature from a difference of two. */
static json_t *display_json(const struct ieee1451_parameter *parameter)
{
    const struct ieee1451_channel *channel = parameter->channel;
    double value = parameter->has_value && parameter->held.count > 0 ? parameter->values[0] : 1;

    if (channel != NULL) {
        return json_display(&parameter->units, channel->teds.lower_limit,
                            channel->teds.upper_limit);
    }
    return json_display(&parameter->units, value, value);
}

static void add_parameter(json_t *json, const struct ieee1451_parameter *parameter)
{
    json_object_set_new(json, "unit", json_unit(&parameter->units));
    json_object_set_new(json, "display", display_json(parameter));
    json_object_set_new(json, "writable", json_boolean(parameter->writable));
    json_object_set_new(json, "owned_by", json_tag(parameter->owned_by));
    json_object_set_new(json, "sample", sample_json(parameter));
}

static json_t *text_result(struct ieee1451_object *object, uint16_t operation)
{
    struct ieee1451_call call = {.operation = operation};

    ieee1451_perform(object, &call);
    return json_text(call.out.items[0].as.bytes);
}

static void add_function(json_t *json, const struct ieee1451_function_block *function)
{
    json_object_set_new(json, "priority", json_string(priority_name(function->priority)));
    json_object_set_new(json, "function_state",
                        json_string(ieee1451_function_state_name(function->state)));
    json_object_set_new(json, "problem",
                        function->problem ? json_string(function->problem) : json_null());
}

static json_t *object_json(const struct host *host, struct ieee1451_object *object)
{
    json_t *json =
        json_pack("{so sI so ss ss so}", "tag", json_tag(object), "id", (json_int_t)object->id,
                  "name", json_text(object->name), "class", object->type->name, "class_id",
                  object->type->id, "owner", json_tag(object->owner));

    if (ieee1451_object_is(object, &ieee1451_block_class)) {
        json_object_set_new(json, "state", text_result(object, IEEE1451_OP_GET_BLOCK_MAJOR_STATE));
        json_object_set_new(json, "cookie", json_integer(cookie_of(object)));
    }
    if (ieee1451_object_is(object, &ieee1451_function_block_class)) {
        add_function(json, (struct ieee1451_function_block *)object);
        json_object_set_new(json, "waiting", json_boolean(host_will_start(host, object)));
    }
    if (ieee1451_object_is(object, &ieee1451_parameter_class)) {
        add_parameter(json, (struct ieee1451_parameter *)object);
    }
    if (ieee1451_object_is(object, &ieee1451_subscriber_port_class)) {
        const struct ieee1451_subscriber *subscriber =
            &((struct ieee1451_subscriber_port *)object)->subscriber;
        json_object_set_new(json, "source", json_string(subscriber->tag ? subscriber->tag : ""));
        json_object_set_new(json, "bound", json_boolean(subscriber->source != NULL));
    }
    return json;
}

void get_objects(struct request *request)
{
    struct ieee1451_object *root = &request->host->ncap.block.object;
    json_t *list = json_array();

    for (struct ieee1451_object *at = root; at != NULL; at = ieee1451_object_walk(root, at)) {
        json_array_append_new(list, object_json(request->host, at));
    }
    api_answer_json(request, list);
}

static json_t *operations_json(const struct ieee1451_object *object)
{
    json_t *list = json_array();

    for (const struct ieee1451_class *type = object->type; type != NULL; type = type->parent) {
        for (const struct ieee1451_method *at = type->methods; at && at->name; at++) {
            if (ieee1451_object_method(object, at->operation) == at) {
                json_array_append_new(list, json_pack("{ss si ss sb}", "name", at->name, "id",
                                                      at->operation, "signature", at->signature,
                                                      "changes", at->changes));
            }
        }
    }
    return list;
}

static void answer_object(struct request *request, struct ieee1451_object *object)
{
    json_t *json = object_json(request->host, object);
    json_t *owned = json_array();

    for (struct ieee1451_object *at = object->first_owned; at != NULL; at = at->next) {
        json_array_append_new(owned, object_json(request->host, at));
    }
    json_object_set_new(json, "operations", operations_json(object));
    json_object_set_new(json, "owned", owned);
    api_answer_json(request, json);
}

/* An object below an absent STIM is missing for a reason that is worth more than a 404. */
static void refuse_tag(struct request *request, const char *tag)
{
    const struct station *station = station_of(
        ieee1451_object_owned(&request->host->ncap.block.object, tag, strcspn(tag, "/")));

    if (station != NULL && !station->block.attached) {
        api_fail(request, station->block.fault.error, &station->block.fault);
    } else {
        api_refuse(request, 404, "not_found", "there is no object or operation '%s'", tag);
    }
}

struct named_operation {
    struct ieee1451_object *object;
    const struct ieee1451_method *method;
};

/* The last word of the path is the operation; with no other, it is the NCAP's. */
static struct named_operation find_operation(struct ieee1451_ncap *ncap, char *path)
{
    char *slash = strrchr(path, '/');
    struct named_operation found = {&ncap->block.object, NULL};

    if (slash != NULL) {
        *slash = '\0';
        found.object = ieee1451_ncap_find(ncap, path);
        *slash = '/';
    }
    if (found.object != NULL) {
        found.method = operation_named(found.object, slash != NULL ? slash + 1 : path);
    }
    return found;
}

static char *copy_path(const struct request *request)
{
    return copy_bytes(request->parts[0].data, request->parts[0].size);
}

/* A block may have a parameter called "reset", beside its operation Reset. */
static bool owns_namesake(const struct ieee1451_object *object, const char *path)
{
    const char *slash = strrchr(path, '/');
    const char *word = slash != NULL ? slash + 1 : path;

    return ieee1451_object_owned(object, word, strlen(word)) != NULL;
}

void get_object(struct request *request)
{
    char *path = copy_path(request);
    struct named_operation operation = find_operation(&request->host->ncap, path);
    /* A number is a channel's before it is an operation's. */
    bool by_name = operation.method != NULL && path[strlen(path) - 1] > '9' &&
                   !owns_namesake(operation.object, path);
    struct ieee1451_object *object =
        by_name ? NULL : ieee1451_ncap_find(&request->host->ncap, path);

    if (object != NULL) {
        answer_object(request, object);
    } else if (operation.method == NULL) {
        refuse_tag(request, path);
    } else if (operation.method->changes) {
        buffer_add_text(&request->headers, "Allow: POST\r\n");
        api_refuse(request, 405, "method_not_allowed", "%s changes things, so it takes POST",
                   operation.method->name);
    } else {
        operation_run(request, operation.object, operation.method, NULL);
    }
    free(path);
}

void post_operation(struct request *request)
{
    char *path = copy_path(request);
    struct named_operation operation = find_operation(&request->host->ncap, path);
    bool has_body = request->body.size > 0;

    if (operation.method == NULL) {
        refuse_tag(request, path);
    } else {
        json_t *body = has_body ? request_json(request) : NULL;
        if (body != NULL || !has_body) {
            operation_run(request, operation.object, operation.method, body);
        }
        json_decref(body);
    }
    free(path);
}
