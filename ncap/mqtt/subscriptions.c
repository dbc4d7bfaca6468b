/* Subscriptions to events and to heartbeats. One without channels is a heartbeat. */
#include "ncap/mqtt/services.h"

#include <stdio.h>
#include <stdlib.h>

#define MOST_SUBSCRIPTIONS 1024
#define MOST_WATCHES 4096

/* The broker never says that a client has gone, so nothing lasts for good. */
#define LONGEST_LIFE_NS ((uint64_t)(3600 * SECOND_NS))

struct channel_watch {
    struct ieee1451_subscriber subscriber;
    struct event_subscription *subscription;
    struct message_item item;
    char tag[CHANNEL_TAG_SIZE];
    int64_t due_ns;
};

struct event_subscription {
    struct event_subscription *next;
    struct binding *binding;
    struct message_id app;
    enum message_form form;
    uint16_t id;
    uint64_t period_ns;
    uint64_t beat_ns;
    uint64_t end_ns;
    size_t count;
    struct channel_watch watches[];
};

bool sample_is_due(int64_t *due_ns, uint64_t period_ns)
{
    int64_t now_ns = (int64_t)clock_steady_ns();
    int64_t lenient_ns = now_ns + (int64_t)period_ns / 2;

    if (lenient_ns < *due_ns) {
        return false;
    }
    *due_ns = (*due_ns == 0 ? now_ns : *due_ns) + (int64_t)period_ns;
    *due_ns = *due_ns > lenient_ns ? *due_ns : lenient_ns;
    return true;
}

static void notify(const struct event_subscription *subscription, struct message *message)
{
    struct binding *binding = subscription->binding;

    message->kind = MESSAGE_NOTIFICATION;
    message->app = subscription->app;
    message->subscription = subscription->id;
    if (!binding_send(binding, binding->topics[subscription->form].data, subscription->form,
                      message)) {
        message->error = DOT0_MEMORY;
        message->items[0].text = "";
        binding_send(binding, binding->topics[subscription->form].data, subscription->form,
                     message);
    }
}

static void hear(struct ieee1451_subscriber *subscriber,
                 const struct ieee1451_publication *publication)
{
    struct channel_watch *watch = CONTAINER_OF(subscriber, struct channel_watch, subscriber);
    const struct event_subscription *subscription = watch->subscription;
    struct message_item item = watch->item;
    struct buffer text = {0};

    if (publication->key != IEEE1451_KEY_SAMPLE) {
        return;
    }
    /* The link may have another STIM by now. */
    const struct ieee1451_parameter *parameter = find_parameter(subscription->binding, &item);
    if (parameter == NULL || &parameter->object != publication->source) {
        return;
    }
    const struct ieee1451_sample *sample = publication->content.as.sample;
    bool paced = !parameter->writable && sample->count > 0;
    if (paced && !sample_is_due(&watch->due_ns, subscription->period_ns)) {
        return;
    }
    add_sample_text(&text, &parameter->object, sample);
    item.text = buffer_text(&text);
    subscription->binding->counts.events++;
    notify(subscription,
           &(struct message){
               .service = SERVICE_EVENT, .items = &item, .count = 1, .time_ns = sample->time_ns});
    buffer_free(&text);
}

static void end_subscription(struct event_subscription **place)
{
    struct event_subscription *subscription = *place;

    for (size_t i = 0; i < subscription->count; i++) {
        ieee1451_unsubscribe(&subscription->watches[i].subscriber);
    }
    subscription->binding->subscription_count--;
    subscription->binding->watch_count -= subscription->count;
    *place = subscription->next;
    free(subscription);
}

/* Whether it is that client's, and of the same channels. */
static bool is_named_by(const struct event_subscription *subscription,
                        const struct command *command)
{
    const struct message *message = &command->message;
    bool same = subscription->form == command->form && subscription->count == message->count &&
                message_id_equal(&subscription->app, &message->app);

    for (size_t i = 0; same && i < message->count; i++) {
        const struct message_item *item = &subscription->watches[i].item;
        same = item->channel == message->items[i].channel &&
               message_id_equal(&item->tim, &message->items[i].tim);
    }
    return same;
}

static uint16_t unused_id(struct binding *binding)
{
    for (;;) {
        uint16_t id = ++binding->last_subscription;
        const struct event_subscription *other = binding->subscriptions;

        while (other != NULL && other->id != id) {
            other = other->next;
        }
        if (id != 0 && other == NULL) {
            return id;
        }
    }
}

static struct event_subscription *add_subscription(const struct command *command)
{
    struct binding *binding = command->binding;
    const struct message *message = &command->message;

