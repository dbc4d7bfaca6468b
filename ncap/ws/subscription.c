#include "ncap/ws/subscription.h"

#include "ncap/ws/binary.h"
#include "ncap/ws/events.h"
#include "support/number.h"

#include <inttypes.h>
#include <stdlib.h>

/* A batch this large is sent without waiting for the loop's turn to end. */
#define BATCH_SIZE (60 * KIB)

/* Leaves most of the queue for the scans that are already under way. */
#define HOLD_BACK_SIZE (256 * KIB)

struct subscription {
    struct ieee1451_subscriber subscriber;
    struct ieee1451_subscriber pace; /* asks for the greatest rate, but not while held back */
    struct socket *socket;
    struct subscription *next;
    char *tag;
    uint32_t number;
    bool binary;
    bool held_back;
    struct buffer batch;
    size_t counted; /* of the batch, in the socket's total */
    struct binary_writer writer;
    uint64_t missed_samples;
    uint64_t missed_events;
};

static void begin_text(const struct subscription *subscription, struct buffer *message)
{
    message_begin(message);
    buffer_add_text(message, "{\"subscription\": ");
    number_add_unsigned(message, subscription->number);
    buffer_add_text(message, ", ");
}

static void send_batch(struct subscription *subscription)
{
    if (subscription->batch.size == 0) {
        return;
    }
    if (!subscription->binary) {
        buffer_add_text(&subscription->batch, "]}");
    }
    subscription->socket->batched -= subscription->counted;
    subscription->counted = 0;
    outbox_send(&subscription->socket->outbox, &subscription->batch, subscription->binary);
}

static bool has_missed(const struct subscription *subscription)
{
    return subscription->missed_samples > 0 || subscription->missed_events > 0;
}

static void send_missed(struct subscription *subscription)
{
    struct buffer message = {0};

    if (!has_missed(subscription)) {
        return;
    }
    begin_text(subscription, &message);
    buffer_printf(&message, "\"missed\": %" PRIu64 ", \"missed_events\": %" PRIu64 "}",
                  subscription->missed_samples, subscription->missed_events);
    subscription->missed_samples = 0;
    subscription->missed_events = 0;
    outbox_send(&subscription->socket->outbox, &message, false);
}

static const struct buffer *sample_text(struct hub *hub, const struct ieee1451_object *source,
                                        const struct ieee1451_sample *sample)
{
    if (hub->sample_source != source->id || hub->sample_sequence != sample->sequence ||
        hub->sample_time_ns != sample->time_ns) {
        hub->sample_source = source->id;
        hub->sample_sequence = sample->sequence;
        hub->sample_time_ns = sample->time_ns;
        buffer_truncate(&hub->sample_text, 0);
        tagged_sample_json(&hub->sample_text, source, sample);
    }
    return &hub->sample_text;
}

static void begin_batch(struct subscription *subscription)
{
    if (subscription->binary) {
        message_begin(&subscription->batch);
        binary_begin(&subscription->writer, &subscription->batch, subscription->number);
    } else {
        begin_text(subscription, &subscription->batch);
        buffer_add_text(&subscription->batch, "\"samples\": [");
    }
    outbox_ask_turn(&subscription->socket->outbox);
}

static void add_sample(struct subscription *subscription, const struct ieee1451_object *source,
                       const struct ieee1451_sample *sample)
{
    struct socket *socket = subscription->socket;
    struct buffer *batch = &subscription->batch;

    if (batch->size == 0) {
        begin_batch(subscription);
    } else if (!subscription->binary) {
        buffer_add_text(batch, ", ");
    }
    if (subscription->binary) {
        binary_add(&subscription->writer, batch, source, sample);
    } else {
        const struct buffer *text = sample_text(socket->hub, source, sample);
        buffer_add(batch, text->data, text->size);
    }
    socket->batched += batch->size - subscription->counted;
    subscription->counted = batch->size;
    if (batch->size >= BATCH_SIZE) {
        send_batch(subscription);
    }
}

