#include "ncap/client/client.h"

#include <math.h>

double member_number(const json_t *object, const char *name)
{
    const json_t *member = json_object_get(object, name);

    return json_is_number(member) ? json_number_value(member) : (double)NAN;
}

const char *member_text(const json_t *object, const char *name)
{
    const char *text = json_string_value(json_object_get(object, name));

    return text != NULL ? text : "";
}

bool member_flag(const json_t *object, const char *name)
{
    return json_is_true(json_object_get(object, name));
}

json_t *client_parse(const struct buffer *reply, struct failure *failure)
{
    json_error_t error;
    json_t *value = json_loadb(buffer_text(reply), reply->size,
                               JSON_DECODE_INT_AS_REAL | JSON_ALLOW_NUL, &error);

    if (value == NULL) {
        failure_set(failure, "the answer is not JSON: %s", error.text);
    }
    return value;
}

bool client_fail(const struct buffer *reply, int status, struct failure *failure)
{
    json_t *answer = client_parse(reply, failure);
    const char *message =
        json_string_value(json_object_get(json_object_get(answer, "error"), "message"));

    if (message != NULL) {
        failure_set(failure, "%s", message);
    } else {
        failure_set(failure, "the answer has HTTP status %d", status);
    }
    json_decref(answer);
    return false;
}

json_t *client_request_json(struct client *client, const struct client_request *request,
                            struct failure *failure)
{
    struct buffer reply = {0};
    json_t *value = NULL;

    if (client->request(client, request, &reply, failure)) {
        value = client_parse(&reply, failure);
    }
    buffer_free(&reply);
    return value;
}
