/*
 * Periodic sampling. A scan takes as many rounds as have fallen due, so a quick link takes one at
 * a time and an adapter with a long round trip comes to batch by itself.
 */
#include "private.h"

/* No scan is planned to last longer, so that calls get their turn. Older rounds count as missed. */
#define LONGEST_SCAN_NS (50 * MILLISECOND_NS)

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

void ieee1451_channel_parameter_sample(struct ieee1451_channel_parameter *parameter,
                                       uint64_t period_ns)
{
    struct ieee1451_object *object = &parameter->parameter.object;
    const struct ieee1451_channel *channel = parameter->parameter.channel;

    if (period_ns == parameter->period_ns || !ieee1451_channel_is_readable(channel)) {
        return;
    }
    parameter->period_ns = period_ns;
    parameter->due_ns = ieee1451_ncap_of(object)->now_ns;
    find_next((struct ieee1451_transducer *)object->owner);
}

static bool is_event(const struct ieee1451_channel_parameter *parameter)
{
    return parameter->parameter.channel->teds.type == IEEE1451_EVENT_SENSOR;
}

/* An event may never come and a flawed channel always fails, so each of those goes alone. */
static bool goes_alone(const struct ieee1451_channel_parameter *parameter)
{
    return is_event(parameter) || parameter->parameter.channel->flaw != NULL;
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
    if (parameter->period_ns == IEEE1451_FREE_RUNNING) {
        parameter->due_ns = now_ns;
        return;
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

void lib1451_sampling_done(struct ieee1451_transducer *transducer, uint64_t now_ns)
{
    const struct ieee1451_scan *scan = &transducer->scan;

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
