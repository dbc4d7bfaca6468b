#include "ncap/cli/session.h"

#include "ncap/assembly/assembly.h"
#include "ncap/link/links.h"
#include "support/address.h"
#include "teds/set/set.h"

#include <stdlib.h>
#include <string.h>

unsigned channel_number(const json_t *channel)
{
    double number = member_number(channel, "channel");

    return number >= 0 && number <= UINT8_MAX ? (unsigned)number : 0;
}

static void list_channels(const json_t *channels, struct buffer *list)
{
    enum {
        MOST_LISTED = 16
    };

    for (size_t i = 0; i < json_array_size(channels) && i < MOST_LISTED; i++) {
        const char *name = member_text(json_array_get(channels, i), "name");
        buffer_printf(list, name[0] != '\0' ? "%s%zu (%s)" : "%s%zu%s", i > 0 ? ", " : "", i + 1,
                      name);
    }
    if (json_array_size(channels) > MOST_LISTED) {
        buffer_printf(list, " and so on to %zu", json_array_size(channels));
    }
}

const json_t *session_channel(struct session *session, const char *word)
{
    const json_t *channels = json_object_get(session->stim, "channels");
    const json_t *found = NULL;
    bool is_number = word[strspn(word, "0123456789")] == '\0';

    for (size_t i = 0; i < json_array_size(channels); i++) {
        const json_t *channel = json_array_get(channels, i);
        if (is_number ? strtod(word, NULL) != channel_number(channel)
                      : strcmp(word, member_text(channel, "name")) != 0) {
            continue;
        }
        if (found != NULL) {
            failure_set(&session->failure, "several channels are named '%s'; give a number", word);
            return NULL;
        }
        found = channel;
    }
    if (found == NULL) {
        struct buffer list = {0};
        list_channels(channels, &list);
        failure_set(&session->failure, "there is no channel '%s'; the STIM has %s", word,
                    buffer_text(&list));
        buffer_free(&list);
    }
    return found;
}

/* An event may never come, and a general transducer may act on a trigger. */
static bool is_plain_sensor(const json_t *channel)
{
    return member_flag(channel, "readable") && !member_flag(channel, "writable") &&
           member_number(json_object_get(channel, "data"), "count") != 0;
}

json_t *session_channels(struct session *session)
{
    const struct cli_call *call = session->call;
    const json_t *all = json_object_get(session->stim, "channels");
    json_t *chosen = json_array();

    for (int i = 1; i < call->operand_count; i++) {
        const json_t *channel = session_channel(session, call->operands[i]);
        if (channel == NULL) {
            json_decref(chosen);
            return NULL;
        }
        json_array_append(chosen, (json_t *)channel);
    }
    for (size_t i = 0; call->operand_count == 1 && i < json_array_size(all); i++) {
        json_t *channel = json_array_get(all, i);
        if (is_plain_sensor(channel) || json_object_get(channel, "error") != NULL) {
            json_array_append(chosen, channel);
        }
    }
    if (json_array_size(chosen) == 0) {
        failure_set(&session->failure, "the STIM has no plain sensor; name a channel");
        json_decref(chosen);
        return NULL;
    }
    return chosen;
}

const json_t *session_listed_teds(const struct session *session, uint8_t address, uint8_t channel)
{
    const json_t *channels = json_object_get(session->stim, "channels");
    const json_t *owner =
        channel == IEEE1451_GLOBAL ? session->stim : json_array_get(channels, channel - 1U);
    const json_t *list = json_object_get(owner, "teds");
    char name[TEDS_NAME_SIZE];

    teds_name(address, channel, name);
    for (size_t i = 0; i < json_array_size(list); i++) {
        if (strcmp(member_text(json_array_get(list, i), "kind"), name) == 0) {
            return json_array_get(list, i);
        }
    }
    return NULL;
}

static void note_damage(struct session *session, const json_t *owner)
{
    const json_t *list = json_object_get(owner, "teds");

    for (size_t i = 0; i < json_array_size(list); i++) {
        json_t *error = json_object_get(json_array_get(list, i), "error");
        if (error != NULL) {
            json_array_append(session->warnings, error);
            session->damaged++;
        }
    }
}

void session_warn(struct session *session)
{
    for (size_t i = 0; i < json_array_size(session->warnings); i++) {
        const char *message = member_text(json_array_get(session->warnings, i), "message");
        if (strstr(session->failure.message, message) == NULL) {
            report("warning: %s", message);
        }
    }
    json_array_clear(session->warnings);
}

static bool describe(struct session *session, enum session_need need)
{
    const struct client_request request = {"GET", ""};

    session->stim = client_request_json(session->client, &request, &session->failure);
    if (session->stim == NULL) {
        return false;
    }
    if (need == NEEDS_STIM && !member_flag(session->stim, "present")) {
        return fail(&session->failure, "%s: %s", session->call->operands[0],
                    member_text(json_object_get(session->stim, "error"), "message"));
    }
    const json_t *channels = json_object_get(session->stim, "channels");
    note_damage(session, session->stim);
    for (size_t i = 0; i < json_array_size(channels); i++) {
        note_damage(session, json_array_get(channels, i));
    }
    return true;
}

/* False after reporting a misuse. */
static bool check_link(const struct cli_call *call, const char *link,
                       const struct client_options *options)
{
    struct failure failure;

    if (address_is_url(link)) {
        if (options->trace == NULL) {
            return check_url(call, link);
        }
        cli_misuse(call, "an http:// or https:// link cannot be traced: its pins are the server's");
    } else if (!link_check(link, "http[s]://HOST:PORT[/STIM]", &failure)) {
        cli_misuse(call, "%s", failure.message);
    } else if (options->token_file != NULL || options->ca_file != NULL) {
        cli_misuse(call, "--token-file and --ca-file are for http:// and https:// links");
    } else {
        return true;
    }
    return false;
}

enum exit_status session_run(const struct cli_call *call, enum session_need need,
                             bool (*work)(struct session *session, void *context), void *context)
{
    struct session session = {.call = call};
    struct client_options options;

    if (!read_link_options(call, &options)) {
        return EXIT_USAGE;
    }
    const char *link = call->operands[0];
    options.token_file = cli_value(call, "token-file");
    options.ca_file = cli_value(call, "ca-file");
    if (!check_link(call, link, &options)) {
        return EXIT_USAGE;
    }
    session.client = address_is_url(link)
                         ? client_open_remote(link, &options, &session.failure)
                         : client_open_local(link, ncap_routes, &options, &session.failure);
    if (session.client == NULL) {
        return cli_failed(&session.failure);
    }
    session.warnings = json_array();
    bool done = describe(&session, need) && work(&session, context);
    session_warn(&session);
    json_decref(session.warnings);
    json_decref(session.stim);
    session.client->close(session.client);
    return done ? EXIT_DONE : cli_failed(&session.failure);
}
