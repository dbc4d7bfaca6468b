/*
 * A connection to an MQTT broker, kept up by a thread of its own: no function here waits for the
 * network, and every callback runs on the loop. Sessions are clean and nothing is kept for a
 * broker that is away, so no message crosses from one connection into the next.
 */
#ifndef NCAP_MQTT_BROKER_H
#define NCAP_MQTT_BROKER_H

#include "ncap/host/loop.h"
#include "support/buffer.h"

/* A larger message is dropped, and counted. */
#define BROKER_MESSAGE_LIMIT ((size_t)1024 * 1024)

struct broker_address {
    bool tls;
    char host[256]; /* without an IPv6 address's brackets */
    int port;
    char url[288];  /* mqtt://HOST:PORT, for messages */
    char path[256]; /* without the slashes at its ends; not percent-decoded */
    char user[256]; /* may be empty */
    char password[1024];
    char ca_file[1024]; /* empty for the system's authorities */
};

/*
 * Reads mqtt[s]://[USER@]HOST[:PORT][/PATH]. Either file may be NULL: $NCAP_MQTT_PASSWORD and
 * $NCAP_MQTT_CA_FILE then stand in. Fails in a build without libmosquitto. Nothing to free.
 */
bool broker_address_init(struct broker_address *address, const char *url, const char *password_file,
                         const char *ca_file, struct failure *failure);

struct broker_message {
    const char *topic;
    struct ieee1451_bytes payload; /* a terminator follows one that was received */
    int qos;                       /* 0 or 1 */
    bool retained;
};

/* All of it is copied. A callback may publish and subscribe, but not close; any may be NULL. */
struct broker_options {
    const struct broker_address *address;
    struct broker_message will; /* none if its topic is NULL */
    bool quiet;                 /* do not report on stderr that the broker went or came back */
    bool at_most_once; /* subscribe at QoS 0, so that the broker never delivers a message again */
    /* Where the broker has it: live messages then keep their retain flag, and its own stay away. */
    bool tries_version_5;
    void *context;
    /* Subscriptions are already renewed, ahead of anything published from here on. */
    void (*connected)(void *context);
    /* The connection broke, or an attempt to make it failed. Another attempt follows. */
    void (*lost)(void *context, const char *why);
    /* The message lasts until this returns. */
    void (*received)(void *context, const struct broker_message *message);
};

struct broker_counts {
    bool connected;
    uint64_t gaps; /* times without the broker, one at the start included */
    uint64_t sent;
    uint64_t received;
    uint64_t unsent_absent; /* published with no connection, or still waiting when it broke */
    uint64_t unsent_full;   /* the broker took them too slowly */
    uint64_t unread;        /* too large, or the loop took them too slowly */
};

struct broker *broker_open(struct loop *loop, const struct broker_options *options,
                           struct failure *failure);

/*
 * Sends what waits, for two seconds at most, and leaves. The broker then discards the will, so
 * publish a farewell first. NULL is allowed.
 */
void broker_close(struct broker *broker);

/* For this connection and every later one. At QoS 1, unless `at_most_once`. */
void broker_subscribe(struct broker *broker, const char *filter);

/* False, and counted, if the broker is away or too much waits for it. */
bool broker_publish(struct broker *broker, const struct broker_message *message);

struct broker_counts broker_counts(struct broker *broker);

/* Adds PREFIX_connected, PREFIX_gaps_total and so on; a prefix such as "ncap_mqtt". */
void broker_metrics(struct broker *broker, const char *prefix, struct buffer *out);

#endif
