/*
 * The network messages of IEEE 1451.0-2024 as 1451.1.6 carries them, in binary and as CSV.
 * UNVERIFIED: the layouts come from captures and public implementations, not from the standard.
 */
#ifndef NCAP_MQTT_MESSAGE_H
#define NCAP_MQTT_MESSAGE_H

#include "support/buffer.h"

/* Topics: ROOT/D0/LOCATION/NAME, ROOT/C/LOCATION/NAME, ROOT/D/LOCATION/NAME/TIM/CHANNEL. */
#define TOPIC_BINARY "_1451.1.6/D0"
#define TOPIC_CSV "_1451.1.6/C"
#define TOPIC_DATA "_1451.1.6/D"
#define TOPIC_BINARY_ANNOUNCEMENTS "_1451.1.6/D0.A/"
#define TOPIC_CSV_ANNOUNCEMENTS "_1451.1.6/C.A/"

/* Our own, as JSON. See docs/alarms.md. */
#define TOPIC_ALARMS "ncap/alarms/"
#define ALARMS_VERSION 1

#define MESSAGE_ID_SIZE 16
#define MESSAGE_MAX_ITEMS 1024

enum message_form {
    MESSAGE_BINARY,
    MESSAGE_CSV
};

/* Decoding accepts both, but for durations, whose scale cannot be told from their bytes. */
enum message_dialect {
    DIALECT_STANDARD,
    DIALECT_KEIO
};

enum message_kind {
    MESSAGE_COMMAND = 1,
    MESSAGE_REPLY,
    MESSAGE_ANNOUNCEMENT,
    MESSAGE_NOTIFICATION,
    MESSAGE_CALLBACK
};

/* The service's type, then its id. "SEVERAL" is of one TIM's channels, "ACROSS" of many TIMs'. */
enum message_service {
    SERVICE_NCAP_ANNOUNCE = 0x101,
    SERVICE_NCAP_DEPART,
    SERVICE_NCAP_ABANDON,
    SERVICE_TIM_ANNOUNCE,
    SERVICE_TIM_DEPART,
    SERVICE_CHANNEL_ANNOUNCE,
    SERVICE_CHANNEL_DEPART,
    SERVICE_DISCOVER_NCAPS,
    SERVICE_DISCOVER_TIMS,
    SERVICE_DISCOVER_CHANNELS,
    SERVICE_READ = 0x201,
    SERVICE_READ_SEVERAL = 0x203,
    SERVICE_READ_ACROSS = 0x205,
    SERVICE_WRITE = 0x207,
    SERVICE_WRITE_SEVERAL = 0x209,
    SERVICE_WRITE_ACROSS = 0x20B,
    SERVICE_QUERY_TEDS = 0x301,
    SERVICE_READ_TEDS,
    SERVICE_SUBSCRIBE = 0x401,
    SERVICE_EVENT,
    SERVICE_UNSUBSCRIBE,
    SERVICE_SUBSCRIBE_SEVERAL,
    SERVICE_UNSUBSCRIBE_SEVERAL = 0x406,
    SERVICE_SUBSCRIBE_ACROSS,
    SERVICE_UNSUBSCRIBE_ACROSS = 0x409,
    SERVICE_SUBSCRIBE_HEARTBEAT,
    SERVICE_HEARTBEAT,
    SERVICE_UNSUBSCRIBE_HEARTBEAT
};

struct message_id {
    uint8_t bytes[MESSAGE_ID_SIZE];
};

/* A channel that is addressed or listed, or a TIM that is listed. */
struct message_item {
    struct message_id tim;
    uint16_t channel;
    const char *text; /* its value, or in a list its name */
};

/*
 * A message has the fields that layouts.c lists for its service and kind. A message about one
 * channel has one item. To encode, start from {0}; a NULL text is empty.
 */
struct message {
    unsigned service; /* enum message_service, or one that we do not know */
    unsigned kind;
    uint16_t error;
    struct message_id app;
    struct message_id ncap;
    struct message_id tim; /* where no one channel is meant; decoding always sets it */
    struct message_item *items;
    size_t count;
    const char *name;              /* of what is announced, a subscriber or a publisher */
    const char *threshold;         /* of a subscription */
    struct ieee1451_bytes address; /* 4 or 16 bytes; none is sent as 0.0.0.0 */
    uint8_t mode;
    uint8_t access_code;
    uint16_t subscription;
    uint32_t offset; /* into a TEDS; in the reply to a query, its size */
    struct ieee1451_bytes teds;
    uint64_t interval_ns;
    uint64_t timeout_ns; /* for a subscription, how long it lasts */
    int64_t time_ns;     /* since 1970 */

    struct buffer storage; /* what a decoded message points into */
};

enum message_outcome {
    MESSAGE_DECODED,
    MESSAGE_UNKNOWN,   /* no layout; a command's `app` and `ncap` are read if they are there */
    MESSAGE_MALFORMED, /* the fields before the fault are set; `kind` is 0 without a header */
};

/* One message: for CSV, one line. Whatever the outcome, call message_free(). */
enum message_outcome message_decode(struct message *message, struct ieee1451_bytes payload,
                                    enum message_form form, enum message_dialect dialect);

/* Only for a decoded message. */
void message_free(struct message *message);

/* Adds it to `out`. False, adding nothing, if it is too long for its length field. */
bool message_encode(const struct message *message, enum message_form form,
                    enum message_dialect dialect, struct buffer *out);

bool message_id_equal(const struct message_id *a, const struct message_id *b);

/* 32 hexadecimal digits, perhaps after "0x". */
bool message_id_parse(const char *text, struct message_id *id);
void message_id_print(const struct message_id *id, struct buffer *out);

#endif
