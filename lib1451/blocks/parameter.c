#include "private.h"

#include <math.h>
#include <string.h>

void lib1451_parameter_prepare(struct ieee1451_parameter *parameter,
                               const struct ieee1451_class *type, const char *name)
{
    *parameter = (struct ieee1451_parameter){
        .units.kind = IEEE1451_UNITS_DIGITAL,
        .least = -(double)INFINITY,
        .greatest = (double)INFINITY,
        .safe = (double)NAN,
        .values = &parameter->single,
        .count = 1,
    };
    ieee1451_object_init(&parameter->object, type, name);
}

void ieee1451_parameter_init(struct ieee1451_parameter *parameter, struct ieee1451_object *owner,
                             const char *name, const struct ieee1451_units *units)
{
    lib1451_parameter_prepare(parameter, &ieee1451_parameter_class, name);
    if (units != NULL) {
        parameter->units = *units;
    }
    ieee1451_object_register(owner, &parameter->object);
}

void ieee1451_time_parameter_init(struct ieee1451_parameter *parameter,
                                  struct ieee1451_object *owner, const char *name)
{
    lib1451_parameter_prepare(parameter, &ieee1451_time_parameter_class, name);
    parameter->units = (struct ieee1451_units){.halves[IEEE1451_SECOND] = 2};
    ieee1451_object_register(owner, &parameter->object);
}

void ieee1451_parameter_hold(struct ieee1451_parameter *parameter,
                             const struct ieee1451_sample *sample)
{
    memmove(parameter->values, sample->values, sample->count * sizeof *sample->values);
    parameter->held = *sample;
    parameter->held.values = parameter->values;
    parameter->held.raw = NULL;
    if (parameter->channel != NULL && sample->raw != NULL) {
        size_t size = sample->count * parameter->channel->teds.data.length;
        parameter->held.raw = memcpy(parameter->raw, sample->raw, size);
    }
    parameter->has_value = true;
    lib1451_announce(&parameter->object, IEEE1451_KEY_SAMPLE,
                     ieee1451_argument_sample(&parameter->held));
}

static void set_values(struct ieee1451_parameter *parameter, struct ieee1451_numbers values)
{
    const struct ieee1451_ncap *ncap = ieee1451_ncap_of(&parameter->object);
    const struct ieee1451_sample sample = {
        .values = values.data,
        .count = values.count,
        .time_ns = ncap != NULL ? ncap->time_ns : 0,
        .sequence = parameter->held.sequence + 1,
        .quality = isfinite(values.data[0]) ? IEEE1451_QUALITY_GOOD : IEEE1451_QUALITY_BAD,
    };

    ieee1451_parameter_hold(parameter, &sample);
}

void ieee1451_parameter_set(struct ieee1451_parameter *parameter, double value)
{
    set_values(parameter, (struct ieee1451_numbers){&value, 1});
}

void ieee1451_parameter_forget(struct ieee1451_parameter *parameter)
{
    if (parameter->has_value) {
        parameter->has_value = false;
        lib1451_announce(&parameter->object, IEEE1451_KEY_NO_VALUE,
                         ieee1451_argument_boolean(false));
    }
}

enum ieee1451_error lib1451_parameter_admits(const struct ieee1451_parameter *parameter,
                                             const struct ieee1451_object *writer,
                                             struct ieee1451_numbers values)
{
    if (!parameter->writable) {
        return IEEE1451_ERROR_READ_ONLY;
    }
    if (parameter->owned_by != NULL && parameter->owned_by != writer) {
        return IEEE1451_ERROR_OWNED;
    }
    if (values.count != parameter->count) {
        return IEEE1451_ERROR_ARGUMENT;
    }
    for (size_t i = 0; i < values.count; i++) {
        double value = values.data[i];
        if (!isfinite(value) || value < parameter->least || value > parameter->greatest) {
            return IEEE1451_ERROR_RANGE;
        }
    }
    return IEEE1451_OK;
}

enum ieee1451_error ieee1451_parameter_permits(const struct ieee1451_parameter *parameter,
                                               const struct ieee1451_object *writer,
                                               struct ieee1451_numbers values)
{
    enum ieee1451_error error = lib1451_parameter_admits(parameter, writer, values);

    for (size_t i = 0; error == IEEE1451_OK && i < values.count; i++) {
        if (parameter->channel != NULL &&
            !ieee1451_channel_takes(parameter->channel, values.data[i])) {
            error = IEEE1451_ERROR_RANGE;
        }
    }
    return error;
}

static enum ieee1451_error read_held(struct ieee1451_object *object, struct ieee1451_call *call)
{
    const struct ieee1451_parameter *parameter = (struct ieee1451_parameter *)object;

    if (!parameter->has_value) {
        return IEEE1451_ERROR_NO_VALUE;
    }
    return ieee1451_call_return(call, ieee1451_argument_sample(&parameter->held));
}

static enum ieee1451_error write_held(struct ieee1451_object *object, struct ieee1451_call *call)
{
    struct ieee1451_parameter *parameter = (struct ieee1451_parameter *)object;
    struct ieee1451_numbers values = call->in.items[0].as.numbers;
    enum ieee1451_error error = ieee1451_parameter_permits(parameter, call->caller, values);

    if (error != IEEE1451_OK) {
        return error;
    }
    set_values(parameter, values);
    if (object->owner != NULL &&
        ieee1451_object_is(object->owner, &ieee1451_function_block_class)) {
        ieee1451_function_block_wake((struct ieee1451_function_block *)object->owner);
    }
    return read_held(object, call);
}

static enum ieee1451_error get_units(struct ieee1451_object *object, struct ieee1451_call *call)
{
    if (call->scratch_size < IEEE1451_UNITS_SYMBOL_SIZE) {
        return IEEE1451_ERROR_NO_SPACE;
    }
    ieee1451_units_symbol(&((struct ieee1451_parameter *)object)->units, (char *)call->scratch);
    return ieee1451_call_return(call, ieee1451_argument_text((const char *)call->scratch));
}

static const struct ieee1451_method methods[] = {
    {IEEE1451_OP_READ, false, "Read", "", read_held},
    {IEEE1451_OP_UPDATE_AND_READ, false, "UpdateAndRead", "", read_held},
    {IEEE1451_OP_WRITE, true, "Write", "v", write_held},
    {IEEE1451_OP_WRITE_AND_UPDATE, true, "WriteAndUpdate", "v", write_held},
    {IEEE1451_OP_GET_UNITS, false, "GetUnits", "", get_units},
    {0},
};

const struct ieee1451_class ieee1451_parameter_class = {
    .name = "Parameter",
    .id = "1.1.2.1",
    .parent = &ieee1451_component_class,
    .methods = methods,
};

static enum ieee1451_error read_time(struct ieee1451_object *object, struct ieee1451_call *call)
{
    const struct ieee1451_ncap *ncap = ieee1451_ncap_of(object);

    if (ncap != NULL) {
        ieee1451_parameter_set((struct ieee1451_parameter *)object, (double)ncap->time_ns / 1e9);
    }
    return read_held(object, call);
}

static const struct ieee1451_method time_methods[] = {
    {IEEE1451_OP_READ, false, "Read", "", read_time},
    {IEEE1451_OP_UPDATE_AND_READ, false, "UpdateAndRead", "", read_time},
    {0},
};

const struct ieee1451_class ieee1451_time_parameter_class = {
    .name = "TimeParameter",
    .id = "1.1.2.1.2",
    .parent = &ieee1451_parameter_class,
    .methods = time_methods,
};
