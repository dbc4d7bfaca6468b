/* A request's life, and the forms that its answer takes. */
#include "ncap/api/route.h"

#include "ncap/api/json.h"
#include "ncap/explain/explain.h"
#include "support/text.h"

#include <stdlib.h>
#include <string.h>

struct request *request_new(struct host *host, const char *method, const char *path)
{
    struct request *request = allocate(1, sizeof *request);

    request->host = host;
    request->method = method;
    request->rights = RIGHTS_WRITE;
    buffer_add_text(&request->path, path);
    return request;
}

void request_free(struct request *request)
{
    buffer_free(&request->path);
    buffer_free(&request->query);
    buffer_free(&request->accept);
    buffer_free(&request->body);
    buffer_free(&request->who);
    buffer_free(&request->headers);
    buffer_free(&request->reply);
    free(request->held);
    free(request);
}

void request_add_query(struct request *request, const char *pair, size_t size)
{
    buffer_add(&request->query, pair, size);
    buffer_add_byte(&request->query, '\0');
}

const char *request_query(const struct request *request, const char *name)
{
    size_t length = strlen(name);

    for (size_t at = 0; at < request->query.size; at += strlen(request->query.data + at) + 1) {
        const char *pair = request->query.data + at;
        if (strncmp(pair, name, length) == 0 && (pair[length] == '=' || pair[length] == '\0')) {
            return pair[length] == '=' ? pair + length + 1 : "";
        }
    }
    return NULL;
}

bool request_format(struct request *request, bool *as_csv)
{
    const char *format = request_query(request, "format");

    if (format != NULL && strcmp(format, "json") != 0 && strcmp(format, "csv") != 0) {
        api_refuse(request, 400, "bad_argument", "format must be json or csv, not '%s'", format);
        return false;
    }
    *as_csv = format != NULL && strcmp(format, "csv") == 0;
    return true;
}

json_t *request_json(struct request *request)
{
    json_error_t error;
    json_t *body =
        json_loadb(buffer_text(&request->body), request->body.size,
                   JSON_DECODE_ANY | JSON_DECODE_INT_AS_REAL | JSON_REJECT_DUPLICATES, &error);

    if (json_is_object(body)) {
        return body;
    }
    api_refuse(request, 400, "bad_json", "the body must be a JSON object%s%s", body ? "" : ": ",
               body ? "" : error.text);
    json_decref(body);
    return NULL;
}

void api_answer(struct request *request, int status, const char *type)
{
    request->status = status;
    request->type = type;
    request_log(request);
    request->answered(request);
}

void api_answer_json(struct request *request, json_t *value)
{
    json_write_rounded(&request->reply, value);
    json_decref(value);
    buffer_add_byte(&request->reply, '\n');
    api_answer(request, 200, JSON_TYPE);
}

void api_refuse(struct request *request, int status, const char *code, const char *format, ...)
{
    struct buffer message = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    buffer_truncate(&request->reply, 0);
    buffer_printf(&request->reply, "{\"error\": {\"code\": \"%s\", \"message\": ", code);
    text_for_json(&request->reply, message.data, message.size);
    buffer_add_text(&request->reply, "}}\n");
    buffer_free(&message);
    api_answer(request, status, JSON_TYPE);
}

int api_status_for(enum ieee1451_error error)
{
    switch (error) {
    case IEEE1451_ERROR_ARGUMENT:
    case IEEE1451_ERROR_RANGE:
        return 400;
    case IEEE1451_ERROR_NOT_FOUND:
        return 404;
    case IEEE1451_ERROR_READ_ONLY:
        return 405;
    case IEEE1451_ERROR_STATE:
    case IEEE1451_ERROR_NO_VALUE:
    case IEEE1451_ERROR_OWNED:
    case IEEE1451_ERROR_STALE:
        return 409;
    case IEEE1451_ERROR_BUSY:
    case IEEE1451_ERROR_ABSENT:
    case IEEE1451_ERROR_CANCELLED:
        return 503;
    case IEEE1451_ERROR_TIMEOUT:
        return 504;
    default:
        return 502;
    }
}

void api_fail(struct request *request, enum ieee1451_error error,
              const struct ieee1451_fault *fault)
{
    struct buffer message = {0};
    bool uncertain = fault != NULL && fault->uncertain;
    /* A TEDS that the STIM lacks is the STIM's failing, not a wrong URL. */
    bool stim_lacks = fault != NULL && fault->place == IEEE1451_FAULT_IN_TEDS &&
                      error == IEEE1451_ERROR_NOT_FOUND;

    if (error == IEEE1451_ERROR_READ_ONLY) {
        buffer_add_text(&request->headers, "Allow: GET\r\n");
    }
    explain_fault(&message, error, fault);
    api_refuse(request, stim_lacks ? 502 : api_status_for(error),
               uncertain ? "uncertain" : ieee1451_error_name(error), "%s", message.data);
    buffer_free(&message);
}

void api_fail_call(struct request *request)
{
    const struct ieee1451_call *call = &request->call;
    struct buffer message = {0};

    if (!explain_refusal(&message, call)) {
        api_fail(request, call->error, call->fault);
        return;
    }
    api_refuse(request, api_status_for(call->error), ieee1451_error_name(call->error), "%s",
               message.data);
    buffer_free(&message);
}
