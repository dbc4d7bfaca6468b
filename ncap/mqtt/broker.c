#include "ncap/mqtt/broker.h"

#include "ncap/mqtt/broker_thread.h"
#include "support/memory.h"
#include "support/prometheus.h"

#include <errno.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <time.h>
#include <unistd.h>

#define FAREWELL_SECONDS 2

struct broker {
    struct broker_shared shared;
    struct broker_options options;
    struct loop *loop;
    struct watch watch;
    pthread_t thread;
    /* A name lookup cannot be interrupted, so the thread may outlast broker_close(). */
    atomic_int owners;
    bool connected; /* as far as the callbacks have been told */
    bool in_gap;
    uint64_t gaps;
};

struct record_head {
    enum record_kind kind;
    int qos;
    bool retained;
    size_t size;
};

void record_add(struct buffer *queue, enum record_kind kind, const struct broker_message *message)
{
    struct record_head head = {kind, message->qos, message->retained, message->payload.size};

    buffer_add(queue, &head, sizeof head);
    buffer_add(queue, message->topic, strlen(message->topic) + 1);
    if (head.size > 0) {
        buffer_add(queue, message->payload.data, head.size);
    }
    buffer_add_byte(queue, 0);
}

enum record_kind record_next(const struct buffer *queue, size_t *offset,
                             struct broker_message *message)
{
    struct record_head head;

    memcpy(&head, queue->data + *offset, sizeof head);
    const char *topic = queue->data + *offset + sizeof head;
    const char *payload = topic + strlen(topic) + 1;
    *message = (struct broker_message){
        topic, {(const uint8_t *)payload, head.size}, head.qos, head.retained};
    *offset = (size_t)(payload - queue->data) + head.size + 1;
    return head.kind;
}

static void came(struct broker *broker)
{
    if (broker->in_gap && !broker->options.quiet) {
        report("%s: connected", broker->shared.address.url);
    }
    broker->connected = true;
    broker->in_gap = false;
    if (broker->options.connected != NULL) {
        broker->options.connected(broker->options.context);
    }
}

static void went(struct broker *broker, const char *why)
{
    if (!broker->in_gap) {
        broker->gaps++;
        if (!broker->options.quiet) {
            report("%s: %s; trying again", broker->shared.address.url, why);
        }
    }
    broker->connected = false;
    broker->in_gap = true;
    if (broker->options.lost != NULL) {
        broker->options.lost(broker->options.context, why);
    }
}

static void deliver(struct watch *watch, uint32_t events)
{
    struct broker *broker = CONTAINER_OF(watch, struct broker, watch);
    struct broker_message message;
    eventfd_t count = 0;

    (void)events;
    eventfd_read(watch->descriptor, &count);
    pthread_mutex_lock(&broker->shared.lock);
    struct buffer inbox = broker->shared.inbox;
    broker->shared.inbox = (struct buffer){0};
    pthread_mutex_unlock(&broker->shared.lock);

    for (size_t offset = 0; offset < inbox.size;) {
        enum record_kind kind = record_next(&inbox, &offset, &message);
        if (kind == RECORD_CONNECTED) {
            came(broker);
        } else if (kind == RECORD_LOST) {
            went(broker, message.topic);
        } else if (kind == RECORD_REFUSED) {
            report("%s: %s", broker->shared.address.url, message.topic);
        } else if (broker->options.received != NULL) {
            broker->options.received(broker->options.context, &message);
        }
    }
    buffer_free(&inbox);
}

static void release(struct broker *broker)
{
    if (atomic_fetch_sub(&broker->owners, 1) > 1) {
        return;
    }
    close(broker->shared.wake_loop);
    close(broker->shared.wake_thread);
    buffer_free(&broker->shared.will);
    buffer_free(&broker->shared.filters);
    buffer_free(&broker->shared.inbox);
    buffer_free(&broker->shared.outbox);
    free(broker);
}

static void *run_thread(void *context)
{
    struct broker *broker = context;

    broker_keep_connected(&broker->shared);
    release(broker);
    return NULL;
}

struct broker *broker_open(struct loop *loop, const struct broker_options *options,
                           struct failure *failure)
{
    struct broker *broker = allocate(1, sizeof *broker);

