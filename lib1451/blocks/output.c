/* A function block's outputs: who owns what, and one write at a time. */
#include "private.h"

#include <math.h>
#include <string.h>

const struct ieee1451_class ieee1451_output_class = {
    .name = "OutputPort",
    .id = "1.1.3.2.1",
    .parent = &ieee1451_subscriber_port_class,
};

static struct ieee1451_function_block *function_of(const struct ieee1451_output *output)
{
    return (struct ieee1451_function_block *)output->port.object.owner;
}

static struct ieee1451_parameter *target_of(const struct ieee1451_output *output)
{
    return lib1451_as_parameter(output->port.subscriber.source);
}

const struct ieee1451_parameter *ieee1451_output_parameter(const struct ieee1451_output *output)
{
    return target_of(output);
}

/* The next output among a block's objects, from `at` on. */
static struct ieee1451_output *output_from(struct ieee1451_object *at)
{
    while (at != NULL && at->type != &ieee1451_output_class) {
        at = at->next;
    }
    return (struct ieee1451_output *)at;
}

static struct ieee1451_output *first_output(const struct ieee1451_function_block *function)
{
    return output_from(function->block.object.first_owned);
}

static struct ieee1451_output *next_output(const struct ieee1451_output *output)
{
    return output_from(output->port.object.next);
}

/* Where two tags turn out to name one parameter, the first to find it keeps it. */
static void claim(struct ieee1451_output *output)
{
    struct ieee1451_parameter *target = target_of(output);

    if (target != NULL && target->owned_by == NULL) {
        target->owned_by = &function_of(output)->block.object;
    }
}

static void send(struct ieee1451_output *output, struct ieee1451_call *call, const double *value,
                 void (*done)(struct ieee1451_call *))
{
    struct ieee1451_parameter *target = target_of(output);

    *call = (struct ieee1451_call){
        .operation = IEEE1451_OP_WRITE_AND_UPDATE,
        .in = {1, {ieee1451_argument_numbers(value, 1)}},
        .caller = &function_of(output)->block.object,
        .done = done,
    };
    if (target != NULL) {
        ieee1451_perform(&target->object, call);
    } else {
        ieee1451_call_finish(call, IEEE1451_ERROR_NOT_FOUND);
    }
}

static void write_done(struct ieee1451_call *call);

static void flush(struct ieee1451_output *output)
{
    if (!output->dirty || output->write.error == IEEE1451_PENDING ||
        output->safe_write.error == IEEE1451_PENDING) {
        return;
    }
    output->dirty = false;
    output->sent = output->wanted;
    output->settled = true;
    claim(output);
    send(output, &output->write, &output->sent, write_done);
}

static void write_done(struct ieee1451_call *call)
{
    struct ieee1451_output *output = CONTAINING(call, struct ieee1451_output, write);

    output->error = call->error;
    output->settled = output->settled && call->error == IEEE1451_OK;
    flush(output);
}

static void safe_write_done(struct ieee1451_call *call)
{
    struct ieee1451_output *output = CONTAINING(call, struct ieee1451_output, safe_write);
    struct ieee1451_function_block *function = function_of(output);

    output->error = call->error;
    if (call->error != IEEE1451_OK && !lib1451_owns_outputs(function) &&
        function->problem == NULL) {
        function->problem = "a safe value could not be written";
    }
    flush(output);
}

void ieee1451_output_set(struct ieee1451_output *output, double value)
{
    output->wanted = value;
    output->dirty =
        lib1451_owns_outputs(function_of(output)) && !(output->settled && value == output->sent);
    flush(output);
}

static double safe_value(const struct ieee1451_output *output)
{
    const struct ieee1451_parameter *target = target_of(output);

    return isnan(output->safe) && target != NULL ? target->safe : output->safe;
}

void ieee1451_output_set_safe(struct ieee1451_output *output)
{
    if (!isnan(safe_value(output))) {
        ieee1451_output_set(output, safe_value(output));
    }
}

static void heard(struct ieee1451_subscriber *subscriber,
                  const struct ieee1451_publication *publication)
{
    struct ieee1451_output *output =
        CONTAINING(subscriber, struct ieee1451_output, port.subscriber);
    struct ieee1451_function_block *function = function_of(output);
    uint8_t key = publication->key;

    if (key != IEEE1451_KEY_FOUND && key != IEEE1451_KEY_LOST && key != IEEE1451_KEY_NO_VALUE) {
        return;
    }
    output->settled = false;
    if (key == IEEE1451_KEY_FOUND && lib1451_owns_outputs(function)) {
        claim(output);
    }
    /* A failed write wakes nobody, or an actuator that always fails would be hammered. */
    if (key != IEEE1451_KEY_NO_VALUE) {
        ieee1451_function_block_wake(function);
    }
}

void ieee1451_output_init(struct ieee1451_output *output, struct ieee1451_function_block *function,
                          const char *name, const char *tag)
{
    const struct ieee1451_subscriber wanted = {.receive = heard, .tag = tag};

    *output = (struct ieee1451_output){.safe = (double)NAN};
    lib1451_subscriber_port_start(&output->port, &ieee1451_output_class, &function->block.object,
                                  name, &wanted);
}

void lib1451_claim_outputs(struct ieee1451_function_block *function)
{
    for (struct ieee1451_output *at = first_output(function); at != NULL; at = next_output(at)) {
        at->settled = false;
        at->error = IEEE1451_OK;
        claim(at);
    }
}

/* The safe value is queued before the actuator is free, so a client's write comes after it. */
void lib1451_release_outputs(struct ieee1451_function_block *function)
{
    for (struct ieee1451_output *at = first_output(function); at != NULL; at = next_output(at)) {
        at->dirty = false;
        at->settled = false;
        if (!isnan(safe_value(at)) && at->safe_write.error != IEEE1451_PENDING) {
            at->safe_sent = safe_value(at);
            send(at, &at->safe_write, &at->safe_sent, safe_write_done);
        }
        struct ieee1451_parameter *target = target_of(at);
        if (target != NULL && target->owned_by == &function->block.object) {
            target->owned_by = NULL;
        }
    }
}

bool lib1451_share_an_output(const struct ieee1451_function_block *first,
                             const struct ieee1451_function_block *second)
{
    for (const struct ieee1451_output *own = first_output(first); own; own = next_output(own)) {
        for (const struct ieee1451_output *other = first_output(second); other;
             other = next_output(other)) {
            if ((target_of(own) != NULL && target_of(own) == target_of(other)) ||
                strcmp(own->port.subscriber.tag, other->port.subscriber.tag) == 0) {
                return true;
            }
        }
    }
    return false;
}

bool ieee1451_function_block_is_writing(const struct ieee1451_function_block *function)
{
    for (const struct ieee1451_output *at = first_output(function); at; at = next_output(at)) {
        if (at->write.error == IEEE1451_PENDING || at->safe_write.error == IEEE1451_PENDING) {
            return true;
        }
    }
    return false;
}
