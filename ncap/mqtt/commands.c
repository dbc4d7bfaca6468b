/* Picks the commands out of what the broker delivers, and hands each to its service. */
#include "ncap/mqtt/services.h"

#include <string.h>

/* So that one payload cannot keep the loop for long. */
#define MOST_LINES 64

static const struct handler {
    enum message_service service;
    void (*serve)(struct command *command);
    bool names_no_ncap;
} handlers[] = {
    {SERVICE_DISCOVER_NCAPS, discover_ncaps, true},
    {SERVICE_DISCOVER_TIMS, discover_tims, false},
    {SERVICE_DISCOVER_CHANNELS, discover_channels, false},
    {SERVICE_READ, read_samples, false},
    {SERVICE_READ_SEVERAL, read_samples, false},
    {SERVICE_READ_ACROSS, read_samples, false},
    {SERVICE_WRITE, write_samples, false},
    {SERVICE_WRITE_SEVERAL, write_samples, false},
    {SERVICE_WRITE_ACROSS, write_samples, false},
    {SERVICE_QUERY_TEDS, serve_teds, false},
    {SERVICE_READ_TEDS, serve_teds, false},
    {SERVICE_SUBSCRIBE, subscribe_to_events, false},
    {SERVICE_SUBSCRIBE_SEVERAL, subscribe_to_events, false},
    {SERVICE_SUBSCRIBE_ACROSS, subscribe_to_events, false},
    {SERVICE_SUBSCRIBE_HEARTBEAT, subscribe_to_events, true},
    {SERVICE_UNSUBSCRIBE, unsubscribe_from_events, false},
    {SERVICE_UNSUBSCRIBE_SEVERAL, unsubscribe_from_events, false},
    {SERVICE_UNSUBSCRIBE_ACROSS, unsubscribe_from_events, false},
    {SERVICE_UNSUBSCRIBE_HEARTBEAT, unsubscribe_from_events, true},
};

void command_reply(struct command *command, enum dot0_code code)
{
    struct binding *binding = command->binding;
    const char *topic = binding->topics[command->form].data;
    struct message reply = command->message;

    reply.kind = MESSAGE_REPLY;
    reply.error = (uint16_t)code;
    reply.name = binding->name;
    if (!binding_send(binding, topic, command->form, &reply)) {
        reply.error = DOT0_MEMORY;
        reply.count = 0;
        binding_send(binding, topic, command->form, &reply);
    }
    /* The reply on our own topic shows where we are; this one is where the asker may listen. */
    if (command->shared_topic != NULL && reply.service == SERVICE_DISCOVER_NCAPS) {
        binding_send(binding, command->shared_topic, command->form, &reply);
    }
    binding->counts.refused += reply.error != DOT0_OK;
}

static const struct handler *handler_of(unsigned service)
{
    for (size_t i = 0; i < COUNT_OF(handlers); i++) {
        if (handlers[i].service == service) {
            return &handlers[i];
        }
    }
    return NULL;
}

static void dispatch(struct command *command, enum message_outcome outcome)
{
    struct binding *binding = command->binding;
    const struct handler *handler = handler_of(command->message.service);
    bool ours = (handler != NULL && handler->names_no_ncap) ||
                message_id_equal(&command->message.ncap, &binding->id);

    if (command->shared_topic != NULL && (!ours || outcome == MESSAGE_MALFORMED)) {
        return;
    }
    binding->counts.commands++;
    binding->counts.retained += command->retained;
    if (outcome == MESSAGE_MALFORMED) {
        command->message.count = 0;
        command_reply(command, DOT0_CORRUPTION);
    } else if (handler == NULL) {
        command_reply(command, DOT0_UNKNOWN_MESSAGE);
    } else if (!ours) {
        command_reply(command, DOT0_UNKNOWN_DESTINATION);
    } else if (command->retained && handler->serve != write_samples) {
        /* write_samples() refuses too, and logs that it did. */
        command_reply(command, DOT0_ILLEGAL_MODE);
    } else {
        handler->serve(command);
    }
}

static void receive_one(struct command command, struct ieee1451_bytes payload)
{
    struct binding *binding = command.binding;
    enum message_outcome outcome =
        message_decode(&command.message, payload, command.form, binding->options.dialect);
    unsigned kind = command.message.kind;
    bool is_answer = kind > MESSAGE_COMMAND && kind <= MESSAGE_CALLBACK;

    if (!is_answer && (outcome == MESSAGE_MALFORMED || kind != MESSAGE_COMMAND)) {
        binding->counts.malformed++;
    }
    if (kind == MESSAGE_COMMAND) {
        dispatch(&command, outcome);
    }
    message_free(&command.message);
}

static void receive_lines(const struct command *command, struct ieee1451_bytes rest)
{
    for (unsigned lines = 0; rest.size > 0 && lines < MOST_LINES; lines++) {
        const uint8_t *end = memchr(rest.data, '\n', rest.size);
        struct ieee1451_bytes line = {rest.data,
                                      end != NULL ? (size_t)(end - rest.data) : rest.size};
        size_t taken = line.size + (end != NULL);

        rest = (struct ieee1451_bytes){rest.data + taken, rest.size - taken};
        line.size -= line.size > 0 && line.data[line.size - 1] == '\r';
        if (line.size > 0) {
            receive_one(*command, line);
        }
    }
    command->binding->counts.malformed += rest.size > 0;
}

void commands_receive(void *context, const struct broker_message *received)
{
    const char *topic = received->topic;
    bool csv = strncmp(topic, TOPIC_CSV, strlen(TOPIC_CSV)) == 0;
    const char *shared = csv ? TOPIC_CSV : TOPIC_BINARY;
    const struct command command = {
        .binding = context,
        .form = csv ? MESSAGE_CSV : MESSAGE_BINARY,
        .shared_topic = strcmp(topic, shared) == 0 ? shared : NULL,
        .retained = received->retained,
    };

    /* An empty message is how a retained one is withdrawn. */
    if (command.binding->stopping || received->payload.size == 0) {
        return;
    }
    if (csv) {
        receive_lines(&command, received->payload);
    } else {
        receive_one(command, received->payload);
    }
}
