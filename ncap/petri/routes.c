/* /api/v1/nets */
#include "ncap/petri/routes.h"

#include "ncap/api/route.h"
#include "ncap/explain/priority.h"
#include "ncap/journal/journal.h"
#include "ncap/petri/report.h"

#include <math.h>
#include <string.h>

#define XML_TYPE "application/xml"

enum {
    PART_NET,
    PART_DETAIL
};

static bool part_is(const struct request *request, size_t part, const char *word)
{
    return request->parts[part].size == strlen(word) &&
           memcmp(request->parts[part].data, word, strlen(word)) == 0;
}

static const char *net_name(struct request *request)
{
    if (request->held == NULL) {
        request->held = copy_bytes(request->parts[PART_NET].data, request->parts[PART_NET].size);
    }
    return request->held;
}

/* Each gives NULL after answering why. */
static struct net_entry *find_entry(struct request *request)
{
    struct net_entry *entry = nets_find(request->host->nets, net_name(request));

    if (entry == NULL) {
        api_refuse(request, 404, "not_found", "there is no net '%s'", net_name(request));
    }
    return entry;
}

static struct net_entry *find_loaded_entry(struct request *request)
{
    struct net_entry *entry = find_entry(request);

    if (entry != NULL && entry->controller == NULL) {
        api_refuse(request, 409, ieee1451_error_name(IEEE1451_ERROR_STATE),
                   "the net '%s' does not load; update or remove it: %s", entry->name,
                   entry->breakage);
        return NULL;
    }
    return entry;
}

/* By the time of the answer a started net has taken a step, and its state is stored. */
static void answer_change(struct request *request, const struct net_entry *entry)
{
    host_process(request->host);
    api_answer_json(request, entry != NULL ? net_summary(entry) : json_object());
}

void get_nets(struct request *request)
{
    const struct nets *nets = request->host->nets;
    json_t *list = json_array();

    for (const struct net_entry *at = nets ? nets->entries : NULL; at != NULL; at = at->next) {
        json_array_append_new(list, net_summary(at));
    }
    api_answer_json(request, list);
}

void get_net(struct request *request)
{
    const struct net_entry *entry = find_entry(request);

    if (entry == NULL) {
        return;
    }
    if (strncmp(buffer_text(&request->accept), XML_TYPE, strlen(XML_TYPE)) != 0) {
        api_answer_json(request, net_description(entry));
        return;
    }
    /* XML can hold a script, so a browser must not show it as a page of this server. */
    buffer_printf(&request->headers, "Content-Disposition: attachment; filename=\"%s.pnml\"\r\n",
                  entry->name);
    buffer_add(&request->reply, buffer_text(&entry->stored.pnml), entry->stored.pnml.size);
    api_answer(request, 200, XML_TYPE);
}

static bool is_either(const char *value, const char *first, const char *second)
{
    return value == NULL || strcmp(value, first) == 0 || strcmp(value, second) == 0;
}

/* An update keeps the priority, and leaves a stopped or paused net stopped, unless told. */
static bool read_options(struct request *request, struct net_order *order)
{
    const struct net_entry *old = nets_find(request->host->nets, order->name);
    const char *priority = request_query(request, "priority");
    const char *start = request_query(request, "start");
    const char *only = request_query(request, "only");

    order->priority = old != NULL ? old->stored.priority : IEEE1451_PRIORITY_LOW;
    if ((priority != NULL && !priority_parse(priority, &order->priority)) ||
        !is_either(start, "true", "false") || !is_either(only, "install", "update")) {
        api_refuse(request, 400, "bad_argument",
                   "priority is low, normal, high or safety; start is true or false; only is "
                   "install or update");
        return false;
    }
    if (only != NULL && strcmp(only, "install") == 0 && old != NULL) {
        api_refuse(request, 409, "exists", "there is a net '%s' already; update it", old->name);
        return false;
    }
    order->start = old == NULL || old->controller == NULL || old->stored.state != STORED_STOPPED;
    order->start = start != NULL ? strcmp(start, "true") == 0 : order->start;
    return only == NULL || strcmp(only, "update") != 0 || find_entry(request) != NULL;
}

static void install(struct request *request, const struct net_order *order)
{
    static const struct {
        int status;
        const char *code;
    } refusals[] = {
        [NET_BAD] = {400, "bad_net"},
        [NET_NO_ROOM] = {409, "no_room"},
        [NET_OWNED] = {409, "owned"},
        [NET_NOT_STORED] = {503, "not_stored"},
    };
    struct failure failure;
    enum net_verdict verdict = nets_install(request->host->nets, order, &failure);

    if (verdict == NET_ACCEPTED) {
        answer_change(request, nets_find(request->host->nets, order->name));
    } else {
        api_refuse(request, refusals[verdict].status, refusals[verdict].code, "%s",
                   failure.message);
    }
}

static void install_from_json(struct request *request, struct net_order *order)
{
    json_t *body = request_json(request);
    const char *pnml = NULL;
    json_error_t error;

    if (body == NULL) {
        return;
    }
    if (json_unpack_ex(body, &error, JSON_STRICT, "{ss s?s}", "pnml", &pnml, "file",
                       &order->file) == 0) {
        order->pnml = ieee1451_argument_text(pnml).as.bytes;
        install(request, order);
    } else {
        api_refuse(request, 400, "bad_argument", "the body is PNML, or {\"pnml\": \"...\"}: %s",
                   error.text);
    }
    json_decref(body);
}

