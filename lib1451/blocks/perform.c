/* Perform, and the operations that every object has. */
#include "private.h"

const struct ieee1451_method *ieee1451_object_method(const struct ieee1451_object *object,
                                                     uint16_t operation)
{
    for (const struct ieee1451_class *type = object->type; type != NULL; type = type->parent) {
        for (const struct ieee1451_method *at = type->methods; at && at->name; at++) {
            if (at->operation == operation) {
                return at;
            }
        }
    }
    return NULL;
}

static bool fits(const struct ieee1451_arguments *arguments, const char *signature)
{
    size_t count = 0;

    for (; signature[count] != '\0'; count++) {
        if (count == arguments->count || (char)arguments->items[count].type != signature[count]) {
            return false;
        }
    }
    return count == arguments->count;
}

void ieee1451_call_finish(struct ieee1451_call *call, enum ieee1451_error error)
{
    call->error = error;
    if (call->done != NULL) {
        call->done(call);
    }
}

void lib1451_finish(struct ieee1451_ncap *ncap, struct ieee1451_call *call,
                    enum ieee1451_error error)
{
    if (ncap == NULL) {
        ieee1451_call_finish(call, error);
        return;
    }
    struct ieee1451_delivery no_blocking = {.outer = ncap->deliveries};
    ncap->deliveries = &no_blocking;
    ieee1451_call_finish(call, error);
    ncap->deliveries = no_blocking.outer;
}

enum ieee1451_error ieee1451_call_return(struct ieee1451_call *call,
                                         struct ieee1451_argument result)
{
    if (call->out.count == IEEE1451_MAX_ARGUMENTS) {
        return IEEE1451_ERROR_NO_SPACE;
    }
    call->out.items[call->out.count++] = result;
    return IEEE1451_OK;
}

enum ieee1451_error ieee1451_perform(struct ieee1451_object *object, struct ieee1451_call *call)
{
    const struct ieee1451_method *method = ieee1451_object_method(object, call->operation);
    enum ieee1451_error error = IEEE1451_ERROR_UNSUPPORTED;
    struct ieee1451_ncap *ncap = ieee1451_ncap_of(object);
    bool outlives_done = call->done == NULL;

    call->target = object;
    call->error = IEEE1451_PENDING;
    call->fault = NULL;
    call->out.count = 0;
    if (method != NULL) {
        error = fits(&call->in, method->signature) ? method->run(object, call)
                                                   : IEEE1451_ERROR_ARGUMENT;
    } else if (object->type->forward != NULL) {
        error = object->type->forward(object, call);
    }
    if (error != IEEE1451_PENDING) {
        lib1451_finish(ncap, call, error);
        return error;
    }
    return outlives_done ? call->error : IEEE1451_PENDING;
}

static enum ieee1451_error get_class_name(struct ieee1451_object *object,
                                          struct ieee1451_call *call)
{
    return ieee1451_call_return(call, ieee1451_argument_text(object->type->name));
}

static enum ieee1451_error get_class_id(struct ieee1451_object *object, struct ieee1451_call *call)
{
    return ieee1451_call_return(call, ieee1451_argument_text(object->type->id));
}

static enum ieee1451_error get_name(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_argument name = {IEEE1451_TYPE_TEXT, {.bytes = object->name}};

    return ieee1451_call_return(call, name);
}

static enum ieee1451_error get_id(struct ieee1451_object *object, struct ieee1451_call *call)
{
    return ieee1451_call_return(call, ieee1451_argument_integer(object->id));
}

static enum ieee1451_error get_tag(struct ieee1451_object *object, struct ieee1451_call *call)
{
    return lib1451_return_tag(call, object);
}

static enum ieee1451_error get_owner_tag(struct ieee1451_object *object, struct ieee1451_call *call)
{
    return object->owner != NULL ? lib1451_return_tag(call, object->owner)
                                 : IEEE1451_ERROR_NOT_FOUND;
}

static const struct ieee1451_method entity_methods[] = {
    {IEEE1451_OP_GET_CLASS_NAME, false, "GetClassName", "", get_class_name},
    {IEEE1451_OP_GET_CLASS_ID, false, "GetClassID", "", get_class_id},
    {IEEE1451_OP_GET_OBJECT_NAME, false, "GetObjectName", "", get_name},
    {IEEE1451_OP_GET_OBJECT_ID, false, "GetObjectID", "", get_id},
    {IEEE1451_OP_GET_OBJECT_TAG, false, "GetObjectTag", "", get_tag},
    {IEEE1451_OP_GET_OWNER_TAG, false, "GetOwningBlockObjectTag", "", get_owner_tag},
    {0},
};

const struct ieee1451_class ieee1451_entity_class = {
    .name = "Entity",
    .id = "1.1",
    .methods = entity_methods,
};
const struct ieee1451_class ieee1451_component_class = {
    .name = "Component",
    .id = "1.1.2",
    .parent = &ieee1451_entity_class,
};
const struct ieee1451_class ieee1451_service_class = {
    .name = "Service",
    .id = "1.1.3",
    .parent = &ieee1451_entity_class,
};
