#include "private.h"

#include <string.h>

void lib1451_parameter_hold(struct ieee1451_parameter *parameter,
                            const struct ieee1451_sample *sample)
{
    memcpy(parameter->values, sample->values, sample->count * sizeof *sample->values);
    parameter->held = *sample;
    parameter->held.values = parameter->values;
    parameter->held.raw = NULL;
    if (parameter->channel != NULL && sample->raw != NULL) {
        size_t size = sample->count * parameter->channel->teds.data.length;
        parameter->held.raw = memcpy(parameter->raw, sample->raw, size);
    }
    parameter->has_value = true;

    struct ieee1451_publication publication = {
        .key = IEEE1451_KEY_SAMPLE,
        .source = &parameter->object,
        .content = ieee1451_sample(&parameter->held),
    };
    ieee1451_publish(&publication);
}

static enum ieee1451_error read_held(struct ieee1451_object *object, struct ieee1451_call *call)
{
    const struct ieee1451_parameter *parameter = (struct ieee1451_parameter *)object;

    if (!parameter->has_value) {
        return IEEE1451_ERROR_NO_VALUE;
    }
    return ieee1451_call_return(call, ieee1451_sample(&parameter->held));
}

static const struct ieee1451_method methods[] = {
    {IEEE1451_OP_READ, false, "Read", "", read_held},
    {0},
};

const struct ieee1451_class ieee1451_parameter_class = {"Parameter", "1.1.2.1",
                                                        &ieee1451_component_class, methods};
