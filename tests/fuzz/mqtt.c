/*
 * Messages of 1451.1.6, for the codec alone or for an NCAP that follows its own fleet. The first
 * byte has the flags below. Records follow, each with a letter for its kind: see take_record().
 */
#include "ncap/fleet/fleet.h"
#include "tests/fuzz/stage.h"

#include <stdlib.h>
#include <string.h>

#define SEPARATOR "\n--\n"
#define OWN_PATH "/hall/one"
#define MOST_RECORDS 24
#define MOST_ROUNDS 32

enum {
    IN_KEIO_DIALECT = 1,
    FOR_CODEC_ALONE = 2
};

static enum message_dialect dialect;

/* What comes out of the codec goes through it again unchanged. */
static void check_round_trip(struct ieee1451_bytes payload, enum message_form form)
{
    struct message first;
    struct message second;
    struct buffer once = {0};
    struct buffer twice = {0};

    if (message_decode(&first, payload, form, dialect) == MESSAGE_DECODED &&
        message_encode(&first, form, dialect, &once)) {
        REQUIRE(message_decode(&second, buffer_bytes(&once), form, dialect) == MESSAGE_DECODED);
        REQUIRE(second.service == first.service && second.kind == first.kind);
        REQUIRE(second.count == first.count && second.time_ns == first.time_ns);
        REQUIRE(second.interval_ns == first.interval_ns && fuzz_same(second.teds, first.teds));
        REQUIRE(message_encode(&second, form, dialect, &twice));
        REQUIRE(fuzz_same(buffer_bytes(&once), buffer_bytes(&twice)));
        message_free(&second);
    }
    message_free(&first);
    buffer_free(&once);
    buffer_free(&twice);
}

/* A broker in memory, in place of ncap/mqtt/broker.c. */
struct broker {
    struct broker_options options;
    bool connected;
};

static struct broker connections[2];
static size_t connection_count;
static struct broker_message published[256];
static size_t published_count;

static bool starts_with(const char *text, const char *start)
{
    return strncmp(text, start, strlen(start)) == 0;
}

struct broker *broker_open(struct loop *loop, const struct broker_options *options,
                           struct failure *failure)
{
    (void)loop, (void)failure;
    REQUIRE(connection_count < COUNT_OF(connections));
    connections[connection_count] = (struct broker){*options};
    return &connections[connection_count++];
}

void broker_close(struct broker *broker)
{
    broker->connected = false;
}

void broker_subscribe(struct broker *broker, const char *filter)
{
    (void)broker, (void)filter;
}

struct broker_counts broker_counts(struct broker *broker)
{
    return (struct broker_counts){.connected = broker->connected};
}

void broker_metrics(struct broker *broker, const char *prefix, struct buffer *out)
{
    (void)broker, (void)prefix, (void)out;
}

static bool post(const struct broker_message *message)
{
    if (published_count == COUNT_OF(published)) {
        return false;
    }
    struct broker_message *copy = &published[published_count++];
    *copy = *message;
    copy->topic = copy_text(message->topic);
    copy->payload.data = copy_bytes(message->payload.data, message->payload.size);
    return true;
}

/* We can read all that we send. */
bool broker_publish(struct broker *broker, const struct broker_message *message)
{
    if (starts_with(message->topic, TOPIC_BINARY)) {
        struct message decoded;
        REQUIRE(message_decode(&decoded, message->payload, MESSAGE_BINARY, dialect) !=
                MESSAGE_MALFORMED);
        message_free(&decoded);
    }
    return broker->connected && post(message);
}

static bool has_subscribed(const struct broker *broker, const char *topic)
{
    if (broker->options.will.topic == NULL) {
        return starts_with(topic, TOPIC_BINARY) || starts_with(topic, TOPIC_ALARMS);
    }
    return strcmp(topic, TOPIC_BINARY) == 0 || strcmp(topic, TOPIC_BINARY OWN_PATH) == 0 ||
           strcmp(topic, TOPIC_CSV) == 0 || strcmp(topic, TOPIC_CSV OWN_PATH) == 0;
}