    broker->shared = (struct broker_shared){
        .address = *options->address,
        .wake_loop = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
        .wake_thread = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK),
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    broker->shared.subscription_qos = options->at_most_once ? 0 : 1;
    broker->shared.tries_version_5 = options->tries_version_5;
    if (options->will.topic != NULL) {
        record_add(&broker->shared.will, RECORD_MESSAGE, &options->will);
    }
    broker->options = *options;
    broker->loop = loop;
    broker->watch = (struct watch){broker->shared.wake_loop, deliver};
    atomic_init(&broker->owners, 2);

    bool watched = broker->shared.wake_thread >= 0 && loop_watch(loop, &broker->watch, EPOLLIN);
    int error = watched ? pthread_create(&broker->thread, NULL, run_thread, broker) : errno;
    if (error != 0) {
        failure_set(failure, "%s: cannot start: %s", options->address->url, strerror(error));
        atomic_store(&broker->owners, 1);
        release(broker);
        return NULL;
    }
    return broker;
}

void broker_close(struct broker *broker)
{
    struct timespec deadline;

    if (broker == NULL) {
        return;
    }
    loop_watch(broker->loop, &broker->watch, 0);
    pthread_mutex_lock(&broker->shared.lock);
    broker->shared.closing = true;
    pthread_mutex_unlock(&broker->shared.lock);
    eventfd_write(broker->shared.wake_thread, 1);

    clock_gettime(CLOCK_REALTIME, &deadline);
    deadline.tv_sec += FAREWELL_SECONDS;
    if (pthread_timedjoin_np(broker->thread, NULL, &deadline) != 0) {
        pthread_detach(broker->thread);
    }
    release(broker);
}

void broker_subscribe(struct broker *broker, const char *filter)
{
    pthread_mutex_lock(&broker->shared.lock);
    buffer_add(&broker->shared.filters, filter, strlen(filter) + 1);
    pthread_mutex_unlock(&broker->shared.lock);
    eventfd_write(broker->shared.wake_thread, 1);
}

bool broker_publish(struct broker *broker, const struct broker_message *message)
{
    struct broker_shared *shared = &broker->shared;
    bool taken = false;

    pthread_mutex_lock(&shared->lock);
    bool was_idle = shared->outbox.size == 0;
    if (!broker->connected || !shared->counts.connected) {
        shared->counts.unsent_absent++;
    } else if (shared->outbox.size + message->payload.size > BROKER_QUEUE_LIMIT) {
        shared->counts.unsent_full++;
    } else {
        record_add(&shared->outbox, RECORD_MESSAGE, message);
        shared->outbox_count++;
        taken = true;
    }
    pthread_mutex_unlock(&shared->lock);
    if (taken && was_idle) {
        eventfd_write(shared->wake_thread, 1);
    }
    return taken;
}

struct broker_counts broker_counts(struct broker *broker)
{
    pthread_mutex_lock(&broker->shared.lock);
    struct broker_counts counts = broker->shared.counts;
    pthread_mutex_unlock(&broker->shared.lock);
    counts.connected = broker->connected;
    counts.gaps = broker->gaps;
    return counts;
}

void broker_metrics(struct broker *broker, const char *prefix, struct buffer *out)
{
    struct broker_counts counts = broker_counts(broker);
    const struct {
        const char *name;
        const char *help;
        uint64_t value;
    } rows[] = {
        {"connected", "Whether the broker is connected.", counts.connected},
        {"gaps_total", "Times that the broker was absent or lost.", counts.gaps},
        {"sent_total", "Messages sent to the broker.", counts.sent},
        {"received_total", "Messages received from the broker.", counts.received},
    };
    char name[128];

    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        snprintf(name, sizeof name, "%s_%s", prefix, rows[i].name);
        metric(out, name, rows[i].help, (double)rows[i].value);
    }
    snprintf(name, sizeof name, "%s_dropped_total", prefix);
    metric_head(out, name, "Messages dropped on the way to or from the broker.");
    metric_line(out, name, "cause=\"broker_absent\"", (double)counts.unsent_absent);
    metric_line(out, name, "cause=\"broker_slow\"", (double)counts.unsent_full);
    metric_line(out, name, "cause=\"unread\"", (double)counts.unread);
}