    if (binding->subscription_count == MOST_SUBSCRIPTIONS ||
        binding->watch_count + message->count > MOST_WATCHES) {
        return NULL;
    }
    struct event_subscription *added =
        allocate(1, sizeof *added + message->count * sizeof(struct channel_watch));
    *added = (struct event_subscription){.next = binding->subscriptions,
                                         .binding = binding,
                                         .app = message->app,
                                         .form = command->form,
                                         .id = unused_id(binding),
                                         .count = message->count};
    for (size_t i = 0; i < added->count; i++) {
        struct channel_watch *watch = &added->watches[i];
        const struct message_item *item = &message->items[i];

        watch->subscription = added;
        watch->item = (struct message_item){.tim = item->tim, .channel = item->channel};
        snprintf(watch->tag, sizeof watch->tag, "%u/%u",
                 find_tim(binding, &item->tim)->station->block.block.object.number, item->channel);
    }
    binding->subscriptions = added;
    binding->subscription_count++;
    binding->watch_count += added->count;
    return added;
}

static void set_period(struct event_subscription *subscription, uint64_t asked_ns)
{
    uint64_t period_ns = asked_ns == 0 ? DEFAULT_PERIOD_NS : asked_ns;

    period_ns = period_ns > SHORTEST_PERIOD_NS ? period_ns : SHORTEST_PERIOD_NS;
    period_ns = period_ns < LONGEST_LIFE_NS ? period_ns : LONGEST_LIFE_NS;
    if (period_ns == subscription->period_ns) {
        return;
    }
    for (size_t i = 0; i < subscription->count; i++) {
        struct channel_watch *watch = &subscription->watches[i];

        if (subscription->period_ns != 0) {
            ieee1451_unsubscribe(&watch->subscriber);
        }
        watch->due_ns = 0;
        watch->subscriber = (struct ieee1451_subscriber){
            .key = IEEE1451_KEY_SAMPLE, .receive = hear, .tag = watch->tag, .period_ns = period_ns};
        ieee1451_subscribe(&subscription->binding->host->ncap, &watch->subscriber);
    }
    subscription->period_ns = period_ns;
    subscription->beat_ns = 0;
}

void subscribe_to_events(struct command *command)
{
    struct message *message = &command->message;
    struct event_subscription *subscription = command->binding->subscriptions;

    if (message->service != SERVICE_SUBSCRIBE_HEARTBEAT && !names_channels(command)) {
        command_reply(command, DOT0_UNKNOWN_DESTINATION);
        return;
    }
    /* We know of no syntax for a threshold, and to ignore one would mislead. */
    if (message->threshold[0] != '\0') {
        command_reply(command, DOT0_ILLEGAL_MODE);
        return;
    }
    while (subscription != NULL && !is_named_by(subscription, command)) {
        subscription = subscription->next;
    }
    subscription = subscription != NULL ? subscription : add_subscription(command);
    if (subscription == NULL) {
        command_reply(command, DOT0_NETWORK_RESOURCES);
        return;
    }
    bool bounded = message->timeout_ns > 0 && message->timeout_ns < LONGEST_LIFE_NS;
    subscription->end_ns = clock_steady_ns() + (bounded ? message->timeout_ns : LONGEST_LIFE_NS);
    message->subscription = subscription->id;
    command_reply(command, DOT0_OK);
    set_period(subscription, message->interval_ns);
}

void unsubscribe_from_events(struct command *command)
{
    struct message *message = &command->message;

    for (struct event_subscription **place = &command->binding->subscriptions; *place != NULL;
         place = &(*place)->next) {
        bool has_id = (*place)->id == message->subscription &&
                      message_id_equal(&(*place)->app, &message->app);
        if (has_id || (message->subscription == 0 && is_named_by(*place, command))) {
            message->subscription = (*place)->id;
            end_subscription(place);
            command_reply(command, DOT0_OK);
            return;
        }
    }
    command_reply(command, DOT0_UNKNOWN_DESTINATION);
}

/* Returns when the next is due. */
static uint64_t beat(struct event_subscription *subscription, uint64_t now_ns)
{
    if (subscription->beat_ns <= now_ns) {
        notify(subscription,
               &(struct message){.service = SERVICE_HEARTBEAT, .time_ns = clock_wall_ns()});
        subscription->beat_ns = now_ns + subscription->period_ns;
    }
    return subscription->beat_ns;
}

uint64_t subscriptions_turn(struct binding *binding, uint64_t now_ns)
{
    struct event_subscription **place = &binding->subscriptions;
    uint64_t next_ns = IEEE1451_NEVER;

    while (*place != NULL) {
        struct event_subscription *subscription = *place;
        if (subscription->end_ns <= now_ns) {
            end_subscription(place);
            continue;
        }
        uint64_t beat_ns = subscription->count == 0 ? beat(subscription, now_ns) : IEEE1451_NEVER;
        next_ns = beat_ns < next_ns ? beat_ns : next_ns;
        next_ns = subscription->end_ns < next_ns ? subscription->end_ns : next_ns;
        place = &subscription->next;
    }
    return next_ns;
}

void subscriptions_close(struct binding *binding)
{
    while (binding->subscriptions != NULL) {
        end_subscription(&binding->subscriptions);
    }
}
