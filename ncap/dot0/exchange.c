#include "ncap/dot0/exchange.h"

#include "ncap/explain/explain.h"
#include "support/text.h"
#include "teds/xml/writer.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#define NAMESPACE "http://grouper.ieee.org/groups/1451/0/1451HTTPAPI"

static const struct operation {
    const char *api;
    const char *name;
    bool changes;
    void (*run)(struct exchange *exchange);
} operations[] = {
    {"Discovery", "TIMDiscovery", false, dot0_discover_tims},
    {"Discovery", "TransducerDiscovery", false, dot0_discover_transducers},
    {"TransducerAccess", "ReadData", false, dot0_read_data},
    {"TransducerAccess", "StartReadData", false, dot0_trigger},
    {"TransducerAccess", "MeasurementUpdate", false, dot0_measurement_update},
    {"TransducerAccess", "WriteData", true, dot0_write_data},
    {"TransducerAccess", "StartWriteData", true, dot0_write_data},
    {"TEDSManager", "ReadTEDS", false, dot0_read_teds},
    {"TEDSManager", "ReadRawTEDS", false, dot0_read_raw_teds},
    {"TEDSManager", "WriteTEDS", true, dot0_write_teds},
    {"TEDSManager", "WriteRawTEDS", true, dot0_write_raw_teds},
    {"TEDSManager", "UpdateTEDSCache", false, dot0_update_teds_cache},
    {"TransducerManager", "Trigger", true, dot0_trigger},
    {"TransducerManager", "StartTrigger", true, dot0_trigger},
};

struct exchange *exchange_of(struct ieee1451_call *call)
{
    return CONTAINER_OF(call, struct request, call)->held;
}

const char *exchange_parameter(const struct exchange *exchange, const char *name)
{
    const struct buffer *query = &exchange->request->query;
    size_t length = strlen(name);

    for (size_t at = 0; at < query->size; at += strlen(query->data + at) + 1) {
        const char *pair = query->data + at;
        if (strncasecmp(pair, name, length) == 0 && pair[length] == '=') {
            return pair + length + 1;
        }
    }
    return NULL;
}

static void add_field(const struct exchange *exchange, struct buffer *out, const char *name,
                      const char *value)
{
    if (exchange->as_xml) {
        buffer_printf(out, "  <%s>", name);
        xml_escape(out, value);
        buffer_printf(out, "</%s>\n", name);
    } else {
        text_for_terminal(out, value, strlen(value));
        buffer_add_text(out, "\r\n");
    }
}

void exchange_add(struct exchange *exchange, const char *name, const char *value)
{
    add_field(exchange, &exchange->fields, name, value);
}

static void add_number(const struct exchange *exchange, const char *name, unsigned number)
{
    char digits[16];

    snprintf(digits, sizeof digits, "%u", number);
    add_field(exchange, &exchange->request->reply, name, digits);
}

static void answer(struct exchange *exchange, int status, enum dot0_code code)
{
    struct request *request = exchange->request;
    bool as_xml = exchange->as_xml;

    if (as_xml) {
        buffer_printf(&request->reply,
                      "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<%sHTTPResponse xmlns=\"%s\">\n",
                      exchange->operation, NAMESPACE);
    }
    add_number(exchange, "errorCode", code);
    if (exchange->has_tim) {
        add_number(exchange, "timId", exchange->tim);
    }
    if (exchange->has_channel) {
        add_number(exchange, "channelId", exchange->channel);
    }
    buffer_add(&request->reply, exchange->fields.data, exchange->fields.size);
    if (as_xml) {
        buffer_printf(&request->reply, "</%sHTTPResponse>\n", exchange->operation);
    }
    buffer_free(&exchange->fields);
    free(exchange->data);
    api_answer(request, status, as_xml ? "application/xml" : "text/plain; charset=utf-8");
}

void exchange_succeed(struct exchange *exchange)
{
    answer(exchange, 200, DOT0_OK);
}

void exchange_refuse(struct exchange *exchange, int status, enum dot0_code code, const char *format,
                     ...)
{
    struct buffer message = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(&message, format, arguments);
    va_end(arguments);
    buffer_truncate(&exchange->fields, 0);
    exchange_add(exchange, "errorMessage", message.data);
    buffer_free(&message);
    answer(exchange, status, code);
}

static void refuse_with(struct exchange *exchange, enum ieee1451_error error,
                        struct buffer *message)
{
    /* 405 would speak of the HTTP method, which was right. */
    int status = error == IEEE1451_ERROR_READ_ONLY ? 400 : api_status_for(error);

    exchange_refuse(exchange, status, dot0_code_for(error), "%s", buffer_text(message));
    buffer_free(message);
}

void exchange_fail_call(struct exchange *exchange)
{
    const struct ieee1451_call *call = &exchange->request->call;
    struct buffer message = {0};

    if (!explain_refusal(&message, call)) {
        explain_fault(&message, call->error, call->fault);
    }
    refuse_with(exchange, call->error, &message);
}

