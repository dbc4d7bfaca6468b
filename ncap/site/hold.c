/* Keeps function blocks from running without the STIM that they need. */
#include "ncap/site/expect.h"

#include "ncap/journal/journal.h"

#include <lib1451/function.h>

#include <stdlib.h>
#include <string.h>

static const char problem[] = "a STIM that it needs is missing, or is not the one expected";

/* By id, since a block may be removed meanwhile. */
struct held_block {
    uint32_t id;
    enum ieee1451_function_state was;
};

struct hold {
    struct service service;
    struct host *host;
    struct ieee1451_subscriber states;
    const struct station **missing;
    size_t missing_count;
    struct held_block *blocks;
    size_t block_count;
    bool stopping;
};

static bool is_on_missing(const struct hold *hold, const char *tag)
{
    const struct station *station =
        station_of(ieee1451_object_owned(&hold->host->ncap.block.object, tag, strcspn(tag, "/")));

    for (size_t i = 0; i < hold->missing_count; i++) {
        if (hold->missing[i] == station) {
            return true;
        }
    }
    return false;
}

static bool must_wait(const struct hold *hold, const struct ieee1451_object *block)
{
    for (const struct ieee1451_object *at = block->first_owned; at != NULL; at = at->next) {
        const struct ieee1451_subscriber_port *port = (const struct ieee1451_subscriber_port *)at;
        if (ieee1451_object_is(at, &ieee1451_subscriber_port_class) &&
            port->subscriber.tag != NULL && is_on_missing(hold, port->subscriber.tag)) {
            return true;
        }
    }
    return false;
}

static struct held_block *record_of(const struct hold *hold, const struct ieee1451_object *block)
{
    for (size_t i = 0; i < hold->block_count; i++) {
        if (hold->blocks[i].id == block->id) {
            return &hold->blocks[i];
        }
    }
    return NULL;
}

static enum ieee1451_error perform(struct ieee1451_function_block *function, uint16_t operation)
{
    return ieee1451_perform(&function->block.object,
                            &(struct ieee1451_call){.operation = operation});
}

/* Inactive, it is stopped and refuses Start. */
static void take(struct hold *hold, struct ieee1451_function_block *function)
{
    struct held_block *record = record_of(hold, &function->block.object);

    if (record == NULL) {
        hold->blocks = reallocate(hold->blocks, hold->block_count + 1, sizeof *hold->blocks);
        record = &hold->blocks[hold->block_count++];
        *record = (struct held_block){function->block.object.id, IEEE1451_FUNCTION_IDLE};
    }
    if (function->state != IEEE1451_FUNCTION_IDLE) {
        record->was = function->state;
    }
    perform(function, IEEE1451_OP_GO_INACTIVE);
    function->problem = problem;
}

static void release(struct hold *hold, struct ieee1451_function_block *function,
                    struct held_block *record)
{
    enum ieee1451_function_state was = record->was;
    char tag[IEEE1451_TAG_SIZE];

    *record = hold->blocks[--hold->block_count];
    function->problem = NULL;
    perform(function, IEEE1451_OP_GO_ACTIVE);
    if (was == IEEE1451_FUNCTION_IDLE) {
        return;
    }
    enum ieee1451_error error = perform(function, IEEE1451_OP_START);
    if (error != IEEE1451_OK) {
        ieee1451_object_tag(&function->block.object, tag);
        journal_alarm(hold->host, tag, "it could not be started again: %s",
                      ieee1451_error_text(error));
    } else if (was == IEEE1451_FUNCTION_PAUSED) {
        perform(function, IEEE1451_OP_PAUSE);
    }
}

static void take_if_needed(struct hold *hold, struct ieee1451_object *object)
{
    struct ieee1451_function_block *function = (struct ieee1451_function_block *)object;

    if (hold->missing_count > 0 && ieee1451_object_is(object, &ieee1451_function_block_class) &&
        function->block.state == IEEE1451_BLOCK_ACTIVE && must_wait(hold, object)) {
        take(hold, function);
    }
}

static void take_all(struct hold *hold)
{
    for (struct ieee1451_object *at = hold->host->ncap.block.object.first_owned; at != NULL;
         at = at->next) {
        take_if_needed(hold, at);
    }
}

/* Owners go before those that were queued behind them. */
static void release_all(struct hold *hold, bool queued)
{
    for (struct ieee1451_object *at = hold->host->ncap.block.object.first_owned; at != NULL;
         at = at->next) {
        struct held_block *record = record_of(hold, at);
        if (record != NULL && (record->was == IEEE1451_FUNCTION_QUEUED) == queued &&
            !must_wait(hold, at)) {
            release(hold, (struct ieee1451_function_block *)at, record);
        }
    }
}

static uint64_t turn(struct service *service, uint64_t now_ns)
{
    struct hold *hold = CONTAINER_OF(service, struct hold, service);

    (void)now_ns;
    if (!hold->stopping && hold->missing_count + hold->block_count > 0) {
        take_all(hold);
        release_all(hold, false);
        release_all(hold, true);
    }
    if (hold->missing_count == 0) {
        hold->block_count = 0; /* any that are left were removed */
    }
    return IEEE1451_NEVER;
}

/* A block that is installed and started within one turn is caught before its first step. */
static void state_changed(struct ieee1451_subscriber *subscriber,
                          const struct ieee1451_publication *publication)
{
    struct ieee1451_object *source = (struct ieee1451_object *)publication->source;

    if (ieee1451_object_is(source, &ieee1451_function_block_class) &&
        ((struct ieee1451_function_block *)source)->state != IEEE1451_FUNCTION_IDLE) {
        take_if_needed(CONTAINER_OF(subscriber, struct hold, states), source);
    }
}

static enum ieee1451_function_state *held_state(struct service *service,
                                                const struct ieee1451_object *block)
{
    struct held_block *record = record_of(CONTAINER_OF(service, struct hold, service), block);

    return record != NULL ? &record->was : NULL;
}

static void stop(struct service *service)
{
    CONTAINER_OF(service, struct hold, service)->stopping = true;
}

static void close_hold(struct service *service)
{
    struct hold *hold = CONTAINER_OF(service, struct hold, service);

    ieee1451_unsubscribe(&hold->states);
    free(hold->missing);
    free(hold->blocks);
    free(hold);
}

struct hold *hold_open(struct host *host)
{
    struct hold *hold = allocate(1, sizeof *hold);

    *hold = (struct hold){
        .service = {.turn = turn, .stop = stop, .close = close_hold, .held_state = held_state},
        .host = host,
        .states = {IEEE1451_KEY_STATE, state_changed},
    };
    host_add_service(host, &hold->service);
    ieee1451_subscribe(&host->ncap, &hold->states);
    return hold;
}

void hold_set(struct hold *hold, const struct station *station, bool is_missing)
{
    for (size_t i = 0; i < hold->missing_count; i++) {
        if (hold->missing[i] == station) {
            hold->missing[i] = hold->missing[--hold->missing_count];
        }
    }
    /* Blocks stop at once, but start only in the next turn, when their ports are bound again. */
    if (is_missing) {
        hold->missing =
            reallocate(hold->missing, hold->missing_count + 1, sizeof(struct station *));
        hold->missing[hold->missing_count++] = station;
        take_all(hold);
    }
}