void put_net(struct request *request)
{
    const char *body = buffer_text(&request->body);
    struct net_order order = {net_name(request), net_name(request), buffer_bytes(&request->body)};

    if (request->host->nets == NULL) {
        api_refuse(request, 404, "not_found", "this NCAP runs no nets");
    } else if (!read_options(request, &order)) {
        return;
    } else if (body[strspn(body, " \t\r\n")] == '{') {
        install_from_json(request, &order);
    } else {
        install(request, &order);
    }
}

void delete_net(struct request *request)
{
    struct net_entry *entry = find_entry(request);
    struct failure failure;

    if (entry == NULL) {
        return;
    }
    if (nets_remove(request->host->nets, entry, &failure)) {
        answer_change(request, NULL);
    } else {
        api_refuse(request, 503, "not_stored", "%s", failure.message);
    }
}

static void start_or_resume(struct request *request, const struct net_entry *entry)
{
    struct net_controller *controller = entry->controller;
    enum ieee1451_function_state state = controller->function.state;
    struct failure failure;

    if (state == IEEE1451_FUNCTION_IDLE && !net_controller_may_start(controller, NULL, &failure)) {
        api_refuse(request, 409, "owned", "%s", failure.message);
        return;
    }
    enum ieee1451_error error = IEEE1451_OK;
    if (state == IEEE1451_FUNCTION_IDLE) {
        error = net_controller_perform(controller, IEEE1451_OP_START);
    } else if (state == IEEE1451_FUNCTION_PAUSED) {
        error = net_controller_perform(controller, IEEE1451_OP_RESUME);
    }
    if (error == IEEE1451_OK) {
        answer_change(request, entry);
    } else {
        api_fail(request, error, NULL);
    }
}

static void pause_net(struct request *request, const struct net_entry *entry)
{
    const struct ieee1451_function_block *function = &entry->controller->function;

    net_controller_perform(entry->controller, IEEE1451_OP_PAUSE);
    if (function->state == IEEE1451_FUNCTION_PAUSED) {
        answer_change(request, entry);
    } else {
        api_refuse(request, 409, ieee1451_error_name(IEEE1451_ERROR_STATE),
                   "the net '%s' is %s, so it cannot pause", entry->name,
                   ieee1451_function_state_name(function->state));
    }
}

void post_net_command(struct request *request)
{
    const struct net_entry *entry = find_loaded_entry(request);

    if (entry == NULL) {
        return;
    }
    const struct ieee1451_function_block *function = &entry->controller->function;
    enum ieee1451_function_state *held = host_held_state(request->host, &function->block.object);
    if (held != NULL && part_is(request, PART_DETAIL, "stop")) {
        *held = IEEE1451_FUNCTION_IDLE;
        answer_change(request, entry);
    } else if (function->block.state != IEEE1451_BLOCK_ACTIVE) {
        api_refuse(request, 409, ieee1451_error_name(IEEE1451_ERROR_STATE),
                   "the net '%s' cannot do that now: %s", entry->name,
                   function->problem != NULL ? function->problem : "its block is inactive");
    } else if (part_is(request, PART_DETAIL, "start")) {
        start_or_resume(request, entry);
    } else if (part_is(request, PART_DETAIL, "pause")) {
        pause_net(request, entry);
    } else if (part_is(request, PART_DETAIL, "stop")) {
        net_controller_perform(entry->controller, IEEE1451_OP_STOP);
        answer_change(request, entry);
    } else if (part_is(request, PART_DETAIL, "restart")) {
        net_controller_perform(entry->controller, IEEE1451_OP_STOP);
        start_or_resume(request, entry);
    } else {
        api_refuse(request, 404, "not_found", "a net can start, pause, stop and restart");
    }
}

static void force(struct request *request, const struct net_entry *entry, size_t index)
{
    const char *name = entry->controller->net->inputs[index].name;
    json_t *body = request_json(request);

    if (body == NULL) {
        return;
    }
    const json_t *value = json_object_size(body) == 1 ? json_object_get(body, "value") : NULL;
    double forced = json_is_boolean(value) ? json_is_true(value) : json_number_value(value);
    if (json_is_null(value)) {
        entry->controller->inputs[index].forced = (double)NAN;
        journal_log(request->host, entry->name, "the input \"%s\" was released", name);
        answer_change(request, entry);
    } else if (json_is_number(value) || json_is_boolean(value)) {
        entry->controller->inputs[index].forced = forced;
        journal_log(request->host, entry->name, "the input \"%s\" was forced to %g", name, forced);
        answer_change(request, entry);
    } else {
        api_refuse(request, 400, "bad_argument",
                   "the body is {\"value\": 1}, in SI units, or has null to release");
    }
    json_decref(body);
}

void put_net_input(struct request *request)
{
    const struct net_entry *entry = find_loaded_entry(request);

    if (entry == NULL) {
        return;
    }
    const struct net *net = entry->controller->net;
    for (size_t i = 0; i < net->input_count; i++) {
        if (part_is(request, PART_DETAIL, net->inputs[i].name)) {
            force(request, entry, i);
            return;
        }
    }
    api_refuse(request, 404, "not_found", "the net '%s' has no input '%.*s'", entry->name,
               BYTES_AS_TEXT(request->parts[PART_DETAIL]));
}
