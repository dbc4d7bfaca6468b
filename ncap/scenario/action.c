/* The steps that do something to the sites. */
#include "ncap/scenario/run.h"

#include "ncap/api/json.h"
#include "ncap/host/sim_inputs.h"
#include "ncap/journal/journal.h"
#include "ncap/petri/nets.h"

#include <string.h>

#define OBJECTS "/api/v1/objects/"
#define NETS "/api/v1/nets/"

/* What a step is about, in its site. */
struct subject {
    struct host *host;
    const char *name;
};

static bool send_request(struct run *run, struct request *request, struct failure *failure)
{
    json_t *answer = run_request(run, request, failure);
    bool ok = answer != NULL;

    json_decref(answer);
    return ok;
}

static bool write_parameter(struct run *run, struct host *host,
                            const struct ieee1451_parameter *parameter, double value,
                            struct failure *failure)
{
    struct request *request = request_new(host, parameter->channel ? "PUT" : "POST", "");

    /* A channel's own route says more about a value that is out of range. */
    if (parameter->channel != NULL) {
        buffer_printf(&request->path, "/api/v1/stims/%u/channels/%u/value",
                      parameter->object.owner->number, parameter->object.number);
        buffer_printf(&request->body, "{\"value\": %.17g}", value);
    } else {
        char tag[IEEE1451_TAG_SIZE];
        ieee1451_object_tag(&parameter->object, tag);
        buffer_printf(&request->path, OBJECTS "%s/WriteAndUpdate", tag);
        buffer_printf(&request->body, "{\"arguments\": [%.17g]}", value);
    }
    return send_request(run, request, failure);
}

/* NULL unless the STIM is simulated and has that input. `ending` follows the tag. */
static struct ieee1451_parameter *find_input(struct host *host, const char *tag, const char *ending)
{
    struct buffer whole = {0};

    buffer_printf(&whole, SIM_BLOCK_NAME "/%s%s", tag, ending);
    struct ieee1451_object *object = ieee1451_ncap_find(&host->ncap, whole.data);
    buffer_free(&whole);
    return object != NULL && ieee1451_object_is(object, &ieee1451_parameter_class)
               ? (struct ieee1451_parameter *)object
               : NULL;
}

/* One sensor may be named in several ways. */
static void mark_outdated(struct run *run, const struct reading *set)
{
    for (struct reading *at = run->readings; at != NULL; at = at->next) {
        at->is_outdated |= reading_parameter(at) == reading_parameter(set);
    }
}

static bool find_value(struct run *run, struct cue *cue, const struct operand *target,
                       double *value, struct failure *failure)
{
    readings_refresh(run, cue);
    if (!cue_evaluate(run, cue, target, value, failure)) {
        return false;
    }
    scenario_format(&cue->result->seen, expression_result(cue->expression), cue->is_hex);
    return true;
}

/* The tag's own parameter; or for a simulated sensor, its input. */
static struct ieee1451_parameter *find_target(const struct run *run, const struct reading *reading,
                                              struct host *host, struct failure *failure)
{
    struct ieee1451_parameter *parameter = reading_parameter(reading);

    if (parameter != NULL &&
        (parameter->channel == NULL || ieee1451_channel_is_writable(parameter->channel))) {
        return parameter;
    }
    struct ieee1451_parameter *input = find_input(host, reading->tag, "");
    if (input == NULL && parameter != NULL) {
        failure_set(failure, "%s is a real sensor; only a simulated one can be set", reading->name);
    } else if (input == NULL) {
        reading_refuse(run, reading, failure);
    }
    return input;
}

static bool set(struct run *run, struct cue *cue, struct host *host, struct failure *failure)
{
    const struct reading *reading = reading_for(run, cue->step->subject, NULL);
    const struct ieee1451_parameter *parameter = find_target(run, reading, host, failure);
    double value = 0;

    if (parameter == NULL) {
        return false;
    }
    const struct operand target = {.has_units = true, .units = parameter->units};
    if (!find_value(run, cue, &target, &value, failure)) {
        return false;
    }
    /* Finding the value may have taken time, in which the STIM may have gone. */
    parameter = find_target(run, reading, host, failure);
    if (parameter == NULL || !write_parameter(run, host, parameter, value, failure)) {
        return false;
    }
    mark_outdated(run, reading);
    return true;
}

static bool plug(struct run *run, struct subject stim, bool plugged, struct failure *failure)
{
    const struct ieee1451_parameter *input = find_input(stim.host, stim.name, "/" SIM_PLUGGED_NAME);

    if (input == NULL) {
        return fail(failure, "the site has no simulated STIM \"%s\"", stim.name);
    }
    return write_parameter(run, stim.host, input, plugged, failure);
}

static bool call(struct run *run, struct cue *cue, struct subject object, struct failure *failure)
{
    struct request *request = request_new(object.host, "POST", OBJECTS);

    buffer_printf(&request->path, "%s/%s", object.name, cue->step->detail);
    buffer_add_text(&request->body, cue->step->body.data);
    json_t *answer = run_request(run, request, failure);
    const json_t *results = json_object_get(answer, "results");
    bool ok = answer != NULL;

    if (json_array_size(results) > 0) {
        json_write(&cue->result->seen, results);
    }
    json_decref(answer);
    return ok;
}

static struct request *net_request(struct subject net, const char *method, const char *ending)
{
    struct request *request = request_new(net.host, method, NETS);

