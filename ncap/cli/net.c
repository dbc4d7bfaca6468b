/* ncap net: the Petri nets of a server. */
#include "ncap/petri/net.h"
#include "ncap/api/json.h"
#include "ncap/cli/arguments.h"
#include "ncap/cli/commands.h"
#include "ncap/client/endpoint.h"
#include "ncap/explain/priority.h"
#include "ncap/petri/store.h"
#include "support/files.h"
#include "support/memory.h"
#include "support/text.h"
#include "teds/quantity/quantity.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

/* The places of the operands. */
enum {
    VERB,
    URL,
    NAME,
    DETAIL,
    VALUE
};

struct job {
    const struct cli_call *call;
    struct client *client;
    struct buffer route;
    struct buffer out;
    struct failure failure;
};

static void add_text(struct buffer *out, const char *before, const char *text)
{
    buffer_add_text(out, before);
    text_for_terminal(out, text, strlen(text));
}

static void print_summary(struct buffer *out, const json_t *net)
{
    add_text(out, "", member_text(net, "name"));
    add_text(out, ": ", member_text(net, "state"));
    add_text(out, ", priority ", member_text(net, "priority"));
    if (member_text(net, "problem")[0] != '\0') {
        add_text(out, "; ", member_text(net, "problem"));
    }
    buffer_add_byte(out, '\n');
}

static void print_signals(struct buffer *out, const char *kind, const json_t *signals)
{
    for (size_t i = 0; i < json_array_size(signals); i++) {
        const json_t *signal = json_array_get(signals, i);
        const char *unit = member_text(signal, "unit");
        add_text(out, kind, member_text(signal, "name"));
        add_text(out, " (", member_text(signal, "tag"));
        if (isnan(member_number(signal, "value"))) {
            buffer_add_text(out, "): no value");
        } else {
            buffer_printf(out, "): %g", member_number(signal, "value"));
            add_text(out, unit[0] != '\0' ? " " : "", unit);
        }
        buffer_add_text(out, member_flag(signal, "forced") ? ", forced\n" : "\n");
    }
}

static void print_net(struct buffer *out, const json_t *net)
{
    const json_t *places = json_object_get(net, "places");

    print_summary(out, net);
    for (size_t i = 0; i < json_array_size(places); i++) {
        const json_t *place = json_array_get(places, i);
        add_text(out, "  place  ", member_text(place, "name"));
        buffer_printf(out, ": %.0f of %.0f\n", member_number(place, "marking"),
                      member_number(place, "bound"));
    }
    print_signals(out, "  input  ", json_object_get(net, "inputs"));
    print_signals(out, "  output ", json_object_get(net, "outputs"));
}

/* Parsing makes reals of whole numbers, so --json gets the reply as it came. */
static bool ask_and_print(struct job *job, const char *method, const struct buffer *body)
{
    const struct client_request request = {method, job->route.data, buffer_bytes(body)};

    if (cli_value(job->call, "json") != NULL) {
        return job->client->request(job->client, &request, &job->out, &job->failure);
    }
    json_t *answer = client_request_json(job->client, &request, &job->failure);
    if (answer == NULL) {
        return false;
    }
    if (json_object_size(answer) > 0) {
        print_net(&job->out, answer);
    }
    for (size_t i = 0; i < json_array_size(answer); i++) {
        print_summary(&job->out, json_array_get(answer, i));
    }
    json_decref(answer);
    return true;
}

static const struct buffer no_body;

static bool show(struct job *job)
{
    return ask_and_print(job, "GET", &no_body);
}

static bool remove_net(struct job *job)
{
    return ask_and_print(job, "DELETE", &no_body);
}

static bool command(struct job *job)
{
    buffer_printf(&job->route, "/%s", job->call->operands[VERB]);
    return ask_and_print(job, "POST", &no_body);
}

static struct net *read_net_file(const char *path, struct buffer *pnml, struct failure *failure)
{
    return file_read(path, NET_MAX_SIZE, pnml, failure)
               ? net_read(path, buffer_bytes(pnml), failure)
               : NULL;
}