static void send_event(struct subscription *subscription,
                       const struct ieee1451_publication *publication)
{
    struct buffer message = {0};

    send_batch(subscription);
    begin_text(subscription, &message);
    event_add_members(&message, publication);
    outbox_send(&subscription->socket->outbox, &message, false);
}

static bool is_full(const struct socket *socket)
{
    bool rationed = socket->hub->queued > HUB_QUEUE_BUDGET;

    return socket->outbox.size + socket->batched >
           (rationed ? SOCKET_QUEUE_RATION : SOCKET_QUEUE_LIMIT);
}

static void miss(struct subscription *subscription, bool is_sample)
{
    struct hub *hub = subscription->socket->hub;

    if (is_sample) {
        subscription->missed_samples++;
        hub->missed_samples++;
    } else {
        subscription->missed_events++;
        hub->missed_events++;
    }
}

static void run_free(struct subscription *subscription)
{
    subscription->pace = (struct ieee1451_subscriber){
        .key = IEEE1451_KEY_FOUND,
        .tag = subscription->tag,
        .period_ns = IEEE1451_FREE_RUNNING,
    };
    subscription->held_back = false;
    ieee1451_subscribe(&subscription->socket->hub->host->ncap, &subscription->pace);
}

static void receive(struct ieee1451_subscriber *subscriber,
                    const struct ieee1451_publication *publication)
{
    struct subscription *subscription = CONTAINER_OF(subscriber, struct subscription, subscriber);
    const struct socket *socket = subscription->socket;
    bool is_sample = publication->key == IEEE1451_KEY_SAMPLE;

    /* A gap lasts until the client has caught up, so that it is one gap and not many. */
    bool drops = has_missed(subscription) || is_full(socket);
    if (drops) {
        miss(subscription, is_sample);
    } else if (is_sample) {
        add_sample(subscription, publication->source, publication->content.as.sample);
    } else {
        send_event(subscription, publication);
    }
    if (subscription->pace.period_ns > 0 && (drops || socket->outbox.size > HOLD_BACK_SIZE)) {
        subscription->held_back = true;
        ieee1451_unsubscribe(&subscription->pace);
    }
}

void subscription_open(struct socket *socket, uint32_t number, const char *tag, uint64_t period_ns,
                       bool binary)
{
    struct subscription *subscription = allocate(1, sizeof *subscription);
    struct host *host = socket->hub->host;
    bool paced = period_ns == IEEE1451_FREE_RUNNING;
    char *kept = tag[0] != '\0' ? copy_text(tag) : NULL;

    *subscription = (struct subscription){
        .subscriber = {.tag = kept, .period_ns = paced ? 0 : period_ns, .receive = receive},
        .socket = socket,
        .next = socket->subscriptions,
        .tag = kept,
        .number = number,
        .binary = binary,
    };
    socket->subscriptions = subscription;
    socket->subscription_count++;
    socket->hub->subscriptions++;
    /* First too, so that sampling starts from the present time. */
    host_process(host);
    ieee1451_subscribe(&host->ncap, &subscription->subscriber);
    if (paced) {
        run_free(subscription);
    }
    host_process(host);
}

struct subscription *subscription_find(const struct socket *socket, long long number)
{
    struct subscription *subscription = socket->subscriptions;

    while (subscription != NULL && subscription->number != number) {
        subscription = subscription->next;
    }
    return subscription;
}

void subscription_close(struct subscription *subscription)
{
    struct socket *socket = subscription->socket;
    struct subscription **place = &socket->subscriptions;

    ieee1451_unsubscribe(&subscription->subscriber);
    ieee1451_unsubscribe(&subscription->pace);
    send_batch(subscription);
    send_missed(subscription);
    while (*place != subscription) {
        place = &(*place)->next;
    }
    *place = subscription->next;
    socket->subscription_count--;
    socket->hub->subscriptions--;
    binary_free(&subscription->writer);
    free(subscription->tag);
    free(subscription);
}

void subscriptions_catch_up(struct socket *socket)
{
    for (struct subscription *each = socket->subscriptions; each != NULL; each = each->next) {
        send_batch(each);
        send_missed(each);
        if (each->held_back) {
            run_free(each);
            loop_wake_at(&socket->hub->host->loop, 0);
        }
    }
}
