/* What the loop's side of a broker connection shares with its thread. */
#ifndef NCAP_MQTT_BROKER_THREAD_H
#define NCAP_MQTT_BROKER_THREAD_H

#include "ncap/mqtt/broker.h"

enum record_kind {
    RECORD_MESSAGE,
    RECORD_CONNECTED,
    RECORD_LOST,
    RECORD_REFUSED,
};

/* A queue is a buffer of records. Those that are no message carry their words as the topic. */
void record_add(struct buffer *queue, enum record_kind kind, const struct broker_message *message);

/* Reads the record at `*offset`, and moves that on. */
enum record_kind record_next(const struct buffer *queue, size_t *offset,
                             struct broker_message *message);

/* Bytes that may wait in each direction. */
#define BROKER_QUEUE_LIMIT (4 * BROKER_MESSAGE_LIMIT)

struct broker_shared {
    struct broker_address address;
    struct buffer will; /* one record, or none */
    int subscription_qos;
    bool tries_version_5;
    int wake_loop; /* eventfds */
    int wake_thread;

    pthread_mutex_t lock; /* for all that follows */
    struct buffer filters;
    struct buffer inbox;
    struct buffer outbox;
    uint64_t outbox_count;
    struct broker_counts counts;
    bool closing;
};

/* Connects again and again, until `closing`. */
void broker_keep_connected(struct broker_shared *shared);

#endif
