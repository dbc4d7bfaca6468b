#include "ncap/explain/explain.h"

#include "ncap/explain/fault.h"
#include "teds/set/set.h"

#include <inttypes.h>

static void add_teds_problem(struct buffer *out, const struct ieee1451_driver_teds *teds)
{
    switch (teds->error) {
    case IEEE1451_ERROR_CHECKSUM:
        buffer_printf(out, "has a bad checksum: stored %04" PRIX32 ", computed %04" PRIX32,
                      teds->found, teds->expected);
        break;
    case IEEE1451_ERROR_LENGTH:
        buffer_add_text(out, "has a wrong length");
        if (teds->found > teds->expected) {
            buffer_printf(out, ": it claims %" PRIu32 " bytes, and can have at most %" PRIu32,
                          teds->found, teds->expected);
        }
        break;
    case IEEE1451_ERROR_NO_SPACE:
        buffer_printf(out, "has room for %" PRIu32 " bytes, not %" PRIu32, teds->expected,
                      teds->found);
        break;
    case IEEE1451_ERROR_NOT_FOUND:
        buffer_add_text(out, "is needed, but reads as length 0");
        break;
    case IEEE1451_ERROR_READ_ONLY:
        buffer_add_text(out, "is not writable");
        break;
    case IEEE1451_ERROR_VERIFY:
        buffer_add_text(out, "did not read back as it was written");
        break;
    case IEEE1451_ERROR_UNSUPPORTED:
        buffer_add_text(out, teds->address == IEEE1451_ADDRESS_TEDS
                                 ? "gives a type, data model or calibration key that is not known"
                                 : "has inputs that are missing, or that depend on each other");
        break;
    default:
        buffer_add_text(out, "does not have the layout of its kind");
        break;
    }
}

void explain_teds(struct buffer *out, const struct ieee1451_driver_teds *teds)
{
    char name[TEDS_NAME_SIZE];

    teds_name(teds->address, teds->channel, name);
    buffer_printf(out, "the %s TEDS ", name);
    if (teds->channel != IEEE1451_GLOBAL) {
        buffer_printf(out, "of channel %u ", teds->channel);
    }
    add_teds_problem(out, teds);
}

static void explain_link(struct buffer *out, const struct ieee1451_fault *fault)
{
    struct ieee1451_link_fault link = fault->link;
    bool in_step = fault->place == IEEE1451_FAULT_IN_STEP;

    link.detail = fault->detail[0] != '\0' ? fault->detail : NULL;
    link_fault_describe(out, fault->error, in_step ? &fault->step : NULL, &link);
}

void explain_fault(struct buffer *out, enum ieee1451_error error,
                   const struct ieee1451_fault *fault)
{
    if (fault == NULL) {
        buffer_add_text(out, ieee1451_error_text(error));
        return;
    }
    if (fault->place == IEEE1451_FAULT_IN_TEDS) {
        explain_teds(out, &fault->teds);
    } else if (fault->place != IEEE1451_FAULT_ELSEWHERE) {
        explain_link(out, fault);
    } else if (error == IEEE1451_ERROR_BUSY && fault->detail[0] != '\0') {
        buffer_add_text(out, fault->detail);
    } else {
        buffer_printf(out, "%s%s%s", ieee1451_error_text(error), fault->detail[0] ? ": " : "",
                      fault->detail);
    }
    if (fault->uncertain) {
        buffer_add_text(out, "; it is uncertain whether the write took effect");
    }
}

static const struct ieee1451_object *find_owner(const struct ieee1451_object *target)
{
    if (ieee1451_object_is(target, &ieee1451_function_block_class)) {
        return (const struct ieee1451_object *)ieee1451_function_block_rival(
            (const struct ieee1451_function_block *)target);
    }
    /* A file or an action is refused for the sake of its block's channels. */
    if (target->first_owned == NULL && !ieee1451_object_is(target, &ieee1451_parameter_class)) {
        target = target->owner;
    }
    for (const struct ieee1451_object *at = target; at; at = ieee1451_object_walk(target, at)) {
        const struct ieee1451_parameter *parameter = (const struct ieee1451_parameter *)at;
        if (ieee1451_object_is(at, &ieee1451_parameter_class) && parameter->owned_by != NULL) {
            return parameter->owned_by;
        }
    }
    return NULL;
}

bool explain_owner(struct buffer *out, const struct ieee1451_object *target)
{
    const struct ieee1451_object *owner = find_owner(target);
    char tag[IEEE1451_TAG_SIZE];

    if (owner != NULL) {
        ieee1451_object_tag(owner, tag);
        buffer_printf(out, "the block '%s' owns the actuator; stop it to take over", tag);
    }
    return owner != NULL;
}

static bool is_locked(const struct ieee1451_object *target)
{
    const struct ieee1451_parameter *parameter = (const struct ieee1451_parameter *)target;

    return ieee1451_object_is(target, &ieee1451_parameter_class) &&
           parameter->least > parameter->greatest;
}

bool explain_refusal(struct buffer *out, const struct ieee1451_call *call)
{
    if (call->error == IEEE1451_ERROR_RANGE && is_locked(call->target)) {
        buffer_add_text(out, "the actuator is locked, as the site file's settings do not fit this "
                             "STIM; the server's log says which");
        return true;
    }
    return call->error == IEEE1451_ERROR_OWNED && explain_owner(out, call->target);
}