/* As JSON the file's name comes along, for messages. What is not UTF-8 goes as it is. */
static bool send_net(struct job *job)
{
    const char *path = job->call->operands[DETAIL];
    const char *priority = cli_value(job->call, "priority");
    struct buffer pnml = {0};
    struct buffer body = {0};
    bool done = file_read(path, NET_MAX_SIZE, &pnml, &job->failure);
    json_t *wrapped = NULL;

    if (strlen(buffer_text(&pnml)) == pnml.size) {
        wrapped = json_pack("{ss ss}", "pnml", buffer_text(&pnml), "file", path);
    }
    if (wrapped != NULL) {
        json_write(&body, wrapped);
    }
    buffer_printf(&job->route, "?only=%s%s%s%s", job->call->operands[VERB],
                  priority != NULL ? "&priority=" : "", priority != NULL ? priority : "",
                  cli_value(job->call, "stopped") != NULL ? "&start=false" : "");
    done = done && ask_and_print(job, "PUT", wrapped != NULL ? &body : &pnml);
    json_decref(wrapped);
    buffer_free(&body);
    buffer_free(&pnml);
    return done;
}

/* The server takes SI numbers, so the unit is checked here. */
static bool read_forced(struct job *job, double *value)
{
    const char *text = job->call->operands[VALUE];
    char given[IEEE1451_UNITS_SYMBOL_SIZE] = "";
    struct measure measure;

    if (!measure_parse(text, false, &measure, &job->failure)) {
        return false;
    }
    *value = measure.si;
    if (!measure.has_unit || !ieee1451_units_symbol(&measure.units, given)) {
        snprintf(given, sizeof given, "1");
    }
    const struct client_request request = {"GET", job->route.data};
    json_t *net = client_request_json(job->client, &request, &job->failure);
    const json_t *inputs = json_object_get(net, "inputs");
    bool fits = net != NULL;
    for (size_t i = 0; i < json_array_size(inputs); i++) {
        const json_t *input = json_array_get(inputs, i);
        const char *unit = member_text(input, "unit");
        if (strcmp(member_text(input, "name"), job->call->operands[DETAIL]) == 0 &&
            strcmp(given, unit[0] != '\0' ? unit : "1") != 0) {
            fits = fail(&job->failure, "\"%s\" does not convert to %s", text,
                        unit[0] != '\0' ? unit : "a bare number");
        }
    }
    json_decref(net);
    return fits;
}

static bool force(struct job *job)
{
    struct buffer body = {0};
    double value = (double)NAN;

    if (strcmp(job->call->operands[VALUE], "release") != 0 && !read_forced(job, &value)) {
        return false;
    }
    json_t *wanted = json_pack("{so}", "value", json_finite(value));
    json_write(&body, wanted);
    json_decref(wanted);
    buffer_add_text(&job->route, "/inputs/");
    endpoint_encode(&job->route, job->call->operands[DETAIL]);
    bool done = ask_and_print(job, "PUT", &body);
    buffer_free(&body);
    return done;
}

static bool check(struct job *job)
{
    struct buffer pnml = {0};
    struct net *net = read_net_file(job->call->operands[1], &pnml, &job->failure);

    buffer_free(&pnml);
    if (net == NULL) {
        return false;
    }
    add_text(&job->out, "", net->file);
    buffer_printf(&job->out, ": places %zu, transitions %zu, arcs %zu, inputs %zu, outputs %zu\n",
                  net->place_count, net->transition_count, net->arc_count, net->input_count,
                  net->output_count);
    net_free(net);
    return true;
}

