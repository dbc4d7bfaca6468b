/*
 * Periodic sampling. A scan takes as many rounds as have fallen due, so a quick link takes one at
 * a time and an adapter with a long round trip comes to batch by itself.
 */
#include "transducer_private.h"

#include <string.h>

/* No scan is planned to last longer, so that calls get their turn. Older rounds count as missed. */
#define LONGEST_SCAN_NS (50 * MILLISECOND_NS)

/* A channel that fails costs the link a timeout each time, so it is tried no more often. */
#define RETRY_NS (5000 * MILLISECOND_NS)

static void find_next(struct ieee1451_transducer *transducer)
{
    transducer->next_sample_ns = IEEE1451_NEVER;
    for (size_t i = 0; i < transducer->driver.meta.channel_count; i++) {
        const struct ieee1451_channel_parameter *parameter = &transducer->parameters[i];
        if (parameter->period_ns > 0 && parameter->due_ns < transducer->next_sample_ns) {
            transducer->next_sample_ns = parameter->due_ns;
        }
    }
}

static bool is_event(const struct ieee1451_channel_parameter *parameter)
{
    return parameter->parameter.channel->teds.type == IEEE1451_EVENT_SENSOR;
}

static bool has_member(const struct vector *vector, uint8_t number)
{
    return memchr(vector->channels.data, number, vector->channels.size) != NULL;
}

static void set_period(struct ieee1451_transducer *transducer, uint8_t number)
{
    struct ieee1451_channel_parameter *parameter = &transducer->parameters[number - 1];
    struct ieee1451_ncap *ncap = ieee1451_ncap_of(&transducer->block.object);
    uint64_t period_ns = transducer->parts->asked_ns[number - 1];

    for (const struct vector *vector = transducer->parts->vectors; vector; vector = vector->next) {
        if (has_member(vector, number)) {
            period_ns = lib1451_shorter(period_ns, vector->period_ns);
        }
    }
    if (period_ns != parameter->period_ns) {
        parameter->period_ns = period_ns;
        parameter->due_ns = ncap->now_ns;
        ncap->woken = true;
        find_next(transducer);
    }
}

/* Any but a plain sensor must be asked for by name. */
void lib1451_channel_demand(struct ieee1451_object *object, uint64_t own_ns, uint64_t inherited_ns)
{
    struct ieee1451_transducer *transducer = (struct ieee1451_transducer *)object->owner;
    const struct ieee1451_channel_parameter *parameter =
        (struct ieee1451_channel_parameter *)object;
    const struct ieee1451_channel *channel = parameter->parameter.channel;
    bool plain = ieee1451_channel_is_plain_sensor(channel);

    if (ieee1451_channel_is_readable(channel)) {
        transducer->parts->asked_ns[channel->number - 1] =
            lib1451_shorter(own_ns, plain ? inherited_ns : 0);
        set_period(transducer, channel->number);
    }
}

void lib1451_vector_demand(struct ieee1451_object *object, uint64_t own_ns, uint64_t inherited_ns)
{
    struct ieee1451_transducer *transducer = (struct ieee1451_transducer *)object->owner;
    struct vector *vector = (struct vector *)object;

    (void)inherited_ns;
    vector->period_ns = own_ns;
    for (size_t i = 0; i < vector->channels.size; i++) {
        set_period(transducer, vector->channels.data[i]);
    }
}

/* An event may never come, and a channel that fails would take the others' round with it. */
static bool goes_alone(const struct ieee1451_channel_parameter *parameter)
{
    return is_event(parameter) || parameter->failing || parameter->parameter.channel->flaw != NULL;
}

static struct ieee1451_channel_parameter *most_overdue(const struct ieee1451_transducer *transducer)
{
    struct ieee1451_channel_parameter *parameter = transducer->parameters;

    while (parameter->period_ns == 0 || parameter->due_ns != transducer->next_sample_ns) {
        parameter++;
    }
    return parameter;
}

static uint64_t rounds_due(const struct ieee1451_channel_parameter *parameter, uint64_t now_ns)
{
    return (now_ns - parameter->due_ns) / parameter->period_ns + 1;
}

static size_t rounds_to_take(const struct ieee1451_transducer *transducer,
                             const struct ieee1451_channel_parameter *lead, uint64_t now_ns)
{
    if (is_event(lead)) {
        return 1;
    }
    uint64_t due = rounds_due(lead, now_ns);
    uint64_t most = LONGEST_SCAN_NS / lead->period_ns + 1;
    if (transducer->round_limit < most) {
        most = transducer->round_limit;
    }
    return (size_t)(lead->period_ns == IEEE1451_FREE_RUNNING || due > most ? most : due);
}

