/* The mutex and the condition variable. Those who wait on either sleep in the NCAP's one list. */
#include "private.h"

#include <math.h>

#define LONGEST_WAIT_SECONDS 86400.0

static void fall_asleep(struct ieee1451_ncap *ncap, struct ieee1451_call *call)
{
    struct ieee1451_call **end = &ncap->sleepers;

    while (*end != NULL) {
        end = &(*end)->next;
    }
    call->next = NULL;
    *end = call;
    ncap->woken = true;
}

/* Takes out the first who sleeps on `target` or, for NULL, whose deadline has passed. */
static struct ieee1451_call *wake_one(struct ieee1451_ncap *ncap,
                                      const struct ieee1451_object *target)
{
    for (struct ieee1451_call **place = &ncap->sleepers; *place; place = &(*place)->next) {
        struct ieee1451_call *call = *place;
        if (target != NULL ? call->target == target : call->deadline_ns <= ncap->now_ns) {
            *place = call->next;
            return call;
        }
    }
    return NULL;
}

uint64_t lib1451_rouse_sleepers(struct ieee1451_ncap *ncap, const struct ieee1451_object *target)
{
    uint64_t next_ns = IEEE1451_NEVER;

    for (struct ieee1451_call *call = wake_one(ncap, target); call; call = wake_one(ncap, target)) {
        lib1451_finish(ncap, call,
                       target != NULL ? IEEE1451_ERROR_CANCELLED : IEEE1451_ERROR_TIMEOUT);
    }
    for (const struct ieee1451_call *call = ncap->sleepers; call != NULL; call = call->next) {
        next_ns = call->deadline_ns < next_ns ? call->deadline_ns : next_ns;
    }
    return next_ns;
}

static bool set_deadline(const struct ieee1451_ncap *ncap, struct ieee1451_call *call,
                         double seconds)
{
    if (isnan(seconds) || seconds < 0 || seconds > LONGEST_WAIT_SECONDS) {
        return false;
    }
    call->deadline_ns = ncap->now_ns + (uint64_t)(seconds * 1e9);
    return true;
}

static enum ieee1451_error try_lock(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_mutex *mutex = (struct ieee1451_mutex *)object;

    if (mutex->locked) {
        return IEEE1451_ERROR_BUSY;
    }
    mutex->locked = true;
    return ieee1451_call_return(call, ieee1451_argument_integer(++mutex->token));
}

static enum ieee1451_error lock(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_ncap *ncap = ieee1451_ncap_of(object);

    if (!set_deadline(ncap, call, call->in.items[0].as.number)) {
        return IEEE1451_ERROR_ARGUMENT;
    }
    if (try_lock(object, call) == IEEE1451_OK) {
        return IEEE1451_OK;
    }
    fall_asleep(ncap, call);
    return IEEE1451_PENDING;
}

static void hand_on(struct ieee1451_mutex *mutex)
{
    struct ieee1451_ncap *ncap = ieee1451_ncap_of(&mutex->object);
    struct ieee1451_call *next = mutex->locked ? NULL : wake_one(ncap, &mutex->object);

    if (next != NULL) {
        lib1451_finish(ncap, next, try_lock(&mutex->object, next));
    }
}

static bool holds(const struct ieee1451_mutex *mutex, const struct ieee1451_call *call)
{
    return mutex->locked && call->in.items[0].as.integer == mutex->token;
}

static enum ieee1451_error unlock(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_mutex *mutex = (struct ieee1451_mutex *)object;

    if (!holds(mutex, call)) {
        return IEEE1451_ERROR_STALE;
    }
    mutex->locked = false;
    hand_on(mutex);
    return IEEE1451_OK;
}

static enum ieee1451_error wait_for_signal(struct ieee1451_object *object,
                                           struct ieee1451_call *call)
{
    struct ieee1451_mutex *mutex = ((struct ieee1451_condition *)object)->mutex;
    struct ieee1451_ncap *ncap = ieee1451_ncap_of(object);

    if (!holds(mutex, call)) {
        return IEEE1451_ERROR_STALE;
    }
    if (!set_deadline(ncap, call, call->in.items[1].as.number)) {
        return IEEE1451_ERROR_ARGUMENT;
    }
    /* Asleep before the unlock, so that a signal from the next holder is not missed. */
    fall_asleep(ncap, call);
    mutex->locked = false;
    hand_on(mutex);
    return IEEE1451_PENDING;
}

static enum ieee1451_error signal_waiters(struct ieee1451_object *object,
                                          struct ieee1451_call *call)
{
    struct ieee1451_mutex *mutex = ((struct ieee1451_condition *)object)->mutex;
    struct ieee1451_ncap *ncap = ieee1451_ncap_of(object);
    struct ieee1451_call *waiter = wake_one(ncap, object);

    while (waiter != NULL) {
        waiter->target = &mutex->object;
        fall_asleep(ncap, waiter);
        waiter = call->operation == IEEE1451_OP_BROADCAST ? wake_one(ncap, object) : NULL;
    }
    hand_on(mutex);
    return IEEE1451_OK;
}

static const struct ieee1451_method mutex_methods[] = {
    {IEEE1451_OP_LOCK, true, "Lock", "n", lock},
    {IEEE1451_OP_TRY_LOCK, true, "TryLock", "", try_lock},
    {IEEE1451_OP_UNLOCK, true, "Unlock", "i", unlock},
    {0},
};

const struct ieee1451_class ieee1451_mutex_class = {
    .name = "MutexService",
    .id = "1.1.3.3",
    .parent = &ieee1451_service_class,
    .methods = mutex_methods,
};

static const struct ieee1451_method condition_methods[] = {
    {IEEE1451_OP_WAIT, true, "Wait", "in", wait_for_signal},
    {IEEE1451_OP_SIGNAL, true, "Signal", "", signal_waiters},
    {IEEE1451_OP_BROADCAST, true, "Broadcast", "", signal_waiters},
    {0},
};

const struct ieee1451_class ieee1451_condition_class = {
    .name = "ConditionVariableService",
    .id = "1.1.3.4",
    .parent = &ieee1451_service_class,
    .methods = condition_methods,
};

void ieee1451_mutex_init(struct ieee1451_mutex *mutex, struct ieee1451_object *owner,
                         const char *name)
{
    *mutex = (struct ieee1451_mutex){.locked = false};
    ieee1451_object_init(&mutex->object, &ieee1451_mutex_class, name);
    ieee1451_object_register(owner, &mutex->object);
}

void ieee1451_condition_init(struct ieee1451_condition *condition, struct ieee1451_object *owner,
                             const char *name, struct ieee1451_mutex *mutex)
{
    condition->mutex = mutex;
    ieee1451_object_init(&condition->object, &ieee1451_condition_class, name);
    ieee1451_object_register(owner, &condition->object);
}
