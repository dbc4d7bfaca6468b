/* A transducer block's life: finding and losing its STIM, and giving the wire one job at a time. */
#include "transducer_private.h"

#include <string.h>

#define LOOK_PERIOD_NS (100 * MILLISECOND_NS)
/* A STIM that is there but does not work is left alone for longer. */
#define RETRY_PERIOD_NS (500 * MILLISECOND_NS)

static struct ieee1451_transducer *transducer_of(struct ieee1451_job *job)
{
    return CONTAINING(job, struct ieee1451_transducer, job);
}

static uint64_t now_of(const struct ieee1451_transducer *transducer)
{
    return ieee1451_ncap_of(&transducer->block.object)->now_ns;
}

static void announce(const struct ieee1451_transducer *transducer, enum ieee1451_key key)
{
    lib1451_announce(&transducer->block.object, key,
                     ieee1451_argument_boolean(transducer->attached));
}

/* Fails the waiting calls on `target`, or all of them. None has touched the wire. */
static void fail_waiting(struct ieee1451_transducer *transducer,
                         const struct ieee1451_object *target)
{
    struct ieee1451_call *failed = NULL;
    struct ieee1451_call **failed_end = &failed;
    struct ieee1451_call **place = &transducer->first_waiting;

    transducer->last_waiting = NULL;
    while (*place != NULL) {
        struct ieee1451_call *call = *place;
        if (target != NULL && call->target != target) {
            transducer->last_waiting = call;
            place = &call->next;
            continue;
        }
        *place = call->next;
        transducer->waiting--;
        call->next = NULL;
        *failed_end = call;
        failed_end = &call->next;
    }
    while (failed != NULL) {
        struct ieee1451_call *call = failed;
        failed = call->next;
        call->fault = &transducer->fault;
        ieee1451_call_finish(call, transducer->fault.error);
    }
}

static void keep_fault(struct ieee1451_transducer *transducer)
{
    transducer->fault = transducer->driver.fault;
    transducer->fault.uncertain = false;
}

/* The block's fault says why. */
static void detach(struct ieee1451_transducer *transducer)
{
    struct ieee1451_object *block = &transducer->block.object;
    struct ieee1451_transducer_options *options = &transducer->options;
    bool news = transducer->attached || transducer->fault.error != transducer->announced;

    transducer->announced = transducer->fault.error;
    transducer->attached = false;
    transducer->tried = true;
    fail_waiting(transducer, NULL);
    while (block->first_owned != NULL) {
        ieee1451_object_deregister(block->first_owned);
    }
    transducer->next_sample_ns = IEEE1451_NEVER;
    transducer->parameters = NULL;
    transducer->parts = NULL;
    transducer->status = (struct ieee1451_status_pair){0};
    ieee1451_driver_init(&transducer->driver, options->link, &options->driver);
    options->memory->clear(options->memory);
    if (news) {
        announce(transducer, IEEE1451_KEY_PRESENCE);
    }
}

static void find_anew(struct ieee1451_transducer *transducer, const char *why)
{
    transducer->fault = (struct ieee1451_fault){.error = IEEE1451_ERROR_BUSY};
    strncpy(transducer->fault.detail, why, sizeof transducer->fault.detail - 1);
    transducer->next_look_ns = 0;
    detach(transducer);
}

static bool is_turned_away(struct ieee1451_transducer *transducer)
{
    struct ieee1451_gate *gate = transducer->options.gate;
    struct ieee1451_fault fault = {.error = IEEE1451_ERROR_ABSENT};

    if (gate == NULL || gate->admits(gate, &transducer->driver, fault.detail)) {
        return false;
    }
    fault.detail[sizeof fault.detail - 1] = '\0';
    transducer->driver.fault = fault;
    return true;
}

static void finish_open(struct ieee1451_transducer *transducer)
{
    struct ieee1451_call *teds_write = transducer->call;
    enum ieee1451_error error = transducer->outcome;
    bool turned_away = error == IEEE1451_OK && is_turned_away(transducer);

    if (turned_away) {
        error = IEEE1451_ERROR_ABSENT;
    } else if (error == IEEE1451_OK && !lib1451_transducer_build(transducer)) {
        error = IEEE1451_ERROR_NO_SPACE;
        transducer->driver.fault = (struct ieee1451_fault){.error = error};
    }
    bool faulty = turned_away || (error != IEEE1451_OK && error != IEEE1451_ERROR_ABSENT);
    transducer->next_look_ns = now_of(transducer) + (faulty ? RETRY_PERIOD_NS : LOOK_PERIOD_NS);
    if (error == IEEE1451_OK) {
        transducer->attached = true;
        transducer->tried = true;
        transducer->round_limit = 1;
        announce(transducer, IEEE1451_KEY_PRESENCE);
    } else {
        /* No STIM, and each that is turned away, are one error but different news. */
        if (transducer->options.gate != NULL &&
            strcmp(transducer->fault.detail, transducer->driver.fault.detail) != 0) {
            transducer->announced = IEEE1451_OK;
        }
        keep_fault(transducer);
        detach(transducer);
    }
    if (teds_write != NULL) {
        transducer->call = NULL;
        ieee1451_call_finish(teds_write, IEEE1451_OK);
    }
}

