/* Leaves the actuators at their safe values when the host stops. */
#include "ncap/site/stim.h"

#include "ncap/explain/explain.h"
#include "support/clock.h"

#include <lib1451/function.h>

#include <math.h>

#define DEADLINE_SECONDS 5

static void perform_on_all(struct host *host, const struct ieee1451_class *type, uint16_t operation)
{
    struct ieee1451_object *root = &host->ncap.block.object;

    for (struct ieee1451_object *object = root; object != NULL;
         object = ieee1451_object_walk(root, object)) {
        if (ieee1451_object_is(object, type)) {
            struct ieee1451_call call = {.operation = operation};
            ieee1451_perform(object, &call);
        }
    }
}

static void for_each_output(struct host *host, void (*act)(struct ieee1451_output *output))
{
    struct ieee1451_object *root = &host->ncap.block.object;

    for (struct ieee1451_object *object = root; object != NULL;
         object = ieee1451_object_walk(root, object)) {
        if (ieee1451_object_is(object, &ieee1451_output_class)) {
            act((struct ieee1451_output *)object);
        }
    }
}

static void forget_earlier_stop(struct ieee1451_output *output)
{
    if (output->safe_write.error != IEEE1451_PENDING) {
        output->safe_write.error = IEEE1451_OK;
    }
}

static void report_output(struct ieee1451_output *output)
{
    enum ieee1451_error error = output->safe_write.error;
    char block[IEEE1451_TAG_SIZE];

    if (error != IEEE1451_OK) {
        ieee1451_object_tag(output->port.object.owner, block);
        report("block %s, output %s: the safe value was not set: %s", block,
               output->port.subscriber.tag,
               ieee1451_error_text(error == IEEE1451_PENDING ? IEEE1451_ERROR_TIMEOUT : error));
    }
}

static void report_fault(const struct channel_setting *setting, enum ieee1451_error error,
                         const struct ieee1451_fault *fault)
{
    struct buffer words = {0};

    explain_fault(&words, error, fault);
    setting_report(setting, "the safe value was not set: %s", buffer_text(&words));
    buffer_free(&words);
}

static void written(struct ieee1451_call *call)
{
    struct channel_setting *setting = CONTAINER_OF(call, struct channel_setting, safe_write);

    if (setting->writing && call->error != IEEE1451_OK) {
        report_fault(setting, call->error, call->fault);
    }
    setting->writing = false;
}

static void write_safe_value(struct channel_setting *setting)
{
    const struct ieee1451_transducer *block = &setting->stim->station->block;
    struct ieee1451_parameter *parameter = setting->parameter;

    if (!block->attached) {
        report_fault(setting, block->tried ? block->fault.error : IEEE1451_ERROR_ABSENT,
                     block->tried ? &block->fault : NULL);
        return;
    }
    if (parameter == NULL || isnan(parameter->safe)) {
        setting_report(setting, "the safe value was not set: the settings do not fit the STIM");
        return;
    }
    size_t count = parameter->channel->value_count;
    setting->safe_values = allocate(count, sizeof(double));
    for (size_t i = 0; i < count; i++) {
        setting->safe_values[i] = parameter->safe;
    }
    setting->safe_write = (struct ieee1451_call){
        .operation = IEEE1451_OP_WRITE_AND_UPDATE,
        .in = {1, {ieee1451_argument_numbers(setting->safe_values, count)}},
        .caller = parameter->object.owner,
        .done = written,
    };
    setting->writing = true;
    ieee1451_perform(&parameter->object, &setting->safe_write);
}

static void give_up(struct channel_setting *setting)
{
    if (setting->writing) {
        setting_report(setting, "the safe value was not set: no answer came within %d s",
                       DEADLINE_SECONDS);
    }
    setting->writing = false;
}

static void for_each_safe_value(struct site *site, void (*act)(struct channel_setting *setting))
{
    for (struct site_stim *stim = site->stims; stim != NULL; stim = stim->next) {
        for (size_t i = 0; i < stim->setting_count; i++) {
            if (stim->settings[i].safe.text != NULL) {
                act(&stim->settings[i]);
            }
        }
    }
}

/* The site's writes, and those that function blocks make as they stop. */
static bool is_writing(const struct site *site)
{
    const struct ieee1451_object *root = &site->host->ncap.block.object;

    for (const struct site_stim *stim = site->stims; stim != NULL; stim = stim->next) {
        for (size_t i = 0; i < stim->setting_count; i++) {
            if (stim->settings[i].writing) {
                return true;
            }
        }
    }
    for (const struct ieee1451_object *object = root; object != NULL;
         object = ieee1451_object_walk(root, object)) {
        if (ieee1451_object_is(object, &ieee1451_output_class) &&
            ((const struct ieee1451_output *)object)->safe_write.error == IEEE1451_PENDING) {
            return true;
        }
    }
    return false;
}

void site_make_safe(struct service *service)
{
    struct site *site = CONTAINER_OF(service, struct site, service);
    uint64_t deadline_ns = clock_steady_ns() + DEADLINE_SECONDS * SECOND_NS;

    /* A host that never ran has moved nothing, and another may be using its STIMs. */
    if (!site->ran || site->host->crashes) {
        return;
    }
    for_each_output(site->host, forget_earlier_stop);
    perform_on_all(site->host, &ieee1451_function_block_class, IEEE1451_OP_STOP);
    for_each_safe_value(site, write_safe_value);
    /* What is queued still runs, but no client's write can follow a safe value. */
    perform_on_all(site->host, &ieee1451_transducer_class, IEEE1451_OP_GO_INACTIVE);
    host_process(site->host);
    while (is_writing(site) && clock_steady_ns() < deadline_ns) {
        loop_wake_at(&site->host->loop, deadline_ns);
        host_step(site->host);
    }
    for_each_safe_value(site, give_up);
    for_each_output(site->host, report_output);
}
