/* What is known of the NCAPs on a broker. Anybody may publish there, so all of it is bounded. */
#ifndef NCAP_FLEET_ROSTER_H
#define NCAP_FLEET_ROSTER_H

#include "ncap/mqtt/message.h"

#include <lib1451/units.h>

#include <jansson.h>

#define ROSTER_MOST_NCAPS 1024
#define ROSTER_MOST_TIMS 64        /* of one NCAP */
#define ROSTER_MOST_CHANNELS 16384 /* in all */
#define ROSTER_MOST_ALARMS 16384   /* in all */
#define ROSTER_NAME_SIZE 128
#define ROSTER_TOPIC_SIZE 320
#define ROSTER_VALUE_SIZE 64

/* A member named ..._due_ns is the steady time at which to ask for that, or IEEE1451_NEVER. */

struct fleet_channel {
    uint16_t number;
    char name[ROSTER_NAME_SIZE];
    bool on_change; /* an actuator or an event sensor, whose value does not age */
    bool has_units;
    struct ieee1451_units units;
    float lower_limit;
    float upper_limit;
    char value[ROSTER_VALUE_SIZE]; /* empty if there is none, or it did not fit */
    int64_t time_ns;               /* by the NCAP's clock */
    uint64_t heard_ns;             /* 0 until a sample comes */
    uint16_t error;                /* of the last event, or of a refused subscription */
    bool current;                  /* nothing was missed since the value came */
    uint64_t teds_due_ns;
    uint64_t events_due_ns;
};

struct fleet_tim {
    struct message_id id;
    char name[ROSTER_NAME_SIZE];
    bool present;
    struct fleet_channel *channels;
    size_t channel_count;
    uint64_t channels_due_ns;
};

struct fleet_ncap {
    struct message_id id;
    char name[ROSTER_NAME_SIZE];
    char topic[ROSTER_TOPIC_SIZE]; /* where it takes commands */
    bool departed;
    json_t *alarms; /* may be NULL */
    int64_t unacknowledged;
    uint64_t heard_ns; /* 0 if only its alarms are known */
    uint64_t returns;
    uint64_t samples;
    struct fleet_tim *tims;
    size_t tim_count;
    uint64_t tims_due_ns;
    uint64_t heartbeat_due_ns;
    uint64_t busy_until_ns; /* it is asked one thing at a time */
};

/* Start from {0}. */
struct roster {
    struct fleet_ncap *ncaps[ROSTER_MOST_NCAPS]; /* in the order of their ids */
    size_t count;
    size_t channel_count;
    size_t alarm_count;
    uint64_t left_out; /* NCAPs, TIMs, channels and alarms for which there was no room */
};

/* Each gives NULL for one that is not known, and the last two take NULL. */
struct fleet_ncap *roster_ncap(const struct roster *roster, const struct message_id *id);
struct fleet_tim *roster_tim(const struct fleet_ncap *ncap, const struct message_id *id);
struct fleet_channel *roster_channel(const struct fleet_tim *tim, uint16_t number);

/* A full roster forgets the first to depart of the NCAPs without alarms. NULL if none has. */
struct fleet_ncap *roster_add(struct roster *roster, const struct message_id *id);

/* Take the list from a discovery reply, keeping what is known of those that stay on it. */
void roster_set_tims(struct roster *roster, struct fleet_ncap *ncap, const struct message *list);
void roster_set_channels(struct roster *roster, struct fleet_tim *tim, const struct message *list);

/* Keeps as many of them as there is room for. `alarms` may be NULL. */
void roster_set_alarms(struct roster *roster, struct fleet_ncap *ncap, const json_t *alarms,
                       int64_t unacknowledged);

/* All is to be asked again, and no value is current. */
void roster_doubt_ncap(struct fleet_ncap *ncap);
void roster_doubt_tim(struct fleet_tim *tim);

/* LOCATION/NAME, from its topic; empty if that is not known. */
const char *roster_path(const struct fleet_ncap *ncap);

/* A long name is cut short, between characters. NULL is empty. */
void roster_name(char name[ROSTER_NAME_SIZE], const char *text);

void roster_free(struct roster *roster);

#endif
