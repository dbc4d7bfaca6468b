/* Reading and writing samples. A write goes through the value route, for its checks and its log. */
#include "ncap/api/api.h"
#include "ncap/mqtt/services.h"
#include "support/number.h"

#include <stdlib.h>
#include <string.h>

#define MOST_STEPS ((size_t)2 * MESSAGE_MAX_ITEMS)
#define HTTP_OK 200
#define SERIES_SEPARATOR ';'

/* One channel's share of a command. */
struct step {
    struct transfer *transfer;
    struct ieee1451_call call;
    struct buffer text;
};

struct transfer {
    struct command command;
    enum dot0_code code; /* the first error */
    size_t waiting;
    struct step steps[];
};

void add_sample_text(struct buffer *out, const struct ieee1451_object *parameter,
                     const struct ieee1451_sample *sample)
{
    for (size_t i = 0; i < sample->count; i++) {
        if (i > 0) {
            buffer_add_byte(out, SERIES_SEPARATOR);
        }
        parameter_value_text(out, parameter, sample, i);
    }
}

static void release(struct transfer *transfer)
{
    struct message *message = &transfer->command.message;

    if (--transfer->waiting > 0) {
        return;
    }
    for (size_t i = 0; i < message->count; i++) {
        message->items[i].text = buffer_text(&transfer->steps[i].text);
    }
    command_reply(&transfer->command, transfer->code);
    for (size_t i = 0; i < message->count; i++) {
        buffer_free(&transfer->steps[i].text);
    }
    transfer->command.binding->steps -= message->count;
    message_free(message);
    free(transfer);
}

static void finish_step(struct step *step, enum dot0_code code)
{
    if (step->transfer->code == DOT0_OK) {
        step->transfer->code = code;
    }
    release(step->transfer);
}

typedef void start_fn(struct step *step, struct ieee1451_parameter *parameter, const char *text);

static void run_steps(struct command *command, start_fn *start)
{
    const struct message message = command->message;
    struct transfer *transfer = allocate(1, sizeof *transfer + message.count * sizeof(struct step));

    transfer->command = *command;
    /* One more than the steps, since they may all finish before this loop does. */
    transfer->waiting = message.count + 1;
    command->message = (struct message){0};
    command->binding->steps += message.count;
    for (size_t i = 0; i < message.count; i++) {
        transfer->steps[i].transfer = transfer;
        start(&transfer->steps[i], find_parameter(command->binding, &message.items[i]),
              message.items[i].text);
    }
    release(transfer);
}

static enum dot0_code check_channels(const struct command *command)
{
    if (!names_channels(command)) {
        return DOT0_UNKNOWN_DESTINATION;
    }
    return command->binding->steps + command->message.count > MOST_STEPS ? DOT0_NETWORK_RESOURCES
                                                                         : DOT0_OK;
}

static void read_done(struct ieee1451_call *call)
{
    struct step *step = CONTAINER_OF(call, struct step, call);
    struct message *message = &step->transfer->command.message;

    if (call->error == IEEE1451_OK) {
        const struct ieee1451_sample *sample = call->out.items[0].as.sample;
        add_sample_text(&step->text, call->target, sample);
        message->time_ns = sample->time_ns > message->time_ns ? sample->time_ns : message->time_ns;
    }
    finish_step(step, dot0_code_for(call->error));
}

static void start_read(struct step *step, struct ieee1451_parameter *parameter, const char *text)
{
    (void)text;
    step->call =
        (struct ieee1451_call){.operation = IEEE1451_OP_UPDATE_AND_READ, .done = read_done};
    ieee1451_perform(&parameter->object, &step->call);
}

void read_samples(struct command *command)
{
    enum dot0_code code = check_channels(command);

    if (code == DOT0_OK) {
        run_steps(command, start_read);
    } else {
        command_reply(command, code);
    }
}