static const struct verb {
    const char *name;
    const char *usage;
    int operand_count;
    bool (*run)(struct job *job);
} verbs[] = {
    {"check", "FILE", 2, check},
    {"list", "URL", 2, show},
    {"show", "URL NAME", 3, show},
    {"install", "URL NAME FILE", 4, send_net},
    {"update", "URL NAME FILE", 4, send_net},
    {"start", "URL NAME", 3, command},
    {"pause", "URL NAME", 3, command},
    {"stop", "URL NAME", 3, command},
    {"restart", "URL NAME", 3, command},
    {"remove", "URL NAME", 3, remove_net},
    {"force", "URL NAME INPUT VALUE|release", 5, force},
};

static bool run_on_server(struct job *job, const struct verb *verb)
{
    const struct cli_call *call = job->call;
    const struct client_options options = {.token_file = cli_value(call, "token-file"),
                                           .ca_file = cli_value(call, "ca-file")};

    buffer_add_text(&job->route, "/nets");
    if (call->operand_count > NAME) {
        if (!net_name_check(call->operands[NAME], &job->failure)) {
            return false;
        }
        buffer_printf(&job->route, "/%s", call->operands[NAME]);
    }
    job->client = client_open_server(call->operands[URL], &options, &job->failure);
    if (job->client == NULL) {
        return false;
    }
    bool done = verb->run(job);
    job->client->close(job->client);
    return done;
}

static enum exit_status run_verb(const struct cli_call *call, const struct verb *verb)
{
    const char *priority = cli_value(call, "priority");
    enum ieee1451_priority parsed = IEEE1451_PRIORITY_LOW;
    struct job job = {.call = call};

    if (call->operand_count != verb->operand_count) {
        return cli_misuse(call, "%s takes %s", verb->name, verb->usage);
    }
    if (verb->run != send_net && (priority != NULL || cli_value(call, "stopped") != NULL)) {
        return cli_misuse(call, "--priority and --stopped are for install and update");
    }
    if (priority != NULL && !priority_parse(priority, &parsed)) {
        return cli_misuse(call, "--priority is low, normal, high or safety");
    }
    if (verb->run == check && cli_value(call, "json") != NULL) {
        return cli_misuse(call, "check has no --json");
    }
    if (verb->run != check && !check_url(call, call->operands[URL])) {
        return EXIT_USAGE;
    }
    bool done = verb->run == check ? check(&job) : run_on_server(&job, verb);
    fputs(buffer_text(&job.out), stdout);
    buffer_free(&job.out);
    buffer_free(&job.route);
    return done ? EXIT_DONE : cli_failed(&job.failure);
}

static enum exit_status run(const struct cli_call *call)
{
    for (size_t i = 0; i < COUNT_OF(verbs); i++) {
        if (strcmp(verbs[i].name, call->operands[VERB]) == 0) {
            return run_verb(call, &verbs[i]);
        }
    }
    return cli_misuse(call, "there is no verb '%s'", call->operands[VERB]);
}

static const struct cli_option options[] = {
    {"priority", 0, "LEVEL", "low (default), normal, high or safety"},
    {"stopped", 0, NULL, "install or update it without starting it"},
    JSON_OPTION,
    TOKEN_OPTION,
    CA_OPTION,
    {0},
};

const struct cli_command net_command = {
    .name = "net",
    .usage = "VERB FILE|URL [NAME ...]",
    .summary = "Check Petri nets, and manage those of a server.",
    .details = "Verbs:\n"
               "  check FILE                 read a PNML file; needs no server\n"
               "  list URL                   every net, and its state\n"
               "  show URL NAME              its marking and signals\n"
               "  install URL NAME FILE      add a net, and start it\n"
               "  update URL NAME FILE       replace it, unless the new one is refused\n"
               "  start URL NAME             start, or resume\n"
               "  pause URL NAME             hold the marking and the outputs\n"
               "  stop URL NAME              drop the state, and set the safe values\n"
               "  restart URL NAME           stop, then start\n"
               "  remove URL NAME            stop it, and forget it\n"
               "  force URL NAME INPUT VALUE\n"
               "                             override an input, until VALUE is \"release\"\n",
    .options = options,
    .least_operands = 1,
    .most_operands = VALUE + 1,
    .run = run,
};
