/* What the parts of the binding share. */
#ifndef NCAP_MQTT_SERVICES_H
#define NCAP_MQTT_SERVICES_H

#include "ncap/dot0/codes.h"
#include "ncap/mqtt/binding.h"
#include "ncap/mqtt/broker.h"
#include "support/clock.h"
#include "teds/dot0/convert.h"

#define DEFAULT_PERIOD_NS ((uint64_t)SECOND_NS)
#define SHORTEST_PERIOD_NS ((uint64_t)(10 * MILLISECOND_NS))
#define CHANNEL_TAG_SIZE sizeof "4294967295/65535"

/* A link, which is a TIM while it has a STIM. */
struct tim {
    struct binding *binding;
    struct station *station;
    const struct message_id *fixed_id; /* or NULL */
    char tag[CHANNEL_TAG_SIZE];
    struct buffer name;
    struct ieee1451_subscriber subscriber;

    bool present; /* the rest is of the STIM that is present */
    struct message_id id;
    size_t channel_count;
    struct tim_channel {
        struct buffer name;
        struct buffer topic;
        int64_t due_ns;
    } * channels;
    struct dot0_set teds; /* empty until first asked for */
};

struct binding {
    struct service service;
    struct host *host;
    struct binding_options options;
    struct broker_address address;
    struct broker *broker;
    const char *name;
    struct message_id id;
    struct buffer topics[2]; /* for each enum message_form */
    struct tim *tims;
    size_t tim_count;
    bool stopping;

    size_t steps; /* reads and writes that wait for a STIM */
    struct event_subscription *subscriptions;
    size_t subscription_count;
    size_t watch_count;
    uint16_t last_subscription;

    struct {
        uint64_t revision; /* the journal's, when they were last sent */
        bool owed;         /* the broker may lack them even so */
        uint64_t due_ns;
    } alarms;

    struct {
        uint64_t commands;
        uint64_t events;
        uint64_t refused;
        uint64_t malformed;
        uint64_t retained;
        uint64_t thinned;
    } counts;
};

/* A service turns the message into its reply. One that answers later takes it, leaving {0}. */
struct command {
    struct binding *binding;
    struct message message;
    enum message_form form;
    const char *shared_topic; /* if it was sent to every NCAP; else NULL */
    bool retained;
};

/* binding.c */

/* Fills in the NCAP's id. False if the message is too long. */
bool binding_send(struct binding *binding, const char *topic, enum message_form form,
                  struct message *message);

/* alarms.c */

void alarms_send_if_changed(struct binding *binding);

/* The same, but not too often. Returns when to be called again. */
uint64_t alarms_turn(struct binding *binding, uint64_t now_ns);

/* commands.c */

void commands_receive(void *context, const struct broker_message *received);
void command_reply(struct command *command, enum dot0_code code);

/* tims.c */

struct message_id derive_id(const struct buffer *identity);
bool tims_open(struct binding *binding, struct failure *failure);
void tims_close(struct binding *binding);

/* Everything, each owner before what it owns; or the departure of everything. */
void announce_all(struct binding *binding, bool arriving);

/* NULL unless it is present. */
struct tim *find_tim(const struct binding *binding, const struct message_id *id);
struct ieee1451_parameter *find_parameter(const struct binding *binding,
                                          const struct message_item *item);

/* Whether it names at least one channel, and all are present. */
bool names_channels(const struct command *command);

void discover_ncaps(struct command *command);
void discover_tims(struct command *command);
void discover_channels(struct command *command);

/* samples.c */

void add_sample_text(struct buffer *out, const struct ieee1451_object *parameter,
                     const struct ieee1451_sample *sample);
void read_samples(struct command *command);
void write_samples(struct command *command);

/* teds.c */

void serve_teds(struct command *command);

/* subscriptions.c */

/* Thins samples to one for each period, and spares those that are only a little early. */
bool sample_is_due(int64_t *due_ns, uint64_t period_ns);

void subscribe_to_events(struct command *command);
void unsubscribe_from_events(struct command *command);

/* Sends heartbeats and ends what has expired. Returns when to be called again. */
uint64_t subscriptions_turn(struct binding *binding, uint64_t now_ns);
void subscriptions_close(struct binding *binding);

#endif