bool exchange_number(struct exchange *exchange, const char *name, unsigned most, unsigned *number)
{
    const char *text = exchange_parameter(exchange, name);
    char *end = NULL;

    if (text != NULL && isdigit((unsigned char)text[0])) {
        unsigned long value = strtoul(text, &end, 10);
        if (*end == '\0' && value <= most) {
            *number = (unsigned)value;
            return true;
        }
    }
    exchange_refuse(exchange, 400, DOT0_ILLEGAL_MODE, "%s must be a number from 0 to %u", name,
                    most);
    return false;
}

static struct station *attached_tim(struct exchange *exchange)
{
    const struct host *host = exchange->request->host;
    struct buffer message = {0};

    if (exchange->tim == 0 || exchange->tim > host->station_count) {
        exchange_refuse(exchange, 404, DOT0_UNKNOWN_DESTINATION, "there is no TIM %u",
                        exchange->tim);
        return NULL;
    }
    struct station *station = host->stations[exchange->tim - 1];
    if (!station->block.attached) {
        explain_fault(&message, station->block.fault.error, &station->block.fault);
        refuse_with(exchange, station->block.fault.error, &message);
        return NULL;
    }
    return station;
}

struct station *exchange_tim(struct exchange *exchange)
{
    if (!exchange_number(exchange, "timId", UINT16_MAX, &exchange->tim)) {
        return NULL;
    }
    exchange->has_tim = true;
    return attached_tim(exchange);
}

struct station *exchange_tim_and_channel(struct exchange *exchange)
{
    if (!exchange_number(exchange, "timId", UINT16_MAX, &exchange->tim) ||
        !exchange_number(exchange, "channelId", UINT16_MAX, &exchange->channel)) {
        return NULL;
    }
    exchange->has_tim = true;
    exchange->has_channel = true;

    struct station *station = attached_tim(exchange);
    if (station != NULL && exchange->channel > station->block.driver.meta.channel_count) {
        exchange_refuse(exchange, 404, DOT0_UNKNOWN_DESTINATION, "there is no channel %u",
                        exchange->channel);
        return NULL;
    }
    return station;
}

/* Moves the pairs of a form to the query. */
static void read_form(struct request *request)
{
    const char *body = buffer_text(&request->body);

    for (const char *at = body; *at != '\0'; at++) {
        int byte = *at == '+' ? ' ' : *at;
        if (*at == '%' && isxdigit((unsigned char)at[1]) && isxdigit((unsigned char)at[2])) {
            const char pair[] = {at[1], at[2], '\0'};
            /* A terminator would start another pair. */
            byte = strcmp(pair, "00") != 0 ? (int)strtol(pair, NULL, 16) : '?';
            at += 2;
        } else if (*at == '&') {
            byte = '\0';
        }
        buffer_add_byte(&request->query, byte);
    }
    if (*body != '\0') {
        buffer_add_byte(&request->query, '\0');
    }
    buffer_truncate(&request->body, 0);
}

/* Some devices end each name in ".htm", and their clients with it. */
static bool is_named(struct ieee1451_bytes word, const char *name)
{
    size_t length = strlen(name);
    const char *text = (const char *)word.data;

    return word.size >= length && strncasecmp(text, name, length) == 0 &&
           (word.size == length ||
            (word.size == length + 4 && strncasecmp(text + length, ".htm", 4) == 0));
}

void handle_dot0(struct request *request)
{
    struct exchange *exchange = allocate(1, sizeof *exchange);
    const struct operation *operation = NULL;

    for (size_t i = 0; i < COUNT_OF(operations); i++) {
        if (is_named(request->parts[0], operations[i].api) &&
            is_named(request->parts[1], operations[i].name)) {
            operation = &operations[i];
        }
    }
    request->held = exchange;
    exchange->request = request;
    exchange->operation = operation != NULL ? operation->name : "Error";
    read_form(request);
    const char *format = exchange_parameter(exchange, "responseFormat");
    exchange->as_xml = format != NULL && strcasecmp(format, "xml") == 0;

    if (operation == NULL) {
        exchange_refuse(exchange, 404, DOT0_UNKNOWN_MESSAGE, "there is no operation %.*s/%.*s",
                        BYTES_AS_TEXT(request->parts[0]), BYTES_AS_TEXT(request->parts[1]));
    } else if (format != NULL && !exchange->as_xml && strcasecmp(format, "text") != 0) {
        exchange_refuse(exchange, 400, DOT0_ILLEGAL_MODE, "responseFormat must be text or xml");
    } else if (operation->changes && !request_is_write(request)) {
        buffer_add_text(&request->headers, "Allow: POST\r\n");
        exchange_refuse(exchange, 405, DOT0_ILLEGAL_MODE, "%s takes POST", operation->name);
    } else {
        operation->run(exchange);
    }
}