/* Also what is published meanwhile. */
static void deliver(void)
{
    for (size_t i = 0; i < published_count; i++) {
        for (struct broker *at = connections; at < connections + connection_count; at++) {
            if (at->connected && has_subscribed(at, published[i].topic)) {
                at->options.received(at->options.context, &published[i]);
            }
        }
        free((char *)published[i].topic);
        free((uint8_t *)published[i].payload.data);
    }
    published_count = 0;
}

static void run(struct stage *stage, uint64_t span_ns)
{
    stage_run(stage, span_ns);
    for (int round = 0; round < MOST_ROUNDS && published_count > 0; round++) {
        deliver();
        stage_run(stage, 0);
    }
}

static void set_connected(bool connected)
{
    for (struct broker *at = connections; at < connections + connection_count; at++) {
        at->connected = connected;
        if (connected) {
            at->options.connected(at->options.context);
        } else if (at->options.lost != NULL) {
            at->options.lost(at->options.context, "the broker has gone");
        }
    }
}

/* Text is easier to mutate, so a line of CSV may stand for its binary form. */
static void post_as_binary(struct ieee1451_bytes line)
{
    struct buffer binary = {0};
    struct message message;

    if (message_decode(&message, line, MESSAGE_CSV, dialect) == MESSAGE_DECODED &&
        message_encode(&message, MESSAGE_BINARY, dialect, &binary)) {
        check_round_trip(buffer_bytes(&binary), MESSAGE_BINARY);
        post(&(struct broker_message){TOPIC_BINARY OWN_PATH, buffer_bytes(&binary)});
    }
    message_free(&message);
    buffer_free(&binary);
}

/* Returns how long to run afterwards. */
static uint64_t take_record(struct ieee1451_bytes record)
{
    static const struct {
        char kind;
        const char *topic;
        bool retained;
    } kinds[] = {
        {'b', TOPIC_BINARY OWN_PATH},    {'B', TOPIC_BINARY},
        {'c', TOPIC_CSV OWN_PATH},       {'C', TOPIC_CSV},
        {'r', TOPIC_CSV OWN_PATH, true}, {'a', TOPIC_ALARMS "hall/one"},
        {'A', TOPIC_ALARMS "hall/two"},
    };
    uint8_t kind = fuzz_take_byte(&record);

    check_round_trip(record, MESSAGE_BINARY);
    check_round_trip(record, MESSAGE_CSV);
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (kind == (uint8_t)kinds[i].kind) {
            post(&(struct broker_message){kinds[i].topic, record, .retained = kinds[i].retained});
        }
    }
    if (kind == 't') {
        post_as_binary(record);
    } else if (kind == '!') {
        set_connected(!connections[0].connected);
    }
    return kind == '.' ? 3 * SECOND_NS : 0;
}

static void open_stage(struct stage *stage)
{
    struct buffer elements = {0};

    buffer_printf(&elements,
                  "<fleet url='mqtt://broker'/>"
                  "<mqtt url='mqtt://broker" OWN_PATH "' writes='true' dialect='%s' id='%032d'>"
                  "<tim stim='lab' id='%032d'/></mqtt>",
                  dialect == DIALECT_KEIO ? "keio" : "standard", 1, 2);
    stage_open(stage, elements.data, NULL);
    buffer_free(&elements);
    fleet_of(&stage->host)->app = (struct message_id){.bytes[MESSAGE_ID_SIZE - 1] = 3};
    set_connected(true);
    run(stage, 0);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    struct ieee1451_bytes input = {data, size};
    uint8_t flags = fuzz_take_byte(&input);
    struct stage stage;

    dialect = (flags & IN_KEIO_DIALECT) != 0 ? DIALECT_KEIO : DIALECT_STANDARD;
    if ((flags & FOR_CODEC_ALONE) != 0) {
        check_round_trip(input, MESSAGE_BINARY);
        check_round_trip(input, MESSAGE_CSV);
        return 0;
    }
    open_stage(&stage);
    for (int i = 0; i < MOST_RECORDS && input.size > 0; i++) {
        run(&stage, take_record(fuzz_take_until(&input, SEPARATOR)));
    }
    stage_get(&stage, "/api/v1/fleet");
    stage_get(&stage, "/metrics");
    stage_close(&stage);
    connection_count = 0;
    deliver();
    return 0;
}
