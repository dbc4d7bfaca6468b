/* A client of a running `ncap serve`. */
#include "ncap/api/json.h"
#include "ncap/client/client.h"
#include "ncap/client/excerpt.h"
#include "ncap/client/uplink.h"
#include "ncap/host/host.h"
#include "support/clock.h"

#include <stdlib.h>
#include <string.h>

#define DEFAULT_PATIENCE_NS (30 * SECOND_NS)
#define TOKEN_VARIABLE "NCAP_TOKEN"

struct remote {
    struct client client;
    struct host host; /* it has no links: only its loop and signals are used */
    struct uplink uplink;
    bool whole; /* it stands for the server, not for one STIM */
    unsigned stim;

    struct question question;
    enum ieee1451_error loss; /* IEEE1451_PENDING until the answer */
    int status;
    struct buffer body;
    struct failure cause;

    struct client_watch *watch; /* while it runs */
    bool watch_failed;
};

static void step(struct remote *remote)
{
    host_step(&remote->host);
    uplink_turn(&remote->uplink);
}

static void note_answer(struct question *question, const struct answer *answer)
{
    struct remote *remote = CONTAINER_OF(question, struct remote, question);
    struct ieee1451_bytes body = excerpt_member(answer->text, "body");

    remote->loss = answer->loss;
    remote->status = answer->status;
    buffer_truncate(&remote->body, 0);
    buffer_add(&remote->body, body.data, body.size);
    if (answer->loss != IEEE1451_OK) {
        failure_set(&remote->cause, "%s", answer->cause);
    }
}

/* Takes the message. The answer's body is left in remote->body. */
static bool ask(struct remote *remote, json_t *message, bool changes, struct failure *failure)
{
    if (remote->host.interrupted || !remote->uplink.up) {
        json_decref(message);
        return fail(failure, "%s",
                    remote->host.interrupted ? "interrupted" : remote->uplink.cause.message);
    }
    remote->loss = IEEE1451_PENDING;
    uplink_ask(&remote->uplink, &remote->question, message);
    while (remote->loss == IEEE1451_PENDING && !remote->host.interrupted) {
        step(remote);
    }
    if (remote->loss != IEEE1451_OK) {
        return fail(failure, "%s%s",
                    remote->loss == IEEE1451_PENDING ? "interrupted" : remote->cause.message,
                    changes ? "; it is uncertain whether the write took effect, and it was not "
                              "sent again"
                            : "");
    }
    return remote->status == 200 || client_fail(&remote->body, remote->status, failure);
}

static bool take_bytes(const struct remote *remote, struct buffer *reply, struct failure *failure)
{
    json_t *body = json_loads(remote->body.data, JSON_DECODE_ANY, NULL);
    bool done = json_read_hex(body, reply);

    json_decref(body);
    return done || fail(failure, "the answer holds no bytes");
}

/* JSON for the server as a whole can be large, and would double in hex. */
static json_t *body_for_message(const struct remote *remote, struct ieee1451_bytes body)
{
    bool may_be_json = remote->whole && body.size > 0 && body.data[0] == '{';
    json_t *object = may_be_json ? json_loadb((const char *)body.data, body.size, 0, NULL) : NULL;

    return object != NULL ? object : json_hex(body);
}

/* Messages are text, so a route's bytes go both ways as hex. */
static bool remote_request(struct client *client, const struct client_request *wanted,
                           struct buffer *reply, struct failure *failure)
{
    struct remote *remote = CONTAINER_OF(client, struct remote, client);
    bool changes = strcmp(wanted->method, "GET") != 0;
    json_t *path = remote->whole ? json_sprintf("/api/v1%s", wanted->route)
                                 : json_sprintf("/api/v1/stims/%u%s", remote->stim, wanted->route);
    json_t *message = json_pack("{ss so so*}", "method", wanted->method, "path", path, "body",
                                changes ? body_for_message(remote, wanted->body) : NULL);

    if (!ask(remote, message, changes, failure)) {
        return false;
    }
    if (buffer_text(&remote->body)[0] == '"') {
        return take_bytes(remote, reply, failure);
    }
    buffer_printf(reply, "%s\n", buffer_text(&remote->body));
    return true;
}

static void pass_samples(struct remote *remote, struct ieee1451_bytes samples)
{
    struct buffer text = {0};

    for (struct ieee1451_bytes sample = excerpt_next(&samples);
         sample.size > 0 && remote->watch != NULL; sample = excerpt_next(&samples)) {
        buffer_truncate(&text, 0);
        buffer_add(&text, sample.data, sample.size);
        if (!remote->watch->receive(remote->watch, &text)) {
            remote->watch = NULL;
        }
    }
    buffer_free(&text);
}

static void hear(struct uplink *uplink, const json_t *message, struct ieee1451_bytes text)
{
    struct remote *remote = CONTAINER_OF(uplink, struct remote, uplink);
    const char *event = member_text(message, "event");
    double missed = member_number(message, "missed");

    if (remote->watch == NULL) {
        return;
    }
    if (missed > 0 && missed < (double)INT64_MAX) {
        remote->watch->missed += (uint64_t)missed;
    }
    if (strcmp(event, "lost") == 0 || strcmp(event, "no_value") == 0 ||
        strcmp(event, "fault") == 0) {
        const char *cause = member_text(json_object_get(message, "error"), "message");
        failure_set(&remote->cause, "%s", cause[0] != '\0' ? cause : "the STIM is gone");
        remote->watch_failed = true;
        remote->watch = NULL;
    } else if (event[0] == '\0') {
        pass_samples(remote, excerpt_member(text, "samples"));
    }
}

