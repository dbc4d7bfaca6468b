/* The follower's questions. One that gets no answer is put off, so that it holds up no other. */
#include "ncap/fleet/fleet.h"

#include <lib1451/teds0.h>

#define PATIENCE_NS SECOND_NS
#define RETRY_NS (5 * SECOND_NS)
#define HEARTBEATS_PER_SILENCE 4

static void send_command(struct fleet *fleet, const char *topic, struct message *command)
{
    struct buffer payload = {0};

    command->kind = MESSAGE_COMMAND;
    command->app = fleet->app;
    if (message_encode(command, MESSAGE_BINARY, DIALECT_STANDARD, &payload)) {
        broker_publish(fleet->broker, &(struct broker_message){topic, buffer_bytes(&payload)});
    }
    buffer_free(&payload);
}

void fleet_ask_all(struct fleet *fleet)
{
    send_command(fleet, TOPIC_BINARY, &(struct message){.service = SERVICE_DISCOVER_NCAPS});
}

/* Of all that could be asked, what has been due longest; the first of equals. */
struct choice {
    uint64_t *due_ns;
    unsigned service;
    struct message_item item;
};

static void consider(struct choice *best, struct choice other)
{
    if (*other.due_ns < *best->due_ns) {
        *best = other;
    }
}

static void consider_tim(struct choice *best, struct fleet_tim *tim, bool with_values)
{
    consider(best, (struct choice){&tim->channels_due_ns, SERVICE_DISCOVER_CHANNELS, {tim->id}});
    for (size_t i = 0; with_values && i < tim->channel_count; i++) {
        struct fleet_channel *channel = &tim->channels[i];
        struct message_item item = {tim->id, channel->number};
        consider(best, (struct choice){&channel->teds_due_ns, SERVICE_READ_TEDS, item});
        consider(best, (struct choice){&channel->events_due_ns, SERVICE_SUBSCRIBE, item});
    }
}

static struct choice choose(struct fleet_ncap *ncap, bool with_values)
{
    struct choice best = {&ncap->tims_due_ns, SERVICE_DISCOVER_TIMS};

    if (with_values) {
        consider(&best, (struct choice){&ncap->heartbeat_due_ns, SERVICE_SUBSCRIBE_HEARTBEAT});
    }
    for (size_t i = 0; i < ncap->tim_count; i++) {
        if (ncap->tims[i].present) {
            consider_tim(&best, &ncap->tims[i], with_values);
        }
    }
    return best;
}

void fleet_ask(struct fleet *fleet, struct fleet_ncap *ncap, uint64_t now_ns)
{
    if (ncap->departed || now_ns < ncap->busy_until_ns) {
        return;
    }
    ncap->busy_until_ns = now_ns + PATIENCE_NS;
    if (ncap->topic[0] == '\0') {
        /* An announcement does not say where to reach it. Its reply to this does. */
        fleet->discovery_due_ns =
            fleet_state(fleet, ncap, now_ns) == FLEET_LIVE ? 0 : fleet->discovery_due_ns;
        return;
    }
    if (fleet_state(fleet, ncap, now_ns) != FLEET_LIVE) {
        send_command(fleet, ncap->topic, &(struct message){.service = SERVICE_DISCOVER_NCAPS});
        return;
    }
    struct choice choice = choose(ncap, fleet->options.period_ns > 0);
    if (*choice.due_ns > now_ns) {
        ncap->busy_until_ns = 0;
        return;
    }
    struct message command = {
        .service = choice.service,
        .ncap = ncap->id,
        .tim = choice.item.tim,
        .items = &choice.item,
        .count = 1,
        .name = "fleet",
        .access_code = IEEE1451_TEDS0_CHANNEL,
        .interval_ns = choice.service == SERVICE_SUBSCRIBE
                           ? fleet->options.period_ns
                           : fleet->options.silence_ns / HEARTBEATS_PER_SILENCE,
        .timeout_ns = choice.service == SERVICE_READ_TEDS ? RETRY_NS : FLEET_LEASE_NS,
    };
    *choice.due_ns = now_ns + RETRY_NS;
    send_command(fleet, ncap->topic, &command);
}
