/* `ncap alarms` and `ncap log`. */
#include "ncap/api/json.h"
#include "ncap/cli/arguments.h"
#include "ncap/cli/commands.h"
#include "support/text.h"

#include <stdio.h>
#include <string.h>

#define PAGE_ENTRIES 500
#define MOST_ID ((uint64_t)1 << 53)

struct errand {
    struct client *client;
    bool as_json;
    bool has_id;
    uint64_t id;
    struct buffer out;
    struct failure failure;
};

/* NULL on failure. */
static json_t *ask(struct errand *errand, const char *method, const char *route)
{
    const struct client_request request = {method, route};
    struct buffer reply = {0};
    json_t *answer = NULL;

    if (errand->client->request(errand->client, &request, &reply, &errand->failure)) {
        answer = json_loads(buffer_text(&reply), 0, NULL);
        failure_set(&errand->failure, "the answer is not JSON");
    }
    buffer_free(&reply);
    return answer;
}

static void add_member(struct buffer *out, const char *before, const json_t *item, const char *name)
{
    const char *text = member_text(item, name);

    buffer_add_text(out, before);
    text_for_terminal(out, text, strlen(text));
}

/* An alarm or an entry, on one line. */
static void add_item(struct errand *errand, const json_t *item)
{
    struct buffer *out = &errand->out;

    if (errand->as_json) {
        json_write(out, item);
        buffer_add_byte(out, '\n');
        return;
    }
    buffer_printf(out, "%.0f", member_number(item, "id"));
    add_member(out, "\t", item, "time");
    if (json_object_get(item, "kind") != NULL) {
        add_member(out, "\t", item, "kind");
    }
    add_member(out, "\t", item, "source");
    add_member(out, "\t", item, "message");
    if (member_number(item, "count") > 1) {
        buffer_printf(out, "\t%.0f times", member_number(item, "count"));
    }
    if (member_text(item, "by")[0] != '\0') {
        add_member(out, "\tby ", item, "by");
    }
    buffer_add_text(out, member_flag(item, "stored") ? "\n" : "\t(not stored)\n");
}

static void add_items(struct errand *errand, const json_t *items)
{
    for (size_t i = 0; i < json_array_size(items); i++) {
        add_item(errand, json_array_get(items, i));
    }
}

static void warn_of_disk(const json_t *answer)
{
    const char *problem = member_text(json_object_get(answer, "storage"), "problem");

    if (problem[0] != '\0') {
        report("the server's disk is failing: %s", problem);
    }
}

static bool do_alarms(struct errand *errand)
{
    char route[64];

    snprintf(route, sizeof route, "/alarms/%llu/acknowledge", (unsigned long long)errand->id);
    json_t *answer = errand->has_id ? ask(errand, "POST", route) : ask(errand, "GET", "/alarms");
    if (answer == NULL) {
        return false;
    }
    if (errand->has_id) {
        add_item(errand, answer);
    } else {
        add_items(errand, json_object_get(answer, "alarms"));
        warn_of_disk(answer);
    }
    json_decref(answer);
    return true;
}

/* It ends at what was newest when it began, however fast the log grows. */
static bool do_log(struct errand *errand)
{
    json_int_t after = (json_int_t)errand->id;
    json_int_t newest = 0;
    char route[96];

    for (bool first = true; first || after < newest; first = false) {
        snprintf(route, sizeof route, "/log?after=%lld&limit=%d", (long long)after, PAGE_ENTRIES);
        json_t *page = ask(errand, "GET", route);
        if (page == NULL) {
            return false;
        }
        const json_t *entries = json_object_get(page, "entries");
        const json_t *last = json_array_get(entries, json_array_size(entries) - 1);
        json_int_t last_id = json_integer_value(json_object_get(last, "id"));
        if (first) {
            newest = json_integer_value(json_object_get(page, "newest"));
            warn_of_disk(page);
        }
        add_items(errand, entries);
        after = last_id > after ? last_id : newest;
        json_decref(page);
    }
    return true;
}

static enum exit_status run(const struct cli_call *call, const char *id_option,
                            bool (*work)(struct errand *errand))
{
    const char *id = cli_value(call, id_option);
    const struct client_options options = {.token_file = cli_value(call, "token-file"),
                                           .ca_file = cli_value(call, "ca-file")};
    struct errand errand = {.as_json = cli_value(call, "json") != NULL, .has_id = id != NULL};

    if (id != NULL && !read_whole_number(id, MOST_ID, &errand.id)) {
        return cli_misuse(call, "--%s takes an id, which is a whole number", id_option);
    }
    if (!check_url(call, call->operands[0])) {
        return EXIT_USAGE;
    }
    errand.client = client_open_server(call->operands[0], &options, &errand.failure);
    if (errand.client == NULL) {
        return cli_failed(&errand.failure);
    }
    bool done = work(&errand);
    errand.client->close(errand.client);
    if (done) {
        fputs(buffer_text(&errand.out), stdout);
    }
    buffer_free(&errand.out);
    return done ? EXIT_DONE : cli_failed(&errand.failure);
}

static enum exit_status run_alarms(const struct cli_call *call)
{
    return run(call, "acknowledge", do_alarms);
}

static enum exit_status run_log(const struct cli_call *call)
{
    return run(call, "after", do_log);
}

static const struct cli_option alarms_options[] = {
    {"acknowledge", 0, "ID", "acknowledge this alarm, in the token's name"},
    {"json", 0, NULL, "print JSON, an alarm a line"},
    TOKEN_OPTION,
    CA_OPTION,
    {0},
};

const struct cli_command alarms_command = {
    .name = "alarms",
    .usage = "URL [OPTION...]",
    .summary = "List a server's unacknowledged alarms, or acknowledge one.",
    .options = alarms_options,
    .least_operands = 1,
    .most_operands = 1,
    .run = run_alarms,
};

static const struct cli_option log_options[] = {
    {"after", 0, "ID", "only the entries after this one"},
    {"json", 0, NULL, "print JSON, an entry a line"},
    TOKEN_OPTION,
    CA_OPTION,
    {0},
};

const struct cli_command log_command = {
    .name = "log",
    .usage = "URL [OPTION...]",
    .summary = "Print a server's event log, oldest first.",
    .options = log_options,
    .least_operands = 1,
    .most_operands = 1,
    .run = run_log,
};