static bool timed_out_in_trigger(const struct ieee1451_fault *fault)
{
    return fault->error == IEEE1451_ERROR_TIMEOUT && fault->link.phase == IEEE1451_PHASE_TRIGGER;
}

/*
 * After trouble on the wire the STIM may have been reset or swapped, so it is found anew. A
 * trigger's silence is one channel's affair: the frame before it was acknowledged.
 */
static bool loses_the_stim(const struct ieee1451_fault *fault)
{
    return (fault->place == IEEE1451_FAULT_IN_SENSING || fault->place == IEEE1451_FAULT_IN_STEP) &&
           !timed_out_in_trigger(fault);
}

static void finish_call(struct ieee1451_transducer *transducer)
{
    struct ieee1451_call *call = transducer->call;
    const struct ieee1451_object *target = call->target;
    const struct ieee1451_fault *fault = &transducer->driver.fault;
    enum ieee1451_error error = transducer->outcome;
    bool teds_changed = lib1451_teds_changed(transducer, call);

    lib1451_transducer_results(transducer, call);
    call->fault = error == IEEE1451_OK ? NULL : fault;
    if (teds_changed) {
        /* A file does not outlast the write of its TEDS. */
        call->target = &transducer->block.object;
    }
    if (error != IEEE1451_OK || !teds_changed) {
        /* A change of the TEDS is answered only once its effect can be seen. */
        transducer->call = NULL;
        ieee1451_call_finish(call, error);
    }
    if (error != IEEE1451_OK && loses_the_stim(fault)) {
        keep_fault(transducer);
        detach(transducer);
    } else if (teds_changed) {
        find_anew(transducer, "the TEDS are being read anew");
    } else if (error != IEEE1451_OK && timed_out_in_trigger(fault)) {
        keep_fault(transducer);
        fail_waiting(transducer, target);
    }
}

static void finish_scan(struct ieee1451_transducer *transducer)
{
    const struct ieee1451_fault *fault = &transducer->driver.fault;
    const struct ieee1451_channel *first =
        ieee1451_driver_channel(&transducer->driver, transducer->scan.channels[0]);

    lib1451_sampling_hold(transducer);
    lib1451_sampling_done(transducer, now_of(transducer));
    if (transducer->outcome == IEEE1451_OK ||
        (timed_out_in_trigger(fault) && first->teds.type == IEEE1451_EVENT_SENSOR)) {
        return;
    }
    keep_fault(transducer);
    if (loses_the_stim(fault)) {
        detach(transducer);
    } else {
        announce(transducer, IEEE1451_KEY_FAULT);
    }
}

static void finish_look(struct ieee1451_transducer *transducer)
{
    transducer->next_look_ns = now_of(transducer) + LOOK_PERIOD_NS;
    if (transducer->outcome != IEEE1451_OK) {
        keep_fault(transducer);
        detach(transducer);
    } else if (!lib1451_look_done(transducer)) {
        find_anew(transducer, "the STIM was reset, and its TEDS are being read anew");
    }
}

static void work(struct ieee1451_job *job)
{
    struct ieee1451_transducer *transducer = transducer_of(job);
    const struct ieee1451_transducer_options *options = &transducer->options;
    struct ieee1451_driver *driver = &transducer->driver;

    switch ((enum task)transducer->task) {
    case TASK_OPEN:
        transducer->outcome =
            ieee1451_driver_open(driver, options->link, options->memory, &options->driver);
        break;
    case TASK_CALL:
        transducer->outcome = lib1451_transducer_work(transducer);
        break;
    case TASK_SCAN:
        transducer->outcome = lib1451_sampling_work(transducer);
        break;
    default:
        transducer->outcome = lib1451_look_work(transducer);
        break;
    }
}

static struct ieee1451_call *dequeue(struct ieee1451_transducer *transducer)
{
    struct ieee1451_call *call = transducer->first_waiting;

    transducer->first_waiting = call->next;
    if (call->next == NULL) {
        transducer->last_waiting = NULL;
    }
    transducer->waiting--;
    return call;
}

/* Calls and sampling take turns, so that neither starves the other. */
static enum task choose_task(struct ieee1451_transducer *transducer, bool on_time)
{
    uint64_t now_ns = now_of(transducer);
    bool look_due = on_time && transducer->next_look_ns <= now_ns;
    bool scan_due = on_time && transducer->next_sample_ns <= now_ns;