static uint8_t slowest_member(const struct ieee1451_transducer *transducer,
                              const struct vector *vector)
{
    const struct ieee1451_channel_parameter *parameters = transducer->parameters;
    uint8_t slowest = vector->channels.data[0];

    for (size_t i = 1; i < vector->channels.size; i++) {
        uint8_t number = vector->channels.data[i];
        if (parameters[number - 1].period_ns > parameters[slowest - 1].period_ns) {
            slowest = number;
        }
    }
    return slowest;
}

/* Adds to the `count` due channels, and returns how many there are now. */
static size_t add_members(struct ieee1451_transducer *transducer, const struct vector *vector,
                          size_t count)
{
    for (size_t i = 0; i < vector->channels.size; i++) {
        uint8_t number = vector->channels.data[i];
        if (!goes_alone(&transducer->parameters[number - 1]) &&
            memchr(transducer->due_channels, number, count) == NULL) {
            transducer->due_channels[count++] = number;
        }
    }
    return count;
}

/* Members may differ in period or in phase, so a vector's slowest brings the others along. */
static size_t complete_vectors(struct ieee1451_transducer *transducer, size_t count)
{
    const struct vector *vectors = transducer->parts->vectors;

    for (size_t i = 0; i < count; i++) {
        for (const struct vector *vector = vectors; vector != NULL; vector = vector->next) {
            if (vector->period_ns > 0 &&
                slowest_member(transducer, vector) == transducer->due_channels[i]) {
                count = add_members(transducer, vector, count);
            }
        }
    }
    return count;
}

void lib1451_sampling_plan(struct ieee1451_transducer *transducer, uint64_t now_ns)
{
    const struct ieee1451_channel_parameter *lead = most_overdue(transducer);
    size_t count = 0;

    for (size_t i = 0; i < transducer->driver.meta.channel_count; i++) {
        const struct ieee1451_channel_parameter *other = &transducer->parameters[i];
        bool joins = other->period_ns == lead->period_ns && other->due_ns <= now_ns &&
                     !goes_alone(other) && !goes_alone(lead);
        if (other == lead || joins) {
            transducer->due_channels[count++] = other->parameter.channel->number;
        }
    }
    if (!goes_alone(lead)) {
        count = complete_vectors(transducer, count);
    }
    transducer->scan_start_ns = now_ns;
    transducer->scan = (struct ieee1451_scan){
        .channels = transducer->due_channels,
        .channel_count = count,
        .rounds = rounds_to_take(transducer, lead, now_ns),
        .period_ns = lead->period_ns,
    };
}

enum ieee1451_error lib1451_sampling_work(struct ieee1451_transducer *transducer)
{
    struct ieee1451_link *link = transducer->options.link;
    uint64_t start_ns = link->ops->now_ns(link);
    enum ieee1451_error error = ieee1451_driver_scan(&transducer->driver, &transducer->scan);

    transducer->scan_wire_ns = link->ops->now_ns(link) - start_ns;
    return error;
}

static void advance(const struct ieee1451_transducer *transducer,
                    struct ieee1451_channel_parameter *parameter, uint64_t now_ns)
{
    size_t taken = transducer->scan.rounds;

    if (is_event(parameter)) {
        /* Armed again at once; but a simulated wire skips to its event, and must be waited for. */
        parameter->due_ns = transducer->scan_start_ns + transducer->scan_wire_ns;
        return;
    }
    if (goes_alone(parameter) && parameter->period_ns < RETRY_NS) {
        parameter->due_ns = now_ns + RETRY_NS;
        return;
    }
    if (parameter->period_ns == IEEE1451_FREE_RUNNING) {
        parameter->due_ns = now_ns;
        return;
    }
    /* One that a vector brought along early falls into step with it. */
    if (parameter->due_ns > transducer->scan_start_ns) {
        parameter->due_ns = transducer->scan_start_ns;
    }
    parameter->due_ns += (taken > 0 ? taken : 1) * parameter->period_ns;
    if (parameter->due_ns + LONGEST_SCAN_NS < now_ns) {
        uint64_t skipped = rounds_due(parameter, now_ns - LONGEST_SCAN_NS) - 1;
        parameter->missed += skipped;
        parameter->due_ns += skipped * parameter->period_ns;
    }
}

/* How long a round takes is learnt: the limit on rounds doubles while scans stay short. */
static void adapt(struct ieee1451_transducer *transducer, uint64_t took_ns)
{
    if (took_ns > LONGEST_SCAN_NS) {
        transducer->round_limit = transducer->scan.rounds / 2 + 1;
    } else if (took_ns < LONGEST_SCAN_NS / 2 &&
               transducer->scan.rounds == transducer->round_limit) {
        transducer->round_limit *= 2;
    }
}