    buffer_printf(&request->path, "%s%s", net.name, ending);
    return request;
}

static bool install(struct run *run, const struct step *step, struct subject net,
                    struct failure *failure)
{
    const char *only = step->kind == STEP_UPDATE ? "only=update" : "only=install";
    struct request *request = net_request(net, "PUT", "");

    request_add_query(request, only, strlen(only));
    buffer_add(&request->body, buffer_text(&step->body), step->body.size);
    if (step->detail != NULL) {
        struct buffer pair = {0};
        buffer_printf(&pair, "priority=%s", step->detail);
        request_add_query(request, pair.data, pair.size);
        buffer_free(&pair);
    }
    /* From here on the name is a net's, even if the net is refused. */
    for (struct reading *at = run->readings; at != NULL; at = at->next) {
        at->was_found |= at->question != NULL && strcmp(at->name, step->subject) == 0;
    }
    return send_request(run, request, failure);
}

/* It has no units if the net has no such input, which the route then says. */
static struct operand net_input_named(struct subject net, const char *name)
{
    const struct net_entry *entry = nets_find(net.host->nets, net.name);
    const struct net_controller *controller = entry != NULL ? entry->controller : NULL;
    struct operand input = {0};

    for (size_t i = 0; controller != NULL && i < controller->net->input_count; i++) {
        if (strcmp(controller->net->inputs[i].name, name) == 0) {
            net_input_read(&controller->inputs[i], &input);
        }
    }
    return input;
}

static bool force(struct run *run, struct cue *cue, struct subject net, struct failure *failure)
{
    const struct operand input = net_input_named(net, cue->step->detail);
    double value = 0;

    if (cue->step->kind == STEP_FORCE && !find_value(run, cue, &input, &value, failure)) {
        return false;
    }
    struct request *request = net_request(net, "PUT", "/inputs/");
    buffer_add_text(&request->path, cue->step->detail);
    if (cue->step->kind == STEP_FORCE) {
        buffer_printf(&request->body, "{\"value\": %.17g}", value);
    } else {
        buffer_add_text(&request->body, "{\"value\": null}");
    }
    return send_request(run, request, failure);
}

static bool act_on_subject(struct run *run, struct cue *cue, struct failure *failure)
{
    const struct step *step = cue->step;
    struct subject subject;

    subject.host = run_host(run, run_locate(run, step->subject, &subject.name), failure);
    if (subject.host == NULL) {
        return false;
    }
    switch (step->kind) {
    case STEP_SET:
        return set(run, cue, subject.host, failure);
    case STEP_CALL:
        return call(run, cue, subject, failure);
    case STEP_INSTALL:
    case STEP_UPDATE:
        return install(run, step, subject, failure);
    case STEP_REMOVE:
        return send_request(run, net_request(subject, "DELETE", ""), failure);
    case STEP_RESTART:
        return send_request(run, net_request(subject, "POST", "/restart"), failure);
    case STEP_FORCE:
    case STEP_RELEASE:
        return force(run, cue, subject, failure);
    default:
        return plug(run, subject, step->kind == STEP_PLUG, failure);
    }
}

static bool kill_or_start(struct run *run, const struct step *step, struct failure *failure)
{
    size_t site = scenario_site(run->scenario, step->subject, strlen(step->subject));
    bool is_running = run_host(run, site, failure) != NULL;

    if (step->kind == STEP_START) {
        return is_running ? fail(failure, "the site %s is already running", step->subject)
                          : plant_start(run->plant, site, failure);
    }
    if (is_running) {
        readings_detach(run, site);
        plant_kill(run->plant, site);
    }
    return is_running;
}

static bool acknowledge(struct run *run, struct cue *cue, struct failure *failure)
{
    uint64_t deadline_ns = run_now_ns(run) + ANSWER_PATIENCE_NS;
    size_t count = 0;

    for (size_t i = 0; i < run->scenario->site_count; i++) {
        struct host *host = plant_host(run->plant, i);
        if (host == NULL) {
            continue;
        }
        count += journal_acknowledge_matching(host, cue->step->subject, "ncap test");
        host_process(host);
        bool goes_on = run_settle(run);
        while (goes_on && !journal_is_settled(host) && run_now_ns(run) < deadline_ns) {
            goes_on = run_advance(run, deadline_ns);
        }
        if (!journal_is_settled(host)) {
            return fail(failure, "the acknowledgement was not stored");
        }
    }
    buffer_printf(&cue->result->seen, "%zu acknowledged", count);
    return count > 0 || fail(failure, "no unacknowledged alarm holds \"%s\"", cue->step->subject);
}

static void wait_for(struct run *run, uint64_t span_ns)
{
    uint64_t end_ns = run_now_ns(run) + span_ns;
    bool goes_on = true;

    while (goes_on && run_now_ns(run) < end_ns) {
        goes_on = run_advance(run, end_ns);
    }
}

bool action_run(struct run *run, struct cue *cue, struct failure *failure)
{
    switch (cue->step->kind) {
    case STEP_DO:
        return true;
    case STEP_WAIT:
        wait_for(run, cue->step->span_ns);
        return true;
    case STEP_ACKNOWLEDGE:
        return acknowledge(run, cue, failure);
    case STEP_KILL:
    case STEP_START:
        return kill_or_start(run, cue->step, failure);
    default:
        return act_on_subject(run, cue, failure);
    }
}