    if (look_due || transducer->call != NULL) {
        return transducer->attached ? TASK_LOOK : TASK_OPEN;
    }
    if (transducer->first_waiting != NULL && !(scan_due && transducer->last_task == TASK_CALL)) {
        transducer->call = dequeue(transducer);
        return TASK_CALL;
    }
    if (scan_due) {
        lib1451_sampling_plan(transducer, now_ns);
        return TASK_SCAN;
    }
    return TASK_NONE;
}

/* Nothing is sampled while the block is not active, so what it holds would go stale. */
static void forget_readings(struct ieee1451_block *block)
{
    for (struct ieee1451_object *at = block->object.first_owned; at != NULL; at = at->next) {
        struct ieee1451_parameter *parameter = lib1451_as_parameter(at);
        if (parameter != NULL && !parameter->writable) {
            ieee1451_parameter_forget(parameter);
        }
    }
}

static void conclude(struct ieee1451_transducer *transducer)
{
    static void (*const finishers[])(struct ieee1451_transducer *) = {
        [TASK_LOOK] = finish_look,
        [TASK_OPEN] = finish_open,
        [TASK_CALL] = finish_call,
        [TASK_SCAN] = finish_scan,
    };
    struct ieee1451_ncap *ncap = ieee1451_ncap_of(&transducer->block.object);
    struct ieee1451_delivery no_blocking = {.outer = ncap->deliveries};

    /* The task stays set meanwhile, so a call made from a callback waits its turn. */
    ncap->deliveries = &no_blocking;
    finishers[transducer->task](transducer);
    if (transducer->block.state != IEEE1451_BLOCK_ACTIVE) {
        forget_readings(&transducer->block);
    }
    ncap->deliveries = no_blocking.outer;
    transducer->last_task = transducer->task;
    transducer->task = TASK_NONE;
}

/* Timed work begins only from process(), and once a turn, so that the host gets its turns too. */
static void pump(struct ieee1451_transducer *transducer, bool on_time)
{
    struct ieee1451_executor *executor = transducer->options.executor;

    while (transducer->task == TASK_NONE) {
        transducer->task = (uint8_t)choose_task(transducer, on_time);
        if (transducer->task == TASK_NONE) {
            return;
        }
        if (executor != NULL) {
            executor->start(executor, &transducer->job);
            return;
        }
        on_time = false;
        work(&transducer->job);
        conclude(transducer);
    }
}

static void finish(struct ieee1451_job *job)
{
    struct ieee1451_transducer *transducer = transducer_of(job);

    conclude(transducer);
    pump(transducer, transducer->block.state == IEEE1451_BLOCK_ACTIVE);
}

enum ieee1451_error lib1451_transducer_enqueue(struct ieee1451_transducer *transducer,
                                               struct ieee1451_call *call)
{
    if (transducer->block.state != IEEE1451_BLOCK_ACTIVE) {
        return IEEE1451_ERROR_STATE;
    }
    if (call->caller == NULL && transducer->waiting >= MOST_WAITING_CALLS) {
        return IEEE1451_ERROR_BUSY;
    }
    call->next = NULL;
    if (transducer->last_waiting != NULL) {
        transducer->last_waiting->next = call;
    } else {
        transducer->first_waiting = call;
    }
    transducer->last_waiting = call;
    transducer->waiting++;
    pump(transducer, false);
    return IEEE1451_PENDING;
}

static uint64_t process(struct ieee1451_block *block, uint64_t now_ns)
{
    struct ieee1451_transducer *transducer = (struct ieee1451_transducer *)block;

    (void)now_ns;
    pump(transducer, true);
    if (transducer->task != TASK_NONE) {
        return IEEE1451_NEVER;
    }
    return transducer->next_sample_ns < transducer->next_look_ns ? transducer->next_sample_ns
                                                                 : transducer->next_look_ns;
}

static void changed(struct ieee1451_block *block)
{
    forget_readings(block);
    ((struct ieee1451_transducer *)block)->next_look_ns = 0;
}

void ieee1451_transducer_init(struct ieee1451_transducer *transducer, struct ieee1451_ncap *ncap,
                              const char *name, unsigned number,
                              const struct ieee1451_transducer_options *options)
{
    *transducer = (struct ieee1451_transducer){
        .block = {.state = IEEE1451_BLOCK_ACTIVE, .process = process, .changed = changed},
        .options = *options,
        .fault = {.error = IEEE1451_ERROR_BUSY, .detail = "the TEDS are being read"},
        .job = {work, finish},
        .next_sample_ns = IEEE1451_NEVER,
    };
    ieee1451_object_init(&transducer->block.object, &ieee1451_transducer_class, name);
    transducer->block.object.number = number;
    ieee1451_driver_init(&transducer->driver, options->link, &options->driver);
    ieee1451_object_register(&ncap->block.object, &transducer->block.object);
}
