#include "private.h"

void ieee1451_action_init(struct ieee1451_action *action, struct ieee1451_object *owner,
                          const char *name, enum ieee1451_error (*invoke)(struct ieee1451_action *))
{
    *action = (struct ieee1451_action){.invoke = invoke};
    ieee1451_object_init(&action->object, &ieee1451_action_class, name);
    ieee1451_object_register(owner, &action->object);
}

void ieee1451_action_finish(struct ieee1451_action *action, enum ieee1451_error outcome)
{
    if (action->outcome == IEEE1451_PENDING) {
        action->outcome = outcome;
    }
}

static enum ieee1451_error invoke(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_action *action = (struct ieee1451_action *)object;

    if (action->outcome == IEEE1451_PENDING) {
        return IEEE1451_ERROR_BUSY;
    }
    uint32_t transaction = ++action->transaction;
    action->outcome = IEEE1451_PENDING;
    /* After IEEE1451_PENDING the action may be gone already, along with its STIM. */
    enum ieee1451_error error = action->invoke(action);
    if (error != IEEE1451_PENDING) {
        ieee1451_action_finish(action, error);
    }
    if (error != IEEE1451_PENDING && error != IEEE1451_OK) {
        return error;
    }
    return ieee1451_call_return(call, ieee1451_argument_integer(transaction));
}

static bool is_current(const struct ieee1451_action *action, const struct ieee1451_call *call)
{
    return action->transaction != 0 && call->in.items[0].as.integer == action->transaction;
}

static enum ieee1451_error get_state(struct ieee1451_object *object, struct ieee1451_call *call)
{
    const struct ieee1451_action *action = (struct ieee1451_action *)object;
    bool running = action->outcome == IEEE1451_PENDING;

    if (!is_current(action, call)) {
        return IEEE1451_ERROR_STALE;
    }
    return ieee1451_call_return(
        call, ieee1451_argument_text(running ? "running" : ieee1451_error_name(action->outcome)));
}

static enum ieee1451_error abort_action(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_action *action = (struct ieee1451_action *)object;

    if (!is_current(action, call)) {
        return IEEE1451_ERROR_STALE;
    }
    if (action->abort == NULL || action->outcome != IEEE1451_PENDING) {
        return action->abort == NULL ? IEEE1451_ERROR_UNSUPPORTED : IEEE1451_ERROR_STATE;
    }
    action->abort(action);
    ieee1451_action_finish(action, IEEE1451_ERROR_CANCELLED);
    return IEEE1451_OK;
}

static const struct ieee1451_method methods[] = {
    {IEEE1451_OP_INVOKE, true, "Invoke", "", invoke},
    {IEEE1451_OP_GET_ACTION_STATE, false, "GetActionState", "i", get_state},
    {IEEE1451_OP_ABORT, true, "Abort", "i", abort_action},
    {0},
};

const struct ieee1451_class ieee1451_action_class = {
    .name = "Action",
    .id = "1.1.2.2",
    .parent = &ieee1451_component_class,
    .methods = methods,
};