static bool remote_watch(struct client *client, struct client_watch *watch, struct failure *failure)
{
    struct remote *remote = CONTAINER_OF(client, struct remote, client);
    bool done = true;

    remote->watch = watch;
    for (size_t i = 0; done && i < watch->channel_count; i++) {
        json_t *tag = json_sprintf("%u/%u", remote->stim, watch->channels[i]);
        json_t *rate = watch->rate > 0 ? json_real(watch->rate) : json_string("max");
        done = ask(remote, json_pack("{so so}", "subscribe", tag, "rate", rate), false, failure);
    }
    while (done && remote->watch != NULL && !remote->host.interrupted && watch->idle(watch)) {
        step(remote);
        done = remote->uplink.up || fail(failure, "%s", remote->uplink.cause.message);
    }
    remote->watch = NULL;
    return done && (!remote->watch_failed || fail(failure, "%s", remote->cause.message));
}

static void remote_close(struct client *client)
{
    struct remote *remote = CONTAINER_OF(client, struct remote, client);

    uplink_close(&remote->uplink);
    host_close(&remote->host);
    buffer_free(&remote->body);
    free(remote);
}

static void refuse_to_guess(const json_t *stims, struct failure *failure)
{
    struct buffer list = {0};

    for (size_t i = 0; i < json_array_size(stims); i++) {
        const json_t *stim = json_array_get(stims, i);
        const char *name = member_text(stim, "name");
        const char *model = member_flag(stim, "present") ? member_text(stim, "model") : "absent";
        buffer_printf(&list, "%s/%zu%s%s (%s)", i > 0 ? ", " : "", i + 1,
                      name[0] != '\0' ? " or /" : "", name, model[0] != '\0' ? model : "no model");
    }
    if (list.size == 0) {
        failure_set(failure, "the server has no STIM of its own");
    } else {
        failure_set(failure, "the server has %zu STIMs; add one of these to the link: %s",
                    json_array_size(stims), list.data);
    }
    buffer_free(&list);
}

static bool choose_stim(struct remote *remote, struct failure *failure)
{
    const struct buffer *word = &remote->uplink.endpoint.path;
    json_t *path = json_sprintf("/api/v1/stims%s%s", word->size > 0 ? "/" : "", buffer_text(word));

    if (path == NULL || strchr(buffer_text(word), '/') != NULL) {
        json_decref(path);
        return fail(failure, "only a STIM's name or number may follow the port");
    }
    if (!ask(remote, json_pack("{ss so}", "method", "GET", "path", path), false, failure)) {
        return false;
    }
    json_t *found = client_parse(&remote->body, failure);
    const json_t *stim = json_array_size(found) == 1 ? json_array_get(found, 0) : found;
    double number = member_number(stim, "stim");
    if (number >= 1 && number <= UINT16_MAX) {
        remote->stim = (unsigned)number;
    } else {
        refuse_to_guess(found, failure);
    }
    json_decref(found);
    return remote->stim != 0;
}

static bool is_whole_and_up(const struct remote *remote, struct failure *failure)
{
    if (remote->uplink.endpoint.path.size > 0) {
        return fail(failure, "nothing may follow the port");
    }
    return remote->uplink.up ||
           fail(failure, "%s",
                remote->host.interrupted ? "interrupted" : remote->uplink.cause.message);
}

static bool reach(struct remote *remote, const char *url, const struct client_options *options,
                  struct failure *failure)
{
    struct uplink *uplink = &remote->uplink;
    const char *token = options->token_file == NULL ? getenv(TOKEN_VARIABLE) : NULL;

    if (!endpoint_init(&uplink->endpoint, url, options->token_file, options->ca_file, failure)) {
        return false;
    }
    if (token != NULL && token[0] != '\0' &&
        !endpoint_set_token(&uplink->endpoint, token, strlen(token), failure)) {
        failure_prefix(failure, TOKEN_VARIABLE);
        return false;
    }
    uplink->patience_ns = options->timeout_ns > 0 ? options->timeout_ns : DEFAULT_PATIENCE_NS;
    uplink->heard = hear;
    if (!uplink_open(uplink, &remote->host.loop, failure)) {
        return false;
    }
    while (!uplink->up && uplink->cause.message[0] == '\0' && !remote->host.interrupted) {
        step(remote);
    }
    if (remote->whole ? !is_whole_and_up(remote, failure) : !choose_stim(remote, failure)) {
        failure_prefix(failure, "%s", url);
        return false;
    }
    return true;
}

static struct client *open_remote(const char *url, bool whole, const struct client_options *options,
                                  struct failure *failure)
{
    struct remote *remote = allocate(1, sizeof *remote);

    if (!host_open(&remote->host, NULL, failure)) {
        free(remote);
        return NULL;
    }
    remote->client = (struct client){remote_request, remote_watch, remote_close};
    remote->whole = whole;
    remote->question.answered = note_answer;
    if (!reach(remote, url, options, failure)) {
        remote_close(&remote->client);
        return NULL;
    }
    return &remote->client;
}

struct client *client_open_remote(const char *url, const struct client_options *options,
                                  struct failure *failure)
{
    return open_remote(url, false, options, failure);
}

struct client *client_open_server(const char *url, const struct client_options *options,
                                  struct failure *failure)
{
    return open_remote(url, true, options, failure);
}
