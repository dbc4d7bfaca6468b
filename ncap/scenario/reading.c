/* Keeps the values that a test names up to date. */
#include "ncap/scenario/run.h"

#include "ncap/explain/explain.h"
#include "ncap/journal/journal.h"
#include "ncap/peer/proxy.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#define USUAL_PERIOD_NS (10 * MILLISECOND_NS)
#define FIRST_VALUE_PATIENCE_NS (3 * SECOND_NS)
#define MOST_NAMES_OFFERED 20

struct reading *reading_for(struct run *run, const char *name,
                            const struct scenario_question *question)
{
    struct reading **place = &run->readings;

    while (*place != NULL &&
           ((*place)->question != question || strcmp((*place)->name, name) != 0)) {
        place = &(*place)->next;
    }
    if (*place == NULL) {
        struct reading *reading = allocate(1, sizeof *reading);
        reading->name = copy_text(name);
        reading->question = question;
        reading->operand = (struct operand){
            .value = (double)NAN,
            .has_units = question != NULL,
            .units.kind = IEEE1451_UNITS_DIGITAL,
        };
        reading->was_found = question != NULL && question->topic != ABOUT_STATE;
        reading->site = run_locate(run, reading->name, &reading->tag);
        *place = reading;
    }
    return *place;
}

struct ieee1451_parameter *reading_parameter(const struct reading *reading)
{
    struct ieee1451_object *source = reading->is_subscribed ? reading->subscriber.source : NULL;

    return source != NULL && ieee1451_object_is(source, &ieee1451_parameter_class)
               ? (struct ieee1451_parameter *)source
               : NULL;
}

static bool is_sensor(const struct ieee1451_parameter *parameter)
{
    const struct ieee1451_channel *channel = parameter->channel;

    return channel != NULL && !ieee1451_channel_is_writable(channel) &&
           channel->teds.type != IEEE1451_EVENT_SENSOR;
}

/* Whether the site has only a copy of a value that is kept elsewhere. */
static bool is_copy(struct ieee1451_parameter *parameter)
{
    return is_sensor(parameter) || proxy_of(&parameter->object) != NULL ||
           strcmp(parameter->object.type->name, "ModbusParameter") == 0;
}

static void hear(struct ieee1451_subscriber *subscriber,
                 const struct ieee1451_publication *publication)
{
    struct reading *reading = CONTAINER_OF(subscriber, struct reading, subscriber);

    if (publication->key == IEEE1451_KEY_SAMPLE) {
        reading->is_outdated = false;
        reading->is_doubted = false;
    }
}

/* Sampling faster than the site does would change what its blocks see. */
static uint64_t period_for(struct ieee1451_parameter *parameter)
{
    uint64_t period_ns = parameter->object.period_ns;

    if (is_sensor(parameter)) {
        period_ns = ((struct ieee1451_channel_parameter *)parameter)->period_ns;
    } else if (proxy_of(&parameter->object) == NULL || parameter->writable) {
        return 0;
    }
    return period_ns > 0 ? period_ns : USUAL_PERIOD_NS;
}

static void subscribe(struct reading *reading, struct host *host, uint64_t period_ns)
{
    if (reading->is_subscribed) {
        ieee1451_unsubscribe(&reading->subscriber);
    }
    reading->subscriber = (struct ieee1451_subscriber){
        .key = IEEE1451_KEY_SAMPLE,
        .receive = hear,
        .tag = reading->tag,
        .period_ns = period_ns,
    };
    reading->is_subscribed = true;
    ieee1451_subscribe(&host->ncap, &reading->subscriber);
    host_process(host);
}

static void update_tag(struct reading *reading, struct host *host)
{
    if (host != NULL && !reading->is_subscribed) {
        subscribe(reading, host, 0);
    }
    struct ieee1451_parameter *parameter = reading_parameter(reading);
    if (host != NULL && parameter != NULL && reading->is_sampled &&
        reading->subscriber.period_ns == 0 && period_for(parameter) > 0) {
        subscribe(reading, host, period_for(parameter));
        parameter = reading_parameter(reading);
    }
    reading->was_found |= parameter != NULL;
    operand_read(&reading->operand, reading->is_doubted ? NULL : parameter);
}

/* A block that has been removed is in no state. */
static void update_state(struct reading *reading, struct host *host)
{
    const struct ieee1451_object *object =
        host ? ieee1451_ncap_find(&host->ncap, reading->tag) : NULL;
    bool is_in_state = false;

    if (object != NULL && ieee1451_object_is(object, &ieee1451_function_block_class)) {
        const struct ieee1451_function_block *block =
            (const struct ieee1451_function_block *)object;
        is_in_state =
            strcmp(ieee1451_function_state_name(block->state), reading->question->name) == 0;
        reading->was_found = true;
    }
    reading->operand.good = host != NULL && reading->was_found;
    reading->operand.value = reading->operand.good ? is_in_state : (double)NAN;
}

/* With no site running, nobody can say. */
static void update_count(const struct run *run, struct reading *reading)
{
    size_t count = 0;

    reading->operand.good = false;
    for (size_t i = 0; i < run->scenario->site_count; i++) {
        struct host *host = plant_host(run->plant, i);
        if (host != NULL) {
            count += reading->question->topic == ABOUT_ALARMS
                         ? journal_count_alarms(host, reading->name)
                         : journal_count_entries(host, ENTRY_EVENT, reading->name);
            reading->operand.good = true;
        }
    }
    reading->operand.value = reading->operand.good ? (double)count : (double)NAN;
}

