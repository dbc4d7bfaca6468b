/* What the follower makes of announcements, replies and events. */
#include "ncap/fleet/fleet.h"

#include <lib1451/teds0.h>

#include <math.h>
#include <string.h>

#define PLAIN_SENSOR 0 /* as a Channel TEDS numbers the types */

static struct fleet_channel *channel_of(const struct fleet_ncap *ncap,
                                        const struct message *message)
{
    return message->count == 1
               ? roster_channel(roster_tim(ncap, &message->items[0].tim), message->items[0].channel)
               : NULL;
}

static void hear_announcement(struct fleet_ncap *ncap, const struct message *message)
{
    struct fleet_tim *tim = roster_tim(ncap, &message->tim);

    if (message->service == SERVICE_NCAP_ANNOUNCE) {
        /* It may have restarted, and then it has forgotten our subscriptions. */
        roster_name(ncap->name, message->name);
        roster_doubt_ncap(ncap);
    } else if (tim == NULL) {
        ncap->tims_due_ns = 0;
    } else if (message->service == SERVICE_TIM_ANNOUNCE || message->service == SERVICE_TIM_DEPART) {
        tim->present = message->service == SERVICE_TIM_ANNOUNCE;
        roster_doubt_tim(tim);
    } else {
        tim->channels_due_ns = 0;
    }
}

static void read_teds(struct fleet_channel *channel, const struct message *reply)
{
    struct ieee1451_teds0 teds;
    uint32_t type = 0;

    if (reply->error != 0 || ieee1451_teds0_open(reply->teds, &teds) != IEEE1451_OK ||
        teds.id.access_code != IEEE1451_TEDS0_CHANNEL) {
        teds = (struct ieee1451_teds0){.tuples.tuple_length = 1};
    }
    channel->lower_limit = 0;
    channel->upper_limit = 0;
    channel->has_units = ieee1451_teds0_tuple_units(
        ieee1451_teds0_tuple_find(teds.tuples, IEEE1451_TEDS0_CHANNEL_UNITS), &channel->units);
    ieee1451_teds0_tuple_float(
        ieee1451_teds0_tuple_find(teds.tuples, IEEE1451_TEDS0_CHANNEL_LOWER_LIMIT),
        &channel->lower_limit);
    ieee1451_teds0_tuple_float(
        ieee1451_teds0_tuple_find(teds.tuples, IEEE1451_TEDS0_CHANNEL_UPPER_LIMIT),
        &channel->upper_limit);
    ieee1451_teds0_tuple_unsigned(
        ieee1451_teds0_tuple_find(teds.tuples, IEEE1451_TEDS0_CHANNEL_TYPE), &type);
    channel->on_change = type != PLAIN_SENSOR;
}

static void hear_identity(struct fleet_ncap *ncap, const struct message *reply, const char *topic)
{
    size_t size = strlen(topic) + 1;

    roster_name(ncap->name, reply->name);
    /* Every NCAP hears the shared topic, so that is the last resort. */
    bool better = ncap->topic[0] == '\0' || strcmp(topic, TOPIC_BINARY) != 0;
    if (better && size <= sizeof ncap->topic) {
        memcpy(ncap->topic, topic, size);
    }
}

static void hear_reply(struct fleet *fleet, struct fleet_ncap *ncap, const struct message *reply)
{
    struct fleet_tim *tim = roster_tim(ncap, &reply->tim);
    struct fleet_channel *channel = channel_of(ncap, reply);
    uint64_t renewal_ns = ncap->heard_ns + FLEET_RENEWAL_NS;

    if (reply->service == SERVICE_DISCOVER_TIMS && reply->error == 0) {
        roster_set_tims(&fleet->roster, ncap, reply);
        ncap->tims_due_ns = IEEE1451_NEVER;
        fleet->learned_ns = ncap->heard_ns;
    } else if (reply->service == SERVICE_DISCOVER_CHANNELS && reply->error == 0 && tim != NULL) {
        roster_set_channels(&fleet->roster, tim, reply);
        tim->channels_due_ns = IEEE1451_NEVER;
        fleet->learned_ns = ncap->heard_ns;
    } else if (reply->service == SERVICE_SUBSCRIBE_HEARTBEAT) {
        ncap->heartbeat_due_ns = renewal_ns;
    } else if (reply->service == SERVICE_READ_TEDS && channel != NULL) {
        read_teds(channel, reply);
        channel->teds_due_ns = reply->error == 0 ? IEEE1451_NEVER : renewal_ns;
    } else if (reply->service == SERVICE_SUBSCRIBE && channel != NULL) {
        channel->error = reply->error;
        channel->current = channel->current && reply->error == 0;
        channel->events_due_ns = renewal_ns;
    }
    ncap->busy_until_ns = 0;
    fleet_ask(fleet, ncap, ncap->heard_ns);
}

