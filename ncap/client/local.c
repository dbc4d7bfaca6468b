/* A client with an NCAP of its own, on one link. */
#include "ncap/api/api.h"
#include "ncap/client/client.h"
#include "ncap/explain/explain.h"
#include "support/clock.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct local {
    struct client client;
    struct host host;
    struct station *station;
    struct ieee1451_subscriber subscriber;
    struct client_watch *watch; /* while it runs */
    struct buffer text;
    bool watch_failed;
};

static void note_answer(struct request *request)
{
    request->owner = NULL;
}

static struct request *make_request(struct local *local, const struct client_request *wanted)
{
    struct request *request = request_new(&local->host, wanted->method, "/api/v1/stims/1");
    size_t path_length = strcspn(wanted->route, "?");

    buffer_add(&request->path, wanted->route, path_length);
    for (const char *at = wanted->route + path_length; *at != '\0';
         at += 1 + strcspn(at + 1, "&")) {
        request_add_query(request, at + 1, strcspn(at + 1, "&"));
    }
    buffer_add(&request->body, wanted->body.data, wanted->body.size);
    request->owner = local;
    request->answered = note_answer;
    return request;
}

static bool local_request(struct client *client, const struct client_request *wanted,
                          struct buffer *reply, struct failure *failure)
{
    struct local *local = CONTAINER_OF(client, struct local, client);

    if (local->host.interrupted) {
        return fail(failure, "interrupted");
    }
    struct request *request = make_request(local, wanted);
    api_handle(request);
    while (request->owner != NULL) {
        host_step(&local->host);
        if (local->host.interrupted) {
            atomic_store(&local->host.closing, true);
        }
    }
    bool succeeded =
        request->status == 200 || client_fail(&request->reply, request->status, failure);
    if (succeeded) {
        buffer_add(reply, request->reply.data, request->reply.size);
    }
    request_free(request);
    return succeeded;
}

static bool is_watched(const struct client_watch *watch, unsigned channel)
{
    for (size_t i = 0; i < watch->channel_count; i++) {
        if (watch->channels[i] == channel) {
            return true;
        }
    }
    return false;
}

static void receive(struct ieee1451_subscriber *subscriber,
                    const struct ieee1451_publication *publication)
{
    struct local *local = CONTAINER_OF(subscriber, struct local, subscriber);
    struct client_watch *watch = local->watch;

    if (watch == NULL) {
        return;
    }
    buffer_truncate(&local->text, 0);
    if (publication->key == IEEE1451_KEY_PRESENCE || publication->key == IEEE1451_KEY_FAULT) {
        const struct ieee1451_fault *fault = &local->station->block.fault;
        explain_fault(&local->text, fault->error, fault);
        local->watch_failed = true;
        local->watch = NULL;
    } else if (publication->key == IEEE1451_KEY_SAMPLE &&
               is_watched(watch, publication->source->number)) {
        watch->missed += ((struct ieee1451_channel_parameter *)publication->source)->missed;
        ((struct ieee1451_channel_parameter *)publication->source)->missed = 0;
        parameter_json(&local->text, publication->source, publication->content.as.sample);
        local->watch = watch->receive(watch, &local->text) ? watch : NULL;
    }
}

/* Only asks for a channel to be sampled: the client's one subscriber hears the samples. */
struct demand {
    struct ieee1451_subscriber subscriber;
    char tag[16];
};

static bool local_watch(struct client *client, struct client_watch *watch, struct failure *failure)
{
    struct local *local = CONTAINER_OF(client, struct local, client);
    uint64_t period_ns = watch->rate > 0 ? seconds_to_ns(1 / watch->rate) : 0;
    struct demand *demands = allocate(watch->channel_count, sizeof *demands);

    for (size_t i = 0; i < watch->channel_count; i++) {
        snprintf(demands[i].tag, sizeof demands[i].tag, "1/%u", watch->channels[i]);
        demands[i].subscriber = (struct ieee1451_subscriber){
            .tag = demands[i].tag,
            .period_ns = period_ns > 0 ? period_ns : IEEE1451_FREE_RUNNING,
        };
        ieee1451_subscribe(&local->host.ncap, &demands[i].subscriber);
    }
    local->watch = watch;
    host_turn(&local->host);
    while (local->watch != NULL && !local->host.interrupted && watch->idle(watch)) {
        host_step(&local->host);
    }
    local->watch = NULL;
    for (size_t i = 0; i < watch->channel_count; i++) {
        ieee1451_unsubscribe(&demands[i].subscriber);
    }
    free(demands);
    return !local->watch_failed || fail(failure, "%s", local->text.data);
}

static void local_close(struct client *client)
{
    struct local *local = CONTAINER_OF(client, struct local, client);

    host_close(&local->host);
    buffer_free(&local->text);
    free(local);
}

struct client *client_open_local(const char *link, const struct route *routes,
                                 const struct client_options *options, struct failure *failure)
{
    struct local *local = allocate(1, sizeof *local);
    const struct station_options station = {link, options->trace, options->timeout_ns};

    if (!host_open(&local->host, routes, failure)) {
        free(local);
        return NULL;
    }
    local->client = (struct client){local_request, local_watch, local_close};
    local->subscriber = (struct ieee1451_subscriber){IEEE1451_KEY_ANY, receive};
    ieee1451_subscribe(&local->host.ncap, &local->subscriber);
    local->station = host_add_station(&local->host, &station, failure);
    if (local->station == NULL) {
        local_close(&local->client);
        return NULL;
    }
    host_settle(&local->host, IEEE1451_NEVER);
    return &local->client;
}