/* Exactly `count` decimal numbers. */
static bool parse_values(const char *text, double *values, size_t count)
{
    for (size_t i = 0; i < count; i++) {
        char *end = NULL;
        size_t length = strspn(text, "+-.0123456789eE");

        values[i] = strtod(text, &end);
        if (length == 0 || end != text + length ||
            *end != (i + 1 < count ? SERIES_SEPARATOR : '\0')) {
            return false;
        }
        text = end + 1;
    }
    return count > 0;
}

static void add_client(struct buffer *out, const struct command *command)
{
    buffer_add_text(out, "MQTT app ");
    message_id_print(&command->message.app, out);
}

static void write_done(struct request *request)
{
    struct step *step = request->owner;
    enum ieee1451_error error = request->call.error;

    if (request->status != HTTP_OK && error == IEEE1451_OK) {
        error = IEEE1451_ERROR_ARGUMENT;
    }
    request_free(request);
    finish_step(step, dot0_code_for(error));
}

static void start_write(struct step *step, struct ieee1451_parameter *parameter, const char *text)
{
    const struct command *command = &step->transfer->command;
    double *values = allocate(parameter->count, sizeof *values);
    struct buffer path = {0};

    buffer_printf(&path, "/api/v1/stims/%u/channels/%u/value",
                  station_of(&parameter->object)->block.block.object.number,
                  parameter->channel->number);
    struct request *request = request_new(command->binding->host, "PUT", path.data);
    buffer_free(&path);

    parse_values(text, values, parameter->count);
    for (size_t i = 0; i < parameter->count; i++) {
        buffer_add_text(&request->body, i == 0 ? "{\"value\": [" : ", ");
        number_add_double(&request->body, values[i]);
    }
    buffer_add_text(&request->body, "]}");
    free(values);

    add_client(&request->who, command);
    request->rights = RIGHTS_WRITE;
    request->owner = step;
    request->answered = write_done;
    api_handle(request);
}

/* Asked of every channel first, so that one bad value stops the whole command. */
static enum ieee1451_error check_value(const struct ieee1451_parameter *parameter, const char *text)
{
    double *values = allocate(parameter->count, sizeof *values);
    enum ieee1451_error error = IEEE1451_ERROR_ARGUMENT;

    if (parse_values(text, values, parameter->count)) {
        error = ieee1451_parameter_permits(parameter, NULL,
                                           (struct ieee1451_numbers){values, parameter->count});
    }
    free(values);
    return error;
}

static void refuse_write(struct command *command, enum dot0_code code, const char *why)
{
    struct buffer client = {0};

    add_client(&client, command);
    report("write by %s refused: %s", client.data, why);
    buffer_free(&client);
    command_reply(command, code);
}

static void refuse_value(struct command *command, const struct message_item *item,
                         enum ieee1451_error error)
{
    char tag[IEEE1451_TAG_SIZE];
    struct failure why;

    ieee1451_object_tag(&find_parameter(command->binding, item)->object, tag);
    failure_set(&why, "\"%.60s\" to %s: %s", item->text, tag, ieee1451_error_name(error));
    refuse_write(command, dot0_code_for(error), why.message);
}

void write_samples(struct command *command)
{
    const struct binding *binding = command->binding;
    const struct message *message = &command->message;
    enum dot0_code code = check_channels(command);

    if (command->retained) {
        refuse_write(command, DOT0_ILLEGAL_MODE, "the command was retained");
        return;
    }
    if (!binding->options.writes) {
        refuse_write(command, DOT0_LOCKED, "writes over MQTT are off");
        return;
    }
    /* Actuators are on their way to their safe values. */
    if (binding->host->interrupted) {
        refuse_write(command, DOT0_LOCKED, "the server is stopping");
        return;
    }
    if (code != DOT0_OK) {
        refuse_write(command, code,
                     code == DOT0_UNKNOWN_DESTINATION ? "no such channel" : "too much is waiting");
        return;
    }
    for (size_t i = 0; i < message->count; i++) {
        const struct message_item *item = &message->items[i];
        enum ieee1451_error error = check_value(find_parameter(binding, item), item->text);
        if (error != IEEE1451_OK) {
            refuse_value(command, item, error);
            return;
        }
    }
    run_steps(command, start_write);
}