void readings_update(struct run *run)
{
    for (struct reading *at = run->readings; at != NULL; at = at->next) {
        struct host *host = plant_host(run->plant, at->site);
        if (at->question == NULL) {
            update_tag(at, host);
        } else if (at->question->topic == ABOUT_STATE) {
            update_state(at, host);
        } else {
            update_count(run, at);
        }
    }
}

static bool awaits_first_value(const struct reading *reading)
{
    struct ieee1451_parameter *parameter = reading_parameter(reading);
    struct ieee1451_object *source = reading->subscriber.source;

    if (source != NULL && proxy_of(source) != NULL) {
        /* An actuator has no value until somebody sets it. */
        return parameter == NULL || !(parameter->has_value || parameter->writable);
    }
    return parameter != NULL && is_copy(parameter) && !parameter->has_value &&
           (reading->is_sampled || !is_sensor(parameter));
}

void readings_await(struct run *run)
{
    uint64_t deadline_ns = run_now_ns(run) + FIRST_VALUE_PATIENCE_NS;

    readings_update(run);
    run_settle(run);
    for (const struct reading *at = run->readings; at != NULL; at = at->next) {
        while (awaits_first_value(at) && run_now_ns(run) < deadline_ns) {
            if (!run_advance(run, deadline_ns)) {
                return;
            }
        }
    }
}

static void take_answer(struct ieee1451_call *call)
{
    struct reading *reading = CONTAINER_OF(call, struct reading, call);

    reading->is_asking = false;
    reading->is_doubted = call->error != IEEE1451_OK;
    if (!reading->is_doubted && call->out.count > 0 &&
        call->out.items[0].type == IEEE1451_TYPE_SAMPLE) {
        reading->answer_time_ns = call->out.items[0].as.sample->time_ns;
    }
}

/* A peer's sample may come by its subscription a little after the answer. */
static bool awaits_answer(const struct reading *reading)
{
    const struct ieee1451_parameter *parameter = reading_parameter(reading);

    return reading->is_asking || (parameter != NULL && parameter->has_value &&
                                  parameter->held.time_ns < reading->answer_time_ns);
}

static void refresh(struct run *run, struct reading *reading)
{
    struct ieee1451_parameter *parameter = reading_parameter(reading);
    uint64_t deadline_ns = run_now_ns(run) + ANSWER_PATIENCE_NS;

    if (parameter == NULL || !is_copy(parameter) || reading->is_asking ||
        (plant_is_virtual(run->plant) && !isnan(reading->operand.value) && !reading->is_outdated)) {
        return;
    }
    reading->is_asking = true;
    reading->answer_time_ns = INT64_MIN;
    reading->call =
        (struct ieee1451_call){.operation = IEEE1451_OP_UPDATE_AND_READ, .done = take_answer};
    ieee1451_perform(&parameter->object, &reading->call);
    host_process(plant_host(run->plant, reading->site));
    bool goes_on = run_settle(run);
    while (goes_on && awaits_answer(reading) && run_now_ns(run) < deadline_ns) {
        goes_on = run_advance(run, deadline_ns);
    }
    reading->is_doubted |= awaits_answer(reading);
}

void readings_refresh(struct run *run, const struct cue *cue)
{
    for (size_t i = 0; i < cue->reading_count && !run->is_over; i++) {
        refresh(run, cue->readings[i]);
    }
    readings_update(run);
}

void readings_detach(struct run *run, size_t site)
{
    for (struct reading *at = run->readings; at != NULL; at = at->next) {
        if (at->site == site && at->is_subscribed) {
            ieee1451_unsubscribe(&at->subscriber);
            at->is_subscribed = false;
        }
    }
}

void readings_free(struct run *run)
{
    while (run->readings != NULL) {
        struct reading *reading = run->readings;
        run->readings = reading->next;
        free(reading->name);
        free(reading);
    }
}

/* Tells what the nearest object on the way to the tag does have. */
static void offer_names(struct buffer *out, struct host *host, const char *tag)
{
    const struct ieee1451_object *root = &host->ncap.block.object;
    struct ieee1451_object *first = ieee1451_object_owned(root, tag, strcspn(tag, "/"));
    const struct station *station = station_of(first);
    const struct ieee1451_object *owner = first != NULL ? first : root;
    size_t count = 0;

    if (station != NULL && !station->block.attached) {
        buffer_add_text(out, ": ");
        explain_fault(out, station->block.fault.error, &station->block.fault);
        return;
    }
    for (struct ieee1451_object *at = owner->first_owned; at != NULL; at = at->next) {
        bool fits =
            ieee1451_object_is(at, first ? &ieee1451_parameter_class : &ieee1451_block_class);
        if (fits && at->name.size > 0 && count++ < MOST_NAMES_OFFERED) {
            char whole[IEEE1451_TAG_SIZE];
            ieee1451_object_tag(at, whole);
            buffer_printf(out, "%s%s", count == 1 ? "; it has " : ", ", whole);
        }
    }
    buffer_add_text(out, count > MOST_NAMES_OFFERED ? ", and more" : "");
}

bool reading_refuse(const struct run *run, const struct reading *reading, struct failure *failure)
{
    struct host *host = run_host(run, reading->site, failure);
    struct buffer names = {0};

    if (host == NULL) {
        return false;
    }
    offer_names(&names, host, reading->question != NULL ? "" : reading->tag);
    failure_set(failure, "the site %s has no %s \"%s\"%s", run->scenario->sites[reading->site].name,
                reading->question != NULL ? "function block" : "parameter", reading->tag,
                buffer_text(&names));
    buffer_free(&names);
    return false;
}