static bool needs_failing_input(const struct ieee1451_transducer *transducer,
                                const struct ieee1451_channel *channel)
{
    for (size_t i = 0; channel->corrected && i < channel->calibration.input_count; i++) {
        if (transducer->parameters[channel->calibration.channels[i] - 1].failing) {
            return true;
        }
    }
    return false;
}

static void mark_failing(struct ieee1451_transducer *transducer,
                         struct ieee1451_channel_parameter *parameter)
{
    parameter->failing = true;
    ieee1451_parameter_forget(&parameter->parameter);
    for (struct vector *vector = transducer->parts->vectors; vector; vector = vector->next) {
        if (has_member(vector, parameter->parameter.channel->number)) {
            ieee1451_parameter_forget(&vector->parameter);
        }
    }
}

/* A sensor cannot be sampled without the inputs of its calibration, nor they without theirs. */
static void spread_failure(struct ieee1451_transducer *transducer)
{
    for (bool spreading = true; spreading;) {
        spreading = false;
        for (size_t i = 0; i < transducer->driver.meta.channel_count; i++) {
            struct ieee1451_channel_parameter *parameter = &transducer->parameters[i];
            const struct ieee1451_channel *channel = parameter->parameter.channel;
            if (!parameter->failing && ieee1451_channel_is_readable(channel) &&
                needs_failing_input(transducer, channel)) {
                mark_failing(transducer, parameter);
                spreading = true;
            }
        }
    }
}

void lib1451_sampling_done(struct ieee1451_transducer *transducer, uint64_t now_ns)
{
    const struct ieee1451_scan *scan = &transducer->scan;
    const struct ieee1451_fault *fault = &transducer->driver.fault;

    if (transducer->outcome == IEEE1451_ERROR_TIMEOUT &&
        fault->link.phase == IEEE1451_PHASE_TRIGGER) {
        struct ieee1451_channel_parameter *silent =
            &transducer->parameters[fault->step.channel - 1];
        if (!is_event(silent)) {
            mark_failing(transducer, silent);
            spread_failure(transducer);
        }
    }
    for (size_t i = 0; i < scan->channel_count; i++) {
        struct ieee1451_channel_parameter *parameter =
            &transducer->parameters[scan->channels[i] - 1];
        if (parameter->period_ns == scan->period_ns) {
            advance(transducer, parameter, now_ns);
        }
    }
    adapt(transducer, now_ns - transducer->scan_start_ns);
    find_next(transducer);
}

static const struct ieee1451_sample *sample_of(const struct ieee1451_sample *round, size_t size,
                                               uint8_t number)
{
    for (size_t i = 0; i < size; i++) {
        if (round[i].channel == number) {
            return &round[i];
        }
    }
    return NULL;
}

/* Only a round that has all of a vector's members makes a sample of it. */
static void hold_vector(struct vector *vector, const struct ieee1451_sample *round, size_t size)
{
    struct ieee1451_parameter *parameter = &vector->parameter;
    struct ieee1451_sample whole = {.values = parameter->values,
                                    .sequence = parameter->held.sequence + 1};

    for (size_t i = 0; i < vector->channels.size; i++) {
        if (sample_of(round, size, vector->channels.data[i]) == NULL) {
            return;
        }
    }
    for (size_t i = 0; i < vector->channels.size; i++) {
        const struct ieee1451_sample *member = sample_of(round, size, vector->channels.data[i]);
        memcpy(parameter->values + whole.count, member->values, member->count * sizeof(double));
        whole.count += member->count;
        whole.time_ns = i == 0 ? member->time_ns : whole.time_ns;
        whole.quality = member->quality > whole.quality ? member->quality : whole.quality;
    }
    ieee1451_parameter_hold(parameter, &whole);
}

void lib1451_sampling_hold(struct ieee1451_transducer *transducer)
{
    const struct ieee1451_scan *scan = &transducer->scan;

    for (size_t turn = 0; turn < scan->rounds; turn++) {
        size_t size = scan->sample_count / scan->rounds;
        const struct ieee1451_sample *round = scan->samples + turn * size;
        for (size_t i = 0; i < size; i++) {
            struct ieee1451_channel_parameter *member =
                &transducer->parameters[round[i].channel - 1];
            if (ieee1451_channel_is_readable(member->parameter.channel)) {
                member->failing = false;
                ieee1451_parameter_hold(&member->parameter, &round[i]);
            }
        }
        for (struct vector *vector = transducer->parts->vectors; vector; vector = vector->next) {
            hold_vector(vector, round, size);
        }
    }
}