static void count_sample(struct fleet *fleet, int64_t time_ns)
{
    double delay = fmax(0, ((double)clock_wall_ns() - (double)time_ns) / SECOND_NS);
    double bound = 1e-3;

    fleet->samples++;
    fleet->delay_seconds += delay;
    for (size_t i = 0; i < FLEET_DELAY_BOUNDS && delay > bound; i++) {
        fleet->late[i]++;
        bound *= 10;
    }
}

static void hear_event(struct fleet *fleet, struct fleet_ncap *ncap, const struct message *event)
{
    struct fleet_channel *channel = channel_of(ncap, event);

    if (channel == NULL) {
        return;
    }
    channel->error = event->error;
    channel->current = event->error == 0;
    if (event->error != 0) {
        return;
    }
    const char *text = event->items[0].text;
    size_t size = strlen(text) < sizeof channel->value ? strlen(text) : 0;
    memcpy(channel->value, text, size);
    channel->value[size] = '\0';
    channel->time_ns = event->time_ns;
    channel->heard_ns = ncap->heard_ns;
    ncap->samples++;
    count_sample(fleet, event->time_ns);
}

static bool is_introduction(const struct message *message)
{
    return message->service == SERVICE_NCAP_ANNOUNCE ||
           (message->service == SERVICE_DISCOVER_NCAPS && message->error == 0);
}

/* The sender, now marked as heard from; NULL if the message is to be ignored. */
static struct fleet_ncap *note_sender(struct fleet *fleet, const struct message *message)
{
    struct fleet_ncap *ncap = roster_ncap(&fleet->roster, &message->ncap);
    uint64_t now_ns = clock_steady_ns();

    if (ncap == NULL) {
        ncap = is_introduction(message) ? roster_add(&fleet->roster, &message->ncap) : NULL;
    } else if (message->service == SERVICE_NCAP_DEPART ||
               message->service == SERVICE_NCAP_ABANDON) {
        /* A will may come long after the end, so it is no sign of life. */
        ncap->departed = true;
        ncap->busy_until_ns = 0;
        return NULL;
    } else if (ncap->departed && (message->service == SERVICE_TIM_DEPART ||
                                  message->service == SERVICE_CHANNEL_DEPART)) {
        return NULL;
    } else if (fleet_state(fleet, ncap, now_ns) != FLEET_LIVE) {
        /* Any word will do: the will of an old connection can follow a new one's announcement. */
        ncap->returns += fleet_state(fleet, ncap, now_ns) != FLEET_UNKNOWN;
        ncap->departed = false;
        roster_doubt_ncap(ncap);
    }
    if (ncap != NULL) {
        ncap->heard_ns = now_ns;
    }
    return ncap;
}

static void hear_message(struct fleet *fleet, const struct message *message, const char *topic)
{
    struct fleet_ncap *ncap = note_sender(fleet, message);

    if (ncap == NULL) {
        return;
    }
    if (message->kind == MESSAGE_ANNOUNCEMENT) {
        hear_announcement(ncap, message);
        return;
    }
    if (is_introduction(message)) {
        hear_identity(ncap, message, topic);
    }
    if (!message_id_equal(&message->app, &fleet->app)) {
        return;
    }
    if (message->kind == MESSAGE_REPLY) {
        hear_reply(fleet, ncap, message);
    } else if (message->service == SERVICE_EVENT) {
        hear_event(fleet, ncap, message);
    }
}

void fleet_hear(struct fleet *fleet, const struct broker_message *received)
{
    struct message message;

    /* It may be of any age, and says nothing of who is there now. */
    if (received->retained) {
        return;
    }
    enum message_outcome outcome =
        message_decode(&message, received->payload, MESSAGE_BINARY, DIALECT_STANDARD);
    fleet->malformed += outcome == MESSAGE_MALFORMED;
    if (outcome == MESSAGE_DECODED && message.kind != MESSAGE_COMMAND) {
        hear_message(fleet, &message, received->topic);
    }
    message_free(&message);
}
