#include "ncap/api/operation.h"

#include "ncap/api/argument.h"
#include "ncap/api/json.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* Enough for the tags of the largest group, and for a frame of any sensible size. */
#define SCRATCH_SIZE 65536

/* Up to here a double holds every whole number. */
#define WHOLE_LIMIT 9007199254740992.0

const struct ieee1451_method *operation_named(const struct ieee1451_object *object,
                                              const char *word)
{
    char *end = NULL;
    unsigned long number = strtoul(word, &end, 10);

    if (end != word && *end == '\0') {
        return number <= UINT16_MAX ? ieee1451_object_method(object, (uint16_t)number) : NULL;
    }
    for (const struct ieee1451_class *type = object->type; type != NULL; type = type->parent) {
        for (const struct ieee1451_method *at = type->methods; at && at->name; at++) {
            if (strcasecmp(at->name, word) == 0) {
                return at;
            }
        }
    }
    return NULL;
}

uint16_t cookie_of(const struct ieee1451_object *object)
{
    while (!ieee1451_object_is(object, &ieee1451_block_class)) {
        object = object->owner;
    }
    return ((const struct ieee1451_block *)object)->cookie;
}

/* Arguments of variable size are cut from here. None is larger than its JSON is long, times 8. */
struct room {
    uint8_t *next;
};

static void *cut(struct room *room, size_t size)
{
    void *piece = room->next;

    room->next += (size + sizeof(double) - 1) / sizeof(double) * sizeof(double);
    return piece;
}

/* A lone number will do for a list of one. */
static bool read_numbers(const json_t *value, struct room *room, struct ieee1451_argument *argument)
{
    size_t count = json_is_array(value) ? json_array_size(value) : 1;
    double *numbers = cut(room, count * sizeof *numbers);

    for (size_t i = 0; i < count; i++) {
        const json_t *item = json_is_array(value) ? json_array_get(value, i) : value;
        if (!json_is_number(item)) {
            return false;
        }
        numbers[i] = json_number_value(item);
    }
    *argument = ieee1451_argument_numbers(numbers, count);
    return true;
}

static bool read_bytes(const json_t *value, enum ieee1451_type type, struct room *room,
                       struct ieee1451_argument *argument)
{
    struct buffer bytes = {0};
    bool understood =
        json_is_string(value) && (type == IEEE1451_TYPE_TEXT || json_read_hex(value, &bytes));

    if (understood && type == IEEE1451_TYPE_TEXT) {
        buffer_add(&bytes, json_string_value(value), json_string_length(value));
    }
    *argument = ieee1451_argument_octets(
        memcpy(cut(room, bytes.size), buffer_text(&bytes), bytes.size), bytes.size);
    argument->type = type;
    buffer_free(&bytes);
    return understood;
}

static bool read_argument(const json_t *value, enum ieee1451_type type, struct room *room,
                          struct ieee1451_argument *argument)
{
    double number = json_number_value(value);

    switch (type) {
    case IEEE1451_TYPE_BOOLEAN:
        *argument = ieee1451_argument_boolean(json_is_true(value));
        return json_is_boolean(value);
    case IEEE1451_TYPE_INTEGER:
        *argument = ieee1451_argument_integer(fabs(number) < WHOLE_LIMIT ? (int64_t)number : 0);
        return json_is_number(value) && number == (double)argument->as.integer;
    case IEEE1451_TYPE_NUMBER:
        *argument = ieee1451_argument_number(number);
        return json_is_number(value);
    case IEEE1451_TYPE_NUMBERS:
        return read_numbers(value, room, argument);
    case IEEE1451_TYPE_TEXT:
    case IEEE1451_TYPE_OCTETS:
        return read_bytes(value, type, room, argument);
    default:
        return false;
    }
}

static void refuse_arguments(struct request *request, const struct ieee1451_method *method)
{
    static const char *const names[] = {
        [IEEE1451_TYPE_BOOLEAN] = "boolean", [IEEE1451_TYPE_INTEGER] = "integer",
        [IEEE1451_TYPE_NUMBER] = "number",   [IEEE1451_TYPE_NUMBERS] = "[number...]",
        [IEEE1451_TYPE_TEXT] = "text",       [IEEE1451_TYPE_OCTETS] = "hex",
        [IEEE1451_TYPE_SAMPLE] = "sample",
    };
    struct buffer list = {0};

    for (const char *type = method->signature; *type != '\0'; type++) {
        buffer_printf(&list, "%s%s", list.size > 0 ? ", " : "", names[(int)*type]);
    }
    api_refuse(request, 400, "bad_argument",
               "%s takes {\"arguments\": [%s]}, and may have a \"cookie\"", method->name,
               buffer_text(&list));
    buffer_free(&list);
}

static void operation_done(struct ieee1451_call *call)
{
    struct request *request = CONTAINER_OF(call, struct request, call);

    if (call->error != IEEE1451_OK) {
        api_fail_call(request);
        return;
    }
    buffer_add_text(&request->reply, "{\"results\": [");
    for (size_t i = 0; i < call->out.count; i++) {
        buffer_add_text(&request->reply, i > 0 ? ", " : "");
        argument_json(&request->reply, call->target, &call->out.items[i]);
    }
    buffer_add_text(&request->reply, "], \"types\": \"");
    for (size_t i = 0; i < call->out.count; i++) {
        buffer_add_byte(&request->reply, (int)call->out.items[i].type);
    }
    buffer_printf(&request->reply, "\", \"cookie\": %u}\n", cookie_of(call->target));
    api_answer(request, 200, JSON_TYPE);
}

void operation_run(struct request *request, struct ieee1451_object *object,
                   const struct ieee1451_method *method, const json_t *body)
{
    const json_t *arguments = json_object_get(body, "arguments");
    const json_t *cookie = json_object_get(body, "cookie");
    size_t count = strlen(method->signature);
    size_t scratch_size = SCRATCH_SIZE + request->body.size;
    struct ieee1451_call *call = &request->call;

    request->is_heartbeat = object->type == &heartbeat_class;
    request->held =
        reallocate(NULL, scratch_size + (request->body.size + count + 1) * sizeof(double), 1);
    struct room room = {request->held};
    *call = (struct ieee1451_call){
        .operation = method->operation,
        .in.count = count,
        .scratch = cut(&room, scratch_size),
        .scratch_size = scratch_size,
        .done = operation_done,
    };
    bool understood = json_array_size(arguments) == count &&
                      (!arguments || json_is_array(arguments)) &&
                      (!cookie || json_is_number(cookie)) &&
                      json_object_size(body) == (size_t)(arguments != NULL) + (cookie != NULL);
    for (size_t i = 0; understood && i < count; i++) {
        understood =
            read_argument(json_array_get(arguments, i), (enum ieee1451_type)method->signature[i],
                          &room, &call->in.items[i]);
    }
    if (!understood) {
        refuse_arguments(request, method);
    } else if (cookie != NULL && json_number_value(cookie) != cookie_of(object)) {
        api_refuse(request, 409, "stale", "the block's objects have changed: its cookie is now %u",
                   cookie_of(object));
    } else if (call->operation == IEEE1451_OP_STOP && host_will_start(request->host, object)) {
        *host_held_state(request->host, object) = IEEE1451_FUNCTION_IDLE;
        call->target = object;
        operation_done(call);
    } else {
        ieee1451_perform(object, call);
    }
}
